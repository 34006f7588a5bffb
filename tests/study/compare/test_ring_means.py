"""Ring means, as a vane wheel gives, against whole fields. All data are made up from closed forms."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.surveys import MEAN_VX, bias, rake, reduce, wake
from wake_uq import compare, write_result
from wake_uq.errors import InputError
from wake_uq.report.comparison.report import comparison_document
from wake_uq.report.html import render_html
from wake_uq.study.result import HarmonicTable, Headline, Result
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain

RADII = np.array([0.22, 0.4, 0.6, 0.8, 1.0])


def wheels(folder, radii=RADII, offset=0.0):
    """Behind a model twice the size of the surveys'. U is 0.01, from one error that all wheels share."""
    positions = pd.DataFrame({"r_over_R": radii, "radius": 0.2 * radii})
    error = Source("carriage").errors
    vx = 0.6 + 0.2 * radii + offset - error(np.full(len(radii), 0.005))
    nothing = Uncertain.exact(np.full(len(radii), np.nan))
    harmonics = HarmonicTable(
        positions.assign(component="vx", harmonic=0, flags=""),
        {"a": vx, "b": nothing, "amplitude": nothing, "phase_deg": nothing},
    )
    headlines = {"wake_fraction": Headline("Nominal wake fraction", 1 - MEAN_VX - offset + error(0.005))}
    details = {"kind": "rings", "title": "Wheels", "rule": "t", "components": ["vx"], "warnings": [], "simulated": True}
    details["geometry"] = {"propeller_radius": 0.2, "hub_radius": 0.04}
    folder.mkdir()
    for name, content in Result(positions, {"vx": vx}, {}, headlines, harmonics, details).files().items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


@pytest.fixture(scope="module")
def probe(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rings") / "probe"
    write_result(reduce(folder / "in", rake(), bias("carriage_speed", "1 %", "carriage")), folder, report=False)
    return folder


def field(path, mean, radii, angles=range(0, 360, 20)):
    radius, theta = (grid.ravel() for grid in np.meshgrid(radii, angles))
    vx = mean(radius) - 0.1 * np.cos(np.radians(theta))
    pd.DataFrame({"r_over_R": radius, "theta_deg": theta, "vx": vx}).to_csv(path, index=False)
    return path


@pytest.mark.parametrize(("offset", "verdict"), [(0.0, "agree"), (0.05, "different")])
def test_wheels_against_a_probe(probe, tmp_path, offset, verdict):
    result = compare([wheels(tmp_path / "wheels", offset=offset), probe])
    points, fraction = result.points, result.summary["results"]["wake_fraction"]
    assert list(points.r_over_R) == [0.4, 0.6, 0.8, 1.0]
    assert list(points.vx_difference) == approx([offset] * 4, abs=1e-4)
    assert list(points.vx_difference_uncertainty) == approx(list(np.hypot(0.01, 0.01 * points.vx_b)), rel=0.01)
    assert (fraction["difference"], fraction["verdict"]) == (approx(-offset, abs=1e-4), verdict)
    assert (list(result.summary["components"]), result.summary["verdict"]) == (["vx"], verdict)
    assert "Circumferential means of vx" in render_html(comparison_document(result))


def test_a_shared_error_cancels_in_ring_means(probe, tmp_path):
    points = compare([wheels(tmp_path / "wheels"), probe], shared=["carriage"]).points
    assert list(points.vx_difference_uncertainty) == approx(list(0.01 - 0.01 * points.vx_b), rel=0.01)


def test_the_interpolation_error_covers_a_curved_profile(tmp_path):
    def mean(radius):
        return 0.9 - 0.9 * np.exp(-3 * radius)

    radii = np.array([0.4, 0.6, 0.8])
    pd.DataFrame({"r/R": radii, "vx": mean(radii), "vx_uncertainty": 1e-9}).to_csv(tmp_path / "w.csv", index=False)
    points = compare([tmp_path / "w.csv", field(tmp_path / "f.csv", mean, [0.3, 0.5, 0.7, 0.9, 1.1])]).points
    assert (points.vx_difference.abs() > 1e-5).all()
    assert (points.vx_difference.abs() < points.vx_difference_uncertainty).all()
    assert points.vx_difference_uncertainty.max() < 0.01


def test_wheels_among_several_and_as_a_table(probe, tmp_path):
    cfd = field(tmp_path / "cfd.csv", lambda r: wake(r / 10, np.pi / 2)[0] - 0.04, np.linspace(0.2, 1.2, 11))
    summary = compare([wheels(tmp_path / "wheels") / "points.csv", probe, cfd]).summary
    fractions = summary["results"]["wake_fraction"]["by_facility"]
    assert [own["value"] for own in fractions.values()] == approx([1 - MEAN_VX] * 3, abs=1e-4)
    assert (summary["ring_means_only"], summary["verdict"]) == (["wheels"], "agree")


def test_rings_that_cannot_be_compared(probe, tmp_path):
    with pytest.raises(InputError, match=r"do not overlap.*radius from 1\.2 to 1\.4"):
        compare([wheels(tmp_path / "wheels", np.array([1.2, 1.3, 1.4])), probe])
    sector = field(tmp_path / "sector.csv", np.sqrt, [1.1, 1.5], range(0, 60, 10))
    with pytest.raises(InputError, match="sector has no complete ring"):
        compare([tmp_path / "wheels", sector])


def test_an_unmapped_angle_does_not_make_ring_means(probe, tmp_path):
    path = field(tmp_path / "f.csv", np.sqrt, RADII)
    path.write_text(path.read_text().replace("theta_deg", "phi"))
    with pytest.raises(InputError, match="positions are missing"):
        compare([path, probe])
