import runpy
from pathlib import Path

import numpy as np
import pytest

from wake_uq import run_study
from wake_uq.simulation.piv import Camera, LightSheet, PlantedErrors, Turbulence
from wake_uq.simulation.wake import ShipWake, UniformFlow, true_wake_fraction

MAKE = Path(__file__).parents[2] / "studies" / "towed-piv" / "make.py"
WAKE = ShipWake()


def test_a_uniform_flow_moves_particles_by_speed_times_delay_over_pixel_size():
    camera = Camera(("x", "-z"), 1e-4, 5e-4, noise=0, spurious=0)
    errors = PlantedErrors(pixel_size=1.25, pulse_delay=1.1, carriage_speed=2, displacement=(0.5, 0))
    calm = Turbulence(ambient=1e-9)
    sheet = LightSheet(UniformFlow(w=0.1), camera, (0, 0, 0), 2.0, errors, calm, hub_radius=0.01, current=0)
    shifts = sheet.carriage_run(np.random.default_rng(0), 2)
    assert np.isnan(shifts[:, :2]).all()
    assert shifts[:, 2:] == pytest.approx(np.broadcast_to([18.1, -1.76], shifts[:, 2:].shape))


def test_the_turbulence_has_the_stated_stresses_and_memory():
    camera = Camera(("y", "z", "x"), 2e-4, 1e-3, columns=2, rows=2, noise=0, spurious=0)
    sheet = LightSheet(WAKE, camera, (0, 0.0236, -0.0064), 0.2, current=0)
    v, w, u = sheet.carriage_run(np.random.default_rng(0), 20_000)[:, 0, 0].T
    true = sheet.turbulence.stresses(WAKE, np.array(0.03), np.array(0.0))
    assert np.cov([u, v, w]) == pytest.approx(true, rel=0.05, abs=0.02 * true[0, 0])
    assert true[0, 1] < -0.2 * true[0, 0]
    assert np.corrcoef(u[1:], u[:-1])[0, 1] == pytest.approx(np.exp(-1 / 15 / 0.08), abs=0.02)


def test_the_towed_study_holds_the_truth_in_its_intervals(tmp_path):
    result = run_study(runpy.run_path(MAKE)["make"](tmp_path, seed=1, maps=40), workers=1)
    entry, points = result.summary["results"]["wake_fraction"], result.points
    assert result.summary["simulated"]
    assert abs(entry["value"] - true_wake_fraction(WAKE, 0.018, 0.1)) < entry["uncertainty"] < 0.01

    y, z = points["y"].to_numpy(), points["z"].to_numpy()
    tensor = Turbulence().stresses(WAKE, y, z)
    means = dict(zip("uvw", WAKE(y, z), strict=True))
    stresses = {name: tensor[:, "uvw".index(name[0]), "uvw".index(name[1])] for name in ("uu", "vv", "ww", "uv", "uw")}
    for truths in (means, stresses):
        ratios = np.concatenate([(abs(points[n] - x) / points[f"{n}_uncertainty"]).dropna() for n, x in truths.items()])
        assert len(ratios) > 200 * len(truths)
        assert 0.90 < np.mean(ratios <= 1) < 0.99
