import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from wake_uq.instruments.strut import janes_twist, twist

UP, PORT = 0.0, np.pi / 2


def test_without_rake_the_twist_is_the_flow_angle_across_the_arm():
    assert twist(0.8, 0.1, 0.3, UP, 0.0) == pytest.approx(np.arctan(0.1 / 0.8))
    assert twist(0.8, 0.3, 0.1, PORT, 0.0) == pytest.approx(np.arctan(0.1 / 0.8))
    assert janes_twist(0.8, 0.1, 0.3, UP, 0.0) == pytest.approx(np.arctan(0.1 / 0.8))


def test_the_twisted_arm_has_no_flow_through_it():
    generator = np.random.default_rng(0)
    for _ in range(50):
        velocity = np.array([1.0, 0, 0]) + generator.uniform(-0.3, 0.3, 3)
        heading, rake = generator.uniform(-np.pi, np.pi), generator.uniform(-0.9, 0.9)
        # An upright plate, leant aft and then swung round the ship's x axis.
        chord, normal, axis = Rotation.from_euler("yx", [rake, heading]).apply(np.eye(3))
        turn = Rotation.from_rotvec(twist(*velocity, heading, rake) * axis)
        assert axis[0] == pytest.approx(np.sin(rake))
        assert turn.apply(normal) @ velocity == pytest.approx(0, abs=1e-12)
        assert turn.apply(chord) @ velocity > 0


def test_janes_rule_holds_for_small_angles_without_flow_along_the_arm():
    rake = np.radians(30)
    assert twist(1, 1e-4, 0, UP, rake) == pytest.approx(1e-4 / np.cos(rake), rel=1e-7)
    assert janes_twist(1, 1e-4, 0, UP, rake) == pytest.approx(1e-4 / np.cos(rake), rel=1e-7)
    ratio = janes_twist(1, 1e-4, 0.2, UP, rake) / twist(1, 1e-4, 0.2, UP, rake)
    assert ratio == pytest.approx(1 - 0.2 * np.tan(rake))


def test_janes_sines_relate_the_twist_to_the_angle_of_his_turned_section():
    rake, angle = np.radians(30), np.radians(20)
    flow = Rotation.from_rotvec(angle * np.array([np.sin(rake), 0, np.cos(rake)])).apply([1, 0, 0])
    assert twist(*flow, UP, rake) == pytest.approx(angle)
    assert flow[1] == pytest.approx(np.sin(angle) * np.cos(rake))
