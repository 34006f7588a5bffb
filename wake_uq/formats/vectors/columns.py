"""What all formats share: from named columns to a map in SI units or pixels."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.labels import is_pixels, split_unit
from wake_uq.formats.number_block import parse_rows
from wake_uq.formats.units import common_unit, to_si
from wake_uq.formats.vectors.grid import Grid, find_grid
from wake_uq.formats.wording import shortened
from wake_uq.piv.vector_map import Status, VectorMap

# As a share of the width of the view.
PLANE_THICKNESS = 1e-3
# Writers mark a missing vector with numbers such as 9.99e9.
_PLACEHOLDER = 1e9
_PER_PAIR = re.compile(r"/(?:frame|dt|deltat)$", re.IGNORECASE)
_ALIASES = {
    name: key
    for key, axis in zip("uvw", "xyz", strict=True)
    for stem in (key, f"v{axis}", f"u{axis}", f"d{axis}")
    for name in (
        f"velocity{stem}",
        f"displacement{stem}",
        f"{stem}velocity",
        f"{axis}velocity",
        f"velocity{axis}",
        stem,
    )
}


class Column(NamedTuple):
    values: np.ndarray
    unit: str | None = None


Columns = dict[str, Column]


def labelled_columns(labels: Sequence[str], body: str, first_line: int) -> Columns:
    """The rows of `body` under labels such as "x [mm]", or under names with their units in the next row."""
    names, units = zip(*map(split_unit, labels), strict=True)
    second, _, rest = body.partition("\n")
    cells = [cell.strip('"[]() ') for cell in re.split(r"[\t;,]" if re.search(r"[\t;,]", second) else " +", second)]
    if not any(units) and len(cells) > 3 and all(is_pixels(cell) or _is_word_of_unit(cell) for cell in cells[:4]):
        units, body, first_line = (*cells, *units)[: len(names)], rest, first_line + 1
    return name_columns(names, units, parse_rows(body, first_line))


def _is_word_of_unit(cell: str) -> bool:
    return cell[:1].isalpha() and common_unit(cell) is not None


def name_columns(names: Sequence[str], units: Sequence[str | None], values: np.ndarray) -> Columns:
    """Columns by plain lower-case name, the components as u, v, w. Of namesakes, the one in physical units is kept."""
    if len(names) != len(values):
        raise InputError(f"its header names {len(names)} columns but its rows hold {len(values)}. Export it again.")
    columns: Columns = {}
    for name, unit, column in zip(names, units, values, strict=True):
        key = re.sub(r"[ _-]|pix(?:els?)?$", "", name.lower())
        key, unit = _ALIASES.get(key, key), None if unit in ("", "-") else unit
        if key not in columns or _rank(unit) > _rank(columns[key].unit):
            columns[key] = Column(column, unit)
    if missing := [key for key in "xyuv" if key not in columns]:
        raise InputError(
            f"it has no column for {', '.join(missing)} among {shortened(', '.join(names))}. "
            "Export x, y, u and v under those names."
        )
    return columns


def build_map(
    columns: Columns,
    status: np.ndarray,
    format: str,
    counts: Sequence[int] | None = None,
    *,
    pixel_size: float | None = None,
    pulse_delay: float | None = None,
) -> VectorMap:
    """The map of these rows. `counts` are the header's, in any order."""
    (x, y), length_unit = _converted(columns, "xy")
    vectors, vector_unit = _converted(columns, "uvw")
    if length_unit == "m/s":
        raise InputError("its positions are in a unit of speed. Correct the header.")
    if counts and math.prod(counts) != x.size:
        raise InputError(
            f"it has the wrong number of vectors: {math.prod(counts)} expected, {x.size} found. "
            "The file is damaged or cut short: copy it again."
        )
    _require_plane(columns)
    grid = find_grid(x, y)
    _require_counts(grid, counts)
    usable = np.logical_and.reduce([np.abs(columns[key].values) < _PLACEHOLDER for key in "uvw" if key in columns])
    status = np.where(~usable & (status != Status.MASKED), np.uint8(Status.REJECTED), status)

    shape = (grid.y.size, grid.x.size)
    on_grid = np.full(math.prod(shape), Status.MASKED, np.uint8)
    on_grid[grid.nodes] = status
    components = np.full((len(vectors), on_grid.size), np.nan)
    for component, values in zip(components, vectors, strict=True):
        component[grid.nodes] = np.where(status == Status.MEASURED.value, values, np.nan)
    return VectorMap(
        grid.x,
        grid.y,
        components.reshape(-1, *shape),
        on_grid.reshape(shape),
        format,
        length_unit,
        vector_unit,
        pixel_size=pixel_size,
        pulse_delay=pulse_delay,
        z=_plane_z(columns),
    )


def header_number(text: str | None, factor: float = 1.0) -> float | None:
    """A scale or a delay from a header. Writers put zero where they have none."""
    try:
        value = abs(float((text or "").replace(",", "."))) * factor
    except ValueError:
        return None
    return value if 0 < value < math.inf else None


def _rank(unit: str | None) -> int:
    if unit is None or is_pixels(unit):
        return int(unit is not None)
    known = common_unit(unit)
    return 3 if known and known.kind == "speed" else 2


def _converted(columns: Columns, keys: str) -> tuple[list[np.ndarray], Any]:
    """The columns in their common base unit, and that unit."""
    present = [key for key in keys if key in columns]
    factors, bases = zip(*(_base_unit(key, columns[key].unit) for key in present), strict=True)
    if len(set(bases)) > 1:
        stated = ", ".join(f"{key} in {columns[key].unit or 'no unit'}" for key in present)
        raise InputError(f"it has {stated}. Export them in one unit.")
    return [columns[key].values * factor for key, factor in zip(present, factors, strict=True)], bases[0]


def _base_unit(key: str, unit: str | None) -> tuple[float, str | None]:
    if unit is None:
        return 1.0, None
    unit = _PER_PAIR.sub("", unit)
    if is_pixels(unit):
        if "/" in unit:
            raise InputError(f'{key} is in "{shortened(unit)}". Export displacements in pixels, or velocities in m/s.')
        return 1.0, "px"
    known = common_unit(unit)
    is_length = known.kind == "length" if known else key in "xyz"
    try:
        return to_si(1.0, unit, "length" if is_length else "speed"), "m" if is_length else "m/s"
    except InputError as error:
        raise InputError(f"column {key}: {error}") from None


def _require_plane(columns: Columns) -> None:
    if "z" in columns:
        extent = max(np.ptp(columns[key].values) for key in "xy")
        if np.ptp(columns["z"].values) > PLANE_THICKNESS * extent:
            raise InputError("z varies, so it is not one x-y plane. Export each plane in the light sheet's own axes.")


def _plane_z(columns: Columns) -> float | None:
    """In metres if x is a length, and otherwise as written."""
    if "z" not in columns or not (known := np.abs(columns["z"].values) < _PLACEHOLDER).any():
        return None
    factor, base = _base_unit("x", columns["x"].unit)
    own = common_unit(columns["z"].unit or "")
    if base == "m" and own and own.kind == "length":
        factor, _ = _base_unit("z", columns["z"].unit)
    return float(columns["z"].values[known].mean()) * factor


def _require_counts(grid: Grid, counts: Sequence[int] | None) -> None:
    stated = sorted(count for count in counts or () if count > 1)
    if len(stated) > 1 and stated != sorted((grid.x.size, grid.y.size)):
        raise InputError(
            f"its header states a grid of {' x '.join(map(str, counts or ()))} but its positions make one of "
            f"{grid.x.size} x {grid.y.size}. Export it again, on a grid along x and y."
        )
