import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.surveys import bias, rake, reduce, wake
from wake_uq import compare, write_result


def table(path, y, z, uncertainty=0.01, offset=0.0, components="uvw"):
    """The test wake on a y-z grid, in millimetres."""
    y, z = (grid.ravel() for grid in np.meshgrid(y, z))
    theta = np.arctan2(-y, z)
    vx, vt, vr = wake(np.hypot(y, z) / 1000, theta)
    values = {
        "u": vx + offset,
        "v": -vt * np.cos(theta) - vr * np.sin(theta),
        "w": vr * np.cos(theta) - vt * np.sin(theta),
    }
    columns = {name: np.where(np.hypot(y, z) > 12, values[name], np.nan) for name in components}
    limits = {f"{name}_uncertainty": uncertainty for name in components if uncertainty}
    pd.DataFrame({"y [mm]": y, "z [mm]": z} | columns | limits).to_csv(path, index=False)
    return path


def survey(folder, *sections, **options):
    write_result(reduce(folder / "in", rake(), *sections, title=folder.name, **options), folder, report=False)
    return folder


FINE = np.arange(-120, 121, 4.0)


def test_coincident_points_are_compared_as_they_are(command, tmp_path):
    grid = np.arange(20.0, 61, 10)
    first, second = table(tmp_path / "a.csv", grid, grid, 0.03, 0.04), table(tmp_path / "b.csv", grid, grid, 0.04)
    assert command("compare", first, second, "-o", tmp_path / "out")[0] == 0
    entry = json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8"))["components"]["u"]
    assert [entry[key] for key in ("points", "agreeing", "mean_abs_difference", "mean_uncertainty")] == approx(
        [25, 25, 0.04, 0.05]
    )
    assert pd.read_csv(tmp_path / "out/points.csv").u_difference.tolist() == approx([0.04] * 25)


def test_a_rake_against_a_computed_grid(tmp_path):
    result = compare(
        [survey(tmp_path / "tank", bias("carriage_speed", "0.2 %")), table(tmp_path / "cfd.csv", FINE, FINE, None)]
    )
    summary = result.summary
    assert len(result.points) == 180
    assert result.points[["vx_difference", "vt_difference", "vr_difference"]].abs().max(axis=None) < 1e-4
    assert "interpolation to the common grid" in [line["source"] for line in summary["components"]["vx"]["budget"]]
    assert "cfd states no uncertainty" in summary["warnings"][0]
    assert summary["results"]["wake_fraction"]["difference"] == approx(0, abs=2e-5)
    assert result.harmonics.value_difference.abs().max() < 1e-4


def test_nothing_is_extrapolated_or_bridged(tmp_path):
    holed = pd.read_csv(table(tmp_path / "a.csv", FINE[FINE <= 40], FINE))
    holed.loc[(holed["y [mm]"].abs() < 30) & (holed["z [mm]"] > 40), ["u", "v", "w"]] = np.nan
    holed.to_csv(tmp_path / "a.csv", index=False)
    coarse = np.arange(-105.0, 106, 15)
    points = compare([tmp_path / "a.csv", table(tmp_path / "b.csv", coarse, coarse)]).points
    assert points.y.max() == approx(0.03)
    assert not ((points.y.abs() < 0.028) & (points.z > 0.04)).any()
    # Points between a masked node and a valid one go too: y = ±30 beside the hull, and y = ±15 beside the hub.
    assert len(points) == 10 * 15 - 5 * 5 - 3


def test_a_shared_source_cancels_only_when_declared(tmp_path):
    folders = [survey(tmp_path / name, bias("carriage_speed", "1 %")) for name in "ab"]
    apart, shared = (compare(folders, shared=names).points for names in ([], ["carriage_speed"]))
    assert apart.vx_difference_uncertainty.to_numpy() == approx(np.sqrt(2) * 0.01 * apart.vx_a, rel=1e-4)
    assert shared.vx_difference_uncertainty.max() < 1e-9


def test_a_result_agrees_with_itself(tmp_path):
    folder = survey(tmp_path / "a", bias("carriage_speed", "1 %"))
    summary = compare([folder, folder]).summary
    assert (
        summary["verdict"],
        summary["components"]["vx"]["agreeing"],
        summary["components"]["vx"]["mean_uncertainty"],
    ) == ("agree", 180, 0)


def test_the_odd_facility_is_found(tmp_path):
    grid = np.arange(20.0, 61, 10)
    paths = [
        table(tmp_path / f"{name}.csv", grid, grid, 0.01, offset)
        for name, offset in zip("abc", (0, 0, 0.06), strict=True)
    ]
    summary = compare(paths).summary
    odd = summary["components"]["u"]["facilities"]["c"]
    assert (summary["verdict"], summary["components"]["v"]["verdict"]) == ("different", "agree")
    assert (odd["mean_difference"], odd["mean_uncertainty"]) == approx((0.04, 0.01 * np.sqrt(2 / 3)))
    assert {cause["measurement"] for cause in summary["causes"]} == {"c"}


@pytest.mark.parametrize(
    ("shift", "components", "message"), [(200, "u", "do not overlap"), (0, "w", "no component in common")]
)
def test_fields_that_cannot_be_compared(command, tmp_path, shift, components, message):
    grid = np.arange(20.0, 61, 10)
    first, second = (
        table(tmp_path / "a.csv", grid, grid, components="u"),
        table(tmp_path / "b.csv", grid + shift, grid, components=components),
    )
    status, printed = command("compare", first, second, "-o", tmp_path / "out")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert message in printed


def test_an_undivided_uncertainty_does_not_vanish_from_the_harmonics(tmp_path):
    """Scatter of σ at n points gives each coefficient σ √(2 / n)."""
    generator, theta = np.random.default_rng(0), np.arange(0, 360, 10)
    for name in "ab":
        vx = 0.7 + 0.005 * generator.normal(size=len(theta))
        columns = {"r_over_R": 0.7, "theta_deg": theta, "vx": vx, "vx_uncertainty": 0.01}
        pd.DataFrame(columns).to_csv(tmp_path / f"{name}.csv", index=False)
    result = compare([tmp_path / "a.csv", tmp_path / "b.csv"])
    mean, *terms = result.harmonics.value_difference_uncertainty / np.sqrt(2)
    assert (mean, terms) == (approx(0.01, rel=0.01), approx([0.01 * np.sqrt(2 / 36)] * 8, rel=0.1))
    assert result.summary["harmonics"]["vx"]["verdict"] == "agree"


def test_terms_that_mirroring_makes_zero_are_not_compared(tmp_path):
    for name in "ab":
        runs = rake(range(0, 181, 15))
        write_result(reduce(tmp_path / "in", runs, bias("pitch", "0.2 deg")), tmp_path / name, report=False)
    terms = compare([tmp_path / "a", tmp_path / "b"]).harmonics
    assert set(zip(terms.component, terms.coefficient, strict=True)) == {("vx", "a"), ("vt", "b"), ("vr", "a")}


def test_wake_fractions_are_taken_over_one_disc(tmp_path):
    folders = [survey(tmp_path / name, bias("carriage_speed", "0.2 %")) for name in "ab"]
    (tmp_path / "c.toml").write_text('[[measurement]]\nname = "a"\nhub_radius = "40 mm"')
    fraction = compare(folders, config=tmp_path / "c.toml").summary["results"]["wake_fraction"]
    expected = 0.4 - 0.2 * (2 / 3) * (1 - 0.4**3) / (1 - 0.4**2)
    assert (fraction["a"], fraction["b"]) == approx((expected, expected), abs=1e-4)
