"""Intervals laid out as the columns and entries of the output files."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.uncertainty.interval import Interval

SUMMARY_NUMBERS = (
    "value",
    "bias",
    "precision",
    "uncertainty",
    "standard_uncertainty",
    "dof",
    "precision_dof",
)


def interval_columns(intervals: Mapping[str, Interval]) -> dict[str, np.ndarray]:
    columns = {}
    for name, interval in intervals.items():
        columns[name] = interval.value
        columns |= {f"{name}_{part}": getattr(interval, part) for part in ("bias", "precision")}
        unassessed = np.isnan(interval.bias) & np.isnan(interval.precision)
        columns[f"{name}_uncertainty"] = np.where(unassessed, np.nan, interval.uncertainty)
        columns[f"{name}_dof"] = interval.coverage_dof
    return columns


def budget_frame(rows: pd.DataFrame, intervals: Mapping[str, Interval], label: str = "component") -> pd.DataFrame:
    """A line for every row, quantity and source. Rows without a value have none."""
    lines = [(name, interval, line) for name, interval in intervals.items() for line in interval.budget]
    if not lines:
        return rows.iloc[:0].assign(**{label: "", "source": "", "kind": "", "contribution": 0.0, "share": 0.0})
    share = np.column_stack([interval.share(line) for _, interval, line in lines])
    row, column = np.nonzero(np.column_stack([~np.isnan(interval.value) for _, interval, _ in lines]))
    texts = np.array([(name, line.source, line.kind) for name, _, line in lines], object)[column]
    contribution = np.column_stack([line.contribution for _, _, line in lines])
    columns = dict(zip((label, "source", "kind"), texts.T, strict=True))
    columns |= {"contribution": contribution[row, column], "share": share[row, column]}
    return rows.iloc[row].reset_index(drop=True).assign(**columns)


def summary_entry(interval: Interval | None) -> dict[str, Any]:
    """One number's entry in summary.json. What was not assessed, and an infinite dof, is None."""
    if interval is None or np.isnan(interval.value[0]):
        return dict.fromkeys(SUMMARY_NUMBERS) | {"budget": []}
    numbers = {name: _number(getattr(interval, name)[0]) for name in SUMMARY_NUMBERS}
    return numbers | {"budget": typical_budget(interval)}


def typical_budget(interval: Interval) -> list[dict[str, Any]]:
    """Root-mean-square contributions over the points that have a value, largest first."""
    known = ~np.isnan(interval.standard_uncertainty)
    if not known.any():
        return []
    total = np.sum(interval.standard_uncertainty[known] ** 2)
    lines = [
        {
            "source": line.source,
            "kind": line.kind,
            "contribution": _number(np.sqrt(np.mean(line.contribution[known] ** 2))),
            "share": float(np.sum(line.variance[known]) / total) if total else 0.0,
        }
        for line in interval.budget
    ]
    return sorted(lines, key=lambda line: -(line["contribution"] or 0))


def _number(value: float) -> Any:
    return float(value) if np.isfinite(value) else None


def range_entry(interval: Interval, rows: np.ndarray | bool = True) -> dict[str, Any]:
    """A field at a glance: its dynamic range, mean B and P over its points, and U from those two.

    The shares are of U², and `uncertainty_percent` is of the range.
    """
    known = np.isfinite(interval.uncertainty) & rows
    span = np.ptp(interval.value[known]) if known.any() else np.nan
    assessed = (x[known & np.isfinite(x)] for x in (interval.bias, interval.precision))
    bias, precision = (x.mean() if len(x) else np.nan for x in assessed)
    total = np.hypot(*np.nan_to_num([bias, precision])) if np.isfinite([bias, precision]).any() else np.nan
    with np.errstate(all="ignore"):
        numbers = {
            "range": span,
            "bias": bias,
            "bias_share": np.divide(bias, total) ** 2,
            "precision": precision,
            "precision_share": np.divide(precision, total) ** 2,
            "uncertainty": total,
            "uncertainty_percent": 100 * np.divide(total, span),
        }
    return {name: _number(x) for name, x in numbers.items()}
