from importlib import import_module

import numpy as np
import pytest

study = import_module("studies.shear-bias.three_hole")
Z = np.arange(-60, 61, 2) / 1000


def test_the_angle_bias_vanishes_for_holes_at_41_8_degrees():
    before, at, after = (study.angle_bias_deg(study.speed_gradient_only, Z, angle) for angle in (35, 41.81, 50))
    assert np.abs(at).max() < 1e-4 < 0.05 < np.abs(before).max()
    assert (before * after < 0).all()


@pytest.mark.parametrize("angle", [15, 30, 55])
def test_the_angle_bias_is_that_of_the_linearised_sphere(angle):
    above, here, below = (np.hypot(*study.profile(Z + shift)) for shift in (study.OFFSET, 0, -study.OFFSET))
    holes = np.radians(angle)
    expected = -(above - below) / here * (1 - 2.25 * np.sin(holes) ** 2) / (2.25 * np.sin(2 * holes))
    assert study.angle_bias_deg(study.speed_gradient_only, Z, angle) == pytest.approx(np.degrees(expected), rel=0.01)


def test_the_correction_removes_most_of_the_bias():
    read, corrected = (np.abs(study.angle_bias_deg(study.profile, Z, 20, flag)).max() for flag in (False, True))
    assert corrected < 0.05 * read
