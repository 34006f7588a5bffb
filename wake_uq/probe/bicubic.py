"""A bicubic spline with several columns."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

# So many points' coefficients stay in the processor's cache.
_BATCH = 4096


@dataclass(frozen=True, eq=False)
class Bicubic:
    """Its knots lie on an even grid. Keeps its edge values outside its knots. Columns come first in every result."""

    x_knots: np.ndarray
    y_knots: np.ndarray
    coefficients: np.ndarray

    @classmethod
    def through(cls, x: np.ndarray, y: np.ndarray, values: np.ndarray) -> Bicubic:
        """The spline through values[i, j, column] at (x[i], y[j])."""
        along_x = make_interp_spline(x, values)
        along_y = make_interp_spline(y, along_x.c.swapaxes(0, 1))
        return cls(along_x.t, along_y.t, along_y.c.swapaxes(0, 1))

    def __call__(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return self._evaluated(x, y, with_slopes=False)[0]

    def slopes(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        by_x, by_y = self._evaluated(x, y, with_slopes=True)
        return by_x, by_y

    @cached_property
    def _axes(self) -> tuple[_Cells, _Cells]:
        return _cells(tuple(self.x_knots)), _cells(tuple(self.y_knots))

    @cached_property
    def _polynomials(self) -> np.ndarray:
        """[power of x, power of y, column, cell]. Looking these up is much quicker than summing B-splines."""
        along_x, along_y = (axis.taylor for axis in self._axes)
        table = np.tensordot(np.tensordot(along_x, self.coefficients, 1), along_y, (2, 2))
        return np.ascontiguousarray(table.transpose(0, 3, 2, 1, 4)).reshape(4, 4, table.shape[2], -1)

    def _evaluated(self, x: np.ndarray, y: np.ndarray, with_slopes: bool) -> np.ndarray:
        x, y = np.broadcast_arrays(x, y)
        shape, x, y = x.shape, x.ravel(), y.ravel()
        (along_x, along_y), columns = self._axes, self.coefficients.shape[-1]
        found = np.empty((1 + with_slopes, columns, len(x)))
        for start in range(0, len(x), _BATCH):
            part = slice(start, start + _BATCH)
            (row, u), (column, v) = along_x.locate(x[part]), along_y.locate(y[part])
            terms = self._polynomials.take(row * along_y.count + column, axis=-1, mode="clip")
            in_y = _cubic(terms, u)
            if with_slopes:
                found[0, :, part] = _cubic(_cubic_slope(terms, u), v) / along_x.width
                found[1, :, part] = _cubic_slope(in_y, v) / along_y.width
            else:
                found[0, :, part] = _cubic(in_y, v)
        return found.reshape(len(found), columns, *shape)


@dataclass(frozen=True)
class _Cells:
    """Equal cells along one axis. `taylor[power, cell]` turns spline coefficients into a cubic about its middle."""

    start: float
    width: float
    count: int
    taylor: np.ndarray

    def locate(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cell of each x, and its place from -1/2 to 1/2 within it. NaN stays NaN."""
        place = np.minimum(np.maximum((x - self.start) / self.width, 0), self.count)
        cell = np.floor(np.fmin(place, self.count - 1))
        return cell.astype(np.intp), place - cell - 0.5


@lru_cache(maxsize=64)
def _cells(knots: tuple[float, ...]) -> _Cells:
    start, end = knots[3], knots[-4]
    count = round((end - start) / np.diff(knots[3:-3]).min())
    if not 0 < count <= len(knots):
        raise ValueError("the knots are not evenly spaced")
    width = (end - start) / count
    basis, middles = BSpline(knots, np.eye(len(knots) - 4), 3), start + width * (np.arange(count) + 0.5)
    return _Cells(start, width, count, np.array([basis(middles, k) * width**k / math.factorial(k) for k in range(4)]))


def _cubic(terms: np.ndarray, x: np.ndarray) -> np.ndarray:
    total = terms[3] * x
    for term in terms[2:0:-1]:
        total += term
        total *= x
    total += terms[0]
    return total


def _cubic_slope(terms: np.ndarray, x: np.ndarray) -> np.ndarray:
    return (terms[3] * (1.5 * x) + terms[2]) * (2 * x) + terms[1]
