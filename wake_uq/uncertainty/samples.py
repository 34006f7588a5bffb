"""The precision of a mean of autocorrelated samples."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

FEWEST_SAMPLES = 4


def effective_size(series: NDArray[np.float64]) -> tuple[float, float]:
    """N_eff = N / Σρ over lags of both signs, and the degrees of freedom of S² / N_eff.

    The sum stops before the first pair of lags whose ρ add up to zero or less: beyond it is noise.
    """
    count = len(series)
    centred = series - series.mean()
    if np.ptp(series) == 0:
        return float(count), count - 1.0
    covariance = np.fft.irfft(np.abs(np.fft.rfft(centred, 2 * count)) ** 2)[:count]
    rho = covariance[1 : 1 + 2 * (count // 8)] / covariance[0]
    ended = np.flatnonzero(rho.reshape(-1, 2).sum(axis=1) <= 0)
    lags = 2 * int(ended[0]) if len(ended) else len(rho)
    window = 2 * lags + 1
    # Taking out the sample's own mean lowers every ρ by about Σρ / N.
    total = (1 + 2 * rho[:lags].sum()) * (count - 1) / (count - window)
    return count / total, max(1.0, count / window - 1)


def covariance_of_mean(samples: NDArray[np.float64]) -> tuple[NDArray[np.float64], float]:
    """For samples in time order, a column per component: their mean's covariance, and its dof."""
    width = samples.shape[1]
    if len(samples) < FEWEST_SAMPLES:
        return np.full((width, width), np.nan), np.nan
    size, dof = np.transpose([effective_size(column) for column in samples.T])
    return np.atleast_2d(np.cov(samples.T)) / np.sqrt(np.outer(size, size)), float(dof.min())
