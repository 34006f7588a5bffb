"""A least-squares polynomial whose coefficients carry the fit's covariance."""

from __future__ import annotations

import uuid
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wake_uq.errors import InputError
from wake_uq.uncertainty.autodiff import Array
from wake_uq.uncertainty.source import Source, student_t
from wake_uq.uncertainty.uncertain import Uncertain


@dataclass(frozen=True)
class PolynomialFit:
    """y = Σ coefficients[k] ((x - centre) / span)^k, fitted from `lowest` to `highest` x."""

    coefficients: Uncertain
    lowest: float
    highest: float
    residual: float

    def __call__(self, x: Array) -> Uncertain:
        scaled = _scaled(x, self.lowest, self.highest)
        result = self.coefficients[-1]
        for power in reversed(range(len(self.coefficients) - 1)):
            result = result * scaled + self.coefficients[power]
        return result

    def nominal(self, x: Array) -> Array:
        return np.polyval(self.coefficients.value[::-1], _scaled(x, self.lowest, self.highest))


def fit_polynomial(
    x: NDArray[np.float64], y: NDArray[np.float64], degree: int = 1, *, name: str, identity: str | None = None
) -> PolynomialFit:
    """Fit y against x. The scatter about the fit becomes a bias source: it is frozen into the curve."""
    dof = len(x) - degree - 1
    if dof < 1 or len(np.unique(x)) <= degree:
        raise InputError(
            f"a fit of degree {degree} needs {degree + 2} points at {degree + 1} different levels to show "
            f"its own error, and there are {len(x)} at {len(np.unique(x))}. Add points."
        )
    lowest, highest = float(x.min()), float(x.max())
    design = np.vander(_scaled(x, lowest, highest), degree + 1, increasing=True)
    orthogonal, triangle = np.linalg.qr(design)
    coefficients = np.linalg.solve(triangle, orthogonal.T @ y)
    residual = float(np.sqrt(np.sum((y - design @ coefficients) ** 2) / dof))
    source = Source(name, degree + 1, dof=dof, coverage=float(student_t(dof)), identity=identity or uuid.uuid4().hex)
    errors = source.combined(residual * np.linalg.inv(triangle))
    return PolynomialFit(errors + coefficients, lowest, highest, residual)


def _scaled(x: Array, lowest: float, highest: float) -> Array:
    return (2 * x - (lowest + highest)) / (highest - lowest)
