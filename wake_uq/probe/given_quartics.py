"""A Kh-Kv calibration from printed polynomial coefficients, as for the Rake 4 tubes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import polynomial

from wake_uq.errors import InputError
from wake_uq.probe.error_map import ErrorMap
from wake_uq.probe.fitting import ROUNDING, Parts
from wake_uq.probe.kh_kv import KhKv, between_sweeps
from wake_uq.probe.plane_curves import QuarticCurves
from wake_uq.probe.response import ResponseFit
from wake_uq.probe.sphere import Sweep, complete_heads


def given_quartics(
    vertical: Sequence[Sequence[float]], horizontal: Sequence[Sequence[float]], limit: float, g_scale: float
) -> Parts:
    if not (0 < limit < np.pi / 2 and g_scale > 0):
        raise InputError("Quartics need a limit between 0° and 90°, and a positive scale for g.")
    planes = _plane("vertical", vertical, limit, g_scale), _plane("horizontal", horizontal, limit, g_scale)
    (upright, upright_signals), (level, level_signals) = (plane.samples() for plane in planes)
    sweeps = [
        Sweep(upright, 0 * upright, KhKv.weights[:2, :5], upright_signals),
        Sweep(0 * level, level, KhKv.weights[2:, :5], level_signals),
    ]
    pitch, yaw = np.r_[upright, 0 * level], np.r_[0 * upright, level]
    region = between_sweeps(pitch, yaw)
    return Parts(
        ["The curves were given without their table, so the calibration's own error is not assessed."],
        KhKv(*planes, tilt=np.zeros(2)),
        ResponseFit(pitch, yaw, complete_heads(sweeps), intervals=6).surface,
        region,
        ErrorMap.fit(region, pitch, yaw, np.full((3, len(pitch)), np.nan)),
        float(np.sqrt(region.area / 4)),
        np.full(3, ROUNDING),
    )


def _plane(name: str, curves: Sequence[Sequence[float]], limit: float, g_scale: float) -> QuarticCurves:
    """Converts one plane's printed coefficients to radians, and finds how far each branch holds."""
    if len(curves) != 4 or not all(2 <= len(c) <= 5 and np.isfinite(c).all() for c in curves):
        raise InputError(f"The {name} plane needs four curves, each of two to five coefficients.")
    given = np.array([np.pad(np.array(curve, float), (0, 5 - len(curve))) for curve in curves])
    angle, g = np.radians(given[::2]), g_scale * given[1::2] * np.degrees(1) ** np.arange(5)
    ratio = np.tan(np.linspace(0, np.radians(87), 2000))
    largest = []
    for sign, word, angle_curve, g_curve in zip((1, -1), ("rise", "fall"), angle, g, strict=True):
        along = polynomial.polyval(ratio, angle_curve)
        holds = (sign * np.gradient(along) > 0) & (sign * along <= limit)
        holds = np.logical_and.accumulate(holds & (polynomial.polyval(along, g_curve) > 0))
        if holds.sum() < 2:
            raise InputError(
                f"In the {name} plane, the angle of curve {2 - sign} must {word} with X, and the g that "
                "follows it must be positive. Check the curves' order and signs."
            )
        largest.append(ratio[holds][-1])
    return QuarticCurves(angle, g, np.array(largest))
