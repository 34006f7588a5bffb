"""Where further repeats gain most.

A setting's own scatter may ask for more runs, but is never enough to call it finished: stopping wherever a few
repeats happen to agree would keep just the intervals that are too narrow. Its neighbours' scatter must agree.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wake_uq.uncertainty.interval import Rule
from wake_uq.uncertainty.source import student_t

NEIGHBOURS = 4


@dataclass(frozen=True)
class PointEvidence:
    """What the runs so far say of each `[setting, quantity]`. A quantity is one component at one probe.

    `bias` is a standard uncertainty, `variance` that of a single run, and `uncertainty` the U now reported.
    """

    bias: np.ndarray
    variance: np.ndarray
    repeats: np.ndarray
    uncertainty: np.ndarray

    def beyond_reach(self, target: float) -> np.ndarray:
        return np.asarray(2 * self.bias >= target)


def borrowed(variance: np.ndarray, repeats: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """The variance pooled over each setting's `neighbours`, or its own where they have none."""
    dof = np.where(np.isfinite(variance), np.maximum(repeats - 1, 0), 0)
    squares, total = (np.nan_to_num(variance) * dof)[neighbours].sum(axis=1), dof[neighbours].sum(axis=1)
    return np.where(total > 0, squares / np.maximum(total, 1), variance)


def expected_uncertainty(bias: np.ndarray, variance: np.ndarray, dof: np.ndarray, rule: Rule) -> np.ndarray:
    """U from a standard bias and the variance of a mean."""
    if rule == "t":
        return np.asarray(np.hypot(2 * bias, student_t(dof) * np.sqrt(variance)))
    total = bias**2 + variance
    with np.errstate(all="ignore"):
        effective = np.where(variance > 0, dof * (total / variance) ** 2, np.inf)
    return np.asarray((student_t(effective) if rule == "gum" else 2.0) * np.sqrt(total))


def runs_for_points(
    evidence: PointEvidence, neighbours: np.ndarray, room: np.ndarray, target: float, rule: Rule
) -> np.ndarray:
    """The runs to add at each setting in this round, at most `room`. What bias forbids asks for none."""
    variance = borrowed(evidence.variance, evidence.repeats, neighbours)
    reachable = np.isfinite(evidence.uncertainty) & ~evidence.beyond_reach(target)
    shortfall = np.zeros(len(room), int)
    for added in range(int(room.max(initial=0))):
        repeats = np.maximum(evidence.repeats + added, 2)
        expected = expected_uncertainty(evidence.bias, variance / repeats, repeats - 1.0, rule)
        shortfall += (reachable & (expected > target)).any(axis=1)
    unmet = (reachable & (evidence.uncertainty > target)).any(axis=1)
    # Half of the shortfall only, as the next round will know the scatter better.
    return np.minimum(np.maximum((shortfall + 1) // 2, unmet), room)


def runs_for_sum(
    parts: np.ndarray, repeats: np.ndarray, neighbours: np.ndarray, room: np.ndarray, wanted: float
) -> np.ndarray:
    """The runs to add in this round for a weighted sum of all settings, such as the wake fraction.

    `parts` is each setting's part of the sum's precision variance, which is to shrink to the fraction `wanted`.
    """
    of_one_run = parts * repeats
    of_one_run = borrowed(of_one_run, repeats, np.column_stack([np.arange(len(parts)), neighbours]))
    goal, added, steps = wanted * (of_one_run / repeats).sum(), np.zeros(len(parts), int), []
    while (of_one_run / (repeats + added)).sum() > goal:
        gain = np.where(added < room, of_one_run / ((repeats + added) * (repeats + added + 1)), 0)
        if not gain.any():
            break
        steps.append(int(gain.argmax()))
        added[steps[-1]] += 1
    return np.bincount(np.array(steps[: (len(steps) + 1) // 2], int), minlength=len(parts))


def within_cap(added: np.ndarray, urgency: np.ndarray, cap: int) -> np.ndarray:
    """At most `cap` of the runs: one for each setting before a second for any, the most urgent first."""
    setting = np.repeat(np.arange(len(added)), added)
    turn = np.arange(len(setting)) - np.repeat(np.cumsum(added) - added, added)
    return np.bincount(setting[np.lexsort((-urgency[setting], turn))][: max(cap, 0)], minlength=len(added))
