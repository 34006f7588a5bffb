"""From sensitivities to a 95 % interval and its budget."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from wake_uq.uncertainty.freedom import inverse_dof_terms
from wake_uq.uncertainty.source import Source, student_t
from wake_uq.uncertainty.uncertain import Uncertain

Rule = Literal["t", "large-sample", "gum"]
Values = NDArray[np.float64]


@dataclass(frozen=True)
class BudgetLine:
    """One source at every point. `contribution` is at 95 %; a cross term has none (NaN)."""

    source: str
    kind: str
    contribution: Values
    variance: Values


@dataclass(frozen=True)
class Interval:
    """The uncertainty of every point, as 1-D arrays. NaN means not assessed.

    `dof` belongs to the standard uncertainty, `precision_dof` to its precision part, and
    `coverage_dof` is whichever of the two the rule takes its coverage factor from.
    """

    value: Values
    bias: Values
    precision: Values
    uncertainty: Values
    standard_uncertainty: Values
    dof: Values
    precision_dof: Values
    coverage_dof: Values
    budget: list[BudgetLine]

    def share(self, line: BudgetLine) -> Values:
        """The line's fraction of the variance."""
        with np.errstate(all="ignore"):
            return np.where(self.standard_uncertainty == 0, 0.0, line.variance / self.standard_uncertainty**2)


def assess(x: Uncertain, rule: Rule = "t") -> Interval:
    """B, P and U = √(B² + P²) of each point.

    t: B is twice its standard uncertainty, and P takes Student's t for its own degrees of freedom.
    large-sample: the factor is 2 throughout. gum: one t factor, by Welch-Satterthwaite, for both.
    """
    value = x.value.ravel()
    terms = list(x.variance_terms())
    variance = {kind: _total([v for a, _, v in terms if a.kind == kind], value) for kind in _KINDS}
    total = variance["bias"] + variance["precision"]
    inverse = inverse_dof_terms(x, terms)
    dof = _dof(total, inverse["bias"] + inverse["precision"])
    has_bias = any(source.kind == "bias" for source in x.blocks)
    has_precision = _rests_on_scatter(x)
    precision_dof = _only(has_precision, _dof(variance["precision"], inverse["precision"]))

    common: Any = None
    if rule != "t":
        common = student_t(dof) if rule == "gum" else 2.0
    for_precision = common
    if common is None and has_precision.any():
        for_precision = student_t(np.where(has_precision, precision_dof, np.inf))

    def factor(source: Source) -> Any:
        if source.kind == "precision":
            return 2.0 if for_precision is None else for_precision
        return source.coverage if common is None else common

    expanded = [factor(a) * factor(b) * v for a, b, v in terms]
    squared = {
        kind: _total([e for (a, _, _), e in zip(terms, expanded, strict=True) if a.kind == kind], value)
        for kind in _KINDS
    }
    known = ~np.isnan(value)
    return Interval(
        value=value,
        bias=_only(known & has_bias, np.sqrt(squared["bias"])),
        precision=_only(known & has_precision, np.sqrt(squared["precision"])),
        uncertainty=_only(known, np.sqrt(squared["bias"] + squared["precision"])),
        standard_uncertainty=_only(known, np.sqrt(total)),
        dof=_only(known, dof),
        precision_dof=_only(known, precision_dof),
        coverage_dof=_only(known, dof if rule == "gum" else precision_dof),
        budget=_budget(terms, expanded, known),
    )


_KINDS = ("bias", "precision")


def _budget(
    terms: list[tuple[Source, Source, Values]], expanded: list[Values], known: NDArray[np.bool_]
) -> list[BudgetLine]:
    """Sources of one name, such as each probe's calibration, make one line."""
    sums: dict[tuple[str, str], tuple[Values, Values]] = {}
    for (first, second, variance), square in zip(terms, expanded, strict=True):
        key: tuple[str, str] = first.name, first.kind
        if first != second:
            key = f"correlation of {first.name} and {second.name}", "correlation"
            if first.name == second.name:
                key = first.name, first.kind
        sums[key] = (sums[key][0] + square, sums[key][1] + variance) if key in sums else (square, variance)
    return [
        BudgetLine(name, kind, _only(known & (kind != "correlation"), np.sqrt(_cleaned(square))), _only(known, v))
        for (name, kind), (square, v) in sums.items()
    ]


def _rests_on_scatter(x: Uncertain) -> NDArray[np.bool_]:
    touched = np.zeros(x.value.size, bool)
    for source, block in x.blocks.items():
        if source.kind == "precision":
            touched |= block.indptr[1:] > block.indptr[:-1]
    return touched


def _total(parts: list[Values], like: Values) -> Values:
    total = np.zeros(like.shape)
    for part in parts:
        total += part
    return _cleaned(total) if parts else total


def _cleaned(variance: Values) -> Values:
    """Zero for what only rounding, or the mark that a run leaves in `precision`, made other than zero."""
    if variance.min(initial=1.0) >= 1e-150:
        return variance
    return np.where(variance < 1e-150, 0.0, variance)


def _dof(variance: Values, inverse_terms: Any) -> Values:
    if np.ndim(inverse_terms) == 0:
        return np.full(variance.shape, np.inf)
    with np.errstate(all="ignore"):
        dof = np.where((inverse_terms > 0) & (variance > 0), variance**2 / inverse_terms, np.inf)
    # Three repeats have 2 degrees of freedom, not 1.9999999999999996.
    return np.where(dof < 1e6, np.minimum(dof, 1e6).round(9), dof)


def _only(where: NDArray[np.bool_], values: Values) -> Values:
    if where.all():
        return values
    return np.where(where, values, np.nan) if where.any() else np.full(where.shape, np.nan)


def large_sample_warning(rule: Rule, intervals: Iterable[Interval]) -> list[str]:
    """A warning if the factor 2 is applied to fewer than ten repeats, with the coverage it then gives."""
    from scipy.special import stdtr

    fewest = min((np.nanmin(i.precision_dof, initial=np.inf) for i in intervals), default=np.inf)
    if rule != "large-sample" or fewest >= 9:
        return []
    return [
        f"The large-sample rule takes t = 2, but with {fewest + 1:.0f} repeats that covers only "
        f'{100 * (2 * stdtr(fewest, 2.0) - 1):.0f} % of the precision error, not 95 %. Choose rule = "t".'
    ]
