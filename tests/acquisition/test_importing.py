import sys
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tests.loggers import START, lvm, lvm_segment
from wake_uq.acquisition.importing import LogFormat, read_records, recording_of
from wake_uq.errors import InputError


@pytest.fixture
def read(tmp_path):
    def recordings(content, **keys):
        path, how = tmp_path / "record", LogFormat(**{"channels": {"1/p_top": "p"}} | keys)
        path.write_bytes(content.encode("cp1252") if isinstance(content, str) else content)
        return [recording_of(record, path, how.channels) for record in read_records(path, how)]

    return recordings


def pressures(recordings):
    return [recording.columns["1/p_top"].tolist() for recording in recordings]


def block(rows, seconds=0.0, **keys):
    return lvm_segment(["p"], ["Pa"], rows, START + timedelta(seconds=seconds), **keys)


RESET = [(0, 1), (0.1, 1), (0, 3), (0.1, 3)]


@pytest.mark.parametrize(
    "content",
    [
        lvm(block(RESET)),
        lvm(block(RESET)).rstrip(),
        lvm(block(RESET), decimal=",").replace("\n", "\r\n"),
        lvm(block(RESET), decimal=",").replace("Decimal_Separator\t,\n", ""),
        lvm(block(RESET)).replace("\t", ",").replace(",Tab", ",Comma"),
        lvm(block(RESET[:2]), "Notes\tzweite Fahrt, 15 °C\n", block(RESET[2:], 600)),
        lvm(block(RESET[:2]), block(RESET[2:])),
        lvm(block([("", 1)] * 2, step=0.1), block([("", 3)] * 2, 600, step=0.1)),
        lvm(block([(*row, "weiß") for row in RESET])),
        "time [s],p [Pa]\n0,1\n0.1,1\n0,3\n0.1,3\n",
        "run;time [ms];p [Pa]\n1;0;1\n1;100;1\n2;200;3\n2;300;3\n",
        "Timestamp,p [Pa]\n23:59:59.95,1\n00:00:00.05,1\n00:10:00.0,3\n00:10:00.1,3\n",
    ],
)
def test_two_runs_in_one_file(read, content):
    runs = read(content)
    assert pressures(runs) == [[1, 1], [3, 3]] and not runs[1].problems
    assert all(run.time == pytest.approx([0, 0.1]) for run in runs)


@pytest.mark.parametrize(
    "second",
    [
        block([("", 3), ("", 4)], 0.2, step=0.1),
        block([("", 3), ("", 4)], step=0.1, x0=0.2),
        block([(0.2, 3), (0.3, 4)]),
    ],
)
def test_blocks_of_one_acquisition_are_one_run(read, second):
    (run,) = read(lvm(block([("", 1), ("", 2)], step=0.1), second))
    assert pressures([run]) == [[1, 2, 3, 4]] and run.time == pytest.approx([0, 0.1, 0.2, 0.3])


def test_an_empty_channel_is_ignored_and_a_slow_one_interpolated(read):
    rows = [(0, "", 1, 10), (1, "", 2, ""), (2, "", 3, 12)]
    content = lvm(lvm_segment(["spare", "p", "T"], ["", "kPa", "°C"], rows))
    (run,) = read(content, channels={"1/p_top": "p", "temperature": "T"})
    assert pressures([run]) == [[1000, 2000, 3000]] and run.columns["temperature"].tolist() == [10, 11, 12]


def test_a_number_that_is_cut_off_is_never_read(read):
    (run,) = read(lvm(block([(0, 12.345), (1, 12.346), (2, 12.347)]))[:-3])
    assert pressures([run]) == [[12.345, 12.346]] and "cut off" in run.problems[0]


def test_a_dropout_is_left_out_and_reported(read):
    (run,) = read("time [s],p [Pa]\n" + "".join(f"{i},{'' if i == 7 else 5}\n" for i in range(40)))
    assert pressures([run]) == [[5] * 39] and run.problems == ["1 of 40 samples lack a pressure, and are left out."]


def test_the_study_may_name_the_time_or_give_the_rate(read):
    content = "Zeit [ms],p [Pa]\n0,1\n20,2\n"
    assert read(content, time="Zeit")[0].time[1] == read(content, rate="50 Hz")[0].time[1] == 0.02


@pytest.mark.parametrize(
    ("stamp", "started"),
    [
        ("2025-03-31T14:05:09.5+02:00", datetime(2025, 3, 31, 12, 5, 9, 500_000, UTC)),
        ("31.03.2025 14:05:09", datetime(2025, 3, 31, 14, 5, 9).astimezone()),
        ("2025/03/31 2:05:09 PM", datetime(2025, 3, 31, 14, 5, 9).astimezone()),
        ("1743429909", datetime(2025, 3, 31, 14, 5, 9, tzinfo=UTC)),
        ("01/02/2025 14:05:09", None),
    ],
)
def test_a_date_is_read_unless_it_is_ambiguous(tmp_path, stamp, started):
    (tmp_path / "log.csv").write_text(f"time [s],p [Pa],q [Pa]\n{stamp},101.25,102.25\n")
    assert read_records(tmp_path / "log.csv", LogFormat())[0].started == started


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lvm(block([(0, 1), (1, "1O")])), r'line 15, channel "p": "1O" is not a number'),
        (lvm(block([(0, "1,5")])), "not a number"),
        (lvm(block([(0, 1, 2, 3)])), "more numbers than names"),
        (lvm(block([])), "no samples"),
        (lvm(), "no line of names"),
        (lvm(block([("", 1), ("", 2)], step=0)), "no times"),
        (lvm(lvm_segment(["p [Pa]"], ["Volts"], RESET)), "has no unit"),
        ("p [Pa],q [Pa]\n1,2\n3,4\n", "no times"),
        ("time [s],p\n0,1\n", "has no unit"),
        ("time [s],p1 [Pa]\n0,1\n", 'no "p".*Did you mean "p1"'),
        ("time [s],p [Pa]\n2,1\n1,1\n0,1\n", "row 3: the time goes back"),
        ("time [s],p [Pa]\n0,1\n1,1\n3,1\n2,1\n4,1\n", "row 5: the time goes back"),
        ("run,time [s],p [Pa]\n1,0,1\n2,0,3\n1,1,1\n", 'row 4: run "1" comes up again'),
        ("run,probe,p [Pa]\n1,A,1\n1,B,1\n", "needs no import"),
        (b"TDSm" + bytes(range(99)), "no samples|damaged"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(read, content, cause):
    with pytest.raises(InputError, match=f"record.*({cause})"):
        read(content)


@pytest.fixture
def tdms(tmp_path):
    nptdms = pytest.importorskip("nptdms")

    def content(*segments):
        with nptdms.TdmsWriter(str(tmp_path / "made.tdms")) as writer:
            for segment in segments:
                writer.write_segment([nptdms.ChannelObject(*channel) for channel in segment])
        return (tmp_path / "made.tdms").read_bytes()

    return content


PASCALS = {"wf_increment": 0.1, "unit_string": "Pa"}


def test_tdms_scaling_and_a_slower_group(read, tdms):
    scale = {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Linear"}
    scale |= {"NI_Scale[0]_Linear_Slope": 2.0, "NI_Scale[0]_Linear_Y_Intercept": 10.0}
    speed = "Carriage", "V", np.array([1.0, 2.0]), {"wf_increment": 0.2, "unit_string": "m/s"}
    content = tdms([("Rake", "p", np.array([1, 2, 3], "i2"), PASCALS | scale), speed])
    (run,) = read(content, channels={"1/p_top": "p", "carriage_speed": "Carriage/V"})
    assert pressures([run]) == [[12, 14, 16]] and run.columns["carriage_speed"].tolist() == [1, 1.5, 2]
    assert not run.problems


def test_tdms_groups_with_the_same_channels_and_a_reset_clock_are_runs(read, tdms):
    groups = tdms([(f"Run {n}", "p", np.full(2, n), PASCALS) for n in (1.0, 3.0)])
    time, values = np.transpose(RESET).copy()
    reset = tdms([("Tank", "Time", time, {}), ("Tank", "p", values, {"unit_string": "Pa"})])
    assert pressures(read(groups)) == pressures(read(reset)) == [[1, 1], [3, 3]]


def test_a_tdms_file_cut_anywhere_is_flagged_and_never_padded(read, tdms):
    values = np.arange(1.0, 21)
    first, second = ([("Tank", name, part, PASCALS) for name in "pq"] for part in np.split(values, 2))
    whole_segment, content = len(tdms(first)), tdms(first, second)
    for length in range(whole_segment + 1, len(content), 7):
        (run,) = read(content[:length], channels={"1/p_top": "p", "1/p_port": "q"})
        assert "cut off" in run.problems[0] and 10 <= len(run.time) < 20
        assert all(np.array_equal(column, values[: len(run.time)]) for column in run.columns.values())


def test_a_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "nptdms", None)
    with pytest.raises(InputError, match=r"wake-uq\[tdms\]"):
        read(b"TDSm")
