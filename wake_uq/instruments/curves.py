"""Calibration curves: polynomials that carry their own error, the errors of their points, and their range."""

from __future__ import annotations

import math
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from wake_uq.errors import InputError
from wake_uq.uncertainty.autodiff import Array
from wake_uq.uncertainty.source import Source, student_t
from wake_uq.uncertainty.uncertain import Uncertain

OWN_ERROR = "instrument calibration"
# Noise carries a sound reading this share of the half range past the outermost point.
_MARGIN = 0.04
# A further degree is taken only where chance would explain its gain less often than this.
_SIGNIFICANCE = 0.01


@dataclass(frozen=True)
class Curve:
    """A polynomial in arguments that are scaled to ±1 over the range. `powers` has a row per term."""

    coefficients: Uncertain
    powers: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray
    # How far from the middle the points reach, so that two crossed sweeps do not claim the corners.
    reach: float
    points: int
    residual: float = math.nan

    @property
    def degree(self) -> int:
        return int(self.powers.sum(axis=1).max())

    def __call__(self, *arguments: Array) -> Uncertain:
        return self.at([self.coefficients[k] for k in range(len(self.powers))], *arguments)

    def at(self, coefficients: Sequence[Array], *arguments: Array) -> Array:
        scaled = self.scaled(*arguments)
        terms = (math.prod(x**p for x, p in zip(scaled, row, strict=True) if p) for row in self.powers.tolist())
        return sum(c * term for c, term in zip(coefficients, terms, strict=True))

    def is_beyond(self, *arguments: np.ndarray) -> np.ndarray:
        scaled = np.array(np.broadcast_arrays(0.0, *self.scaled(*arguments)))
        return (np.abs(scaled).max(axis=0) > 1 + _MARGIN) | (np.linalg.norm(scaled, axis=0) > self.reach + _MARGIN)

    def scaled(self, *arguments: Array) -> list[Array]:
        ranges = zip(arguments, self.lowest, self.highest, strict=True)
        return [(2 * x - (low + high)) / (high - low) for x, low, high in ranges]


def fit_curve(y: Array, *arguments: Array, degrees: tuple[int, int], identity: str | None = None) -> Curve:
    """Least squares of `y` against the arguments, of the lowest of the `degrees` that follows the points."""
    y, given = Uncertain.exact(y), [Uncertain.exact(x) for x in arguments]
    x = np.array([argument.value for argument in given]).reshape(len(given), len(y))
    if len(y) < 2 or (np.ptp(x, axis=1) <= 1e-6 * np.abs(x).max(axis=1)).any():
        raise InputError("its points do not span a range. Add points on both sides of the readings.")
    frame = Curve(y, np.zeros((1, len(x)), int), x.min(axis=1), x.max(axis=1), 0.0, len(y))
    scaled = np.array(frame.scaled(*x)).reshape(x.shape).T
    best = _Fit(scaled, y.value, degrees[0])
    if best.dof < 1:
        raise InputError(f"its {len(y)} points are too few to show its own error. Add points.")
    for degree in range(degrees[0] + 1, degrees[1] + 1):
        if (higher := _Fit(scaled, y.value, degree)).improves_on(best):
            best = higher
    reach = float(np.linalg.norm(scaled, axis=1).max())
    curve = replace(frame, powers=best.powers, reach=reach, residual=math.sqrt(best.squares / best.dof))
    # An error in a point's argument acts as the opposite error in its value, times the slope.
    moved = Uncertain.exact(curve.at(best.solver @ y.value, *given))
    coefficients = (y - (moved - moved.value)).transform(best.solver)
    return replace(curve, coefficients=coefficients + best.own_error(identity or uuid.uuid4().hex))


class _Fit:
    def __init__(self, scaled: np.ndarray, y: np.ndarray, degree: int) -> None:
        self._scaled = scaled
        self.powers = _told_apart(scaled, degree)
        design = _design(scaled, self.powers)
        self.solver = np.linalg.pinv(design)
        self._residuals = y - design @ (self.solver @ y)
        self.squares = float(self._residuals @ self._residuals)
        self.dof = len(y) - len(self.powers)
        self._exact = self.squares < 1e-24 * float(y @ y)

    def improves_on(self, lower: _Fit) -> bool:
        from scipy.special import fdtri

        added = lower.dof - self.dof
        if lower._exact or not added or self.dof < 2:
            return False
        critical = fdtri(added, self.dof, 1 - _SIGNIFICANCE)
        return bool((lower.squares - self.squares) / added > critical * self.squares / self.dof)

    def own_error(self, identity: str) -> Uncertain:
        """The fit's covariance, and a shape that the polynomial misses, which no number of points averages out."""
        terms = len(self.powers)
        source = Source(OWN_ERROR, terms + 1, dof=self.dof, coverage=float(student_t(self.dof)), identity=identity)
        root = np.linalg.cholesky(self.solver @ self.solver.T) * math.sqrt(self.squares / self.dof)
        return source.combined(np.column_stack([root, self._misfit() * np.eye(terms)[0]]))

    def _misfit(self) -> float:
        """Neighbouring residuals share a missed shape, but not their noise."""
        if not self._scaled.size:
            return 0.0
        pairs = KDTree(self._scaled).query(self._scaled, 2)[1]
        return math.sqrt(max(float(np.mean(self._residuals[pairs].prod(axis=1))), 0.0))


def _design(scaled: np.ndarray, powers: np.ndarray) -> np.ndarray:
    return np.prod(scaled[:, None, :] ** powers, axis=2)


def _told_apart(scaled: np.ndarray, degree: int) -> np.ndarray:
    """The terms up to `degree` that the points can tell from lower ones: two sweeps say nothing of a product."""
    candidates = sorted((p for p in product(range(degree + 1), repeat=scaled.shape[1]) if sum(p) <= degree), key=sum)
    kept = candidates[:1]
    for powers in candidates[1:]:
        design = _design(scaled, np.array([*kept, powers]))
        unexplained = design[:, -1] - design[:, :-1] @ np.linalg.lstsq(design[:, :-1], design[:, -1])[0]
        if np.abs(unexplained).max() > 0.06:
            kept.append(powers)
    return np.array(kept, int).reshape(len(kept), -1)
