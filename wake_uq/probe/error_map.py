"""A calibration's own error against direction, predicted from its table alone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial import KDTree

from wake_uq.probe.angles import Flow, cone_angle
from wake_uq.probe.region import Region
from wake_uq.probe.table import SAME_ANGLE, CalibrationTable

_NODES = 21
_NEIGHBOURS = 24
_FEW_LINES = 5
# A few neighbours can all be small by chance, so the typical variance of the table takes this share.
_POOLED_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class ErrorMap:
    """variance[quantity, i, j] of pitch, yaw and relative speed, on a grid from `low` to `high`."""

    low: np.ndarray
    high: np.ndarray
    variance: np.ndarray

    @classmethod
    def fit(cls, region: Region, pitch: np.ndarray, yaw: np.ndarray, squares: np.ndarray) -> ErrorMap:
        """Local means of squares[quantity, row]; rows that hold NaN are left out."""
        outline = np.array(region.outline())
        low, high = outline.min(axis=1), outline.max(axis=1)
        known = np.isfinite(squares).all(axis=0)
        if not known.any():
            return cls(low, high, np.full((3, 2, 2), np.nan))
        nodes = np.stack(np.meshgrid(*np.linspace(low, high, _NODES).T, indexing="ij"), axis=-1)
        ranks = np.arange(1, min(_NEIGHBOURS, known.sum()) + 1)
        distance, rows = KDTree(np.c_[pitch, yaw][known]).query(nodes, ranks)
        weights = np.exp(-2 * (distance / (distance[..., -1:] + 1e-12)) ** 2)
        local = (squares[:, known][:, rows] * weights).sum(axis=-1) / weights.sum(axis=-1)
        typical = np.median(local, axis=(1, 2), keepdims=True)
        return cls(low, high, np.maximum(local, local + _POOLED_SHARE * (typical - local)))

    @property
    def nodes(self) -> tuple[np.ndarray, ...]:
        """Pitch and yaw of the grid."""
        return np.meshgrid(*np.linspace(self.low, self.high, self.variance.shape[1]).T, indexing="ij")

    def __call__(self, pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
        """Standard uncertainties [quantity, ...]."""
        points = np.stack(np.broadcast_arrays(np.atleast_1d(pitch), yaw), axis=-1)
        axes = np.linspace(self.low, self.high, self.variance.shape[1]).T
        grid = RegularGridInterpolator(tuple(axes), np.moveaxis(self.variance, 0, -1), bounds_error=False)
        return np.sqrt(np.moveaxis(grid(np.clip(points, self.low, self.high)), -1, 0))


def flow_errors(found: Flow, pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
    """Errors of pitch, yaw and relative speed, for signals of unit dynamic pressure."""
    return np.array([found.pitch - pitch, found.yaw - yaw, np.sqrt(found.dynamic_pressure) - 1])


def groupings(table: CalibrationTable) -> list[list[np.ndarray]]:
    """Ways to leave rows out together: a grid's lines, rings, or the single directions of a cross.

    Neighbours on one line or ring share the rig's setting error, so leaving out single rows flatters a fit.
    """
    lines = [_settings(table.pitch), _settings(table.yaw)]
    if table.is_cross:
        return [_rows_by(lines[0] * (lines[1].max() + 1) + lines[1])]
    across = np.sqrt(table.direction_count)
    on_grid = [labels for labels in lines if across / 3 <= labels.max() + 1 <= 2 * across]
    if on_grid:
        # Without an outermost line the fit would extrapolate, which it never does in use.
        return [rows[1:-1] if len(rows) > _FEW_LINES else rows for rows in map(_rows_by, on_grid)]
    cone = cone_angle(table.pitch, table.yaw)
    rings = _settings(cone)
    if not 2 <= rings.max() <= 1.5 * across or np.bincount(rings).max() > 0.5 * len(cone):
        rings = np.digitize(cone, np.quantile(cone, np.linspace(0, 1, round(across) + 1)[1:-1]))
    return [_rows_by(rings)]


def _settings(angle: np.ndarray) -> np.ndarray:
    """A label for each row, the same for angles that no gap separates."""
    ordered = np.sort(angle)
    return np.searchsorted(ordered[1:][np.diff(ordered) > SAME_ANGLE], angle, side="right")


def _rows_by(labels: np.ndarray) -> list[np.ndarray]:
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]
