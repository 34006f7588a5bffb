import numpy as np
import pytest
from matplotlib.figure import Figure

from wake_uq.report.mesh import disc_coordinates
from wake_uq.report.plane import Plane, disc


def is_filled(plane, values, x, y):
    mesh = plane.mesh(values)
    axes = Figure().add_subplot()
    fill = axes.contourf if len(mesh.nodes) == 2 else axes.tricontourf
    options = {"corner_mask": False} if len(mesh.nodes) == 2 else {}
    (path,) = fill(*mesh.nodes, mesh.values, levels=[0, 2], **options).get_paths()
    # Holes are outlines of their own, so a point is inside if an odd number of outlines surround it.
    return sum(type(path)(outline).contains_point((x, y)) for outline in path.to_polygons()) % 2 == 1


def rake(angles, **details):
    radius, theta = (grid.ravel() for grid in np.meshgrid([0.4, 0.6, 0.8], angles))
    return disc(radius, theta, "", **details), np.ones(len(radius))


@pytest.mark.parametrize(
    ("angles", "inside", "outside"),
    [
        (np.arange(0, 360, 10), [5, 185, 355], []),
        (np.arange(-180, 180, 30), [5, 179, 181, 355], []),
        (np.arange(0, 181, 10), [5, 175], [185, 270, 355]),
        (np.delete(np.arange(0, 360, 10), 9), [75, 105], [85, 95]),
        ([0, 5, 10, 15, *range(30, 346, 15), 350, 355], [2, 20, 100, 347], []),
    ],
)
def test_rings_are_filled_except_across_gaps_and_the_hub(angles, inside, outside):
    plane, values = rake(np.array(angles, dtype=float))
    assert all(is_filled(plane, values, *disc_coordinates(0.5, theta)) for theta in inside)
    assert not any(is_filled(plane, values, *disc_coordinates(0.5, theta)) for theta in outside)
    assert not is_filled(plane, values, 0, 0)


def test_a_flagged_point_is_left_out_even_if_it_has_a_value():
    plane, values = rake(np.arange(0.0, 360, 10), flagged=np.arange(108) == 9 * 3)
    assert not is_filled(plane, values, *disc_coordinates(0.5, 95))
    assert is_filled(plane, values, *disc_coordinates(0.7, 95))
    assert is_filled(plane, values, *disc_coordinates(0.5, 105))


@pytest.mark.parametrize("jitter", [0, 0.03])
def test_a_hole_in_a_traverse_stays_open(jitter):
    points = np.mgrid[-6:7, -6:7].reshape(2, -1).astype(float)
    x, y = points[:, np.hypot(*points) > 2.1]
    x, y = np.array([x, y]) + np.random.default_rng(0).normal(0, jitter, (2, len(x)))
    plane = Plane(x, y, "", "")
    assert is_filled(plane, np.ones(len(x)), 4.4, 3.3)
    assert not is_filled(plane, np.ones(len(x)), 0.2, 0.3)


def test_two_blocks_are_not_joined():
    x, y = (grid.ravel() for grid in np.meshgrid([0.0, 1, 2, 7, 8, 9], [0.0, 1, 2]))
    assert is_filled(Plane(x, y, "", ""), np.ones(18), 1.5, 0.5)
    assert not is_filled(Plane(x, y, "", ""), np.ones(18), 3, 0.5)


def test_a_ring_or_a_line_encloses_nothing():
    steps = np.arange(36.0)
    assert disc(np.ones(36), 10 * steps, "").mesh(np.ones(36)) is None
    assert Plane(steps, 2 * steps, "", "").mesh(np.ones(36)) is None
