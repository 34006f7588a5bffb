import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from wake_uq.errors import InputError
from wake_uq.probe.angles import angles, direction, from_cone_roll


@pytest.mark.parametrize(
    ("order", "rotation"),
    [
        ("pitch-yaw", Rotation.from_euler("yz", [-0.4, -0.3])),
        ("yaw-pitch", Rotation.from_euler("zy", [-0.3, -0.4])),
    ],
)
def test_each_order_is_two_turns_of_the_axis(order, rotation):
    vector = rotation.apply([1, 0, 0])
    assert direction(0.4, -0.3, order) == pytest.approx(vector)
    assert angles(*(3 * vector), order) == pytest.approx((0.4, -0.3))


def test_roll_counts_from_starboard_to_the_top():
    assert from_cone_roll(0.2, 0.0) == pytest.approx((0, 0.2))
    assert from_cone_roll(0.2, np.pi / 2) == pytest.approx((0.2, 0))


def test_an_unknown_order_is_refused():
    with pytest.raises(InputError, match="pitch-yaw or yaw-pitch"):
        direction(0, 0, "roll")
