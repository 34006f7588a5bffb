"""The denominator of the Welch-Satterthwaite formula: Σ variance² / dof over independent estimates."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wake_uq.uncertainty.blocks import Block, row_of_entry
from wake_uq.uncertainty.source import Scatter, Source
from wake_uq.uncertainty.uncertain import Uncertain


def inverse_dof_terms(x: Uncertain, terms: Sequence[tuple[Source, Source, NDArray[np.float64]]]) -> dict[str, Any]:
    """The sum for each kind of source, at each point; plain 0 where every estimate is exact."""
    total: dict[str, Any] = {"bias": 0.0, "precision": 0.0}
    estimates: dict[Source, list[tuple[float, NDArray[np.float64]]]] = {}
    for first, second, variance in terms:
        if first.scatter:
            total[first.kind] += _scatter_terms(x.blocks[first], first.scatter)
        elif math.isfinite(dof := max(first.dof, second.dof)):
            # Correlated inputs come from the same data, so they count as one term.
            leader = first.joint.members[0] if first.joint else first
            estimates.setdefault(leader, []).append((dof, variance))
    for source, parts in estimates.items():
        total[source.kind] += sum(v for _, v in parts) ** 2 / min(dof for dof, _ in parts)
    return total


def _scatter_terms(block: Block, scatter: Scatter) -> NDArray[np.float64]:
    groups = int(scatter.group.max(initial=0)) + 1
    pairs, term = np.unique(row_of_entry(block) * groups + scatter.group[block.indices], return_inverse=True)
    squares = block.data**2
    variance = np.bincount(term, squares, len(pairs))
    entry_dof = scatter.dof[block.indices]
    dof = np.zeros(len(pairs))
    np.maximum.at(dof, term, entry_dof)
    inverse = variance**2 / dof
    if scatter.residuals:
        runs_less_one = np.maximum(np.bincount(term, minlength=len(pairs)) - 1, 1)
        # More runs than any one point has: the repeats visited the points in varying sets. The fourth
        # powers of normal residuals then estimate the same sum (exactly so for two or three repeats).
        fourth = squares**2 * (entry_dof + 1) * (entry_dof + 2) / (3 * entry_dof**2)
        irregular = np.clip(np.bincount(term, fourth, len(pairs)), variance**2 / runs_less_one, inverse)
        inverse = np.where(runs_less_one <= dof, variance**2 / runs_less_one, irregular)
    return np.bincount(pairs // groups, inverse, block.shape[0]).astype(float)
