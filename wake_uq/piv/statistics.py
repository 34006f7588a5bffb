"""Mean flow and Reynolds stresses of one series of vector maps, with their sampling errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wake_uq.piv.autocorrelation import Timing, independent_nodes
from wake_uq.piv.moments import Moments, batch_of, factors, quantities
from wake_uq.piv.sampling_errors import sampling_errors
from wake_uq.uncertainty.source import student_t
from wake_uq.uncertainty.uncertain import Uncertain

# Fewer independent samples than these say nothing of the precision.
_FEWEST_FOR_MEAN, _FEWEST_FOR_STRESS = 2, 4
_ROUNDING = 1e-12


@dataclass(frozen=True)
class _Precision:
    """Arrays over [quantity, node]; `standard` is NaN where it cannot be assessed."""

    standard: np.ndarray
    dof: np.ndarray
    effective_count: np.ndarray


class Statistics:
    """Arrays run over the nodes, row by row, in the maps' own units and axes.

    `runs` are the lengths of the carriage runs, which include the places of `skipped` maps.
    """

    def __init__(
        self,
        moments: Moments,
        tallies: dict[str, np.ndarray],
        shape: tuple[int, int],
        runs: Sequence[int],
        skipped: int = 0,
    ) -> None:
        self.maps = sum(runs) - skipped
        self.tallies = tallies
        self._origin, self._sums, self._spans = moments.origin, moments.sums, moments.spans
        self._shape, self._runs = shape, runs
        self._components = len(moments.origin)
        self._batches = np.stack([sums for _, sums in sorted(moments.batches.items())])
        total = self._batches.sum(axis=0)
        self.count = total[0].astype(np.int64)
        self._estimates = self._estimate(total)
        self.values = dict(zip(quantities(self._components), self._estimates, strict=True))

    @property
    def effective_count(self) -> np.ndarray:
        """The independent samples that each node's mean is worth, for its most correlated component."""
        return self._precision.effective_count[: self._components].min(axis=0)

    def uncertain(self, nodes: np.ndarray, identity: str) -> dict[str, Uncertain]:
        """The values at `nodes` with their sampling errors. Use each `identity` for one call only."""
        errors = []
        for name, rows in (("means", slice(self._components)), ("stresses", slice(self._components, None))):
            parts = (self._residuals, self._precision.standard, self._precision.dof)
            residuals, standard, dof = (part[..., rows, :][..., nodes] for part in parts)
            errors += sampling_errors(residuals, standard, dof, self.count[nodes], f"{identity}/sampling/{name}")
        return {
            name: Uncertain(values[nodes], error.blocks)
            for (name, values), error in zip(self.values.items(), errors, strict=True)
        }

    def convergence(self) -> dict[str, Any]:
        """For each quantity, lists against "maps", at the median node; None where there is no figure.

        "precision" is the 95 % precision predicted for so many maps. "observed" is the departure from the
        final result that 95 % of the nodes keep within, and "expected" is what the prediction makes of that.
        """
        places = sum(self._runs)
        fractions = np.bincount(batch_of(np.arange(places), places)).cumsum() / places
        partial = np.stack([self._estimate(sums) for sums in self._batches.cumsum(axis=0)], axis=1)
        curves = {
            name: _convergence(partial[k] - self._estimates[k], fractions, standard, dof)
            for k, (name, standard, dof) in enumerate(
                zip(self.values, self._precision.standard, self._precision.dof, strict=True)
            )
        }
        return {"maps": np.rint(fractions * self.maps).astype(int).tolist(), "quantities": curves}

    def _estimate(self, sums: np.ndarray) -> np.ndarray:
        count, (a, b) = sums[0], factors(self._components)
        mean = sums[1 : 1 + self._components] / np.where(count > 0, count, np.nan)
        stress = (sums[1 + self._components :] - count * mean[a] * mean[b]) / np.where(count > 1, count - 1, np.nan)
        stress[a == b] = stress[a == b].clip(min=0)
        return np.vstack([self._origin + mean, stress])

    @cached_property
    def _residuals(self) -> np.ndarray:
        """How each batch departs from the whole, `[batch, quantity, node]`, scaled to unit length."""
        a, b = factors(self._components)
        average = self._sums.powers[0] / np.maximum(self.count, 1)
        residuals = self._batches[:, 1:] - self._batches[:, :1] * average
        residuals[:, self._components :] -= average[a] * residuals[:, b] + average[b] * residuals[:, a]
        length = np.linalg.norm(residuals, axis=0)
        return residuals / np.where(length > _ROUNDING * np.sqrt(self._sums.powers[1]), length, np.inf)

    @cached_property
    def _precision(self) -> _Precision:
        count, split = np.maximum(self.count, 2), self._components
        m1, m2, m3, m4 = self._sums.powers / np.maximum(self.count, 1)
        scatter = np.where(m2 - m1**2 > _ROUNDING * m2, m2 - m1**2, 0.0)
        timing = Timing(self.count, self._sums.pairs, self._spans, self._runs, self._shape)
        inflation = [
            timing.inflation(self._sums.changes[:, k], variance, independent_nodes(self._residuals[:, k]))
            for k, variance in enumerate(scatter * count / (count - 1))
        ]
        effective = self.count / np.array(inflation)
        fewest = np.where(np.arange(len(m1)) < split, _FEWEST_FOR_MEAN, _FEWEST_FOR_STRESS)[:, None]
        dof = np.where(effective >= fewest, effective - 1, np.nan)
        variance = np.vstack([scatter[:split], self._product_scatter(effective[split:])]) / dof
        # A variance estimated from heavy-tailed products is less sure than one from normal samples.
        fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        kurtosis = np.divide(fourth, scatter**2, out=np.zeros_like(fourth), where=scatter**2 > 0)
        dof[split:] = np.maximum(dof[split:] * 2 / np.maximum(kurtosis[split:] - 1, 2), 2)
        return _Precision(np.sqrt(variance), dof, effective)

    def _product_scatter(self, effective: np.ndarray) -> np.ndarray:
        """mean(a²b²) − ab² of the fluctuations, plus the term that not knowing their means adds at small counts."""
        a, b = factors(self._components)
        count = np.maximum(self.count, 1)
        (mean, product), (square, product_square) = (
            np.split(power / count, [self._components]) for power in self._sums.powers[:2]
        )
        by_a, by_b = self._sums.mixed / count
        fourth = product_square - 2 * (mean[b] * by_a + mean[a] * by_b) + 4 * mean[a] * mean[b] * product
        fourth += mean[b] ** 2 * square[a] + mean[a] ** 2 * square[b] - 3 * (mean[a] * mean[b]) ** 2
        covariance, variance = product - mean[a] * mean[b], square - mean**2
        unknown_mean = (variance[a] * variance[b] + covariance**2) / np.maximum(effective - 1, 1)
        return (fourth - covariance**2 + unknown_mean).clip(min=0)


def _convergence(
    departures: np.ndarray, fractions: np.ndarray, standard: np.ndarray, dof: np.ndarray
) -> dict[str, list[float | None]]:
    varied = standard > 0
    curves = np.full((3, len(fractions)), np.nan)
    if varied.any():
        typical, freedom = np.median(standard[varied]), np.median(dof[varied])
        partial_dof = (freedom + 1) * fractions - 1
        factor = np.where(partial_dof > 1 - 1e-9, student_t(partial_dof.clip(min=1)), np.nan)
        curves[0] = factor * typical / np.sqrt(fractions)
        curves[1] = student_t(freedom) * typical * np.sqrt(1 / fractions - 1)
        for step, scaled in enumerate(abs(departures[:, varied]) / standard[varied]):
            if np.isfinite(scaled).any():
                curves[2, step] = typical * np.nanquantile(scaled, 0.95)
    return {
        name: [None if np.isnan(value) else float(value) for value in curve]
        for name, curve in zip(("precision", "expected", "observed"), curves, strict=True)
    }
