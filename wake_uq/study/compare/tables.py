"""A field table as a measurement to compare."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from wake_uq.comparison.measurement import Measurement
from wake_uq.errors import InputError
from wake_uq.formats.field_columns import COMPONENTS, COORDINATES
from wake_uq.formats.tables.header import normalise, parse_heading
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.tables.table import Table
from wake_uq.formats.text import read_bytes
from wake_uq.formats.wording import did_you_mean, quoted
from wake_uq.study.compare.as_read import AsRead
from wake_uq.study.compare.own_results import geometry_of, require_cross_plane
from wake_uq.study.compare.table_positions import table_positions
from wake_uq.study.compare.table_values import PARTS, Component
from wake_uq.study.outputs import summary_in
from wake_uq.study.schema.comparison import Declaration, Selection

_SIMULATED_MARK = re.compile(rb'DATASETAUXDATA +Simulated *= *"true"')


def read_field_table(path: Path, name: str, declared: Declaration) -> AsRead:
    whole = read_table(path, **declared.table_options(), units_key="measurement.units")
    is_ours = "flags" in whole and any(column.endswith("_dof") for column in whole.names)
    summary = summary_in(path.parent) if is_ours and path.name == "points.csv" else {}
    require_cross_plane(path, summary)
    _check_names(whole, declared)
    table = _selected(whole, declared.select)
    positions = table_positions(table, declared, geometry_of(summary, declared), is_ours=is_ours)
    components = [Component(c, table, declared, positions.index) for c in table.names if c in COMPONENTS]
    measurement = Measurement(
        name,
        positions.points,
        {c.name: c.uncertain() for c in components},
        labels=positions.labels,
        without_uncertainty=frozenset(c.name for c in components if not c.limits),
        correlation_unknown=frozenset(c.name for c in components if c.correlation_is_unknown),
        rounding=positions.rounding,
        simulated=bool(declared.simulated or summary.get("simulated") or _is_marked_simulated(path)),
        notes=_notes(name, len(whole), positions.index, components),
        is_ring_means=positions.is_ring_means,
    )
    dimensional = frozenset(c.name for c in components if c.is_dimensional)
    return AsRead(measurement, positions.unit, positions.geometry, is_table=True, dimensional=dimensional)


def _is_marked_simulated(path: Path) -> bool:
    """Whether it is a Tecplot file with the mark that an export gives to simulated data."""
    return bool(_SIMULATED_MARK.search(read_bytes(path)))


def _check_names(table: Table, declared: Declaration) -> None:
    """A misspelt name would otherwise be passed over, and its declaration with it."""
    present = [name for name in COMPONENTS if name in table]
    named = [*declared.select, *declared.uncertainty.values(), declared.speed or "x"]
    known = [*COORDINATES, "x", "point", *COMPONENTS, *(f"{c}_{part}" for c in COMPONENTS for part in PARTS)]
    known = [normalise(name) for name in known] + [parse_heading(name).name for name in named]
    _require_among(map(normalise, declared.columns), known, f"{table.path}, columns")
    _require_among(map(normalise, declared.units), known + table.names, f"{table.path}, units")
    if not present:
        raise InputError(
            f"{table.path}: there is no component to compare; the columns are {quoted(table.names)}. "
            f"Name them from {', '.join(COMPONENTS)}, or map them in a comparison file."
        )
    _require_among(declared.uncertainty, [*present, "velocities"], f"{table.path}, uncertainty")
    _require_among(declared.reverse, present, f"{table.path}, reverse")


def _require_among(names: Iterable[str], known: list[str], place: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                f'{place}: "{name}" is not a name that can be used here.{did_you_mean(name, known)} '
                f"Choose from {quoted(known, 25)}."
            )


def _selected(table: Table, select: dict[str, Selection]) -> Table:
    for header, selection in select.items():
        keep = _matches(table, parse_heading(header).name, selection)
        if not keep.any():
            raise InputError(f'{table.path}, select: no row is left after choosing by "{header}". Check its values.')
        table = table.subset(keep)
    return table


def _matches(table: Table, column: str, selection: Selection) -> np.ndarray:
    if any(isinstance(value, str) for value in selection.values or []):
        texts = [value if isinstance(value, str) else f"{value:.15g}" for value in selection.values or []]
        return np.isin(table.labels(column, allow_empty=True), texts)
    written = table.numbers(column, None, allow_empty=True)
    if selection.values is not None:
        return np.isclose(written[:, None], np.array(selection.values, float), rtol=1e-9, atol=0).any(axis=1)
    low = -np.inf if selection.min is None else selection.min
    high = np.inf if selection.max is None else selection.max
    return (written >= low) & (written <= high)


def _notes(name: str, rows: int, index: np.ndarray, components: list[Component]) -> list[str]:
    notes = []
    if len(index) < rows:
        notes.append(f"{name}: {len(index)} of the table's {rows} rows are selected.")
    if repeated := int((np.bincount(index) > 1).sum()):
        notes.append(
            f"{name}: rows that share a position are averaged, at {repeated} of its points. "
            "The stated uncertainty is not reduced for that."
        )
    for part in ("bias", "precision"):
        if alone := [c.name for c in components if list(c.limits) == [part]]:
            notes.append(f"{name}: the uncertainty of {', '.join(alone)} is {part} only; the table states no more.")
    return notes
