"""Velocities against known truth, in every way a probe can be held and recorded."""

import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.surveys import (
    HOLES,
    MEAN_VX,
    SPEED,
    Q,
    calibration,
    labelled,
    rake,
    reduce,
    sphere,
    wake,
    write_study,
)
from wake_uq import calibrate, run_study, write_result

METHODS = {"omni": 2e-4, "kh-kv": 2e-4, "modified-omni": 5e-4}


def rms_error(result):
    points = result.points
    truth = wake(points.radius, np.radians(points.theta_deg))
    return np.sqrt(np.mean((points[["vx", "vt", "vr"]].to_numpy().T - truth) ** 2))


def differential(table, pairs):
    gauges = {f"dp_{a}_{b} [Pa]": table[f"p_{a} [Pa]"] - table.get(f"p_{b} [Pa]", 0.0) for a, b in pairs}
    return table.drop(columns=[f"{hole} [Pa]" for hole in HOLES]).assign(**gauges)


@pytest.mark.parametrize("method", METHODS)
def test_noise_free_sphere(tmp_path, method):
    result = reduce(tmp_path, rake(), method=method)
    assert rms_error(result) < METHODS[method]
    assert result["wake_fraction"].value == approx(1 - MEAN_VX, abs=2e-5)


def test_harmonics_of_a_known_wake(tmp_path):
    table = reduce(tmp_path, rake()).harmonics.set_index(["r_over_R", "component", "harmonic"]).sort_index()
    assert table.loc[(0.7, "vx")].a[:4].tolist() == approx([0.74, -0.07, -0.04, 0], abs=1e-5)
    assert table.loc[(0.7, "vt", 1), ["b", "amplitude"]].tolist() == approx([-0.08, 0.08], abs=1e-5)
    assert table.index.get_level_values("harmonic").max() <= 18


@pytest.mark.parametrize(
    ("method", "pairs"),
    [
        ("omni", [("centre", side) for side in ("top", "bottom", "port", "starboard")]),
        ("kh-kv", [("centre", side) for side in ("top", "bottom", "port", "starboard")]),
        ("modified-omni", [("port", "starboard"), ("bottom", "top"), ("centre", "static")]),
    ],
)
def test_differential_gauges(tmp_path, method, pairs):
    result = reduce(tmp_path, differential(rake(), pairs), table=differential(calibration(), pairs), method=method)
    assert rms_error(result) < METHODS[method]
    assert "cp" not in result.points


def test_static_pressure(tmp_path):
    runs = rake()
    runs[[f"{hole} [Pa]" for hole in HOLES]] += 0.1 * Q
    assert reduce(tmp_path, runs).points.cp.to_numpy() == approx(0.1, abs=1e-5)


def test_a_rolled_probe(tmp_path):
    # Rolled a quarter turn anticlockwise, the top hole is to port and the starboard hole is up.
    points = reduce(tmp_path, labelled([(0.9, 0.1, -0.2)]), traverse="fixed", probe='roll = "90 deg"').points
    assert points[["u", "v", "w"]].iloc[0].tolist() == approx([0.9, 0.2, 0.1], abs=1e-5)


def test_an_inclined_shaft_meets_level_flow_from_below(tmp_path):
    cos, sin = np.cos(np.radians(10)), np.sin(np.radians(10))
    inclined = 'shaft_inclination = "10 deg"'
    runs = rake(flow=lambda r, theta: (cos + 0 * r, -sin * np.sin(theta), sin * np.cos(theta)))
    points = reduce(tmp_path, runs, model=inclined).points
    assert points[["u", "v", "w"]].to_numpy() == approx(np.tile([1, 0, 0], (180, 1)), abs=1e-5)
    level = rake(flow=lambda r, theta: (1 + 0 * r, 0 * r, 0 * r))
    along_ship = reduce(tmp_path, level, model=inclined, survey='probe_axis = "ship"').points
    assert along_ship[["vx", "vt", "vr"]].to_numpy() == approx(points[["vx", "vt", "vr"]].to_numpy(), abs=1e-5)


def test_yaw_pitch_calibration(tmp_path):
    table = calibration()
    p, y = np.radians(table["pitch [deg]"]), np.radians(table["yaw [deg]"])
    table = table.assign(**sphere(np.cos(y) * np.cos(p), np.sin(y), np.cos(y) * np.sin(p)))
    assert rms_error(reduce(tmp_path, rake(), table=table, probe='order = "yaw-pitch"')) < 2e-5


def test_other_conventions_headers_and_units(tmp_path):
    runs = rake()
    runs["theta [deg]"] = -90 - runs["theta [deg]"]
    runs["p_top [Pa]"] /= 100
    runs = runs.rename(columns={"theta [deg]": "Winkel [deg]", "p_top [Pa]": "oben"})
    sections = """[conventions]\ntheta_zero = "starboard"\ntheta_direction = "clockwise"
    [survey.columns]\ntheta = "Winkel"\np_top = "oben"\n[survey.units]\np_top = "mbar"\n"""
    assert rms_error(reduce(tmp_path, runs, sections)) < 2e-5


def test_half_disc(tmp_path):
    result = reduce(tmp_path, rake(range(0, 181, 10)))
    assert result["wake_fraction"].value == approx(1 - MEAN_VX, abs=2e-5)
    assert "mirrored" in " ".join(result.summary["results"]["wake_fraction"]["flags"])


def test_traverse_about_a_shaft_below_the_waterline(tmp_path):
    y, z = (x.ravel() for x in np.meshgrid(*[np.arange(-110, 111, 10.0)] * 2))
    y, z = y[np.hypot(y, z) > 15], z[np.hypot(y, z) > 15]
    theta = np.arctan2(-y, z)
    vx, vt, vr = wake(np.hypot(y, z) / 1000, theta)
    v, w = -vt * np.cos(theta) - vr * np.sin(theta), vr * np.cos(theta) - vt * np.sin(theta)
    runs = pd.DataFrame({"y [mm]": y, "z [mm]": z - 250, "carriage_speed [m/s]": SPEED} | sphere(vx, v, w))
    result = reduce(tmp_path, runs, traverse="fixed", model='shaft_z = "-250 mm"')
    assert approx(np.array([(z - 250) / 1000, v, vt]), abs=1e-5) == result.points[["z", "v", "vt"]].to_numpy().T
    entry = result.summary["results"]["wake_fraction"]
    assert abs(entry["value"] - (1 - MEAN_VX)) <= entry["uncertainty"] < 1e-3


def test_a_saved_calibration_gives_the_same_wake(tmp_path):
    study = write_study(tmp_path, rake())
    write_result(calibrate(tmp_path / "calibration.csv", density=1000.0), tmp_path / "probe", report=False)
    from_table = run_study(study).points
    study.write_text(study.read_text().replace("calibration.csv", "probe/calibration.json"))
    pd.testing.assert_frame_equal(run_study(study).points, from_table)


def test_quartics_given_as_coefficients(tmp_path):
    beta = np.radians(np.linspace(0, 25, 26))
    heads = list(sphere(np.cos(beta), 0 * beta, np.sin(beta)).values())
    ratio = (heads[2] - heads[1]) / (2 * heads[0] - heads[1] - heads[2])
    angle = np.polyfit(ratio, np.degrees(beta), 4)[::-1]
    g = np.polyfit(np.degrees(beta), (heads[0] - heads[1]) / Q, 4)[::-1]
    curves = [angle.tolist(), g.tolist(), (-angle).tolist(), (g * [1, -1, 1, -1, 1]).tolist()]
    given = f'[probe.quartics]\nvertical = {curves}\nhorizontal = {curves}\nlimit = "25 deg"'
    study = write_study(tmp_path, rake(), method="kh-kv", probe=given)
    study.write_text(study.read_text().replace('calibration = "calibration.csv"', ""))
    result = run_study(study)
    assert rms_error(result) < 1e-3
    assert "own error" in " ".join(result.summary["not_assessed"])


def test_real_jet(shared):
    folder = shared / "data/aeroprobe/jet-study"
    points, truth = run_study(folder / "study.toml").points, pd.read_csv(folder / "truth.csv")
    assert points.point.astype(int).tolist() == truth.point.tolist()
    errors = points[["u", "v", "w"]].to_numpy() - truth[["u", "v", "w"]].to_numpy()
    assert np.sqrt(np.mean(errors**2, axis=0)).max() < 0.001


@pytest.mark.parametrize("method", METHODS)
def test_example_rake_survey(shared, tmp_path, method):
    shutil.copytree(shared / "examples/rake-survey", tmp_path / "rake", copy_function=shutil.copyfile)
    study = tmp_path / "rake/study.toml"
    study.write_text(study.read_text().replace('"omni"', f'"{method}"'))
    result, truth = run_study(study), pd.read_csv(tmp_path / "rake/truth.csv")
    assert (result.points["flags"] == "").all()
    both = result.points.merge(truth, on=["r_over_R", "theta_deg"], suffixes=("", "_true"))
    assert len(both) == 180
    for name in ("vx", "vt", "vr"):
        assert np.mean(abs(both[name] - both[f"{name}_true"]) <= both[f"{name}_uncertainty"]) > 0.9
    entry = result.summary["results"]["wake_fraction"]
    assert abs(entry["value"] - 0.19851) <= entry["uncertainty"]
