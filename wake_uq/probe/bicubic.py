"""A bicubic spline with several columns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import NdBSpline, make_interp_spline


@dataclass(frozen=True, eq=False)
class Bicubic:
    """Keeps its edge values outside its knots. Columns come first in every result."""

    x_knots: np.ndarray
    y_knots: np.ndarray
    coefficients: np.ndarray

    @classmethod
    def through(cls, x: np.ndarray, y: np.ndarray, values: np.ndarray) -> Bicubic:
        """The spline through values[i, j, column] at (x[i], y[j])."""
        along_x = make_interp_spline(x, values)
        along_y = make_interp_spline(y, along_x.c.swapaxes(0, 1))
        return cls(along_x.t, along_y.t, along_y.c.swapaxes(0, 1))

    @cached_property
    def _spline(self) -> NdBSpline:
        return NdBSpline((self.x_knots, self.y_knots), self.coefficients, 3)

    def __call__(self, x: np.ndarray, y: np.ndarray, derivative: tuple[int, int] = (0, 0)) -> np.ndarray:
        points = np.empty((*np.broadcast_shapes(np.shape(x), np.shape(y)), 2))
        points[..., 0] = np.clip(x, self.x_knots[3], self.x_knots[-4])
        points[..., 1] = np.clip(y, self.y_knots[3], self.y_knots[-4])
        values = self._spline(points.reshape(-1, 2), nu=derivative)
        return values.T.reshape(self.coefficients.shape[-1], *points.shape[:-1])

    def slopes(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self(x, y, (1, 0)), self(x, y, (0, 1))
