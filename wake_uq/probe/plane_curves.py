"""One plane's curves for the Kh-Kv method, as splines or as quartics in two branches.

Both read two signals: `side`, the difference of the side holes that grows with the angle, and `central`,
twice the centre hole minus both. The centre minus the leeward hole is then (central + |side|) / 2.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial
from scipy.interpolate import CubicSpline

from wake_uq.errors import InputError
from wake_uq.probe.region import OVERRUN
from wake_uq.uncertainty.autodiff import Array, is_traced, plain, with_slopes

# Quartics cannot follow K towards its pole; they end where `central` has fallen to this share of its peak.
_LEAST_CENTRAL = 0.25
# Quartics soon stray, so they carry on only this share beyond the ratios they were fitted to.
_RATIO_OVERRUN = 0.15


@dataclass(frozen=True, eq=False)
class SplineCurves:
    """Angle and g of both side holes against `phase`, the arctangent of `scale` times K."""

    scale: float
    phase: np.ndarray
    values: np.ndarray

    @classmethod
    def fit(cls, angle: np.ndarray, side: np.ndarray, central: np.ndarray) -> SplineCurves:
        scale = float(central.max() / abs(side).max())
        phase = np.arctan2(scale * side, central)
        rows = _run_around(int(central.argmax()), np.diff(phase) > 0)
        return cls(scale, phase[rows], np.c_[angle, (central + side) / 2, (central - side) / 2][rows])

    @cached_property
    def _spline(self) -> CubicSpline:
        return CubicSpline(self.phase, self.values.T, axis=1, extrapolate=False)

    def read(self, side: Array, central: Array) -> tuple[Array, Array]:
        """The angle and the dynamic pressure in the plane."""
        phase = np.arctan2(self.scale * side, central)
        found = list(self._spline(plain(phase)))
        if is_traced(phase):
            slopes = self._spline(plain(phase), 1)
            found = [with_slopes(value, [(phase, slope)]) for value, slope in zip(found, slopes, strict=True)]
        g = np.where(plain(side) >= 0, found[1], found[2])
        return found[0], (central + abs(side)) / (2 * g)


@dataclass(frozen=True, eq=False)
class QuarticCurves:
    """Rising coefficients of angle(|K|) and of g(angle), and the largest |K|: positive branch first."""

    angle: np.ndarray
    g: np.ndarray
    largest_ratio: np.ndarray

    @classmethod
    def fit(cls, angle: np.ndarray, side: np.ndarray, central: np.ndarray) -> QuarticCurves:
        """Least squares, with the branches made to meet where the side holes read alike."""
        ratio = side / central
        wanted = (central > _LEAST_CENTRAL * central.max()) & (abs(angle - angle.mean()) < _half_span(angle))
        rows = _run_around(int(central.argmax()), wanted[1:] & wanted[:-1] & (np.diff(ratio) > 0))
        angle, ratio, g = angle[rows], ratio[rows], ((central + abs(side)) / 2)[rows]
        branches = (ratio > 0, ratio < 0)
        if min(branch.sum() for branch in branches) < 5:
            raise InputError("quartics need angles on both sides of the probe's zero. Use spline curves.")
        zero = float(np.interp(0, ratio, angle))
        g_zero = float(np.interp(zero, angle, central[rows])) / 2
        return cls(
            np.array([_quartic_through(0.0, zero, abs(ratio[b]), angle[b]) for b in branches]),
            np.array([_quartic_through(zero, g_zero, angle[b], g[b]) for b in branches]),
            np.array([ratio.max(), -ratio.min()]),
        )

    def read(self, side: Array, central: Array) -> tuple[Array, Array]:
        """The angle and the dynamic pressure in the plane."""
        positive = plain(side) >= 0
        ratio = abs(side) / central
        largest = (1 + _RATIO_OVERRUN) * np.where(positive, *self.largest_ratio)
        ratio = ratio + np.where((plain(central) > 0) & (plain(ratio) <= largest), 0.0, np.nan)
        angle = np.where(positive, *(np.polyval(branch[::-1], ratio) for branch in self.angle))
        g = np.where(positive, *(np.polyval(branch[::-1], angle) for branch in self.g))
        return angle, (central + abs(side)) / (2 * g)

    def samples(self) -> tuple[np.ndarray, np.ndarray]:
        """Angles along both branches, and [side, central] over q at each."""
        ratio = np.tan(np.outer(np.arctan(self.largest_ratio), np.linspace(0.04, 1, 13)))
        side = (ratio * [[1], [-1]]).ravel()
        angle, q = self.read(side, np.ones_like(side))
        return angle, np.c_[side / q, 1 / q]


def _half_span(angle: np.ndarray) -> float:
    """Half the calibrated range, of angles that were sampled to OVERRUN beyond it."""
    return float(np.ptp(angle) / 2 - OVERRUN + np.radians(0.5))


def _quartic_through(x0: float, y0: float, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    cubic = np.linalg.lstsq((x - x0)[:, None] * polynomial.polyvander(x, 3), y - y0)[0]
    return np.convolve([-x0, 1], cubic) + y0 * np.eye(5)[0]


def _run_around(start: int, joined: np.ndarray) -> slice:
    """The samples connected to `start`, where joined[i] connects sample i to the next."""
    breaks = np.flatnonzero(~joined)
    rows = slice(breaks[breaks < start].max(initial=-1) + 1, breaks[breaks >= start].min(initial=len(joined)) + 1)
    if rows.stop - rows.start < 10:
        raise InputError("a plane's side holes do not follow its angle. Check for a blocked hole.")
    return rows
