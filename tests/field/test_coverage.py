"""The numerical error sources against finely integrated means of simulated wakes."""

import numpy as np
import pytest

from tests.field.wakes import HUB, TIP, Wake, grid, outside_hub, rake, scattered
from wake_uq.field.wake import analyse_disc, area_mean_of_rings
from wake_uq.uncertainty.uncertain import Uncertain, concatenate

WAKES = Wake.family(100, seed=7)


def assert_honest(results, truths):
    """The intervals cover, and the standard uncertainty is within five times the rms error."""
    results = concatenate(results)
    errors = results.value - np.ravel(truths)
    covered = np.mean(np.abs(errors) <= 2 * results.u)
    ratio = np.linalg.norm(results.u) / np.linalg.norm(errors)
    print(f"covered {covered:.2f}, rms error {np.sqrt(np.mean(errors**2)):.1e}, ratio {ratio:.1f}")
    assert covered >= 0.9 and ratio < 5


def figures(points, wake):
    velocity = {"u": Uncertain.exact(wake(points.y, points.z))}
    return analyse_disc(points, velocity, propeller_radius=TIP, hub_radius=HUB)


@pytest.mark.parametrize(
    "millimetres",
    [
        (30, 50, 70, 90, 110),
        (20, 40, 60, 80, 100),
        (40, 60, 80, 100),
        (30, 70, 90, 110),
        (40, 70, 100),
        (40, 90),
    ],
    ids=str,
)
def test_radial_interpolation_and_extrapolation(millimetres):
    radii = np.array(millimetres) / 1000
    means = [area_mean_of_rings(radii, Uncertain.exact(wake.ring_means(radii)), HUB, TIP) for wake in WAKES]
    assert_honest(means, [wake.area_mean() for wake in WAKES])


@pytest.mark.parametrize("missing", [1, 2, 3])
def test_a_gap_at_the_wake_peak(missing):
    rings = [rake(10 * (np.arange(missing, 36) + shift), [0.07]) for shift in range(-5, 5)]
    means = [figures(rings[k % 10], wake).ring_means["vx"] for k, wake in enumerate(WAKES)]
    assert_honest(means, [wake.ring_means([0.07]) for wake in WAKES])


@pytest.mark.parametrize("degrees", [range(0, 360, 30), np.r_[0:30:5, 30:330:15, 330:360:5]], ids=["30", "uneven"])
def test_angular_spacing(degrees):
    means = [figures(rake(degrees, [0.07]), wake).ring_means["vx"] for wake in WAKES]
    assert_honest(means, [wake.ring_means([0.07]) for wake in WAKES])


@pytest.mark.parametrize("points", [grid(keep=outside_hub), scattered(600, outside_hub)], ids=["grid", "scattered"])
def test_traverses(points):
    fractions = [figures(points, wake).wake_fraction for wake in WAKES[:20]]
    assert_honest(fractions, [1 - wake.area_mean() for wake in WAKES[:20]])
