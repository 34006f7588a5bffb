"""Sampling errors as a precision source that keeps their correlation between nodes and between quantities."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from wake_uq.uncertainty.source import Scatter, Source
from wake_uq.uncertainty.uncertain import Uncertain

_AMPLE_COUNT = 12
# A weight that adds no variance, but tells which degrees of freedom a value has.
_MARK = 1e-100


def sampling_errors(
    residuals: np.ndarray, standard: np.ndarray, dof: np.ndarray, count: np.ndarray, identity: str
) -> list[Uncertain]:
    """Errors of zero value for each quantity, from `standard[quantity, node]`, which is NaN where not assessed.

    There is one variable per batch of maps, weighted by `residuals[batch, quantity, node]` of unit length.
    A node with far fewer samples than the rest has variables of its own, so it lends them no certainty.
    """
    assessed = np.isfinite(standard)
    if not assessed.any():
        return [Uncertain.exact(np.zeros(standard.shape[1])) for _ in standard]
    batches = len(residuals)
    quantity, node = np.nonzero(assessed)
    freedom = np.floor(dof[assessed] + 1e-9)
    weights = residuals[:, quantity, node].T * standard[assessed][:, None]
    # All samples in one batch leave no residual.
    unresolved = ~weights.any(axis=1) & (standard[assessed] > 0)
    weights[unresolved, quantity[unresolved] % batches] = standard[assessed][unresolved]

    scarce = count[node] < min(_AMPLE_COUNT, np.median(count[node]) / 2)
    apart = np.unique(node[unresolved | scarce])
    group = np.where(np.isin(node, apart), 1 + np.searchsorted(apart, node), 0)
    scatter, mark = _scatter(group, freedom, batches)
    source = Source("sampling", len(scatter.group), "precision", scatter=scatter, identity=identity)
    # Unequal marks, so that they do not cancel in a difference.
    weights = np.column_stack([weights, _MARK * np.random.default_rng(0).uniform(1, 2, len(node))])
    variables = np.column_stack([group[:, None] * batches + np.arange(batches), mark])
    errors = []
    for rows in (quantity == k for k in range(len(standard))):
        places = np.repeat(node[rows], batches + 1), variables[rows].ravel()
        errors.append(
            source.combined(sparse.csr_array((weights[rows].ravel(), places), (standard.shape[1], source.size)))
        )
    return errors


def _scatter(group: np.ndarray, freedom: np.ndarray, batches: int) -> tuple[Scatter, np.ndarray]:
    """Each group's batch variables, then a variable for each dof in it; and which of those marks each value.

    A term takes the largest dof among its variables, so the batch variables have their group's smallest.
    """
    smallest = np.full(group.max() + 1, freedom.max())
    np.minimum.at(smallest, group, freedom)
    span = int(freedom.max()) + 1
    levels, level = np.unique(group * span + freedom.astype(np.intp), return_inverse=True)
    groups = np.r_[np.repeat(np.arange(len(smallest)), batches), levels // span]
    return Scatter(groups, np.r_[np.repeat(smallest, batches), levels % span]), len(smallest) * batches + level
