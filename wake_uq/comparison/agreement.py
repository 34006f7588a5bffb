"""Whether a difference lies within its uncertainty, at each point and over a whole field."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import chdtrc

from wake_uq.uncertainty.interval import Interval
from wake_uq.uncertainty.source import square_root
from wake_uq.uncertainty.uncertain import Uncertain

SIGNIFICANCE = 0.05
_NORMAL_95 = 1.959964
# Differences this small, relative to the values, are floating-point rounding.
_ROUNDING = 1e-12
_EXACT_COLUMNS, _SIGN_VECTORS = 256, 16


@dataclass(frozen=True)
class Agreement:
    """Over the `points` that can be judged. Levels are in per cent of the mean dynamic range.

    `p_value` is the chance of so large a mean of (D / U_D)² if the stated errors were all there is. The
    field's errors are correlated, so it holds only as much evidence as `independent_points` would.
    `unaccounted_bias` is the rms of D that the stated errors do not explain.
    """

    points: int = 0
    agreeing: int | None = None
    share_agreeing: float = np.nan
    mean_difference: float = np.nan
    mean_abs_difference: float = np.nan
    rms_difference: float = np.nan
    mean_uncertainty: float = np.nan
    dynamic_range: float = np.nan
    uncertainty_level: float = np.nan
    difference_level: float = np.nan
    unaccounted_bias: float = np.nan
    independent_points: float = np.nan
    p_value: float = np.nan
    p_value_if_independent: float = np.nan
    verdict: str = "not assessed"


def agrees(difference: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """1 or 0 at each point, and NaN where it cannot be judged."""
    return np.where(np.isnan(difference + limit), np.nan, abs(difference) <= limit + _ROUNDING)


def level(amount: float, dynamic_range: float) -> float:
    return 100 * amount / dynamic_range if dynamic_range > 0 else np.nan


def agreement(difference: Uncertain, interval: Interval, limit: np.ndarray, dynamic_range: float) -> Agreement:
    """`limit` is U_D, NaN where no uncertainty is stated; `interval` is that of `difference`."""
    judged = np.isfinite(difference.value + limit)
    rows = judged if judged.any() else np.isfinite(difference.value)
    d, limits = difference.value[rows], limit[rows]
    if not len(d):
        return Agreement()
    agreeing = int(agrees(d, limits).sum()) if judged.any() else None
    independent = p_value = p_independent = np.nan
    if judged.any():
        # Scaling by U_D, not by the standard uncertainty, keeps the allowance for few repeats.
        squares = float(np.mean((_NORMAL_95 * d / (limits + _ROUNDING)) ** 2 * (abs(d) > _ROUNDING)))
        independent = _independent_points(difference, interval.standard_uncertainty, judged)
        p_value, p_independent = (float(chdtrc(n, n * squares)) for n in (independent, len(d)))
    unexplained = np.mean(d**2) - np.mean(interval.standard_uncertainty[rows] ** 2) if judged.any() else np.nan
    return Agreement(
        points=len(d),
        agreeing=agreeing,
        share_agreeing=np.nan if agreeing is None else agreeing / len(d),
        mean_difference=float(d.mean()),
        mean_abs_difference=float(abs(d).mean()),
        rms_difference=float(np.sqrt(np.mean(d**2))),
        mean_uncertainty=float(limits.mean()),
        dynamic_range=dynamic_range,
        uncertainty_level=level(float(limits.mean()), dynamic_range),
        difference_level=level(float(abs(d).mean()), dynamic_range),
        unaccounted_bias=float(np.sqrt(np.maximum(unexplained, 0.0))),
        independent_points=independent,
        p_value=p_value,
        p_value_if_independent=p_independent,
        verdict=verdict([p_value]),
    )


def verdict(p_values: list[float]) -> str:
    """One verdict on several tests, which together err no more often than one."""
    known = [p for p in p_values if not np.isnan(p)]
    if not known:
        return "not assessed"
    return "different" if min(known) < SIGNIFICANCE / len(known) else "agree"


def _independent_points(difference: Uncertain, standard: np.ndarray, judged: np.ndarray) -> float:
    """n² / Σ r² over all pairs of points: the degrees of freedom of the mean of squared standardised errors.

    The sum is the mean of |R p|² over random sign vectors p, so the matrix R of correlations is never formed.
    """
    rows = np.flatnonzero(judged & (standard > 0))
    if len(rows) < 2:
        return 1.0
    parts = []
    for source, block in difference.blocks.items():
        if not source.joint:
            parts.append(block[rows])
        elif source == next(member for member in source.joint.members if member in difference.blocks):
            present = [(k, m) for k, m in enumerate(source.joint.members) if m in difference.blocks]
            parts += [
                sum(w[k] * difference.blocks[m][rows] for k, m in present) for w in square_root(source.joint.matrix)
            ]
    factor = sparse.diags_array(1 / standard[rows]) @ sparse.hstack(parts, format="csr")
    # Columns that reach many points would make the estimate noisy, so their part of the sum is exact.
    columns = factor.tocsc()
    order = np.argsort(-np.asarray(columns.multiply(columns).sum(axis=0)).ravel())
    wide, rest = columns[:, order[:_EXACT_COLUMNS]], columns[:, order[_EXACT_COLUMNS:]]
    total = (wide.T @ wide).power(2).sum() + 2 * (wide.T @ rest).power(2).sum()
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (len(rows), _SIGN_VECTORS))
    total += np.sum((rest @ (rest.T @ signs)) ** 2) / signs.shape[1]
    return float(np.clip(len(rows) ** 2 / total, 1, len(rows)))
