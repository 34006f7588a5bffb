import numpy as np
import pytest

from tests.field.wakes import everywhere, grid, rake, scattered, staggered_rake
from wake_uq.field.interpolation import interpolation_operator
from wake_uq.field.points import Points

TARGETS = rake(np.arange(1, 360, 7), np.linspace(0.031, 0.105, 9))


def smooth(points):
    return np.sin(15 * points.y + 0.3) * np.cos(12 * points.z)


@pytest.mark.parametrize("points", [grid(), scattered(), rake(), staggered_rake()])
def test_a_smooth_field_is_interpolated_within_its_error_estimate(points):
    found = interpolation_operator(points, everywhere(points), TARGETS.y, TARGETS.z)
    error = (found.matrix @ smooth(points) - smooth(TARGETS))[found.inside]
    estimate = ((found.matrix - found.rough) @ smooth(points))[found.inside]
    assert found.inside.mean() > 0.99
    assert np.abs(error).max() < 1e-3 and error.std() < estimate.std()
    assert found.matrix.sum(axis=1)[found.inside] == pytest.approx(1)


@pytest.mark.parametrize("points", [grid(), scattered(), rake()])
def test_coincident_targets_are_taken_as_they_are_and_nothing_is_extrapolated(points):
    found = interpolation_operator(points, everywhere(points), np.append(points.y, 0.121), np.append(points.z, 0))
    assert np.array_equal(found.matrix @ smooth(points), np.append(smooth(points), 0))
    assert found.inside[:-1].all() and not found.inside[-1]


@pytest.mark.parametrize("layout", [grid, scattered])
@pytest.mark.parametrize("masked", [True, False])
def test_a_hole_is_not_bridged(layout, masked):
    points = layout() if masked else layout(keep=lambda y, z: np.hypot(y, z) > 0.03)
    valid = points.radius > 0.03
    targets = rake(radii=[0.001, 0.01, 0.02, 0.06])
    found = interpolation_operator(points, valid, targets.y, targets.z)
    assert np.array_equal(found.inside, targets.radius > 0.03)
    assert np.isfinite(found.matrix @ np.where(valid, 1.0, np.nan)).all()


def test_a_rake_covers_neither_the_hub_nor_its_unmeasured_side():
    points = rake(range(0, 181, 10))
    found = interpolation_operator(points, everywhere(points), [-0.06, -0.02, 0.06, 0.001], [0.01, 0, 0, 0.06])
    assert found.inside.tolist() == [True, False, False, False]


def test_an_oblique_line_serves_only_targets_on_it():
    distance = np.linspace(0, 0.1, 11)
    points = Points.cartesian(distance, 2 * distance)
    found = interpolation_operator(points, everywhere(points), [0.033, 0.033], [0.066, 0.07])
    assert found.inside.tolist() == [True, False]
    assert (found.matrix @ distance**3)[0] == pytest.approx(0.033**3)
