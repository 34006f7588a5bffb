"""Smooth functions of flow direction: a quadratic form, exact for a sphere, plus a penalised spline."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import orth

from wake_uq.probe.angles import direction
from wake_uq.probe.bicubic import Bicubic

# Free spline coefficients beyond the data on each side, over which the spline levels off.
_MARGIN = 3
# The penalty on a wave of the spline grows as its wave number to twice this power.
_PENALTY_ORDER = 2.5
_SMOOTHING_TRIALS = np.logspace(-11, 2, 53)


@dataclass(frozen=True, eq=False)
class Surface:
    """Several columns over (pitch, yaw). Columns come first in every result."""

    form: np.ndarray
    spline: Bicubic

    def __call__(self, pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
        return np.tensordot(self.form, _terms(pitch, yaw), (0, 0)) + self.spline(pitch, yaw)

    def slopes(self, pitch: np.ndarray, yaw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Derivatives by pitch and by yaw."""
        by_pitch, by_yaw = (np.tensordot(self.form, t, (0, 0)) for t in _term_slopes(pitch, yaw))
        spline_by_pitch, spline_by_yaw = self.spline.slopes(pitch, yaw)
        return by_pitch + spline_by_pitch, by_yaw + spline_by_yaw

    def mixed(self, weights: np.ndarray) -> Surface:
        """The surface whose columns are `weights` @ these columns."""
        spline = replace(self.spline, coefficients=self.spline.coefficients @ weights.T)
        return Surface(self.form @ weights.T, spline)


class SurfaceFit:
    """Fits values[row, column], choosing each column's smoothing by restricted maximum likelihood."""

    def __init__(
        self, pitch: np.ndarray, yaw: np.ndarray, values: np.ndarray, intervals: int, only_sweeps: bool = False
    ) -> None:
        along_pitch, along_yaw = _Waves(pitch, intervals), _Waves(yaw, intervals)
        amplitude = (1 + along_pitch.number[:, None] ** 2 + along_yaw.number**2) ** (-_PENALTY_ORDER / 2)
        waves = along_pitch.at_rows[:, :, None] * along_yaw.at_rows[:, None, :] * amplitude
        waves = waves.reshape(len(values), -1)

        # The form is free of penalty, so the spline is fitted to what the form cannot express.
        terms = _terms(pitch, yaw).T
        if only_sweeps:
            # Two sweeps cannot tell this term. Where they cross off the axis, it would trade with the others.
            terms[:, 5] = 0
        scale = np.sqrt(np.mean(terms[:, 1] + terms[:, 2])) ** np.array([0, 2, 2, 1, 1, 2])
        self._form_basis = orth(terms / scale, rcond=0.02)
        self._modes, strength, mixing = np.linalg.svd(self._beyond_form(waves), full_matrices=False)
        rest = self._beyond_form(values)
        loads = self._modes.T @ rest
        smoothing = _likeliest_smoothing(strength, loads, rest, len(values) - self._form_basis.shape[1])
        self._kept = strength[:, None] ** 2 / (strength[:, None] ** 2 + smoothing)
        weights = mixing.T @ (loads * strength[:, None] / (strength[:, None] ** 2 + smoothing))

        form = np.linalg.lstsq(terms / scale, values - waves @ weights, rcond=0.02)[0] / scale[:, None]
        grid = weights.reshape(*amplitude.shape, -1) * amplitude[..., None]
        coefficients = np.einsum("ia,jb,abc->ijc", along_pitch.shapes, along_yaw.shapes, grid, optimize=True)
        self.surface = Surface(form, Bicubic(along_pitch.knots, along_yaw.knots, coefficients))
        self.residuals = values - self.surface(pitch, yaw).T

    @property
    def parameter_count(self) -> np.ndarray:
        """The effective number of parameters of each column."""
        return self._form_basis.shape[1] + self._kept.sum(axis=0)

    def left_out(self, groups: Sequence[np.ndarray]) -> np.ndarray:
        """Each row's residual from a fit without its whole group, in closed form; NaN for other rows."""
        residuals = np.full_like(self.residuals, np.nan)
        for rows in groups:
            form, modes = self._form_basis[rows], self._modes[rows]
            influence = form @ form.T + (modes * self._kept.T[:, None, :]) @ modes.T
            freedom = (1 + 1e-13) * np.eye(len(rows)) - influence
            residuals[rows] = np.linalg.solve(freedom, self.residuals[rows].T[..., None])[..., 0].T
        return residuals

    def _beyond_form(self, columns: np.ndarray) -> np.ndarray:
        return columns - self._form_basis @ (self._form_basis.T @ columns)


class _Waves:
    """Cosine waves of B-spline coefficients along one angle, which make the penalty diagonal."""

    def __init__(self, angle: np.ndarray, intervals: int) -> None:
        count = intervals + 1 + 2 * _MARGIN
        index = np.arange(count)
        cosines = np.cos(np.pi * np.outer(index + 0.5, index) / count)
        # Three equal coefficients at each end let the spline join a constant without a kink.
        self.shapes = np.pad(cosines / np.linalg.norm(cosines, axis=0), ((2, 2), (0, 0)), mode="edge")
        self.number = index * intervals / count
        self.knots = angle.min() + np.ptp(angle) / intervals * (np.arange(count + 8) - _MARGIN - 4)
        self.at_rows = BSpline(self.knots, self.shapes, 3)(angle)


def _likeliest_smoothing(strength: np.ndarray, loads: np.ndarray, rest: np.ndarray, dof: int) -> np.ndarray:
    trials = _SMOOTHING_TRIALS * max(strength[0], 1e-3) ** 2
    inflation = 1 + strength**2 / trials[:, None]
    unreached = np.maximum((rest**2).sum(axis=0) - (loads**2).sum(axis=0), 0)
    misfit = (1 / inflation) @ loads**2 + unreached + 1e-24
    deviance = dof * np.log(misfit) + np.log(inflation).sum(axis=1, keepdims=True)
    return trials[deviance.argmin(axis=0)]


def _terms(pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
    a, s, t = np.broadcast_arrays(*direction(pitch, yaw))
    return np.array([np.ones_like(a), s * s, t * t, a * s, a * t, s * t])


def _term_slopes(pitch: np.ndarray, yaw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    a, s, t = np.broadcast_arrays(*direction(pitch, yaw))
    da, ds, dt = -t * np.cos(yaw), -t * np.sin(yaw), np.cos(pitch)
    zero = np.zeros_like(a)
    by_pitch = [zero, 2 * s * ds, 2 * t * dt, da * s + a * ds, da * t + a * dt, ds * t + s * dt]
    return np.array(by_pitch), np.array([zero, 2 * s * a, zero, a * a - s * s, -s * t, a * t])
