import numpy as np
import pytest

from tests.probe.probes import grid, rms, scattered
from wake_uq.probe import surface
from wake_uq.probe.surface import SurfaceFit


def wavy(pitch, yaw):
    return np.sin(5 * pitch) * np.cos(4 * yaw)


def noisy_values(pitch, yaw):
    return (wavy(pitch, yaw) + 0.02 * np.random.default_rng(0).standard_normal(len(pitch)))[:, None]


def test_smoothing_removes_noise_and_keeps_the_shape():
    fit = SurfaceFit(*grid(), noisy_values(*grid()), 12)
    assert rms(fit.surface(*scattered())[0] - wavy(*scattered())) < 0.012


def test_leaving_out_a_line_in_closed_form_equals_fitting_without_it(monkeypatch):
    monkeypatch.setattr(surface, "_likeliest_smoothing", lambda *_: np.array([1e-4]))
    pitch, yaw = grid()
    values, line = noisy_values(pitch, yaw), np.isclose(pitch, np.radians(10))
    without = SurfaceFit(pitch[~line], yaw[~line], values[~line], 12).surface
    closed_form = SurfaceFit(pitch, yaw, values, 12).left_out([np.flatnonzero(line)])
    assert closed_form[line] == pytest.approx(values[line] - without(pitch[line], yaw[line]).T, abs=1e-8)
