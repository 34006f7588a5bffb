"""A flow that is known at points only, as PIV and CFD give it."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import CloughTocher2DInterpolator, LinearNDInterpolator


class SampledFlow:
    """Piecewise cubic with a continuous gradient. NaN beyond the points, and beside any that has no velocity."""

    def __init__(self, y: np.ndarray, z: np.ndarray, velocity: np.ndarray) -> None:
        places, known = np.column_stack([y, z]), np.isfinite(velocity).all(axis=0)
        self._velocity = CloughTocher2DInterpolator(places[known], velocity.T[known], tol=1e-10, maxiter=2000)
        self._masked = None if known.all() else LinearNDInterpolator(places, 1.0 * ~known)

    def __call__(self, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        velocity = np.moveaxis(self._velocity(y, z), -1, 0)
        return velocity if self._masked is None else np.where(self._masked(y, z) < 1e-9, velocity, np.nan)
