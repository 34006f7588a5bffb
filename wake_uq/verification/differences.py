"""Where the numbers of a stored file differ from recomputed ones by more than two machines would."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

OF_UNCERTAINTY = 1e-3
"""A number that has a U may differ by this part of it, far below the two digits that U is quoted to."""
OF_SIZE = 1e-5
"""Any other number may differ by this part of its size, or of the largest in its column."""
_ROUNDING_NOISE = 1e-10

# Records, and what follows from numbers that are compared but can jump with their last digit.
_PASSED_OVER = ("provenance", "inputs", "format", "least_certain", "advice")
_DERIVED = ("dof", "share")
_IN_UNITS_OF_U = (
    *("value", "bias", "precision", "uncertainty", "standard_uncertainty", "contribution"),
    *("mean", "interval", "linear_interval"),
)
# Other text is wording, which may change with the version or hold a file's path.
_VERDICTS = ("status", "verdict", "kind", "method")


@dataclass(frozen=True)
class Difference:
    """The largest difference of one number or column. `count` says how many of a column's rows differ."""

    where: str
    stored: Any
    recomputed: Any
    uncertainty: float = np.nan
    count: int = 1

    @property
    def ratio(self) -> float:
        """The difference over U; NaN where either is lacking."""
        numbers = _is_number(self.stored) and _is_number(self.recomputed) and self.uncertainty > 0
        return float(abs(self.recomputed - self.stored) / self.uncertainty) if numbers else np.nan

    def __str__(self) -> str:
        text = f"{self.where}: stored {_shown(self.stored)}, recomputed {_shown(self.recomputed)}"
        if np.isfinite(self.ratio):
            text += f", a difference of {float(f'{self.ratio:.2g}'):g} times U = {self.uncertainty:.2g}"
        return text + (f" (the largest of {self.count} rows that differ)" if self.count > 1 else "")


def summary_differences(name: str, stored: Any, recomputed: Any) -> Iterator[Difference]:
    """Keys that only a later version writes are no difference."""
    fresh = {path: rest for path, *rest in _leaves(recomputed)}
    old = {path: rest for path, *rest in _leaves(stored)}
    new_sources = {path: [0.0, np.nan] for path in fresh if path[-1:] == ("contribution",) and path not in old}
    for path, (value, limit) in (old | new_sources).items():
        absent = [0.0 if path[-1:] == ("contribution",) else None, np.nan]
        again, new_limit = fresh.get(path, absent)
        limit = new_limit if new_limit > 0 else limit
        if _is_number(value) and _is_number(again):
            same = abs(value - again) <= _allowance(limit, max(abs(value), abs(again)))
        else:
            same = value == again
        if not same:
            yield Difference(f"{name}, {'.'.join(path)}", value, again, limit)


def table_differences(name: str, stored: pd.DataFrame, recomputed: pd.DataFrame) -> Iterator[Difference]:
    if all({"source", "contribution"} <= set(table) for table in (stored, recomputed)):
        stored, recomputed = _by_source(stored, recomputed)
    if len(stored) != len(recomputed):
        yield Difference(f"{name}, number of rows", len(stored), len(recomputed))
        return
    for column in stored.columns.intersection(recomputed.columns):
        if column.endswith(_DERIVED) or not pd.api.types.is_numeric_dtype(recomputed[column]):
            continue
        old = pd.to_numeric(stored[column], errors="coerce").to_numpy(float)
        new, limit = recomputed[column].to_numpy(float), _uncertainty_of(column, recomputed)
        allowed = _allowance(limit, np.max(abs(new), where=np.isfinite(new), initial=0))
        with np.errstate(invalid="ignore"):
            excess = np.where((old == new) | (np.isnan(old) & np.isnan(new)), 0, abs(old - new) / allowed)
        excess = np.nan_to_num(excess, nan=np.inf)
        if differing := int((excess > 1).sum()):
            row = int(excess.argmax())
            label = stored.index[row]
            place = f"of {label[-1]}" if isinstance(label, tuple) else f"in row {row + 2}"
            yield Difference(f"{name}, {column} {place}", old[row], new[row], limit[row], differing)


def _allowance(uncertainty: Any, size: float) -> Any:
    return np.where(uncertainty > 0, OF_UNCERTAINTY * uncertainty, OF_SIZE * size) + _ROUNDING_NOISE * max(size, 1)


def _uncertainty_of(column: str, table: pd.DataFrame) -> np.ndarray:
    """That of vx serves vx_bias and vx_mc_mean too."""
    while column:
        if f"{column}_uncertainty" in table:
            return np.asarray(table[f"{column}_uncertainty"], float)
        column = column.rpartition("_")[0]
    return np.full(len(table), np.nan)


def _by_source(*budgets: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Two budgets with the same rows: a source that one of them lacks contributes nothing there."""
    keys = [key for key in budgets[1].loc[:, :"source"] if key in budgets[0]]
    sums = [b.round(dict.fromkeys(keys, 9)).fillna(dict.fromkeys(keys, -1)).groupby(keys).contribution for b in budgets]
    old, new = sums[0].sum().align(sums[1].sum(), fill_value=0)
    total = (new**2).groupby(level=keys[:-1]).transform("sum") ** 0.5
    return old.to_frame(), new.to_frame().assign(contribution_uncertainty=total)


def _leaves(
    item: Any, path: tuple[str, ...] = (), limit: float = np.nan, key: str = ""
) -> Iterator[tuple[tuple[str, ...], Any, float]]:
    """Each number and verdict with its path, and the U of the entry that it belongs to."""
    if isinstance(item, dict):
        limit = item["uncertainty"] if _is_number(item.get("uncertainty")) else limit
        for name, value in item.items():
            if name not in _PASSED_OVER and not (name.endswith(_DERIVED) and not isinstance(value, dict)):
                yield from _leaves(value, (*path, name), limit, name)
    elif isinstance(item, list):
        seen: Counter[str] = Counter()
        for value in item:
            name = str(value.get("source") or value.get("rule") or "") if isinstance(value, dict) else ""
            seen[name] += 1
            yield from _leaves(
                value, (*path, name if name and seen[name] == 1 else f"{name}[{seen[name]}]"), limit, key
            )
    elif not isinstance(item, str) or (key in _VERDICTS and "budget" not in " ".join(path)):
        yield path, item, limit if key in _IN_UNITS_OF_U else np.nan


def _is_number(item: Any) -> bool:
    return (
        isinstance(item, int | float)
        and not isinstance(item, bool)
        and not (isinstance(item, float) and math.isnan(item))
    )


def _shown(item: Any) -> str:
    if _is_number(item):
        return f"{item:.7g}"
    return "nothing" if item is None or isinstance(item, float) else str(item)
