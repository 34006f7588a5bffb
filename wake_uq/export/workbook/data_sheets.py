"""Which data sheets a result has, and to which uncertainty each of their numbers is shown."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import takewhile
from typing import Any

import pandas as pd

from wake_uq.export.columns import LABELS, POSITIONS, heading_of
from wake_uq.export.subject import Subject
from wake_uq.export.workbook.sheet import AT_95, EMPTY, Limits, Sheet, SheetColumn, Style
from wake_uq.export.workbook.summary_sheets import input_sheet, summary_sheets
from wake_uq.formats.field_columns import COMPONENTS

Entry = Mapping[str, Any]
_MOST_BUDGET_ROWS = 20_000


def data_sheets(subject: Subject) -> list[Sheet]:
    summary, sheets = subject.summary, summary_sheets(subject.summary)
    if summary["kind"] == "calibration":
        sheets += [_table(name.capitalize(), getattr(subject.result, name), summary) for name in ("check", "residuals")]
    if subject.points is not None:
        sheets += [_table("Points", subject.points, summary), _table("Harmonics", subject.harmonics, summary)]
        sheets += [_point_budgets(subject)] if "sources" in summary else []
    return [sheet for sheet in (*sheets, input_sheet(summary)) if sheet.columns and len(sheet.columns[0].values)]


def _table(name: str, rows: pd.DataFrame, summary: Entry) -> Sheet:
    """A CSV file of the result, column for column."""
    columns = []
    for key, values in rows.items():
        stem = key.removesuffix("_bias").removesuffix("_precision").removesuffix("_uncertainty").removesuffix("_error")
        own = [f"{stem}_uncertainty"]
        if key.endswith(("_error", "_effect")):
            own.append(f"{key.partition('_')[0]}_uncertainty")
        limits = next((rows[limit].tolist() for limit in own if limit in rows), None)
        is_setting = key in LABELS or key.endswith("_agrees") or not pd.api.types.is_float_dtype(values)
        is_part = key.endswith(("_bias", "_precision", "_uncertainty", "_dof", "_agrees", "_difference", "_b"))
        style: Style = "plain" if is_setting else "digits"
        limits = _last_digits(values) if key in POSITIONS else limits
        columns.append(SheetColumn(heading_of(key, summary), values.tolist(), limits, style, not is_part))
    note = AT_95
    if summary["kind"] == "comparison" and len(names := [own["name"] for own in summary["measurements"]]) == 2:
        note = f"a is {names[0]}, b is {names[1]}, and the difference is a − b. Uncertainties are at 95 %. {EMPTY}"
    labels = list(takewhile(lambda key: key in LABELS, rows))
    if labels[-3:] == ["theta_deg", "y", "z"]:
        # Radius and angle already say which point it is.
        labels = labels[:-2]
    return Sheet(name, note, columns, len(labels))


def _last_digits(positions: pd.Series) -> Limits:
    """Shows computed coordinates to a ten-thousandth of their reach, and settings as they were typed."""
    reach = positions.abs().max()
    return None if positions.round(4).equals(positions) else [reach / 1000] * len(positions)


def _point_budgets(subject: Subject) -> Sheet:
    """budget.csv with a column for each source, in place of a row."""
    assert subject.points is not None
    summary, components = subject.summary, [name for name in subject.summary["components"] if name in COMPONENTS]
    if len(subject.points) * len(components) > _MOST_BUDGET_ROWS:
        return Sheet("Point budgets", "", [SheetColumn("Note", ["There are too many points; see budget.csv."])])
    lines = subject.result.budget
    lines = lines[lines["component"].isin(components) & lines["contribution"].notna()]
    keys = list(lines.columns[: lines.columns.get_loc("source")])
    keys = [key for key in keys if key not in ("y", "z") or "theta_deg" not in keys]
    row = lines.groupby(keys, sort=False, dropna=False).ngroup()
    labels = lines[keys][~row.duplicated()]
    amounts = (lines["contribution"] ** 2).groupby([row, lines["source"]]).sum().unstack() ** 0.5
    # A third digit of the total keeps the lesser sources from showing as zero.
    totals = ((amounts**2).sum(axis=1) ** 0.5 / 10).tolist()
    columns = [SheetColumn(heading_of(key, summary), labels[key].tolist(), style="plain") for key in keys]
    leading = amounts.sum().sort_values(ascending=False).index
    columns += [SheetColumn(source, amounts[source].tolist(), totals) for source in leading]
    note = "Each source's contribution at 95 %, in the unit of the component. budget.csv adds shares and cross terms."
    return Sheet("Point budgets", note, columns, len(keys))
