"""The tables of a wake survey."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from wake_uq.report.document import Column, Section, Table
from wake_uq.report.survey.view import SurveyView, radii, radius_heading, rings
from wake_uq.report.tables import (
    MOST_ROWS,
    bias_only_note,
    cut_short_note,
    interval_column,
    position_column,
    text_column,
)
from wake_uq.uncertainty.rounding import format_interval, format_number

_MOST_RING_TABLES = 30
_SHOWN_GROUPS = ("results", "least_certain")
_WITH_UNITS = {"speed_mps": "Speed (m/s)", "flow_angle_deg": "Flow angle (°)"}
_SOURCE_HEADINGS = {
    "name": "Source",
    "on": "Acts on",
    "limit": "Limit",
    "distribution": "Distribution",
    "shared_by": "Shared by",
    "during": "During",
}


def velocity_tables(view: SurveyView) -> list[Table]:
    """A table for each radius of a rake, or one for all other layouts."""
    points = view.points
    by_radius = rings(points) if view.is_polar else []
    if by_radius and len(by_radius) <= _MOST_RING_TABLES and len(points) <= MOST_ROWS:
        return [
            _velocity_table(view, f"Velocities at {label}", ring, view.position_columns(ring)[1:])
            for label, ring in by_radius
        ]
    rows = points.head(MOST_ROWS)
    note = cut_short_note(len(points), "points.csv")
    return [_velocity_table(view, "Velocities", rows, view.position_columns(rows), note)]


def check_table(view: SurveyView) -> list[Table]:
    """How large the reduction's own checks came out, where the method or the input gives any."""
    labels = {"axial_difference": "Difference between the two planes' axial velocities"}
    labels["net_head_difference"] = "Horizontal less vertical net head (Pa)"
    labels["null_imbalance"] = "Difference between the side holes, over the head"
    labels |= {f"{name}_turbulence_effect": f"Effect of turbulence on {name}" for name in view.components}
    sizes = {label: view.points[name].abs() for name, label in labels.items() if name in view.points}
    sizes = {label: size for label, size in sizes.items() if size.notna().any()}
    if not sizes:
        return []
    columns = [
        text_column("Check", list(sizes)),
        Column("Median size", [format_number(size.dropna().median()) for size in sizes.values()]),
        Column("Largest", [format_number(size.max()) for size in sizes.values()]),
    ]
    return [Table("Checks of the reduction", columns, "points.csv holds them for every point.")]


def harmonic_tables(view: SurveyView) -> list[Table]:
    tables = []
    is_mean = view.harmonics["harmonic"] == 0
    if is_mean.any():
        tables.append(_mean_table(view.harmonics[is_mean], view.is_mirrored))
    for component, every_row in view.harmonics[~is_mean].groupby("component", sort=False):
        rows = every_row.head(MOST_ROWS // 3)
        headings = {"a": "a", "b": "b", "amplitude": "Amplitude"}
        columns = [_radius(rows), position_column("Harmonic", rows["harmonic"])]
        columns += [_term_column(heading, rows, name, view.is_mirrored) for name, heading in headings.items()]
        columns.append(_phase_column(rows, view.is_mirrored))
        note = "harmonics.csv holds the remaining rows." if len(rows) < len(every_row) else ""
        tables.append(_flagged_table(f"Harmonics of {component}", columns, rows, note))
    return tables


def _mean_table(means: pd.DataFrame, mirrored: bool) -> Table:
    """A row for each ring, and a column for each component."""
    by_ring = means.groupby("radius")
    rows = by_ring.first().reset_index()
    rows["flags"] = [" ".join(dict.fromkeys(filter(None, own["flags"].fillna("")))) for _, own in by_ring]
    columns = [
        _term_column(str(name), own.set_index("radius").reindex(rows["radius"]), "a", mirrored)
        for name, own in means.groupby("component", sort=False)
    ]
    return _flagged_table("Circumferential means", [_radius(rows), *columns], rows)


def _term_column(heading: str, rows: pd.DataFrame, name: str, mirrored: bool) -> Column:
    """Mirroring fixes half of the terms. With "± 0" they would look perfectly measured."""
    column = interval_column(heading, rows, name)
    if not mirrored:
        return column
    cells = zip(column.cells, rows[name], rows[f"{name}_uncertainty"], strict=True)
    return replace(column, cells=[f"{value:zg} by symmetry" if half == 0 else cell for cell, value, half in cells])


def _phase_column(rows: pd.DataFrame, mirrored: bool) -> Column:
    """An interval that goes all the way round says nothing."""
    column = _term_column("Phase (°)", rows, "phase_deg", mirrored)
    cells = zip(column.cells, rows["phase_deg_uncertainty"], strict=True)
    return replace(column, cells=["undetermined" if half >= 180 else cell for cell, half in cells])


def flagged_table(view: SurveyView) -> Table:
    flagged = view.points[view.flagged]
    rows = flagged.head(MOST_ROWS)
    kept = rows[view.velocities[0]].notna().map({True: "given", False: "none"})
    columns = [
        *view.position_columns(rows),
        *([text_column("Probe", rows["probe"])] if "probe" in rows else []),
        text_column("Value", kept),
        text_column("Reason", rows["flags"]),
    ]
    return Table(
        "Flagged rings" if view.is_rings else "Flagged points", columns, cut_short_note(len(flagged), "points.csv")
    )


def source_table(sources: Sequence[Mapping[str, str]]) -> Table:
    sources = [{**source, "on": source["on"].replace("_", " ")} for source in sources]
    columns = [text_column(heading, [source[key] for source in sources]) for key, heading in _SOURCE_HEADINGS.items()]
    return Table("Bias sources declared", columns)


def further_sections(summary: Mapping[str, Any]) -> list[Section]:
    """The tables that a result brings along, then its groups of headlines that no other section shows."""
    sections = []
    for table in summary.get("tables", ()):
        columns = [Column(one["heading"], one["cells"], one["numeric"]) for one in table["columns"]]
        sections.append(Section(table["title"], [Table(table["caption"], columns, table.get("note", ""))]))
    groups = {name: group for name, group in summary.items() if name not in _SHOWN_GROUPS and _holds_headlines(group)}
    return [*sections, Section("Further results", [_group_table(name, group) for name, group in groups.items()])]


def _holds_headlines(group: Any) -> bool:
    entries = list(group.values()) if isinstance(group, Mapping) else []
    return bool(entries) and all(isinstance(entry, Mapping) and {"label", "budget"} <= set(entry) for entry in entries)


def _group_table(name: str, group: Mapping[str, Mapping[str, Any]]) -> Table:
    entries = list(group.values())
    columns = [
        text_column("Result", [entry["label"] for entry in entries]),
        Column("Value", [format_interval(entry["value"], entry["uncertainty"]) for entry in entries]),
        *(Column(key.capitalize(), [format_number(entry[key]) for entry in entries]) for key in ("bias", "precision")),
    ]
    flags = pd.DataFrame({"flags": [" ".join(entry["flags"]) for entry in entries]})
    return _flagged_table(name.replace("_", " ").capitalize(), columns, flags)


def _velocity_table(
    view: SurveyView, caption: str, rows: pd.DataFrame, positions: list[Column], note: str = ""
) -> Table:
    values = [interval_column(name, rows, name) for name in view.components]
    values += [interval_column(heading, rows, name) for name, heading in _WITH_UNITS.items() if name in rows]
    return _flagged_table(caption, [*positions, *values, position_column("Repeats", rows["repeats"])], rows, note)


def _flagged_table(caption: str, columns: list[Column], rows: pd.DataFrame, note: str = "") -> Table:
    """A table that gains a column of flags if any row has one. Each reason is spelled out once, below."""
    flags = rows["flags"].fillna("")
    marks = {flag: f"({number})" for number, flag in enumerate(flags[flags != ""].unique(), start=1)}
    if marks:
        columns = [*columns, text_column("Flag", flags.map(marks))]
    reasons = [f"{mark} {flag.rstrip('.')}." for flag, mark in marks.items()]
    return Table(caption, columns, " ".join(filter(None, [bias_only_note(columns), *reasons, note])))


def _radius(rows: pd.DataFrame) -> Column:
    return position_column(radius_heading(rows), radii(rows))
