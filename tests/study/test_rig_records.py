"""Tables as a rig and its operators really write them."""

import numpy as np
import pandas as pd
import pytest

from tests import surveys
from tests.study.test_instruments import TOWED, disc, run
from tests.surveys import MEAN_VX, Q, rake, reduce, sphere
from wake_uq.field.points import group_positions

OBLIQUE = 0.8, -0.05, 0.12


def oblique(radius, theta):
    u, v, w = OBLIQUE
    return np.array([u + 0 * radius, -v * np.cos(theta) - w * np.sin(theta), -v * np.sin(theta) + w * np.cos(theta)])


def sampled(runs, count):
    return runs.loc[runs.index.repeat(count)].reset_index(drop=True).assign(**{"time [s]": lambda d: d.index / 100})


@pytest.mark.parametrize("shear", ["none", "correct"])
def test_a_probe_on_the_axis_of_a_rake_turns_with_it(tmp_path, shear):
    runs = rake(range(0, 360, 30), radii=(0, 0.04, 0.07, 0.1), flow=oblique)
    centre = reduce(tmp_path, runs, survey=f'shear = "{shear}"', probe='hole_offset = "1.5 mm"').points.iloc[0]
    assert centre.repeats == 12 and centre.v_precision < 1e-5
    assert [centre.u, centre.v, centre.w] == pytest.approx(OBLIQUE, abs=1e-5)


def test_samples_on_the_axis_are_not_averaged_across_turns_within_one_run(tmp_path):
    runs = sampled(rake(range(0, 360, 90), radii=(0,), flow=oblique).assign(run=1), 5)
    centre = reduce(tmp_path, runs).points.iloc[0]
    assert [centre.repeats, centre.u, centre.v, centre.w] == pytest.approx([4, *OBLIQUE], abs=1e-5)


def test_angles_read_back_from_the_rig_are_repeats_of_their_setting(tmp_path):
    runs = rake(range(0, 360, 15), repeats=3, own=1e-3)
    runs["theta [deg]"] += np.random.default_rng(1).normal(0, 0.2, len(runs))
    result = reduce(tmp_path, runs)
    assert list(result.points.repeats) == [3] * 120
    assert result["wake_fraction"].value == pytest.approx(1 - MEAN_VX, abs=3e-4)


def test_fine_steps_at_a_peak_and_the_offsets_of_single_arms_stay_apart():
    refined = [359, 359.5, 0, 0.5, 1, *range(30, 331, 30)]
    assert len(group_positions(0.05, np.radians(refined), polar=True)[0]) == len(refined)
    theta = np.radians(np.add.outer([0, 0.6, 1.2], range(0, 360, 15)))
    np.testing.assert_allclose(group_positions([[0.03], [0.05], [0.07]], theta, polar=True)[0].theta, theta.ravel())


def test_a_few_empty_samples_are_left_out_and_many_flag_the_reading(tmp_path):
    runs = sampled(surveys.labelled([OBLIQUE] * 3), 100)
    runs.loc[[0, 99, *range(200, 210)], "p_top [Pa]"] = np.nan
    result = reduce(tmp_path, runs, traverse="fixed")
    assert list(result.points["flags"]) == ["", "", "missing pressure"]
    np.testing.assert_allclose(result.points.w[:2], OBLIQUE[2], atol=1e-5)
    assert any("2 in all" in note for note in result.summary["method_notes"])


def test_a_cylinder_s_scale_may_pass_from_359_to_0_degrees(tmp_path):
    places, (vx, vt, _) = disc()
    runs = places.assign(**{"run": places.index, "dp_centre_side [Pa]": 1.6 * Q * (vx**2 + vt**2)})
    runs = sampled(runs.assign(**{"angle [deg]": np.degrees(np.arctan2(-vt, vx))}), 4)
    runs["angle [deg]"] = (runs["angle [deg]"] + np.resize([-0.2, 0.2], len(runs))) % 360
    table = {"dp_centre_side [Pa]": 800 * TOWED**2, "angle [deg]": [359.9, 0.1] * 4 + [0]}
    points = run(tmp_path, "cylinder", runs, calibration=table, survey='traverse = "rake"').points
    vx, vt, _ = surveys.wake(points.radius, np.radians(points.theta_deg))
    np.testing.assert_allclose(points.vx, vx, atol=1e-9)
    np.testing.assert_allclose(points.flow_angle_deg, np.degrees(np.arctan2(-vt, vx)), atol=1e-7)


def test_sweeps_may_cross_off_the_axis(tmp_path):
    sweep = np.arange(-30, 31, 5)
    pitch, yaw = np.r_[sweep, np.full(13, -4)], np.r_[np.full(13, 7), sweep]
    p, y = np.radians([pitch, yaw])
    heads = sphere(np.cos(p) * np.cos(y), np.cos(p) * np.sin(y), np.sin(p))
    table = pd.DataFrame({"pitch [deg]": pitch, "yaw [deg]": yaw, "speed [m/s]": surveys.SPEED} | heads)
    points = reduce(tmp_path, surveys.labelled([OBLIQUE]), table=table, method="kh-kv", traverse="fixed").points
    assert [points.u[0], points.v[0], points.w[0]] == pytest.approx(OBLIQUE, abs=1e-5)


def test_a_misread_row_of_a_calibration_is_named(tmp_path):
    table, runs = surveys.calibration(), surveys.labelled([OBLIQUE])
    table[[f"{hole} [Pa]" for hole in surveys.HOLES]] += np.random.default_rng(0).normal(0, 10, (len(table), 5))
    assert not reduce(tmp_path, runs, table=table, traverse="fixed").summary["warnings"]
    table.loc[70, "p_top [Pa]"] += 500
    assert "Data row 71 " in reduce(tmp_path, runs, table=table, traverse="fixed").summary["warnings"][0]


def test_identical_repeats_do_not_pass_for_perfect_precision(tmp_path):
    def said(**noise):
        return " ".join(reduce(tmp_path, rake([0, 90], repeats=2, **noise)).summary["not_assessed"])

    assert "10 points, whose repeats are identical" in said() and "identical" not in said(own=1e-4)


def test_a_half_disc_that_shows_its_own_asymmetry_says_so(tmp_path):
    def flags(flow):
        return " ".join(reduce(tmp_path, rake(range(0, 181, 15), flow=flow)).summary["results"]["mean_vx"]["flags"])

    assert "crosses the centre plane at 0.05 " in flags(oblique) and "crosses" not in flags(surveys.wake)
