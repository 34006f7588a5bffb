import numpy as np
import pandas as pd
import pytest

import wake_uq
from tests import surveys
from tests.piv_maps import write_map
from wake_uq.export.job import export_result
from wake_uq.formats.tecplot import parse_tecplot


def zones_of(result, folder):
    (path,) = export_result(result, folder, formats="tecplot")
    return parse_tecplot(path.read_text("utf-8"))


def frame_of(zone):
    return pd.DataFrame(zone.columns.T, columns=zone.names)


def test_a_rake_is_a_closed_structured_zone_with_its_gaps_blank(survey, tmp_path):
    (zone,) = zones_of(survey.folder, tmp_path)
    nodes = frame_of(zone)
    assert zone.shape == (13, 3, 1)
    assert (tmp_path / "survey.dat").read_text("utf-8").startswith('TITLE = "SIMULATED: Test"\n')
    assert list(nodes["theta_deg"][:13]) == list(range(0, 361, 30))
    assert nodes["y"].to_numpy() == pytest.approx(-nodes["radius"] * np.sin(np.radians(nodes["theta_deg"])), abs=1e-9)
    assert nodes.loc[nodes["has_value"] == 0, ["r_over_R", "theta_deg"]].to_numpy().tolist() == [[0.3, 180], [0.6, 90]]
    both = survey.result.points.merge(nodes, on=["r_over_R", "theta_deg"])
    np.testing.assert_array_equal(both["vx_uncertainty_x"], both["vx_uncertainty_y"])
    assert len(both) == 35


def traverse(folder):
    """A y-z grid about a shaft that is not at the origin."""
    y, z = (grid.ravel() for grid in np.meshgrid([0, 20, 40, 60], [-80, -60, -40]))
    runs = surveys.labelled(np.column_stack([0.7 + y / 400 - z / 900, y / 900, z / 900])).drop(columns="point")
    options = {"traverse": "fixed", "model": 'shaft_y = "10 mm"\nshaft_z = "-50 mm"'}
    result = surveys.reduce(folder, runs.assign(**{"y [mm]": y, "z [mm]": z}), **options)
    wake_uq.write_result(result, folder / "out", report=False)
    return folder / "out"


@pytest.mark.parametrize(("layout", "count"), [("rake", 34), ("traverse", 12)])
def test_compare_finds_the_exported_field_equal_to_its_result(survey, tmp_path, layout, count):
    folder = survey.folder if layout == "rake" else traverse(tmp_path)
    (file,) = export_result(folder, tmp_path, formats="tecplot")
    components = wake_uq.compare([folder, file]).summary["components"]
    for name in ("u", "v", "w", "vt"):
        assert components[name]["points"] == count
        assert components[name]["mean_abs_difference"] < 1e-9


def test_compare_reads_the_mark_of_simulated_data_back(survey, tmp_path):
    (file,) = export_result(survey.folder, tmp_path, formats="tecplot")
    unmarked = tmp_path / "unmarked.dat"
    unmarked.write_text(file.read_text("utf-8").replace('Simulated="true"', 'Simulated="false"'), "utf-8")
    assert [own["simulated"] for own in wake_uq.compare([file, unmarked]).summary["measurements"]] == [True, False]


def test_a_quick_look_keeps_its_grid_and_units(quick_look, tmp_path):
    (zone,) = zones_of(quick_look.folder, tmp_path)
    units = dict(zip(zone.names, zone.units, strict=True))
    assert zone.shape == (3, 2, 1)
    assert list(frame_of(zone)["x"]) == [0, 0.002, 0.004] * 2
    assert [units[name] for name in ("x", "u_uncertainty", "uv", "vorticity")] == ["m", "m/s", "m^2/s^2", "1/s"]
    assert "w" not in units
    assert zone.aux["Simulated"] == "false"


def test_each_facility_is_a_zone(facilities, tmp_path):
    zones = zones_of(facilities.folder, tmp_path)
    assert [zone.title for zone in zones] == ["=1+1", "007", "NA"]
    assert [frame_of(zone)["u_difference"][0] for zone in zones] == pytest.approx([-1 / 300, 0, 1 / 300])


def test_netcdf_holds_the_grid_the_units_and_the_harmonics(survey, tmp_path):
    xarray = pytest.importorskip("xarray")
    (file,) = export_result(survey.folder, tmp_path, formats="netcdf")
    field, harmonics = xarray.load_dataset(file), xarray.load_dataset(file, group="harmonics")
    point = survey.result.points.query("r_over_R == 0.9 and theta_deg == 60").iloc[0]
    assert field["vx"].dims == ("r_over_R", "theta_deg")
    assert field["vx_uncertainty"].sel(r_over_R=0.9, theta_deg=60) == point["vx_uncertainty"]
    assert "calibrated range" in field["flags"].sel(r_over_R=0.6, theta_deg=90).item()
    assert np.isnan(field["vx"].sel(r_over_R=0.3, theta_deg=180))
    assert [field[name].units for name in ("vx", "y", "theta_deg")] == ["1", "m", "degree"]
    assert field.simulated == harmonics.simulated == "true"
    assert field["wake_fraction"] == survey.result.summary["results"]["wake_fraction"]["value"]
    np.testing.assert_array_equal(harmonics["a"], survey.result.harmonics["a"])


def test_netcdf_gives_facilities_a_dimension(facilities, tmp_path):
    xarray = pytest.importorskip("xarray")
    field = xarray.load_dataset(*export_result(facilities.folder, tmp_path, formats="netcdf"))
    assert field["u"].dims == ("facility", "z", "y")
    assert field["u"].sel(facility="NA", y=0.02, z=0.01) == pytest.approx(0.8 + 20 / 700 + 2 / 300)


def test_a_comparison_in_metres_per_second_says_so(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("y [mm],z [mm],u [m/s],u_uncertainty,cp\n0,0,1.5,0.1,0\n9,0,1.6,0.1,0\n")
    (zone,) = zones_of(wake_uq.compare([tmp_path / "a.csv", tmp_path / "b.csv"]), tmp_path)
    units = dict(zip(zone.names, zone.units, strict=True))
    assert [units[name] for name in ("u_a", "u_difference_uncertainty", "u_agrees", "cp_a")] == [
        "m/s",
        "m/s",
        None,
        "-",
    ]


def test_each_piv_plane_is_a_zone(tmp_path):
    text = 'format = 1\n[piv]\ncarriage_speed = "2 m/s"\naxes = ["x", "z"]\nfilter = "none"\n'
    for plane in (0, 1):
        for number in range(5):
            write_map(tmp_path / str(plane) / f"{number}.dat", [0, 2, 4], [0, 3], 1 + plane + number / 10, 0.1)
        text += f'[[plane]]\nname = "at {plane}"\nmaps = "{plane}"\ny = "{10 * plane} mm"\n'
    (tmp_path / "study.toml").write_text(text)
    result = wake_uq.run_study(tmp_path / "study.toml", workers=1)
    zones = zones_of(result, tmp_path)
    assert [(zone.title, zone.shape) for zone in zones] == [("at 0", (3, 2, 1)), ("at 1", (3, 2, 1))]
    assert [frame_of(zone)["u"][0] for zone in zones] == pytest.approx([0.6, 1.1])
    _, methods = export_result(result, tmp_path, formats=["workbook", "methods"])
    assert "10 PIV vector maps in 2 planes, with 1 realisation of each" in methods.read_text("utf-8")
