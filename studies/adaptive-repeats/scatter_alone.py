"""The stopping rule at its hardest: one quantity at each setting, and no bias whose limit could hide a shortfall."""

import numpy as np
from scipy import stats

from wake_uq.acquisition.plan import nearest_settings
from wake_uq.acquisition.repeats import NEIGHBOURS, PointEvidence, runs_for_points

THETA = np.radians(np.arange(0, 360, 10))
FIRST, MOST = 3, 60


def covered(seed, scatter, naive=False):
    """The share of intervals that hold the truth once all meet a target of 1, and the mean count of repeats.

    `scatter` is that of one run. The `naive` plan repeats a setting until its own U is small enough.
    """
    draws = scatter * np.random.default_rng(seed).standard_normal((MOST, len(THETA), 1))
    neighbours = nearest_settings([{"theta": theta} for theta in THETA], NEIGHBOURS)
    counts = np.full(len(THETA), FIRST)
    while True:
        made = np.arange(MOST)[:, None, None] < counts[:, None]
        repeats = np.broadcast_to(counts[:, None], draws.shape[1:])
        variance = draws.var(axis=0, ddof=1, where=made)
        limit = stats.t.ppf(0.975, counts - 1)[:, None] * np.sqrt(variance / repeats)
        evidence = PointEvidence(np.zeros_like(limit), variance, repeats, limit)
        if naive:
            added = (limit > 1).any(axis=1) & (counts < MOST)
        else:
            added = runs_for_points(evidence, neighbours, MOST - counts, 1.0, "t")
        if not added.any():
            return np.mean(abs(draws.mean(axis=0, where=made)) <= limit), counts.mean()
        counts = counts + added
