from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from wake_uq.errors import InputError
from wake_uq.formats.tables.read import read_table
from wake_uq.study.compare.loading import load_comparison
from wake_uq.uncertainty.interval import assess

PLAIN = "y [mm],z [mm],u\n0,0,0.5\n10,0,0.7\n"
TECPLOT = """VARIABLES = "Y mm", "Z mm", "U"
ZONE T="near", I=2, F=BLOCK
0 10 0 0 0.5 0.7
ZONE T="far", I=2, F=POINT
20 0 0.8
30 0 0.9
"""


@pytest.fixture
def load(tmp_path):
    def load(table, declared="", other=None, other_declared=""):
        (tmp_path / "a.csv").write_text(table, encoding="utf-8")
        (tmp_path / "b.csv").write_text(other or table, encoding="utf-8")
        second = other_declared if other else declared
        (tmp_path / "c.toml").write_text(f"[[measurement]]\n{declared}\n[[measurement]]\n{second}\n")
        return load_comparison([tmp_path / "a.csv", tmp_path / "b.csv"], config=tmp_path / "c.toml")

    return load


def first(loaded, component="u"):
    return loaded.measurements[0].fields[component]


def test_the_stored_sample_opens():
    loaded = load_comparison([Path(__file__).parents[2] / "samples/comparison-1/comparison.toml"])
    ours, theirs = loaded.measurements
    assert (ours.name, theirs.name, loaded.options.reference) == ("ours", "other tank", "weighted")
    assert (loaded.length_unit, loaded.hub_radius) == ("R", pytest.approx(0.2))
    assert_allclose([theirs.points.y, theirs.points.z], [ours.points.y, ours.points.z], atol=1e-12)
    assert_allclose(theirs.fields["vx"].value, [0.5, 0.7, np.nan])
    difference = assess(ours.fields["vx"] - theirs.fields["vx"]).uncertainty
    assert_allclose(difference[:2], np.sqrt(2 * (0.02**2 - np.array([0.005, 0.007]) ** 2)))


def test_a_stated_limit_is_one_common_error_and_empty_cells_stay_empty(load):
    loaded = load("y,z,u,u_uncertainty,v\n0,0,0.5,0.02,0\n1,0,0.7,0.04,0\n2,0,0.8,,0\n3,0,,0.02,0\n")
    u, measurement = first(loaded), loaded.measurements[0]
    assert loaded.length_unit == ""
    assert_allclose(assess(u).uncertainty, [0.02, 0.04, np.nan, np.nan])
    assert_allclose(u.value, [0.5, 0.7, 0.8, np.nan])
    assert_allclose(u[:2].mean().u, 0.015)
    assert (measurement.correlation_unknown, measurement.without_uncertainty) == ({"u"}, {"v"})


def test_bias_is_common_and_precision_is_not(load):
    loaded = load("point,u,u_bias,u_precision\nP1,0.5,0.03,0.04\nP2,0.7,0.03,0.04\n")
    assert loaded.measurements[0].labels == ["P1", "P2"]
    assert not loaded.measurements[0].correlation_unknown
    assert_allclose(assess(first(loaded)).uncertainty, 0.05)
    assert_allclose(2 * first(loaded).mean().u, np.hypot(0.03, 0.04 / np.sqrt(2)))


def test_errors_can_be_declared_independent(load):
    loaded = load(PLAIN, 'uncertainty.u = 0.02\ncorrelation = "independent"')
    assert_allclose(first(loaded).mean().u, 0.01 / np.sqrt(2))


@pytest.mark.parametrize(
    ("declared", "expected"),
    [
        ("uncertainty.u = 0.02", 0.02),
        ('uncertainty.velocities = 0.02\nuncertainty_level = "standard"', 0.04),
        ('uncertainty.u = "5 % of range"', 0.01),
        ('uncertainty.u = "10 % of reading"', [0.05, 0.07]),
    ],
)
def test_declared_uncertainties(load, declared, expected):
    assert_allclose(assess(first(load(PLAIN, declared))).uncertainty, expected)


def test_repeated_rows_are_averaged_and_their_uncertainty_stays(load):
    u = first(load("y,z,u,u_uncertainty\n0,0,0.4,0.02\n0,0,0.6,0.02\n0,0,,0.9\n1,0,1,0.02\n"))
    assert_allclose([u.value, 2 * u.u], [[0.5, 1], [0.02, 0.02]])


def test_a_fine_grid_in_large_units_keeps_its_points(load):
    assert len(load("y,z,u\n0,0,1\n0.0001,0,2\n0.0002,0,3\n").measurements[0].points) == 3


def test_speed_divides_velocities_once_and_stresses_twice(load):
    table = "y,z,u [cm/s],u_uncertainty [mm/s],uu [m²/s²],cp,U0 [m/s]\n0,0,100,20,0.4,0.3,2\n1,0,100,20,0.4,0.3,4\n"
    loaded = load(table, 'speed = "U0"')
    assert_allclose([first(loaded, c).value for c in ("u", "uu", "cp")], [[0.5, 0.25], [0.1, 0.025], [0.3, 0.3]])
    assert_allclose(2 * first(loaded).u, [0.01, 0.005])
    assert (loaded.units, load(table).units["u"]) == ({}, "m/s")


def test_components_follow_their_axes_unless_reversed(load):
    table = "y [mm],z [mm],u,v,w,uv,vw\n10,20,1,1,1,1,1\n"
    loaded = load(table, 'y_positive = "port"\nz_positive = "down"\nreverse = "w"\nshaft_z = "-50 mm"')
    measurement = loaded.measurements[0]
    assert [x.value[0] for x in measurement.fields.values()] == [1, -1, 1, -1, -1]
    assert_allclose([measurement.points.y[0], measurement.points.z[0], *loaded.shaft], [-0.01, 0.03, 0, -0.05])


def test_propeller_radii_take_out_the_model_scale(load):
    larger = "y [m],z [m],u\n0,0,0.5\n0.02,0,0.7\n"
    loaded = load(PLAIN, 'propeller_radius = "50 mm"', larger, 'propeller_radius = "100 mm"')
    assert_allclose([m.points.y for m in loaded.measurements], [[0, 0.2], [0, 0.2]])
    inherited = load(PLAIN, 'propeller_radius = "50 mm"', larger).measurements[1]
    assert_allclose(inherited.points.y, [0, 0.4])
    assert "50 mm" in inherited.notes[0]


@pytest.mark.parametrize(("scale", "unit", "y"), [('"20 mm"', "m", 0.01), ('"R"', "R", 0.5), ("4", "", 2)])
def test_length_scale(load, scale, unit, y):
    loaded = load("y,z,u\n0.5,0,1\n", f"length_scale = {scale}")
    assert (loaded.length_unit, loaded.measurements[0].points.y[0]) == (unit, pytest.approx(y))


@pytest.mark.parametrize(
    ("header", "values", "expected"),
    [
        ("y,z", [0, 0.13, 0.25, 0.38], 0.005),
        ("y,z", [0, 0.125, 0.25, 0.375], 0),
        ("y,z", [0.3, 0.4, 0.7], 0),
        ("y [m],z [m]", [0, 0.013, 0.025, 0.038], 0),
        ("y [mm],z [mm]", [0, 3.3, 6.7, 10], 5e-5),
        ("r_over_R,theta_deg", [0, 13, 25, 38], 0),
        ("r_over_R,theta_deg", [0, 51.4, 102.9], np.radians(0.05)),
    ],
)
def test_rounding(load, header, values, expected):
    table = f"{header},u\n" + "".join(f"1,{value},0.5\n" for value in values)
    assert_allclose(load(table).measurements[0].rounding, (0, expected))


def test_selection_by_text_and_number_keeps_row_numbers(load):
    table = "set,x,y,z,u\nA,1,0,0,0.1\nB,1,0,0,0.2\nB,2,0,0,oops\n"
    assert first(load(table, 'select = { set = "B", x = [1, 5] }')).value == [0.2]
    with pytest.raises(InputError, match="row 4"):
        load(table, "select.x = 2")


def test_tecplot_and_workbook_read_alike(tmp_path):
    (tmp_path / "field.dat").write_text(TECPLOT)
    frame = pd.DataFrame({"y [mm]": [0, 10, 20, 30], "z [mm]": 0, "u": [0.5, 0.7, 0.8, 0.9]})
    frame.to_excel(tmp_path / "field.xlsx", index=False)
    a, b = load_comparison([tmp_path / "field.dat", tmp_path / "field.xlsx"]).measurements
    assert (a.name, b.name) == ("field.dat", "field.xlsx")
    assert_allclose([a.points.y, a.fields["u"].value], [b.points.y, b.fields["u"].value])
    assert_allclose(read_table(tmp_path / "field.dat", sheet="far").numbers("y", "length"), [0.02, 0.03])
    with pytest.raises(InputError, match='"near", "far"'):
        read_table(tmp_path / "field.dat", sheet=3)


@pytest.mark.parametrize(
    ("table", "declared", "message"),
    [
        ("y [mm],z [mm],u [m/s]\n0,0,1\n", "", "Declare the first one's speed"),
        ("y,z,u\n0,0,1\n", "", "coordinates of a have no unit"),
        ("y [mm],z,u\n0,0,1\n", "", "only one of"),
        ("r_over_R,theta_deg,u\n1,0,1\n", "", "propeller radius of b is needed"),
        ("r_over_R,theta,u\n1,0,1\n", "", "unit is missing"),
        ("a,b,u\n1,0,1\n", "", "positions are missing"),
        ("y [mm],z [mm],q\n0,0,1\n", "", "no component"),
        ("x,y [mm],z [mm],u\n1,0,0,1\n2,0,0,1\n", "", "another x"),
        ("y [mm],z [mm],u,u_uncertainty\n0,0,1,-1\n", "", "row 2.*negative"),
        ("y [mm],z [mm],u,u_uncertainty [%]\n0,0,1,2\n", "", "does not fit"),
        (PLAIN, 'speed = "2 m/s"', "only one of the speed"),
        (PLAIN, 'uncertainty.u = "2 %"', "of range"),
        (PLAIN, "uncertainty.w = 0.1", '"w" is not a name'),
        (PLAIN, 'columns.u_uncertanty = "u"', 'Did you mean "u_uncertainty"'),
        (PLAIN, "select.u = 9", "no row is left"),
        (PLAIN, 'file = "none.csv"', "unclear|no such file"),
    ],
)
def test_refusals(load, table, declared, message):
    with pytest.raises(InputError, match=message):
        load(table, declared, PLAIN)
