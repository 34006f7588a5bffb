import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from tests.surveys import bias, rake, reduce
from wake_uq import InputError, write_result
from wake_uq.study.strut.run import strut_twist
from wake_uq.uncertainty.monte_carlo import monte_carlo

UPRIGHT = ("0 mm", "30 mm"), ("0 mm", "90 mm")
SLANTED = (0.02, 0.03), (0.06, 0.08)


def table(folder, flow, step=10, **columns):
    """`flow` gives the columns at y and z in metres."""
    y, z = (x.ravel() for x in np.meshgrid(np.arange(-100, 101, step), np.arange(0, 101, step)))
    pd.DataFrame({"y [mm]": y, "z [mm]": z} | flow(y / 1000, z / 1000) | columns).to_csv(folder / "f.csv", index=False)
    return folder / "f.csv"


def uniform(y, z):
    return {"u": 0.8, "v": 0.1, "w": 0.05}


def survey(folder, *sections, runs=None, **options):
    write_result(reduce(folder, rake() if runs is None else runs, *sections, **options), folder / "out", report=False)
    return folder / "out"


def test_stations_and_mean_follow_a_closed_form(tmp_path):
    field = table(tmp_path, lambda y, z: {"u": 0.8, "v": 2.4 * z})
    result = strut_twist(field, *UPRIGHT, stations=4)
    assert result.points.twist_deg.to_numpy() == pytest.approx(np.degrees(np.arctan(3 * np.linspace(0.03, 0.09, 4))))
    low, high = (x * np.arctan(x) - np.log1p(x * x) / 2 for x in (0.09, 0.27))
    assert result["mean_twist_deg"].value == pytest.approx(np.degrees((high - low) / 0.18), rel=1e-6)


def test_swapping_the_ends_of_one_arm_changes_only_the_sign(tmp_path):
    field = table(tmp_path, uniform)
    there, back = strut_twist(field, *SLANTED, rake=15), strut_twist(field, *SLANTED[::-1], rake="-15 deg")
    assert there.points.twist_deg.to_numpy() == pytest.approx(-back.points.twist_deg.to_numpy())
    assert "trailing edge to starboard and downward:" in there.summary["conventions"][0]
    assert "trailing edge to port and upward:" in back.summary["conventions"][0]


def test_a_common_error_stays_in_the_mean_and_an_independent_one_shrinks(tmp_path):
    field = table(tmp_path, uniform, u_bias=0.0, u_precision=0.0, v_bias=0.01, v_precision=0.02)
    result = strut_twist(field, *UPRIGHT, stations=7)
    slope = np.degrees(0.8 / (0.8**2 + 0.1**2))
    assert result.points.twist_deg_bias.to_numpy() == pytest.approx(0.01 * slope)
    assert result.points.twist_deg_precision.to_numpy() == pytest.approx(0.02 * slope)
    mean = result.summary["results"]["mean_twist_deg"]
    assert mean["bias"] == pytest.approx(0.01 * slope)
    assert mean["precision"] == pytest.approx(0.02 * slope * np.sqrt(5.5) / 6, rel=0.03)


def test_a_whole_uncertainty_is_not_split_and_none_is_not_invented(tmp_path):
    whole = strut_twist(table(tmp_path, uniform, u_uncertainty=0.01, v_uncertainty=0.01), *UPRIGHT).points
    assert whole.twist_deg_uncertainty.to_numpy() == pytest.approx(np.degrees(0.01 / np.hypot(0.8, 0.1)))
    assert whole[["twist_deg_bias", "twist_deg_precision"]].isna().all(axis=None)
    bare = strut_twist(table(tmp_path, uniform, u_uncertainty=0.01), *UPRIGHT)
    assert bare.points.twist_deg_uncertainty.isna().all()
    assert bare.summary["results"]["mean_twist_deg"]["uncertainty"] is None
    assert "states none for v" in bare.summary["not_assessed"][0]


def test_the_interpolation_error_joins_the_budget_and_covers_the_true_one(tmp_path):
    field = table(tmp_path, lambda y, z: {"u": 1.0, "v": 0.2 * np.sin(30 * z)}, 20, u_bias=0.0, v_bias=0.0)
    result = strut_twist(field, *UPRIGHT, stations=4)
    error = result.points.twist_deg - np.degrees(np.arctan(0.2 * np.sin(30 * result.points.z)))
    assert (error != 0).all()
    assert (error.abs() < result.points.twist_deg_uncertainty).all()
    assert result.summary["typical_budget"]["twist_deg"][0]["source"] == "interpolation to the arm"


def test_stations_outside_or_in_reversed_flow_are_flagged_and_the_mean_says_so(tmp_path):
    field = table(tmp_path, lambda y, z: {"u": 10 * z - 0.2, "v": 0.1})
    result = strut_twist(field, (0, 0.01), (0, 0.13), stations=3)
    assert list(result.points["flags"]) == ["the flow meets the trailing edge first", "", "outside the measured field"]
    assert list(result.points.twist_deg.notna()) == [False, True, False]
    whole, part = result.summary["results"].values()
    assert whole["value"] is None
    assert "75.25 to 100 % of the arm: outside" in whole["flags"][1]
    assert "66.5 %" in part["label"]


def test_a_hole_in_the_field_is_never_passed_over_in_silence(tmp_path):
    field = table(tmp_path, lambda y, z: {"u": np.where(np.hypot(y, z - 0.06) < 1e-6, np.nan, 0.8), "v": 0.1})
    result = strut_twist(field, *UPRIGHT, stations=3)
    assert list(result.points["flags"] != "") == [False, True, False]
    assert result.summary["results"]["mean_twist_deg"]["flags"]


def test_a_speed_error_leaves_the_twist_alone_as_the_components_share_it(tmp_path):
    result = strut_twist(survey(tmp_path, bias("carriage_speed", "5 %")), *SLANTED, rake=20)
    speed = result.budget[result.budget.source == "carriage_speed"]
    assert len(speed) == 11
    assert speed.contribution.max() < 1e-10


def test_the_linear_budget_agrees_with_monte_carlo(tmp_path):
    sections = bias("pitch", "0.5 deg"), bias("yaw", "0.5 deg"), bias("pressure", "10 Pa", shared_by="channel")
    field = survey(tmp_path, *sections, runs=rake(range(0, 360, 30), repeats=30, own=0.01))
    result = strut_twist(field, *SLANTED, rake=20, stations=3)
    values = {name: result[name] for name in ("twist_deg", "mean_twist_deg")}
    for name, drawn in monte_carlo(values, 10_000, workers=1).items():
        assert drawn.standard_uncertainty == pytest.approx(np.ravel(values[name].u), rel=0.03)
    assert (result.points.twist_deg_precision > 0).all()


@pytest.mark.parametrize("given", ["folder", "points.csv", "disc table"])
def test_an_inclined_and_offset_shaft_gives_the_twist_in_the_ship(tmp_path, given):
    ship, to_ship = np.array([0.9, 0.08, 0.05]), Rotation.from_euler("y", 12, degrees=True)
    x, y, z = to_ship.inv().apply(ship)

    def flow(radius, theta):
        return x + 0 * theta, -y * np.cos(theta) - z * np.sin(theta), z * np.cos(theta) - y * np.sin(theta)

    field = survey(tmp_path, runs=rake(flow=flow), model='shaft_inclination = "12 deg"\nshaft_y = "200 mm"')
    ends, options = np.add(SLANTED, [0.2, 0]), {}
    if given == "points.csv":
        field /= given
    elif given == "disc table":
        points = pd.read_csv(field / "points.csv").rename(columns={"radius": "radius [m]"})
        points[["radius [m]", "theta_deg", "vx", "vt", "vr"]].to_csv(field := tmp_path / "disc.csv", index=False)
        ends, options = np.array(SLANTED), {"shaft_inclination": 12}
    axis = to_ship.apply([0, *(ends[1] - ends[0])])
    axis /= np.linalg.norm(axis)
    normal = np.cross(axis, [1, 0, 0])
    expected = np.degrees(np.arctan2(ship @ normal, ship @ np.cross(normal, axis)))
    result = strut_twist(field, *ends, rake=np.degrees(np.arcsin(axis[0])), **options)
    assert result.points.twist_deg.to_numpy() == pytest.approx(expected, abs=0.005)
    assert not any("An arm that lies in it" in sentence for sentence in result.summary["warnings"])
    assert any("a rake of 9.34°" in s for s in strut_twist(field, *ends, **options).summary["warnings"])


def test_a_comparison_file_describes_a_foreign_table(tmp_path):
    field = table(tmp_path, lambda y, z: {"Ua": 0.8, "Vp": 0.1})
    (tmp_path / "c.toml").write_text('[[measurement]]\ny_positive = "port"\ncolumns = { u = "Ua", v = "Vp" }')
    result = strut_twist(field, *UPRIGHT, config=tmp_path / "c.toml")
    assert result["mean_twist_deg"].value == pytest.approx(-np.degrees(np.arctan(0.1 / 0.8)))


@pytest.mark.parametrize(
    ("ends", "options", "message"),
    [
        (((0, 30), (0, 90)), {}, "give them a unit"),
        (((0, 0.03), (0, "30 mm")), {}, "the same point"),
        (((0, "3 kg"), (0, 0.09)), {}, "--from"),
        (((0, np.nan), (0, 0.09)), {}, "--from"),
        (SLANTED, {}, "needs w"),
        (UPRIGHT, {"rake": 90}, "between -90° and 90°"),
        (UPRIGHT, {"stations": 1}, "from 2 to"),
    ],
)
def test_bad_input_is_refused(tmp_path, ends, options, message):
    with pytest.raises(InputError, match=message):
        strut_twist(table(tmp_path, lambda y, z: {"u": 0.8, "v": 0.1}), *ends, **options)


def test_a_single_line_of_points_along_the_arm_is_enough(tmp_path):
    along = np.linspace(0, 1, 7)
    line = pd.DataFrame({"y [mm]": 20 + 40 * along, "z [mm]": 30 + 50 * along, "u": 0.8, "v": 0.1 * along, "w": 0})
    line.round(3).to_csv(tmp_path / "line.csv", index=False)
    result = strut_twist(tmp_path / "line.csv", *SLANTED, stations=3)
    expected = np.degrees(np.arctan(np.array([0, 0.05, 0.1]) * 50 / np.hypot(40, 50) / 0.8))
    assert result.points.twist_deg.to_numpy() == pytest.approx(expected, abs=0.03)
    assert result.summary["results"]["mean_twist_deg"]["value"] == pytest.approx(expected[1], abs=0.03)
