"""The forward model of a probe: each hole's head over dynamic pressure, against flow direction."""

from __future__ import annotations

import numpy as np
from scipy.linalg import null_space

from wake_uq.probe import channels
from wake_uq.probe.angles import cone_angle, direction
from wake_uq.probe.sphere import Sweep, complete_heads
from wake_uq.probe.surface import Surface, SurfaceFit
from wake_uq.probe.table import CalibrationTable

# Smoothed one by one, so that drift of the common level never enters the differences.
_FITTED = np.array([channels.VERTICAL, channels.HORIZONTAL, channels.CENTRAL, channels.SADDLE, channels.CENTRE_HEAD])[
    :, :5
]
_TO_HEADS = np.linalg.inv(_FITTED)
# A centre hole facing the flow reads the dynamic pressure within this share of it.
_STAGNATION_TOLERANCE = 0.05


class ResponseFit:
    """Fits heads[row, hole] for the first five of HOLES."""

    def __init__(
        self, pitch: np.ndarray, yaw: np.ndarray, heads: np.ndarray, intervals: int, only_sweeps: bool = False
    ) -> None:
        self._fit = SurfaceFit(pitch, yaw, heads @ _FITTED.T, intervals, only_sweeps)
        self.surface = self._fit.surface.mixed(_TO_HEADS)
        self.residuals = _TO_HEADS @ self._fit.residuals.T
        self.parameter_count = float(self._fit.parameter_count[:3].mean())

    def left_out(self, groups: list[np.ndarray]) -> np.ndarray:
        """Residual heads[hole, row] from fits that leave out one group of rows at a time."""
        return _TO_HEADS @ self._fit.left_out(groups).T


def fit_response(table: CalibrationTable) -> ResponseFit:
    across = table.direction_count / 2 if table.is_cross else np.sqrt(table.direction_count)
    intervals = int(np.clip(round(across) - 1, 4, 24))
    return ResponseFit(table.pitch, table.yaw, measured_heads(table), intervals, not table.off_axis.any())


def measured_heads(table: CalibrationTable) -> np.ndarray:
    """heads[row, hole] over dynamic pressure, with sphere theory for what the gauges leave untold."""
    recorded = dict(table.channels)
    if channels.lacks_static(recorded):
        recorded["p_static"] = np.full_like(table.pitch, reference_offset(table))
    weights = np.array([channels.hole_weights(name) for name in recorded])
    differences = null_space(weights.sum(axis=1)[None]).T
    readings = (differences @ np.array(list(recorded.values())) / table.dynamic_pressure).T
    return complete_heads([Sweep(table.pitch, table.yaw, (differences @ weights)[:, :5], readings)])


def reference_offset(table: CalibrationTable) -> float:
    """What absolute gauges read at static pressure: zero, unless the centre hole's peak shows otherwise."""
    if not channels.lacks_static(table.channels):
        return 0.0
    cone = cone_angle(table.pitch, table.yaw)
    near = cone <= max(np.radians(15.5), np.sort(cone)[min(12, len(cone) - 1)] + 1e-6)
    _, s, t = direction(table.pitch[near], table.yaw[near])
    q = table.dynamic_pressure[near]
    centre = np.asarray(channels.combine(table.channels, channels.CENTRE))[near]
    design = np.c_[np.ones_like(q), q * s, q * t, q * (s * s + t * t)]
    level, by_s, by_t, curvature = np.linalg.lstsq(design, centre - q)[0]
    rise_to_peak = (by_s**2 + by_t**2) / (-4 * curvature) if curvature < 0 else 0.0
    offset = float(level + rise_to_peak * q.mean())
    return offset if abs(offset) > _STAGNATION_TOLERANCE * q.mean() else 0.0


def combinations(response: Surface, weights: np.ndarray) -> Surface:
    """The surface of differences between holes, given as rows of weights over HOLES."""
    return response.mixed(weights[:, :5])


def zero_shift(response: Surface) -> tuple[float, float]:
    """The direction at which opposite holes read alike; NaN if there is none."""
    sides = combinations(response, np.array([channels.VERTICAL, channels.HORIZONTAL]))
    zero = np.zeros(2)
    for _ in range(20):
        step = np.linalg.lstsq(np.array(sides.slopes(*zero)).T, sides(*zero))[0]
        zero -= np.clip(step, -0.1, 0.1)
        if abs(step).max() < 1e-10:
            return float(zero[0]), float(zero[1])
    return np.nan, np.nan


def orientation(three: Surface, pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
    """The Jacobian of three signals by (pitch, yaw, log q): positive until their chart folds over."""
    return (np.cross(*three.slopes(pitch, yaw), axis=0) * three(pitch, yaw)).sum(axis=0)


def newton_step(three: Surface, measured: np.ndarray, flow: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A better (pitch, yaw, q) for measured = q * three(pitch, yaw), and its derivatives [result, signal]."""
    pitch, yaw, q = flow
    fitted = three(pitch, yaw)
    by_pitch, by_yaw = (q * slope for slope in three.slopes(pitch, yaw))
    pairs = ((by_yaw, fitted), (fitted, by_pitch), (by_pitch, by_yaw))
    inverse = np.array([np.cross(a, b, axis=0) for a, b in pairs])
    inverse /= (inverse[2] * fitted).sum(axis=0)
    return flow + (inverse * (measured - q * fitted)).sum(axis=1), inverse


def solve_pair(first: np.ndarray, second: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Point by point, the (x, y) for which x * first + y * second = target; each has two rows."""
    determinant = first[0] * second[1] - first[1] * second[0]
    x = target[0] * second[1] - target[1] * second[0]
    return np.array([x, first[0] * target[1] - first[1] * target[0]]) / determinant
