import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.surveys import HOLES, MEAN_VX, bias, calibration, rake, reduce, sphere
from wake_uq import InputError

PRESSURES = [f"{hole} [Pa]" for hole in HOLES]


def steep(runs, row):
    runs.loc[row, PRESSURES] = list(sphere(np.cos(np.radians(40)), 0.0, np.sin(np.radians(40))).values())


def reversed_flow(runs, row):
    runs.loc[row, PRESSURES] *= -1


def blocked(runs, row):
    runs.loc[row, "p_bottom [Pa]"] = 0.0


def empty(runs, row):
    runs.loc[row, "p_port [Pa]"] = np.nan


@pytest.mark.parametrize("method", ["omni", "kh-kv"])
@pytest.mark.parametrize("fault", [steep, reversed_flow, blocked, empty])
def test_a_bad_point_is_flagged_and_the_means_say_so(tmp_path, fault, method):
    runs = rake()
    sound = reduce(tmp_path, runs, method=method)
    fault(runs, 22)
    result = reduce(tmp_path, runs, method=method)
    flagged = result.points["flags"] != ""
    assert result.points[flagged][["r_over_R", "theta_deg"]].to_numpy().tolist() == [[0.7, 40]]
    assert result.points[flagged][["vx", "vx_uncertainty"]].isna().all(axis=None)
    assert result.points.vx[~flagged].tolist() == approx(sound.points.vx[~flagged].tolist(), abs=1e-12)
    entry = result.summary["results"]["wake_fraction"]
    assert "40°" in " ".join(entry["flags"])
    assert entry["value"] == approx(1 - MEAN_VX, abs=1e-4)


def test_a_bad_repeat_is_left_out_by_name(tmp_path):
    runs = rake(repeats=3, own=0.002)
    steep(runs, 22)
    point = reduce(tmp_path, runs).points.query("r_over_R == 0.7 and theta_deg == 40").iloc[0]
    assert (point.repeats, point.vx_dof) == (2, 1)
    assert "1 of 3 readings left out: run 5" in point["flags"]


def test_an_outlying_repeat_is_kept_and_named(tmp_path):
    runs = rake(repeats=3, own=0.002)
    runs.loc[22, PRESSURES] *= 1.4
    flags = reduce(tmp_path, runs).points["flags"]
    assert flags[flags != ""].tolist() == ["run 5 lies far from the other repeats (kept)"]


def test_every_point_flagged(tmp_path):
    runs = rake()
    reversed_flow(runs, slice(None))
    result = reduce(tmp_path, runs, bias("radius", "1 mm"))
    assert result.summary["results"]["wake_fraction"]["value"] is None
    assert "180 of 180" in result.summary["warnings"][0]
    assert "points.csv" in result.files()


def test_untidy_angles_give_the_tidy_wake(tmp_path):
    tidy = reduce(tmp_path, rake()).points
    untidy = reduce(tmp_path, rake(range(-180, 181, 10)).sample(frac=1, random_state=1)).points
    pd.testing.assert_frame_equal(
        untidy[["r_over_R", "theta_deg", "vx", "vt"]], tidy[["r_over_R", "theta_deg", "vx", "vt"]]
    )
    assert untidy.query("repeats == 2").theta_deg.tolist() == [180] * 5
    assert reduce(tmp_path, rake(range(0, 361, 10))).points.query("repeats == 2").theta_deg.tolist() == [0] * 5


def test_one_reading_per_point_is_bias_only(tmp_path):
    result = reduce(tmp_path, rake(), bias("carriage_speed", "0.25 %"))
    assert result.points[["vx_precision", "vx_dof"]].isna().all(axis=None)
    assert result.points.vx_uncertainty.equals(result.points.vx_bias)
    assert result.points.precision_basis.str.contains("bias only").all()
    entry = result.summary["results"]["wake_fraction"]
    assert entry["precision"] is None
    assert "bias only" in entry["flags"][-1]


@pytest.mark.parametrize("only_sweeps", [True, False])
def test_the_error_of_kh_kv_between_two_sweeps_is_not_assessed(tmp_path, only_sweeps):
    table = calibration()
    if only_sweeps:
        table = table[(table["pitch [deg]"] == 0) | (table["yaw [deg]"] == 0)]
    result = reduce(tmp_path, rake(radii=[0.07]), table=table, method="kh-kv")
    assert ('probe "A" at some points off the two sweeps' in " ".join(result.summary["not_assessed"])) == only_sweeps


def test_a_position_error_without_a_gradient_is_not_assessed(tmp_path):
    result = reduce(tmp_path, rake(radii=[0.07]), bias("radius", "1 mm"))
    assert '"radius" at 36 of 36 points' in " ".join(result.summary["not_assessed"])


def test_a_pressure_without_a_unit_is_refused_with_the_line_to_add(tmp_path):
    with pytest.raises(InputError, match=r'runs.csv(.|\n)*\[survey.units\]\np_top = "Pa"'):
        reduce(tmp_path, rake().rename(columns={"p_top [Pa]": "p_top"}))


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (bias("pressure", "2"), "has no unit"),
        (bias("pressure", "2 mm"), "pressure"),
        (bias("pressure", "-2 Pa"), "negative"),
        (bias("pressure", "1 % FS"), "full_scale"),
        (bias("pressure", "1 mV"), "in volts"),
        (bias("presure", "1 Pa"), 'Did you mean "pressure"'),
        (bias("pressure", "1 Pa", channels=["p_up"]), "p_up"),
        (bias("pressure", "1 Pa", probes=["B"]), 'probe "B"'),
        (bias("pressure", "1 Pa") * 2, "named"),
        (bias("radius", "1 mm", during="both"), "no part in a calibration"),
        (bias("carriage_speed", "1 %", during="both", shared_by="run"), "no run in common"),
        (bias("pitch", "1 deg") + '[[correlation]]\nbetween = ["pitch", "yaw"]\nr = 0.5', '"yaw"'),
    ],
)
def test_a_bad_source_names_the_study_and_the_cause(tmp_path, section, message):
    with pytest.raises(InputError, match=r"study\.toml") as error:
        reduce(tmp_path, rake(), section)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("probe", "B", 'no probe "B"'),
        ("carriage_speed [m/s]", 0.0, "speed is zero"),
        ("radius [mm]", -30.0, "negative"),
    ],
)
def test_a_bad_cell_names_its_row(tmp_path, column, value, message):
    runs = rake()
    runs.loc[6, column] = value
    with pytest.raises(InputError, match=f"runs.csv, row 8.*{message}"):
        reduce(tmp_path, runs)
