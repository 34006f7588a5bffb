"""The result of a study: uncertain values, and the tables made from them."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.study.analysis import monte_carlo_warnings
from wake_uq.study.tabulation import budget_frame, interval_columns, range_entry, summary_entry, typical_budget
from wake_uq.uncertainty.interval import Interval, Rule, assess, large_sample_warning
from wake_uq.uncertainty.uncertain import Uncertain

SUMMARY_FORMAT = 1
BIAS_ONLY = "U is bias only: precision was not assessed."
_HARMONIC_KEYS = ["r_over_R", "radius", "component", "harmonic"]


@dataclass(frozen=True)
class Headline:
    """One number for the whole survey. Without a value it was not assessed, and `flags` say why."""

    label: str
    value: Uncertain | None
    flags: list[str] = field(default_factory=list)
    further: dict[str, Any] = field(default_factory=dict)

    def entry(self, rule: Rule) -> dict[str, Any]:
        """The number in summary.json, with the `further` keys."""
        entry = summary_entry(None if self.value is None else assess(self.value, rule))
        bias_only = bool(entry["uncertainty"]) and entry["precision"] is None
        flags = self.flags + ([BIAS_ONLY] if bias_only else [])
        return {"label": self.label} | entry | {"flags": flags} | self.further


@dataclass(frozen=True)
class HarmonicTable:
    rows: pd.DataFrame
    values: dict[str, Uncertain]

    @classmethod
    def empty(cls) -> HarmonicTable:
        rows = pd.DataFrame(columns=[*_HARMONIC_KEYS, "flags"])
        return cls(rows, {name: Uncertain.exact([]) for name in ("a", "b", "amplitude", "phase_deg")})


@dataclass(frozen=True, repr=False)
class Result:
    """`points`, `budget` and `harmonics` are DataFrames and `summary` a dict, each as its output file.

    A headline named "group/name" stands in the summary under that group, and any other under "results".
    `result["vx"]` or `result["wake_fraction"]` is the uncertain value itself, to compute further with.
    """

    positions: pd.DataFrame
    fields: dict[str, Uncertain]
    facts: dict[str, np.ndarray]
    headlines: dict[str, Headline]
    harmonic_table: HarmonicTable
    details: dict[str, Any]
    readings: pd.DataFrame | None = None

    def __getitem__(self, name: str) -> Uncertain:
        known = self.fields | {key: h.value for key, h in self.headlines.items() if h.value is not None}
        if name not in known:
            reason = " ".join(self.headlines[name].flags) if name in self.headlines else ""
            raise KeyError(f'This result has no "{name}". It has: {", ".join(known)}. {reason}'.strip())
        return known[name]

    def __repr__(self) -> str:
        return f"<Result {self.details['title']!r}: {len(self.positions)} points of {', '.join(self.fields)}>"

    def files(self) -> dict[str, str | bytes]:
        """The contents of the output files by name, all but the report."""
        from wake_uq.study.outputs import result_files

        return result_files(self)

    @cached_property
    def points(self) -> pd.DataFrame:
        columns = interval_columns(self._field_intervals) | self.facts
        return pd.concat([self.positions, pd.DataFrame(columns)], axis=1)

    @cached_property
    def budget(self) -> pd.DataFrame:
        return budget_frame(self.positions, self._field_intervals)

    @cached_property
    def harmonics(self) -> pd.DataFrame:
        rows = self.harmonic_table.rows
        return rows.filter(_HARMONIC_KEYS).assign(**interval_columns(self._harmonic_intervals), **rows.loc[:, "flags":])

    @cached_property
    def harmonics_budget(self) -> pd.DataFrame:
        return budget_frame(self.harmonic_table.rows.filter(_HARMONIC_KEYS), self._harmonic_intervals, "coefficient")

    @cached_property
    def summary(self) -> dict[str, Any]:
        groups: dict[str, dict[str, Any]] = {"results": {}}
        for key, headline in self.headlines.items():
            group, _, name = key.rpartition("/")
            groups.setdefault(group or "results", {})[name] = headline.entry(self.details["rule"])
        budgets = {name: typical_budget(self._field_intervals[name]) for name in self.details["components"]}
        ranges = {
            name: range_entry(self._field_intervals[name], self._typical_rows) for name in self.details["components"]
        }
        warnings = self.details["warnings"] + large_sample_warning(self.details["rule"], self._field_intervals.values())
        warnings += monte_carlo_warnings(groups["results"])
        leading = {"format": SUMMARY_FORMAT, "title": self.details["title"]} | groups
        return leading | self.details | {"warnings": warnings, "ranges": ranges, "typical_budget": budgets}

    @cached_property
    def _field_intervals(self) -> dict[str, Interval]:
        return {name: self._assess(x) for name, x in self.fields.items()}

    @cached_property
    def _harmonic_intervals(self) -> dict[str, Interval]:
        return {name: self._assess(x) for name, x in self.harmonic_table.values.items()}

    @property
    def _typical_rows(self) -> np.ndarray | bool:
        return True

    def _assess(self, x: Uncertain) -> Interval:
        return assess(x, self.details["rule"])
