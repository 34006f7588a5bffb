import numpy as np
import pytest

from tests.field.wakes import Wake, everywhere, grid, outside_hub, rake, scattered, staggered_rake
from wake_uq.field.gradients import gradient_operators
from wake_uq.field.points import Points

UNEVEN = np.r_[0:40:5, 40:320:10, 320:360:5]


def cubic(y, z):
    return 1 + y - 2 * z + 5 * y * z + 30 * y**3 - 20 * y * z * z


def gradient(field, points, step=1e-6):
    y, z = points.y, points.z
    return np.array([field(y + step, z) - field(y - step, z), field(y, z + step) - field(y, z - step)]) / 2 / step


def rms(errors):
    return np.sqrt(np.mean(errors**2))


@pytest.mark.parametrize(
    ("points", "tolerance"),
    [
        (grid(), 1e-8),
        (grid(keep=outside_hub), 1e-8),
        (scattered(), 1e-3),
        (rake(), 2e-3),
        (rake(UNEVEN), 2e-3),
        (rake(range(0, 181, 10)), 5e-3),
        (rake(range(-90, 91, 10)), 5e-3),
        (staggered_rake(), 5e-3),
    ],
)
def test_gradient_of_a_cubic(points, tolerance):
    found = gradient_operators(points, everywhere(points))
    known = found.known_y & found.known_z
    values = cubic(points.y, points.z)
    assert known.mean() > 0.995
    assert rms(([found.dy @ values, found.dz @ values] - gradient(cubic, points))[:, known]) < tolerance
    assert np.abs(found.dy @ np.ones(len(points))).max() < 1e-11


@pytest.mark.parametrize(
    ("wake", "relative_error"),
    [(Wake(dent_width=0.04), 0.04), (Wake(dent_width=0.025), 0.1)],
    ids=["resolved by the radii", "dent as narrow as the radial step"],
)
def test_on_a_peaked_wake_the_rough_pair_bounds_the_error(wake, relative_error):
    points = rake()
    found, values = gradient_operators(points, everywhere(points)), wake(points.y, points.z)
    best = np.array([found.dy @ values, found.dz @ values])
    rough = np.array([found.dy_rough @ values, found.dz_rough @ values])
    exact = gradient(wake, points)
    assert rms(best - exact) < relative_error * rms(exact)
    assert rms(best - exact) < rms(best - rough) < 5 * rms(best - exact)


@pytest.mark.parametrize("layout", [grid, scattered])
@pytest.mark.parametrize("masked", [True, False])
def test_nothing_reaches_across_a_hull(layout, masked):
    points = layout() if masked else layout(keep=lambda y, z: np.abs(y) > 0.025)
    valid = np.abs(points.y) > 0.025
    values = np.where(valid, np.sign(points.y) + 3 * points.y, np.nan)
    found = gradient_operators(points, valid)
    assert found.known_y[valid].mean() > 0.99 and not found.known_y[~valid].any()
    assert (found.dy @ values)[found.known_y] == pytest.approx(3)
    assert np.isfinite(found.dz_rough @ values).all()


def test_one_ring_gives_the_tangential_part():
    points = rake(radii=[0.05])
    found = gradient_operators(points, everywhere(points))
    assert found.known_tangential.all() and not found.known_radial.any()
    assert np.degrees(points.theta[found.known_y]) == pytest.approx([0, 180])
    assert found.dy @ points.y == pytest.approx(np.cos(points.theta) ** 2, abs=1e-4)


@pytest.mark.parametrize("direction", [(1, 0), (0, 1), (0.6, 0.8)])
def test_one_line_gives_the_part_along_it(direction):
    distance = np.linspace(0.01, 0.1, 10)
    points = Points.cartesian(*np.outer(direction, distance))
    found = gradient_operators(points, everywhere(points))
    assert found.dy @ distance**2 == pytest.approx(2 * distance * direction[0])
    assert found.known_y.all() == (direction[0] == 1) and found.known_z.all() == (direction[1] == 1)
    assert found.known_radial.all() and not found.known_tangential.any()


def test_a_dead_probe_and_a_flagged_point_leave_the_others_their_gradients():
    points = rake()
    valid = (points.radius != 0.05) & (np.arange(len(points)) != 80)
    found = gradient_operators(points, valid)
    assert np.array_equal(found.known_y & found.known_z, valid)
    assert (found.dz @ np.where(valid, points.z, np.nan))[valid] == pytest.approx(1, abs=2e-3)


def test_the_shaft_centre_has_a_gradient():
    rings = rake(radii=[0.02, 0.04, 0.06])
    points = Points.polar(np.append(0, rings.radius), np.append(0, rings.theta))
    found = gradient_operators(points, everywhere(points))
    assert found.dy @ points.y == pytest.approx(1, abs=1e-3)


def test_a_single_point_has_no_gradient():
    found = gradient_operators(Points.cartesian([0.1], [0.0]), [True])
    assert not found.known_y.any() and found.dy.nnz == 0
