"""The other instruments, manometers and sphere theory, from a study file."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests import surveys
from tests.surveys import MEAN_VX, SPEED, Q, bias, contribution
from wake_uq import InputError, compare, load_result, run_study, write_result
from wake_uq.simulation.wake import ShipWake, true_wake_fraction
from wake_uq.study.demo import write_demo_study

STUDIES = Path(__file__).parents[2] / "studies"
TOWED = np.linspace(0.8, 2.4, 9)


def run(folder, instrument, runs, *sections, calibration=None, survey="", probe="", model="", **options):
    runs.to_csv(folder / "runs.csv", index=False)
    if calibration is not None:
        pd.DataFrame({"speed [m/s]": TOWED} | calibration).to_csv(folder / "calibration.csv", index=False)
    source = "uncalibrated = true" if calibration is None else 'calibration = "calibration.csv"'
    text = f"""[model]\npropeller_radius = "100 mm"\nhub_radius = "20 mm"\n{model}\n[fluid]\ndensity = "1000 kg/m^3"
[survey]\nruns = "runs.csv"\ncarriage_speed = "2 m/s"\n{survey}
[[probe]]\nname = "A"\ninstrument = "{instrument}"\n{source}\n{probe}\n"""
    (folder / "study.toml").write_text(text + "\n".join(sections), encoding="utf-8")
    return run_study(folder, **options)


def disc():
    places = surveys.rake()[["radius [mm]", "theta [deg]"]]
    return places, surveys.wake(places["radius [mm]"] / 1000, np.radians(places["theta [deg]"]))


def wheels(folder, *sections, **options):
    radius = np.array(surveys.RADII)
    runs = pd.DataFrame({"radius [mm]": 1000 * radius, "revolution_rate [rpm]": 60 * 3 * SPEED * (0.6 + 2 * radius)})
    return run(folder, "vane-wheel", runs, *sections, calibration={"revolution_rate [1/s]": 3 * TOWED}, **options)


def test_a_pitot_traverse_gives_the_wake_fraction_and_no_cross_flow(tmp_path):
    places, (vx, _, _) = disc()
    result = run(tmp_path, "pitot-static", places.assign(**{"dp_total_static [Pa]": Q * vx**2}))
    assert result["wake_fraction"].value == pytest.approx(1 - MEAN_VX)
    assert result.summary["components"] == ["vx"] and not {"vt", "vr", "v", "w"} & set(result.points)
    assert "UNCALIBRATED" in result.summary["warnings"][0]
    write_result(result, tmp_path / "out")


def test_a_tube_along_the_ship_says_nothing_of_the_flow_along_an_inclined_shaft(tmp_path):
    places, (vx, _, _) = disc()
    runs = places.assign(**{"dp_total_static [Pa]": Q * vx**2})
    result = run(tmp_path, "pitot-static", runs, survey='probe_axis = "ship"', model='shaft_inclination = "8 deg"')
    assert result.summary["components"] == ["u"] and result.summary["results"]["wake_fraction"]["value"] is None
    np.testing.assert_allclose(np.sort(result.points.u), np.sort(vx))


def test_a_cylinder_on_a_rake_gives_the_axial_and_tangential_velocity(tmp_path):
    places, (vx, vt, _) = disc()
    runs = places.assign(**{"dp_centre_side [Pa]": 1.6 * Q * (vx**2 + vt**2), "angle [rad]": np.arctan2(-vt, vx)})
    table = {"dp_centre_side [Pa]": 800 * TOWED**2}
    result = run(tmp_path, "cylinder", runs, bias("signal", "0.5 deg"), calibration=table, survey='traverse = "rake"')
    points = result.points
    np.testing.assert_allclose(points.vt, surveys.wake(points.radius, np.radians(points.theta_deg))[1], atol=1e-9)
    np.testing.assert_allclose(points.flow_angle_deg_uncertainty, 0.5)
    assert "vr" not in points and result["wake_fraction"].value == pytest.approx(1 - MEAN_VX)
    write_result(result, tmp_path / "out")


def test_a_bow_log_gives_a_speed_that_owes_nothing_to_the_stated_one(tmp_path):
    runs = pd.DataFrame({"point": ["north"], "p_total [kPa]": [21.125], "p_static [kPa]": [20]})
    table = {"dp_total_static [Pa]": 500 * TOWED**2}
    result = run(tmp_path, "bow-log", runs, bias("carriage_speed", "5 %"), calibration=table)
    assert result.points.speed_mps[0] == pytest.approx(1.5) and result.points.speed_mps_uncertainty[0] < 1e-9
    write_result(result, tmp_path / "out")
    assert "Speed (m/s)" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_ring_means_integrate_to_the_wake_fraction_and_are_stored_whole(tmp_path):
    result = wheels(tmp_path, bias("radius", "1 mm"), bias("carriage_speed", "0.25 %"), monte_carlo=5000)
    assert result["wake_fraction"].value == pytest.approx(1 - MEAN_VX)
    assert contribution(result, "radius") == pytest.approx(0.002)
    assert contribution(result, "carriage_speed") == pytest.approx(0.0025 * MEAN_VX)
    entry = result.summary["results"]["wake_fraction"]
    assert entry["monte_carlo"]["standard_uncertainty"] == pytest.approx(entry["standard_uncertainty"], rel=0.04)
    write_result(result, tmp_path / "out")
    pd.testing.assert_frame_equal(load_result(tmp_path / "out").points, result.points, check_dtype=False)


@pytest.mark.parametrize("on", ["carriage_speed", "signal"])
def test_an_error_common_to_calibration_and_survey_cancels(tmp_path, on):
    assert contribution(wheels(tmp_path, bias(on, "1 %", during="both")), on) < 1e-12
    alone = wheels(tmp_path, bias(on, "1 %", during="calibration"))
    assert contribution(alone, on) == pytest.approx(0.01 * MEAN_VX)


def test_a_source_that_meets_no_channel_is_pointed_out(tmp_path):
    assert any("acts on no reading" in text for text in wheels(tmp_path, bias("pressure", "1 Pa")).summary["warnings"])


def test_pressure_rings_take_pounds_and_raw_samples(tmp_path):
    radius = np.repeat(surveys.RADII, 200)
    noise = 1 + 0.01 * np.random.default_rng(0).standard_normal(1000)
    force = noise * (SPEED * (0.6 + 2 * radius)) ** 2 / 4.4482216
    runs = pd.DataFrame({"run": 1, "time [s]": np.arange(1000), "radius [m]": radius, "force [lbf]": force})
    points = run(tmp_path, "pressure-ring", runs, calibration={"force [N]": TOWED**2}).points
    np.testing.assert_allclose(points.vx, 0.6 + 2 * points.radius, rtol=1e-3)
    np.testing.assert_allclose(points.vx_precision / points.vx, 2 * 0.005 / 200**0.5, rtol=0.3)


@pytest.mark.parametrize(
    ("liquid", "unit", "per_unit"),
    [("water", "in", 0.0254 * (998.2072 - 1.2)), ("mercury", "inHg", 0.0254 * (13545.85 - 1000)),
     ("water", "inches of water", 0.0254 * (998.2072 - 1.2)), ("mercury", "mm", 0.001 * (13545.85 - 1000))],
)  # fmt: skip
def test_manometer_heights_become_pressures_with_their_own_sources(tmp_path, liquid, unit, per_unit):
    runs = pd.DataFrame({"point": ["A"], f"dp_total_static [{unit}]": [Q / (per_unit * 9.80665)]})
    board = f'[[manometer]]\nliquid = "{liquid}"\nresolution = "0.1 {unit[:2]}"\ndensity_limit = "0.2 %"'
    result = run(tmp_path, "pitot-static", runs, board)
    assert result.points.u[0] == pytest.approx(1, abs=1e-5)
    assert contribution(result, "manometer liquid density", "u") == pytest.approx([0.001], rel=1e-4)
    half_step = 0.05 * per_unit * 9.80665
    assert contribution(result, "manometer resolution", "u") == pytest.approx([half_step / Q / 3**0.5], rel=1e-3)


@pytest.mark.parametrize(
    ("unit", "board", "message"),
    [("in", "", r"no manometer serves it[\s\S]*\[\[manometer\]\]"),
     ("inHg", '[[manometer]]\nliquid = "water"\nresolution = "1 mm"', "holds water")],
)  # fmt: skip
def test_heights_without_the_right_manometer_are_refused(tmp_path, unit, board, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, "pitot-static", pd.DataFrame({"point": ["A"], f"dp_total_static [{unit}]": [4]}), board)


@pytest.mark.parametrize("method", ["kh-kv", "omni", "modified-omni"])
def test_piens_theory_stands_in_for_a_calibration_and_says_so(tmp_path, method):
    flow = np.array([[0.8, 0.1, -0.15], [0.6, -0.2, 0.05]])
    runs = pd.DataFrame({"point": ["a", "b"]} | surveys.sphere(*flow.T, side=20))
    result = run(tmp_path, "five-hole", runs, probe=f'hole_angle = "20 deg"\nmethod = "{method}"')
    np.testing.assert_allclose(result.points[["u", "v", "w"]], flow, atol=1e-5)
    assert "UNCALIBRATED" in result.summary["warnings"][0]
    assert contribution(result, "sphere theory: velocity of probe A", "u") == pytest.approx([0.08, 0.06], rel=1e-4)


def test_a_turned_arm_follows_piens_sheet(tmp_path):
    """Columns 15 to 17 and 31 to 36. His V sin β counts flow from starboard and from above, against ours."""
    position, arm, axial, from_starboard, from_above = np.radians(50), np.radians(20), 0.8, 0.12, -0.07
    gamma = np.pi / 2 + arm - position
    tangential = from_starboard * np.sin(gamma) + from_above * np.sin(gamma + np.pi / 2)
    outward = from_starboard * np.cos(gamma) + from_above * np.cos(gamma + np.pi / 2)
    place = {"radius [mm]": [70], "theta [deg]": 50, "roll [deg]": 20}
    runs = pd.DataFrame(place | surveys.sphere(axial, -from_starboard, -from_above))
    points = run(tmp_path, "five-hole", runs, survey='traverse = "fixed"', probe='hole_angle = "30 deg"').points
    assert (points.vt[0], points.vr[0]) == pytest.approx((tangential, outward), abs=1e-5)


@pytest.mark.parametrize(
    ("instrument", "keys", "message"),
    [
        ("pitot-static", 'method = "omni"', "method belongs to a five-hole probe"),
        ("pitot-static", 'hole_angle = "20 deg"', "has no hole_angle"),
        ("vane-wheel", "", "no theory"),
        ("five-hole", "", "hole_angle"),
        ("pitot-static", '[[probe]]\nname = "B"\ncalibration = "b.csv"', "different instruments"),
    ],
)
def test_keys_that_do_not_fit_the_instrument_are_refused(tmp_path, instrument, keys, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, instrument, pd.DataFrame({"point": [1]}), probe=keys)


def test_a_13_hole_sphere_calibrated_on_two_sweeps_says_what_that_leaves_out(tmp_path):
    folder = shutil.copytree(STUDIES / "thirteen-hole", tmp_path / "study")
    assert not any("two sweeps" in text for text in run_study(folder).summary["not_assessed"])
    table = pd.read_csv(folder / "calibration.csv")
    table[table["pitch [deg]"] * table["yaw [deg]"] == 0].to_csv(folder / "calibration.csv", index=False)
    assert any("two sweeps" in text for text in run_study(folder).summary["not_assessed"])


def test_the_studies_hold_the_true_wake_fraction_and_compare_with_the_five_hole_result(tmp_path):
    write_result(run_study(write_demo_study(tmp_path / "study")), tmp_path / "five-hole", report=False)
    for name in ("thirteen-hole", "vane-wheels"):
        result = run_study(STUDIES / name)
        entry = result.summary["results"]["wake_fraction"]
        assert abs(entry["value"] - true_wake_fraction(ShipWake(), 0.018, 0.1)) < entry["uncertainty"] < 0.003
        write_result(result, tmp_path / name, report=False)
        found = compare([tmp_path / "five-hole", tmp_path / name]).summary["components"]["vx"]
        assert found["agreeing"] >= 0.75 * found["points"] > 0
