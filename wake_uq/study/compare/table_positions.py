"""Where the rows of a field table lie, in the project's axes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.field.points import Points, group_positions
from wake_uq.formats.field_columns import Coordinate, LengthUnit, read_coordinates, read_ring_radii
from wake_uq.formats.tables.table import Table
from wake_uq.formats.wording import quoted
from wake_uq.study.compare.as_read import Geometry
from wake_uq.study.compare.own_results import usable_labels
from wake_uq.study.schema.comparison import Declaration
from wake_uq.study.survey.positions import distinct_labels, from_top
from wake_uq.study.typed_numbers import plain_number, quantity

# Coordinates that are not in metres are grouped as if the field reached this far, like a model propeller.
_USUAL_REACH = 0.125
_MOST_DECIMALS = 8
_COARSE = {"m": 0.999e-3, "rad": np.radians(0.999)}
_COARSE_PER_STEP = 0.1


@dataclass(frozen=True)
class TablePositions:
    """The distinct positions, and in `index` the position of each row."""

    points: Points | None
    labels: list[str] | None
    index: np.ndarray
    geometry: Geometry
    unit: LengthUnit = ""
    rounding: tuple[float, float] = (0.0, 0.0)
    is_ring_means: bool = False


def table_positions(table: Table, declared: Declaration, geometry: Geometry, *, is_ours: bool) -> TablePositions:
    """`is_ours` marks a points.csv of wake-uq, whose lengths are in metres without saying so."""
    coordinates = read_coordinates(table)
    radii = None if coordinates else read_ring_radii(table)
    if radii:
        coordinates = radii, Coordinate(np.zeros(len(table)), 1.0, "rad")
    if coordinates is None:
        return _labelled(table, geometry)
    if (wild := np.abs([each.written for each in coordinates]).max(axis=0) > limits.MAGNITUDE).any():
        raise InputError(f"{table.where(int(wild.argmax()))}: the position is far too large. Correct the row.")
    first, second = (_scaled(coordinate, table, declared, is_ours) for coordinate in coordinates)
    assert first.unit != "rad"
    polar = second.unit == "rad"
    if polar:
        _require_radii(table, first.values)
        along = first.values, second.values if radii else from_top(second.values, declared)
    else:
        shaft_y, shaft_z = (_shaft(key, first.unit, table, declared, geometry) for key in ("shaft_y", "shaft_z"))
        along = (
            first.values * (1 if declared.y_positive == "starboard" else -1) - shaft_y,
            second.values * (1 if declared.z_positive == "up" else -1) - shaft_z,
        )
        if first.unit == "m":
            geometry = replace(geometry, shaft_y=shaft_y, shaft_z=shaft_z)
    points, index = _grouped(*along, polar=polar, in_metres=first.unit == "m")
    _require_one_plane(table, index)
    first_rows = np.unique(index, return_index=True)[1]
    labels = usable_labels(table.labels("point", allow_empty=True)[first_rows]) if "point" in table else None
    if first.unit == "R" and geometry.propeller_radius is None:
        geometry = replace(geometry, propeller_radius=_implied_radius(table, first.values, is_ours))
    rounding = rounding_of(first), rounding_of(second)
    return TablePositions(points, labels, index, geometry, first.unit, rounding, is_ring_means=bool(radii))


def scaled_points(points: Points, factor: float) -> Points:
    return replace(points, y=points.y * factor, z=points.z * factor, radius=points.radius * factor)


def rounding_of(coordinate: Coordinate) -> float:
    """Half the last printed digit, or zero if the values look like settings rather than rounded readings."""
    distinct = np.unique(coordinate.written)
    for decimals in range(_MOST_DECIMALS + 1):
        digits = distinct * 10**decimals
        if np.allclose(digits, np.rint(digits), rtol=1e-13, atol=1e-6):
            break
    else:
        return 0.0
    last_digit = 10.0**-decimals
    step = np.median(np.diff(distinct)) if len(distinct) > 1 else abs(distinct[0])
    coarse = last_digit > _COARSE_PER_STEP * step or last_digit * coordinate.factor > _COARSE.get(coordinate.unit, 1)
    if decimals == 0 or coarse or (len(distinct) > 2 and np.gcd.reduce(np.rint(digits).astype(np.int64)) > 1):
        return 0.0
    return last_digit * coordinate.factor / 2


def _labelled(table: Table, geometry: Geometry) -> TablePositions:
    if "point" not in table:
        raise InputError(
            f'{table.path}: the positions are missing; the columns are {quoted(table.names)}. Give "y" with "z", '
            '"r_over_R" or "radius" with "theta_deg", or a "point" label. Ring means need "vx" and one row for '
            "each radius. A comparison file can map other names."
        )
    labels, index = distinct_labels(table.labels("point"))
    return TablePositions(None, labels, index, geometry)


def _scaled(coordinate: Coordinate, table: Table, declared: Declaration, is_ours: bool) -> Coordinate:
    scale, place = declared.length_scale, f"{table.path}, length_scale"
    if is_ours and not coordinate.unit:
        coordinate = coordinate._replace(unit="m")
    if scale is None or coordinate.unit == "rad":
        return coordinate
    if (factor := plain_number(scale)) is None:
        if coordinate.unit:
            raise InputError(f"{place}: the coordinates have a unit already. Remove the key, or give a plain factor.")
        factor = 1.0 if scale == "R" else quantity(scale, "length", place)
        coordinate = coordinate._replace(unit="R" if scale == "R" else "m")
    if factor <= 0:
        raise InputError(f"{place}: it must be positive. Turn an axis round with y_positive or z_positive.")
    return coordinate._replace(factor=coordinate.factor * factor)


def _shaft(key: str, unit: LengthUnit, table: Table, declared: Declaration, geometry: Geometry) -> float:
    """In the unit of the coordinates."""
    figure, place = getattr(declared, key), f"{table.path}, {key}"
    if figure is None:
        return float(getattr(geometry, key))
    if unit == "m":
        return quantity(figure, "length", place)
    if (number := plain_number(figure)) is None:
        raise InputError(f"{place}: the coordinates are not lengths with a unit. Give a plain number, as they are.")
    return number


def _grouped(first: np.ndarray, second: np.ndarray, *, polar: bool, in_metres: bool) -> tuple[Points, np.ndarray]:
    reach = np.abs(first if polar else [first, second]).max()
    # A power of two leaves every digit as it was.
    factor = 1.0 if in_metres or not reach else 2.0 ** np.rint(np.log2(_USUAL_REACH / reach))
    points, index = group_positions(first * factor, second if polar else second * factor, polar=polar)
    return scaled_points(points, 1 / factor), index


def _implied_radius(table: Table, relative: np.ndarray, is_ours: bool) -> float | None:
    """The propeller's radius, if the table gives its radii both as lengths and over that."""
    if "radius" not in table or "r_over_R" not in table or not relative.any():
        return None
    if not (is_ours or table.unit("radius")):
        return None
    return float(table.numbers("radius", "length" if table.unit("radius") else None).max() / relative.max())


def _require_radii(table: Table, radius: np.ndarray) -> None:
    if (radius < 0).any():
        raise InputError(
            f"{table.where(int(np.argmax(radius < 0)))}: the radius is negative. "
            "Give its size, and add 180° to theta for the opposite arm."
        )


def _require_one_plane(table: Table, index: np.ndarray) -> None:
    first = np.unique(index, return_index=True)[1][index]
    if "x" not in table or (first == np.arange(len(index))).all():
        return
    x = table.numbers("x", None, allow_empty=True)
    if (elsewhere := ~np.isclose(x, x[first], rtol=1e-3, atol=1e-6, equal_nan=True)).any():
        row = int(elsewhere.argmax())
        raise InputError(
            f"{table.where(row)}: this position has another x in {table.where(int(first[row]))}. Choose one "
            f"cross plane in a comparison file, like select = {{ x = {x[row]:g} }}."
        )
