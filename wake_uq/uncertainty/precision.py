"""The mean of repeat readings, with its precision."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wake_uq.uncertainty.source import Scatter, Source, square_root
from wake_uq.uncertainty.uncertain import Uncertain

PrecisionOf = Literal["mean", "single", "prediction"]
Pooling = Literal["unrepeated", "all", "none"]
Index = NDArray[np.intp]
Values = NDArray[np.float64]

# Sparse products drop zeros, but a run that hits the mean exactly still counts as a run.
_RUN_MARK = 1e-100


@dataclass(frozen=True)
class Sampling:
    """What raw samples tell of each reading: the covariance of its mean, and that estimate's dof."""

    covariance: Values
    dof: Values


@dataclass(frozen=True)
class Averaged:
    """Point means. `basis` says what each point's precision rests on."""

    means: list[Uncertain]
    repeats: Index
    basis: NDArray[np.str_]


def averaging_operator(point: Index, usable: NDArray[np.bool_], points: int) -> Any:
    """The sparse matrix that takes readings to the mean of the usable ones at each point."""
    rows = point[usable]
    weights = 1 / np.bincount(rows, minlength=points)[rows]
    return sparse.csr_array((weights, (rows, np.flatnonzero(usable))), shape=(points, len(point)))


def average_repeats(
    components: Sequence[Uncertain],
    point: Index,
    run: Index,
    *,
    points: int | None = None,
    of: PrecisionOf = "mean",
    pool: Pooling = "unrepeated",
    sampling: Sampling | None = None,
    identity: str | None = None,
) -> Averaged:
    """Average each component over the readings at each point, leaving out readings that hold a NaN.

    Precision rests on the point's own repeats, else on the scatter pooled from the repeated points,
    else on raw samples, and never on two of them. Readings of one `run` keep their covariance.
    """
    points = int(point.max(initial=-1)) + 1 if points is None else points
    identity = identity or uuid.uuid4().hex
    values = np.column_stack([x.value for x in components])
    usable = np.isfinite(values.sum(axis=1))
    operator = averaging_operator(point, usable, points)
    repeats = np.bincount(point[usable], minlength=points)
    data = _Readings(point[usable], run[usable], (values - (operator @ values)[point])[usable], repeats, of)

    basis = np.full(points, "not assessed")
    if sampling is not None:
        basis[point[usable & np.isfinite(sampling.dof)]] = "samples"
    if pool != "none" and (repeats > 1).any():
        basis[repeats > 0] = "pooled"
    if pool != "all":
        basis[repeats > 1] = "repeats"

    errors = []
    if (basis == "repeats").any():
        errors.append(_own_scatter(data, identity))
    if (basis == "pooled").any():
        errors.append(_pooled_scatter(data, (basis == "pooled")[data.point], identity))
    if sampling is not None and (basis == "samples").any():
        rows = np.flatnonzero(usable & (basis == "samples")[point])
        errors.append(_sample_scatter(data, point[rows], sampling.covariance[rows], sampling.dof[rows], identity))
    missing = np.where(repeats > 0, 0.0, np.nan)
    means = [sum((e[k] for e in errors), x.transform(operator) + missing) for k, x in enumerate(components)]
    return Averaged(means, repeats, basis)


class _Readings:
    """The usable readings, with their departures from their point's mean."""

    def __init__(self, point: Index, run: Index, residuals: Values, repeats: Index, of: PrecisionOf) -> None:
        self.point, self.residuals, self.points = point, residuals, len(repeats)
        self.repeats = repeats[point]
        self.repeated = self.repeats > 1
        self.run = _separate_revisits(point, run)
        self.runs = int(self.run.max(initial=-1)) + 1
        # From the scatter of the mean to that of one test, or of one further test about the mean.
        self.widening = np.sqrt({"mean": np.ones(len(repeats)), "single": repeats, "prediction": repeats + 1}[of])

    def weights(self, data: Values, point: Index, variable: Index, size: int) -> Any:
        return sparse.csr_array((data * self.widening[point], (point, variable)), shape=(self.points, size))


def _separate_revisits(point: Index, run: Index) -> Index:
    """A run that comes back to a point (0° and 360°) gives a further repeat, so it counts as two."""
    order = np.lexsort((point, run))
    position = np.arange(len(order))
    first = np.r_[True, (np.diff(run[order]) != 0) | (np.diff(point[order]) != 0)][: len(order)]
    visit = np.empty_like(position)
    visit[order] = position - np.maximum.accumulate(np.where(first, position, 0))
    return np.unique(run * (visit.max(initial=0) + 1) + visit, return_inverse=True)[1]


def _own_scatter(data: _Readings, identity: str) -> list[Uncertain]:
    """One variable per run, weighted by that run's residuals: the sample covariance in factored form."""
    point, run, repeats = (x[data.repeated] for x in (data.point, data.run, data.repeats))
    nodes = data.runs + data.points
    links = sparse.csr_array((np.ones(len(run)), (run, data.runs + point)), shape=(nodes, nodes))
    group = connected_components(links, directed=False)[1][: data.runs].astype(np.intp)
    dof = np.ones(data.runs)
    np.maximum.at(dof, run, repeats - 1)
    source = Source(
        "repeat scatter",
        data.runs,
        "precision",
        scatter=Scatter(group, dof, True),
        identity=f"{identity}/repeats",
    )
    scaled = data.residuals[data.repeated] / np.sqrt(repeats * (repeats - 1))[:, None]
    scaled[scaled == 0] = _RUN_MARK
    return [source.combined(data.weights(column, point, run, data.runs)) for column in scaled.T]


def _pooled_scatter(data: _Readings, wanted: NDArray[np.bool_], identity: str) -> list[Uncertain]:
    """The pooled covariance, split into a part that a run's readings share and a part of their own."""
    shared, own, dof = _pooled_covariance(data)
    point, count, width = data.point[wanted], int(wanted.sum()), len(own)
    size = (data.runs + count) * width
    source = Source("pooled scatter", size, "precision", dof=dof, identity=f"{identity}/pooled")
    owners = np.column_stack([data.run[wanted], data.runs + np.arange(count)])
    variable = (owners[:, :, None] * width + np.arange(width)).ravel()
    factors = np.hstack([square_root(shared), square_root(own)]) + _RUN_MARK
    rows, share = np.repeat(point, 2 * width), 1 / data.repeats[wanted]
    return [source.combined(data.weights(np.outer(share, f).ravel(), rows, variable, size)) for f in factors]


def _pooled_covariance(data: _Readings) -> tuple[Values, Values, float]:
    residuals, run, repeats = (x[data.repeated] for x in (data.residuals, data.run, data.repeats))
    freedom = 1 - 1 / repeats
    dof = float(freedom.sum())
    squares = residuals.T @ residuals
    total = squares / dof
    run_sums = np.column_stack([np.bincount(run, column) for column in residuals.T])
    pairs = float((np.bincount(run, np.sqrt(freedom)) ** 2).sum()) - dof
    if pairs < 1e-6 or not total.any():
        return np.zeros_like(total), total, round(dof)
    # The shared fraction along each principal direction lies between none and all.
    root = square_root(total)
    inverse = np.linalg.pinv(root, hermitian=True)
    fraction, axes = np.linalg.eigh(inverse @ (run_sums.T @ run_sums - squares) @ inverse / pairs)
    shared = root @ (axes * fraction.clip(0, 1)) @ axes.T @ root
    correlation = np.trace(shared) / np.trace(total)
    return shared, total - shared, max(1.0, dof / (1 + pairs / dof * correlation**2))


def _sample_scatter(data: _Readings, point: Index, covariance: Values, dof: Values, identity: str) -> list[Uncertain]:
    count, width, _ = covariance.shape
    scatter = Scatter(np.repeat(np.arange(count), width), np.repeat(dof, width))
    source = Source("sample scatter", count * width, "precision", scatter=scatter, identity=f"{identity}/samples")
    factors = square_root(covariance) + _RUN_MARK
    rows, variable = np.repeat(point, width), np.arange(source.size)
    return [source.combined(data.weights(factors[:, k].ravel(), rows, variable, source.size)) for k in range(width)]
