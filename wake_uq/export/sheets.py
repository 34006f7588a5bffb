"""Which data sheets a result has, and to which uncertainty each of their numbers is shown."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from wake_uq.export.columns import POSITIONS, heading_of
from wake_uq.export.subject import Subject
from wake_uq.formats.field_columns import COMPONENTS

Entry = Mapping[str, Any]
Style = Literal["plain", "digits", "share"]
_LABELS = (*POSITIONS, "point", "plane", "facility", "component", "harmonic", "coefficient")
_MOST_BUDGET_ROWS = 20_000
_EMPTY = "An empty cell has no value or was not assessed."
_LIMITS = f"Bias, precision and uncertainty are at 95 %. {_EMPTY}"


@dataclass(frozen=True)
class SheetColumn:
    """Numbers show the digits that `limits` support. Without one, "digits" shows three and "plain" all."""

    heading: str
    values: Sequence[Any]
    limits: Sequence[float | None] | None = None
    style: Style = "digits"
    starts_group: bool = True
    """Whether a printed page may begin with it."""


@dataclass(frozen=True)
class Sheet:
    """The first `labels` columns say which row it is; they stay in view, and repeat on each page."""

    name: str
    note: str
    columns: list[SheetColumn]
    labels: int = 1


def data_sheets(subject: Subject) -> list[Sheet]:
    summary, kind = subject.summary, subject.summary["kind"]
    if kind == "audit":
        sheets = [_findings(summary)]
    elif kind == "calibration":
        sheets = [
            _table("Check", subject.result.check, summary),
            _table("Residuals", subject.result.residuals, summary),
        ]
    elif kind == "comparison":
        sheets = [_agreement(summary), _compared_results(summary), _budgets(_difference_budgets(summary))]
    else:
        budgets = {entry["label"]: entry["budget"] for entry in summary["results"].values()}
        budgets |= {f"{name} at a typical point": lines for name, lines in summary.get("typical_budget", {}).items()}
        sheets = [_results(summary), _ranges(summary), _budgets(budgets), _sources(summary), _quantities(summary)]
    if subject.points is not None:
        sheets += [_table("Points", subject.points, summary), _table("Harmonics", subject.harmonics, summary)]
    if "sources" in summary:
        sheets.append(_point_budgets(subject))
    files = [{"file": name, "SHA-256": checksum} for name, checksum in summary.get("inputs", {}).items()]
    sheets.append(_records("Input files", "The checksums of the files that this result rests on.", files))
    return [sheet for sheet in sheets if sheet.columns and len(sheet.columns[0].values)]


def _table(name: str, rows: pd.DataFrame, summary: Entry) -> Sheet:
    """A CSV file of the result, column for column."""
    columns = []
    for key, values in rows.items():
        stem = key.removesuffix("_bias").removesuffix("_precision").removesuffix("_uncertainty").removesuffix("_error")
        own = [f"{stem}_uncertainty", f"{key.partition('_')[0]}_uncertainty" * key.endswith(("_error", "_effect"))]
        limits = next((rows[limit].tolist() for limit in own if limit in rows), None)
        is_setting = key in _LABELS or key.endswith("_agrees") or not pd.api.types.is_float_dtype(values)
        is_part = key.endswith(("_bias", "_precision", "_uncertainty", "_dof", "_agrees", "_difference", "_b"))
        style: Style = "plain" if is_setting else "digits"
        columns.append(SheetColumn(heading_of(key, summary), values.tolist(), limits, style, not is_part))
    note = _LIMITS
    if summary["kind"] == "comparison" and len(names := [own["name"] for own in summary["measurements"]]) == 2:
        note = f"a is {names[0]}, b is {names[1]}, and the difference is a − b. Uncertainties are at 95 %. {_EMPTY}"
    return Sheet(name, note, columns, next((n for n, key in enumerate(rows) if key not in _LABELS), 0))


def _records(name: str, note: str, rows: Sequence[Entry], rounded: Iterable[str] = (), labels: int = 1) -> Sheet:
    """A sheet with a column for each key. The `rounded` ones follow the row's uncertainty."""
    limits = [row.get("uncertainty (95 %)") for row in rows]
    columns = [
        SheetColumn(
            key[0].upper() + key[1:],
            [row.get(key) for row in rows],
            limits if key in rounded else None,
            "share" if "share" in key else "plain" if key in ("value", "limit") else "digits",
        )
        for key in dict.fromkeys(key for row in rows for key in row)
    ]
    return Sheet(name, note, columns, labels)


def _picked(entry: Entry, *keys: str) -> dict[str, Any]:
    headings = {"uncertainty": "uncertainty (95 %)", "uncertainty_percent": "uncertainty [% of range]"}
    headings |= {"uncertainty_level": "U_D [% of range]", "difference_level": "|D| [% of range]"}
    headings |= {"certified_level": "certified [% of range]", "contribution": "contribution (95 %)"}
    return {headings.get(key, key.replace("_", " ")): entry[key] for key in keys if key in entry}


def _with_unit(name: str, summary: Entry) -> str:
    return heading_of(name, summary).removesuffix(" [-]")


def _results(summary: Entry) -> Sheet:
    numbers = ("value", "uncertainty", "bias", "precision", "standard_uncertainty")
    rows = []
    for entry in summary["results"].values():
        freedom = float("inf") if entry["dof"] is None and entry["uncertainty"] else entry["dof"]
        row = {"result": entry["label"]} | _picked(entry, *numbers) | {"degrees of freedom": freedom}
        if drawn := entry.get("monte_carlo"):
            row |= dict(zip(("Monte Carlo low", "Monte Carlo high"), drawn["interval"], strict=True))
        rows.append(row | {"flags": " ".join(entry["flags"])})
    rounded = ["value", "uncertainty (95 %)", "bias", "precision", "Monte Carlo low", "Monte Carlo high"]
    return _records("Results", _LIMITS, rows, rounded)


def _ranges(summary: Entry) -> Sheet:
    keys = ("range", "bias", "bias_share", "precision", "precision_share", "uncertainty", "uncertainty_percent")
    ranges = summary.get("ranges", {})
    rows = [{"quantity": _with_unit(name, summary)} | _picked(entry, *keys) for name, entry in ranges.items()]
    note = f"Bias and precision limits are means over the points, and the shares are of U². {_EMPTY}"
    return _records("Ranges", note, rows, ["bias", "precision", "uncertainty (95 %)"])


def _budgets(budgets: Mapping[str, Sequence[Entry]]) -> Sheet:
    keys = ("source", "kind", "sensitivity", "contribution", "share")
    rows = [{"quantity": name} | _picked(line, *keys) for name, lines in budgets.items() for line in lines]
    note = "A share is of the variance. For a field, a contribution is the rms over its points."
    return _records("Budgets", note, rows, labels=2)


def _point_budgets(subject: Subject) -> Sheet:
    """budget.csv with a column for each source, which makes it a fifteenth as long."""
    assert subject.points is not None
    summary, components = subject.summary, [name for name in subject.summary["components"] if name in COMPONENTS]
    if len(subject.points) * len(components) > _MOST_BUDGET_ROWS:
        return Sheet("Point budgets", "", [SheetColumn("Note", ["There are too many points; see budget.csv."])])
    lines = subject.result.budget
    lines = lines[lines["component"].isin(components) & lines["contribution"].notna()]
    keys = list(lines.columns[: lines.columns.get_loc("source")])
    row = lines.groupby(keys, sort=False, dropna=False).ngroup()
    labels = lines[keys][~row.duplicated()]
    amounts = (lines["contribution"] ** 2).groupby([row, lines["source"]]).sum().unstack() ** 0.5
    totals = ((amounts**2).sum(axis=1) ** 0.5).tolist()
    columns = [SheetColumn(heading_of(key, summary), labels[key].tolist(), style="plain") for key in keys]
    leading = amounts.sum().sort_values(ascending=False).index
    columns += [SheetColumn(source, amounts[source].tolist(), totals) for source in leading]
    note = "Each source's contribution at 95 %, in the unit of the component. budget.csv adds shares and cross terms."
    return Sheet("Point budgets", note, columns, len(keys))


def _sources(summary: Entry) -> Sheet:
    keys = ("limit", "distribution", "shared_by", "during")
    rows = [{"source": own["name"], "acts on": own["on"]} | _picked(own, *keys) for own in summary.get("sources", [])]
    return _records("Sources", "The bias sources that the study declares.", rows)


def _quantities(summary: Entry) -> Sheet:
    keys = ("value", "unit", "limit", "standard_uncertainty", "dof", "kind", "distribution", "note")
    rows = [{"input": name} | _picked(entry, *keys) for name, entry in summary.get("quantities", {}).items()]
    return _records("Inputs", "An empty dof is infinite. Units are labels: none is converted.", rows)


def _agreement(summary: Entry) -> Sheet:
    keys = ["points", "agreeing", "mean_difference", "mean_abs_difference", "mean_uncertainty", "dynamic_range"]
    keys += ["difference_level", "uncertainty_level", "facility_bias", "certified_level", "p_value", "verdict"]
    rows = [
        {"quantity": _with_unit(name, summary)} | ({"facility": facility} if facility else {}) | _picked(own, *keys)
        for name, entry in summary["components"].items()
        for facility, own in entry.get("facilities", {"": entry}).items()
    ]
    return _records("Agreement", f"A point agrees where |D| ≤ U_D, the 95 % uncertainty of D. {_EMPTY}", rows)


def _compared_results(summary: Entry) -> Sheet:
    rows = []
    for entry in summary["results"].values():
        if "by_facility" in entry:
            figures = {name: (own["value"], own["uncertainty"]) for name, own in entry["by_facility"].items()}
            differences = {f"{name} − reference": own for name, own in entry["by_facility"].items()}
        else:
            names = [own["name"] for own in summary["measurements"]]
            figures = {name: (entry[k], entry[f"{k}_uncertainty"]) for name, k in zip(names, "ab", strict=True)}
            differences = {" − ".join(names): entry}
        figures |= {name: (own["difference"], own["difference_uncertainty"]) for name, own in differences.items()}
        rows += [
            {"result": entry["label"], "of": name, "value": value, "uncertainty (95 %)": limit}
            for name, (value, limit) in figures.items()
        ]
    return _records("Results", _EMPTY, rows, ["value", "uncertainty (95 %)"])


def _difference_budgets(summary: Entry) -> dict[str, Sequence[Entry]]:
    return {
        f"D of {name}" + f" for {facility}" * bool(facility): own["budget"]
        for name, entry in summary["components"].items()
        for facility, own in entry.get("facilities", {"": entry}).items()
    }


def _findings(summary: Entry) -> Sheet:
    keys = ("rule", "status", "message", "measured", "limit", "source", "remedy", "waiver", "evidence")
    used = [key for key in keys if any(finding.get(key) for finding in summary["findings"])]
    rows = [_picked(finding, *used) for finding in summary["findings"]]
    return _records("Findings", "A rule without data is not assessed, never passed.", rows, labels=2)
