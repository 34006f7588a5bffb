import numpy as np
import pytest

from wake_uq.errors import InputError
from wake_uq.field.frames import disc_to_ship, ship_to_disc, to_cartesian, to_polar
from wake_uq.field.points import Points, group_positions


def test_ninety_degrees_is_to_port_where_upflow_runs_against_theta():
    assert to_cartesian(2.0, np.pi / 2) == pytest.approx((-2, 0))
    assert to_polar(2.0, 0.0) == pytest.approx((2, 1.5 * np.pi))
    assert ship_to_disc(0.0, 1.0, np.pi / 2) == pytest.approx((-1, 0))
    assert ship_to_disc(0.0, 1.0, 0.0) == pytest.approx((0, 1))
    assert disc_to_ship(*ship_to_disc(0.3, -0.2, 1.1), 1.1) == pytest.approx((0.3, -0.2))


def test_angles_a_turn_apart_are_one_position():
    points, index = group_positions([0.05] * 6, np.radians([360, -180, 0, 180, -90, 270]), polar=True)
    assert np.degrees(points.theta) == pytest.approx([0, 180, 270])
    assert index.tolist() == [0, 1, 0, 1, 2, 2]


def test_jitter_is_merged_whatever_the_row_order():
    random = np.random.default_rng(0)
    position = np.tile(np.arange(108), 3)
    radius = 0.03 + 0.02 * (position // 36) + random.normal(0, 2e-5, 324)
    theta = np.radians(10 * (position % 36) + random.normal(0, 0.03, 324))
    points, index = group_positions(radius, theta, polar=True)
    order = random.permutation(324)
    shuffled, shuffled_index = group_positions(radius[order], theta[order], polar=True)
    assert len(points) == 108
    assert np.array_equal(index[:108], index[216:])
    assert np.array_equal(points.y, shuffled.y) and np.array_equal(index[order], shuffled_index)


@pytest.mark.parametrize(
    "y", [np.arange(50) * 5e-5, np.r_[0:5, 200:205] * 1e-3, np.random.default_rng(0).uniform(0, 0.2, 500)]
)
def test_distinct_positions_stay_exact(y):
    points, index = group_positions(y, np.zeros(len(y)), polar=False)
    assert np.array_equal(points.y[index], y)


def test_a_given_tolerance_merges_scattered_repeats():
    points, index = group_positions([0, 0.0008, 0.05, 0.0505], [0, 0.0003, 0.02, 0.02], polar=False, tolerance=1e-3)
    assert len(points) == 2 and index.tolist() == [0, 0, 1, 1]


def test_impossible_positions_are_refused():
    with pytest.raises(InputError, match="Position 2"):
        Points.cartesian([0, np.nan], [0, 0])
    with pytest.raises(InputError, match="negative"):
        Points.polar([-0.1], [0])
