"""The inputs of a model as uncertain values, with their correlations."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from wake_uq.study.equations.schema import Model, Quantity
from wake_uq.uncertainty.precision import PrecisionOf
from wake_uq.uncertainty.source import LIMIT_OVER_STANDARD, Source, correlate
from wake_uq.uncertainty.uncertain import Uncertain


@dataclass(frozen=True)
class Estimate:
    """An input's value and standard uncertainty. An exact one has no source."""

    declared: Quantity
    value: float
    u: float
    source: Source | None

    def uncertain(self) -> Uncertain:
        return self.value + self.source.errors(self.u) if self.source else Uncertain.exact(self.value)

    def entry(self) -> dict[str, Any]:
        """The input in summary.json."""
        source = self.source
        return {
            "value": self.value,
            "standard_uncertainty": self.u,
            "kind": source.kind if source else "exact",
            "distribution": source.distribution if source else None,
            "dof": source.dof if source and math.isfinite(source.dof) else None,
        } | self.declared.model_dump(include={"limit", "samples", "unit", "note"})


def estimates(model: Model, identity: str) -> dict[str, Estimate]:
    independent = [_source(name, x, identity) for name, x in model.input.items() if not x.is_exact]
    sources = {source.name: source for source in correlate(independent, correlated_pairs(model))}
    return {
        name: Estimate(x, *_value_and_u(x, model.uncertainty.precision_of), sources.get(name))
        for name, x in model.input.items()
    }


def correlated_pairs(model: Model) -> list[tuple[str, str, float]]:
    return [
        (a, b, _sample_correlation(model.input[a], model.input[b]) if declared.r is None else declared.r)
        for declared in model.correlation
        for a, b in combinations(declared.between, 2)
    ]


def gradients(values: Iterable[Uncertain], sources: Sequence[Source]) -> np.ndarray:
    """A row for each value: its change for one standard uncertainty of each source."""
    return np.array([[x.blocks[s].sum() if s in x.blocks else 0.0 for s in sources] for x in values], float)


def correlation_matrix(values: Sequence[Uncertain]) -> np.ndarray:
    """The correlation coefficients of single numbers; NaN for one that has no uncertainty."""
    sources = list(dict.fromkeys(source for x in values for source in x.blocks))
    between = np.eye(len(sources))
    for row, source in enumerate(sources):
        if joint := source.joint:
            coefficients = dict(zip(joint.members, joint.matrix[joint.members.index(source)], strict=True))
            between[row] = [coefficients.get(other, 0.0) for other in sources]
    scaled = gradients(values, sources) / np.array([[x.u.item() or np.nan] for x in values])
    matrix = (scaled @ between @ scaled.T).clip(-1, 1)
    return matrix if sources else np.full_like(matrix, np.nan)


def _source(name: str, quantity: Quantity, identity: str) -> Source:
    return Source(
        name,
        kind="precision" if quantity.is_precision else "bias",
        distribution=quantity.distribution or ("t" if quantity.is_precision else "normal"),
        dof=len(quantity.samples) - 1 if quantity.samples else quantity.dof,
        identity=f"{identity}/{name}",
    )


def _value_and_u(quantity: Quantity, of: PrecisionOf) -> tuple[float, float]:
    if samples := quantity.samples:
        variances = {"mean": 1 / len(samples), "single": 1, "prediction": 1 + 1 / len(samples)}[of]
        return statistics.mean(samples), statistics.stdev(samples) * math.sqrt(variances)
    value = quantity.value or 0.0
    if quantity.limit is None:
        return value, quantity.u or 0.0
    return value, quantity.limit / LIMIT_OVER_STANDARD[quantity.distribution or "normal"]


def _sample_correlation(first: Quantity, second: Quantity) -> float:
    """GUM 5.2.3. Samples that do not vary are correlated with nothing."""
    samples = np.array([first.samples, second.samples])
    # Scaling by a power of two loses no digit, and keeps the squares in range.
    samples = np.ldexp(samples, -np.frexp(abs(samples).max(axis=1, keepdims=True))[1])
    return float(np.corrcoef(samples)[0, 1]) if np.ptp(samples, axis=1).all() else 0.0
