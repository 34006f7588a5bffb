"""The tables of a comparison."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from wake_uq.report.comparison.view import ComparisonView
from wake_uq.report.document import Column, Table
from wake_uq.report.tables import RANGE_AND_LIMITS, Layout, text_column
from wake_uq.uncertainty.rounding import format_interval, format_number, is_assessed

Entry = Mapping[str, Any]


def _chance(p_value: float) -> str:
    return "< 0.001" if p_value < 0.001 else format_number(p_value)


_MEASUREMENT: Layout = (*RANGE_AND_LIMITS, ("U, % of mean range", "level", format_number))
_LEVELS: Layout = (
    ("Mean range", "dynamic_range", partial(format_number, digits=3)),
    ("Mean D", "mean_difference", format_number),
    ("Mean |D|", "mean_abs_difference", format_number),
    ("Mean U_D", "mean_uncertainty", format_number),
    ("|D|, % of range", "difference_level", format_number),
    ("U_D, % of range", "uncertainty_level", format_number),
)
_VERDICT: Layout = (
    ("Agreeing", "count", str),
    ("Independent points", "independent_points", format_number),
    ("Chance, p", "p_value", _chance),
    ("Unaccounted bias", "unaccounted_bias", format_number),
    ("Birge ratio", "birge_ratio", format_number),
    ("Extra spread τ", "tau", format_number),
    ("Verdict", "verdict", str),
)
_FACILITY: Layout = (
    ("Agreeing", "count", str),
    ("Mean D", "mean_difference", format_number),
    ("Mean |D|", "mean_abs_difference", format_number),
    ("Mean U_D", "mean_uncertainty", format_number),
    ("Mean |En|", "mean_abs_en", format_number),
    ("Facility bias", "facility_bias", format_number),
    ("Certified, % of range", "certified_level", format_number),
    ("Verdict", "verdict", str),
)


def verdict_table(view: ComparisonView, caption: str, entries: Mapping[str, Entry]) -> Table:
    note = "p is the chance of differences this large if the stated errors were all there is. " + (
        "Points that share their errors count as fewer independent ones. The unaccounted bias is the rms of D "
        "that the stated errors leave over."
        if view.is_pair
        else "A point agrees if every facility does. The Birge ratio is near 1 where the stated errors explain "
        "the spread, and τ is the standard deviation that they leave over."
    )
    return _table(caption, [_quantities(view, entries)], list(entries.values()), _VERDICT, note)


def level_table(view: ComparisonView) -> Table:
    entries = view.summary["components"]
    note = "Where mean |D| is below mean U_D, the measurements validate each other at the level of U_D."
    labels = [_quantities(view, entries)]
    return _table("Differences against the range", labels, list(entries.values()), _LEVELS, note)


def uncertainty_table(view: ComparisonView) -> Table:
    """As Table 4 of Gui, Longo and Stern."""
    rows = {}
    for name in view.names:
        for component, entry in view.summary["components"].items():
            own, span = entry["measurements"][name], entry["dynamic_range"]
            known = is_assessed(own["uncertainty"]) and is_assessed(span) and span > 0
            rows[name, component] = own | {"level": 100 * own["uncertainty"] / span if known else None}
    note = (
        "At the common points, with any error of interpolation. The range is the largest value less the smallest. "
        "The bias limit B and the precision limit P are means over the points; U² = B² + P², and the shares are of U²."
    )
    if any(own["is_table"] for own in view.summary["measurements"]):
        note += " All that a table states shows under B, even a precision."
    return _table(
        "Uncertainty of each measurement", _labels(view, "Measurement", rows), list(rows.values()), _MEASUREMENT, note
    )


def facility_table(view: ComparisonView) -> Table:
    entries = view.summary["components"]
    rows = {(name, c): entries[c]["facilities"][name] for name in view.names for c in view.drawn}
    note = (
        "En is D / U_D. Where mean |D| exceeds mean U_D, the facility bias is √(D² − U_D²). "
        "A facility is certified within U_D and its facility bias together, added in squares."
    )
    return _table(
        "Each facility against the reference", _labels(view, "Facility", rows), list(rows.values()), _FACILITY, note
    )


def result_table(view: ComparisonView, entry: Entry) -> Table:
    """A single figure, such as the wake fraction."""
    if view.is_pair:
        rows = {name: interval(entry, side) for name, side in zip(view.names, "ab", strict=True)}
        rows["Difference"] = interval(entry, "difference")
        columns = [text_column("Measurement", list(rows)), Column("Value", list(rows.values()))]
        return Table(entry["label"], columns, f"Verdict: {entry['verdict']}.")
    own = list(entry["by_facility"].values())
    columns = [
        text_column("Facility", view.names),
        Column("Value", [format_interval(row["value"], row["uncertainty"]) for row in own]),
        Column("D ± U_D", [interval(row, "difference") for row in own]),
        Column("En", [format_number(row["en"]) for row in own]),
        Column("Facility bias", [format_number(row["facility_bias"]) for row in own]),
    ]
    note = f"Reference {interval(own[0], 'reference')}; Birge ratio {format_number(own[0]['birge_ratio'])}."
    return Table(entry["label"], columns, f"{note} Verdict: {entry['verdict']}.")


def agreeing(entry: Entry) -> str | None:
    return None if entry["agreeing"] is None else f"{entry['agreeing']} of {entry['points']}"


def interval(row: Entry, name: str) -> str:
    return format_interval(row[name], row[f"{name}_uncertainty"])


def _quantities(view: ComparisonView, components: Iterable[str]) -> Column:
    return text_column("Quantity", [view.label(component) for component in components])


def _labels(view: ComparisonView, heading: str, rows: Mapping[tuple[str, str], Entry]) -> list[Column]:
    return [text_column(heading, [name for name, _ in rows]), _quantities(view, (name for _, name in rows))]


def _table(caption: str, labels: list[Column], entries: Sequence[Entry], layout: Layout, note: str) -> Table:
    """The columns of `layout` that the entries have."""
    entries = [{**entry, "count": agreeing(entry)} if "agreeing" in entry else entry for entry in entries]
    columns = [
        Column(heading, [_cell(entry[key], show) for entry in entries])
        for heading, key, show in layout
        if all(key in entry for entry in entries)
    ]
    if any("–" in column.cells for column in columns):
        note += " A dash means not assessed."
    return Table(caption, labels + columns, note, folded=False)


def _cell(value: Any, show: Callable[[Any], str]) -> str:
    return show(value) if isinstance(value, str) or is_assessed(value) else "–"
