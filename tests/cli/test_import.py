"""From a logger's files to a result. The carriage runs are simulated; the LVM files in ../shared are real."""

import numpy as np
import pandas as pd
import pytest

from tests import surveys
from tests.loggers import carriage_run, lvm, lvm_segment, store_study, write_log
from wake_uq import run_study
from wake_uq.acquisition.store import RunStore


@pytest.fixture
def study(tmp_path):
    return store_study(tmp_path)


def stored(study):
    with RunStore.for_reading(study.parent / "runs.sqlite") as store:
        return store.runs()


def steady(frame):
    """What a logger without a speed channel would keep."""
    return frame[frame["time [s]"].between(10, 20)].drop(columns="carriage_speed [m/s]")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "lvm", "tdms"])
def test_every_format_gives_the_velocity_with_ramps_zeros_and_drift_removed(command, study, ending):
    if ending == "tdms":
        pytest.importorskip("nptdms")
    file = write_log(study.parent / f"run.{ending}", carriage_run((0.8, 0.05, -0.1), zero=70, drift=8))
    status, printed = command("import", study, file, "--at", "point=P")
    assert status == 0 and "zero at its start and end" in printed and "Finding" not in printed
    result = run_study(study)
    assert result.points[["u", "v", "w"]].to_numpy()[0] == pytest.approx([0.8, 0.05, -0.1], abs=1e-4)
    assert surveys.contribution(result, "zero drift", "u")[0] > 0.003


def test_a_run_log_places_a_rake_and_orders_its_zeros(command, tmp_path):
    mounts = '[acquisition.mounts]\nA = { radius = "50 mm", angle = "180 deg" }'
    study = store_study(tmp_path, mounts, survey='carriage_speed = "2 m/s"')
    rest = carriage_run()[:60].drop(columns="carriage_speed [m/s]")
    for name, level in (("before", 10), ("after", 50)):
        write_log(tmp_path / f"{name}.csv", rest.assign(**{"p_centre [Pa]": level}))
    frame = steady(carriage_run())
    write_log(tmp_path / "run.csv", frame.assign(**{"p_centre [Pa]": frame["p_centre [Pa]"] + 20}))
    (tmp_path / "log.csv").write_text(
        "file,kind,theta [deg],time,temperature [degC]\nafter.csv,zero,,2025-03-31 13:00,\n"
        "run.csv,,30,2025-03-31 10:00,16\nbefore.csv,zero,,2025-03-31 09:00,\n"
    )
    status, printed = command("import", study, "--log", tmp_path / "log.csv")
    assert status == 0 and "no speed channel" in printed
    assert [(*run.files, run.temperature) for run in stored(study)] == [
        ("before.csv", None),
        ("run.csv", 16),
        ("after.csv", None),
    ]
    assert command("runs", study, "--export", tmp_path / "out.csv")[0] == 0
    row = pd.read_csv(tmp_path / "out.csv").iloc[0]
    assert (row["radius [mm]"], row["theta [deg]"], row["p_centre_drift [Pa]"]) == (50, 210, 40)
    assert row["p_centre [Pa]"] == pytest.approx(surveys.Q * 0.64, abs=0.02)


def test_a_record_is_not_doubled_by_a_copy_another_format_or_more_rows(command, study):
    frame, folder = carriage_run(noise=2), study.parent
    first = write_log(folder / "a.csv", frame[:550])
    others = [write_log(folder / "b.csv", frame[:550]), write_log(folder / "c.lvm", frame)]
    assert command("import", study, first, first, *others, "--at", "point=P")[1].count("already stored as run 1") == 2
    assert "Imported no runs" in command("import", study, first, "--at", "point=P")[1]
    assert len(stored(study)) == 1


def test_an_interrupted_import_goes_on_within_a_file(command, study, monkeypatch):
    file = study.parent / "two.lvm"
    file.write_text(lvm(lvm_segment(["p_top"], ["Pa"], [(0, 1), (0.1, 1), (0, 3), (0.1, 3)])))
    arguments, add = ("import", study, file, "--at", "point=P", "--at", "carriage_speed=2m/s"), RunStore.add

    def add_one(store, *run, **keys):
        if store.next_number > 1:
            raise KeyboardInterrupt
        return add(store, *run, **keys)

    with monkeypatch.context() as patch:
        patch.setattr(RunStore, "add", add_one)
        assert command(*arguments)[0] != 0 and len(stored(study)) == 1
    assert command(*arguments)[0] == command("runs", study, "--export", study.parent / "out.csv")[0] == 0
    assert pd.read_csv(study.parent / "out.csv")["p_top [Pa]"].tolist() == [1, 3]


def test_a_wrong_position_is_put_right_by_excluding_and_importing_again(command, study):
    file = write_log(study.parent / "a.csv", carriage_run())
    command("import", study, file, "--at", "point=P")
    assert "To replace it, exclude run 1" in command("import", study, file, "--at", "point=Q")[1]
    command("runs", study, "--exclude", 1, "--reason", "wrong point")
    assert "which is excluded" in command("import", study, file, "--at", "point=P")[1]
    assert "Run 2" in command("import", study, file, "--at", "point=Q")[1]
    status, printed = command("runs", study, "--include", 1, "--reason", "second thoughts")
    assert status == 2 and "must not count twice" in printed
    assert run_study(study).points.point.tolist() == ["Q"]


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda frame: frame[:150], "unsteady speed"),
        (lambda frame: frame.assign(**{"p_top [Pa]": 3.0}), "dead hole"),
        (lambda frame: frame.assign(**{"carriage_speed [m/s]": frame["carriage_speed [m/s]"] * 0.9}), "wrong speed"),
    ],
)
def test_a_spoilt_run_is_stored_and_excluded_with_its_reason(command, tmp_path, spoil, reason):
    study = store_study(tmp_path, survey='carriage_speed = "2 m/s"')
    file = write_log(tmp_path / "a.csv", spoil(carriage_run(noise=2)))
    for _ in range(2):
        assert command("import", study, file, "--at", "point=P")[0] == 0
    (run,) = stored(study)
    assert reason in run.excluded


def test_positions_come_from_the_file_and_a_calibration_is_exported(command, study):
    files = []
    for pitch in (10, 5):
        frame = carriage_run((np.cos(np.radians(pitch)), 0, np.sin(np.radians(pitch))), zero=40)
        files.append(write_log(study.parent / f"c{pitch}.csv", frame.assign(**{"pitch [deg]": pitch, "yaw [deg]": 0})))
    assert "2 calibration runs" in command("import", study, *files)[1]
    assert command("runs", study, "--calibration", "A", "--export", study.parent / "new.csv")[0] == 0
    expected = surveys.calibration().query("`yaw [deg]` == 0 and `pitch [deg]` in (5, 10)")
    assert pd.read_csv(study.parent / "new.csv")[expected.columns].to_numpy() == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "position of the probes is unknown"),
        (["--at", "theta=30"], "has no unit"),
        (["--at", "teta=30deg"], 'Did you mean "theta"'),
        (["--at", "y=3mm"], '"y" is not a position'),
        (["--at", "theta=30deg"], "[acquisition.mounts]"),
        (["--at", "point=P", "absent.csv"], "no such file"),
        (["--log", "log.csv"], "Give no files"),
    ],
)
def test_bad_input_stores_nothing(command, study, options, cause):
    status, printed = command("import", study, write_log(study.parent / "a.csv", carriage_run()), *options)
    assert status == 2 and cause in printed and not (study.parent / "runs.sqlite").exists()


@pytest.mark.parametrize(
    ("name", "channel", "samples", "first", "last", "step"),
    [
        ("short", "Response (Trigger)", 10, 1.204792, 1.212775, 3.90625e-5),
        ("multi_time_column", "Acceleration", 3, 0.532608, 0.467541, 1.953125e-5),
        ("no_decimal_separator", "az", 4, 0.021503, -0.009433, 0.00025),
        ("with_comments", "Pressão ABS.", 9, 1.833787, 1.717152, 0.328878),
        ("long_single_header_multi_ch", "m_2", 16384, 0.24444, 0.263686, 0.000977),
    ],
)
def test_real_lvm_files_import(command, shared, tmp_path, name, channel, samples, first, last, step):
    # Few of these channels are pressures, so a scale makes them so.
    channels = f'[driver.channels]\n"A/p_top" = {{ source = "{channel}", unit = "Pa", scale = 2 }}'
    study = store_study(tmp_path, channels, survey='carriage_speed = "2 m/s"')
    assert command("import", study, shared / "data" / "lvm" / f"{name}.lvm", "--at", "point=P")[0] == 0
    with RunStore.for_reading(tmp_path / "runs.sqlite") as store:
        (run,), recording = store.runs(), store.recording(1)
    assert run.samples == samples and run.time.year <= 2020 and not run.problems
    assert recording.columns["A/p_top"][[0, -1]] / 2 == pytest.approx([first, last])
    assert recording.time[1] == pytest.approx(step)
