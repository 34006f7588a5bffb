"""Pien's potential-flow sphere as a stand-in for a five-hole calibration."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wake_uq.probe.calibration import Calibration, fit_calibration
from wake_uq.probe.channels import HOLES
from wake_uq.probe.sphere import ideal_heads
from wake_uq.probe.table import CalibrationTable

_RANGE = np.radians(30)


def from_sphere_theory(hole_angle: float, method: str) -> Calibration:
    """It has no table, so its own error counts as not assessed."""
    pitch, yaw = (angle.ravel() for angle in np.meshgrid(*[np.linspace(-_RANGE, _RANGE, 21)] * 2))
    heads = {f"p_{hole}": head for hole, head in zip(HOLES, ideal_heads(hole_angle, pitch, yaw).T, strict=False)}
    table = CalibrationTable("sphere theory", pitch, yaw, heads | {"p_static": 0 * pitch}, np.ones_like(pitch))
    fitted = fit_calibration(table, method)
    unknown = replace(fitted.own_error, variance=np.full((3, 2, 2), np.nan))
    note = f"UNCALIBRATED: potential flow round a sphere with side holes at {np.degrees(hole_angle):g}° stands in."
    return replace(fitted, table=None, notes=[note], own_error=unknown)
