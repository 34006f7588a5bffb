"""How many successive maps are worth one independent sample."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wake_uq.piv.moments import LAGS

# A node's autocorrelation is pooled over a square of this many nodes a side.
_WINDOW = 7
# In standard errors. A single node needs more, because there are thousands of them to err.
_SIGNIFICANT_IN_FIELD, _SIGNIFICANT_AT_NODE = 3.0, 5.0
_NEGLIGIBLE = 0.01
_FEWEST_PAIRS = 4
_BIAS_ROUNDS = 3


def independent_nodes(residuals: np.ndarray) -> float:
    """How many independent nodes a field is worth, from its `residuals[batch, node]` of unit length."""
    freedom, nodes = len(residuals) - 1, int(residuals.any(axis=0).sum())
    if freedom < 3 or not nodes:
        return 1.0
    mean_square_correlation = ((residuals @ residuals.T) ** 2).sum() / nodes**2
    beyond_chance = (mean_square_correlation * freedom - 1) / (freedom - 1)
    return float(1 / max(beyond_chance, 1 / nodes))


class Timing:
    """Which samples of a series follow each other, at every node."""

    def __init__(
        self, count: np.ndarray, pairs: np.ndarray, spans: np.ndarray, runs: Sequence[int], shape: tuple[int, int]
    ) -> None:
        self._count, self._pairs, self._shape = np.maximum(count, 1), pairs, shape
        self._known = int((spans >= _FEWEST_PAIRS).sum())
        # The pairs of maps within runs at every lag from 1 up, and the share of them that hold two vectors.
        self._possible = np.zeros(max(runs))
        for length in runs:
            self._possible[:length] += np.arange(length - 1, -1, -1)
        self._filled = pairs / np.maximum(spans, 1)[:, None]

    def inflation(self, changes: np.ndarray, variance: np.ndarray, independent: float) -> np.ndarray:
        """The variance of a signal's mean over that for independent maps; exactly 1 unless the data show more."""
        inflation = np.ones(len(variance))
        weights = np.where(variance > 0, self._pairs, 0.0)[: self._known]
        if not weights.any():
            return inflation
        # Over independent maps, half the squared change is the variance on average, whatever the distribution.
        halves = changes[: self._known] / np.where(variance > 0, 2 * variance, np.inf)
        nearby = self._pooled(weights)
        unlike = np.divide(self._pooled(halves), nearby, out=np.ones_like(nearby), where=nearby > 0.5)
        typical_pairs = (weights[0] ** 2).sum() / max(weights[0].sum(), 1)
        chance = 1 / np.sqrt(max(typical_pairs, 1) * independent)
        in_field = (weights[0] - halves[0]).sum() > weights[0].sum() * max(_SIGNIFICANT_IN_FIELD * chance, _NEGLIGIBLE)
        correlated = in_field | ((1 - unlike[0]) * np.sqrt(weights[0]) > _SIGNIFICANT_AT_NODE)
        if not correlated.any():
            return inflation
        for _ in range(_BIAS_ROUNDS):
            # Correlated samples scatter too little about their own mean, which hides some of the correlation.
            seen = 1 - (inflation - 1) / np.maximum(self._count - 1, 1)
            unbroken = np.minimum.accumulate(unlike < 1, axis=0)
            inflation = np.minimum(self._summed(np.where(unbroken, 1 - unlike * seen, 0.0)), self._count)
        return np.where(correlated, inflation, 1.0)

    def _pooled(self, values: np.ndarray) -> np.ndarray:
        from scipy.ndimage import uniform_filter

        fields = values.reshape(-1, *self._shape)
        return uniform_filter(fields, (1, _WINDOW, _WINDOW), mode="constant").reshape(values.shape) * _WINDOW**2

    def _summed(self, correlation: np.ndarray) -> np.ndarray:
        """1 + 2 Σ ρ · pairs / count over all lags: ρ is linear between those measured and decays beyond them."""
        lags, every = LAGS[: self._known], np.arange(1, len(self._possible) + 1)
        weights = np.array([np.interp(every, lags, unit, right=0) @ self._possible for unit in np.eye(len(lags))])
        shared = correlation * self._filled[: self._known]
        total = weights @ shared
        if len(lags) > 1:
            middle = np.searchsorted(lags, lags[-1] // 2)
            fall = np.divide(correlation[-1], correlation[middle], out=np.zeros_like(total), where=shared[-1] > 0)
            rates = np.linspace(0, 1, 101)
            beyond = self._possible[lags[-1] :]
            tails = [beyond @ rate ** (every[: len(beyond)] / (lags[-1] - lags[middle])) for rate in rates]
            total += shared[-1] * np.interp(fall, rates, tails)
        return 1 + 2 * total / self._count
