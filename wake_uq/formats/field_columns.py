"""The positions and components in a table of a field, whatever their units."""

from __future__ import annotations

import re
import unicodedata
from typing import Literal, NamedTuple

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tables.table import Table
from wake_uq.formats.units import common_unit, to_si
from wake_uq.piv.quantities import MEANS, STRESSES

LengthUnit = Literal["R", "m", ""]

VELOCITIES = (*MEANS, "vx", "vt", "vr")
# Each component, and the power of the speed that makes it dimensionless.
COMPONENTS = dict.fromkeys(VELOCITIES, 1) | {"cp": 0} | dict.fromkeys((*STRESSES, "k"), 2)

_RADII = ("r_over_R", "r/R", "radius")
_ANGLES = ("theta_deg", "theta")
_AXES = (("y", "z"), ("y_over_R", "z_over_R"), ("y/R", "z/R"))
COORDINATES = (*_RADII, *_ANGLES, *(name for pair in _AXES for name in pair))

_SQUARED_SPEED = re.compile(r"\((.+)\)2|([a-z]+)2/([a-z]+)2|([a-z]+)2[.·]?([a-z]+)-2")


class Coordinate(NamedTuple):
    """A column as written, and the factor that puts it in `unit`."""

    written: np.ndarray
    factor: float
    unit: Literal["R", "m", "", "rad"]

    @property
    def values(self) -> np.ndarray:
        return self.written * self.factor


def read_coordinates(table: Table) -> tuple[Coordinate, Coordinate] | None:
    """Radius and theta, or y and z, in the table's own conventions; None if it has neither pair."""
    radius, angle = (next((name for name in names if name in table), None) for names in (_RADII, _ANGLES))
    if radius and angle:
        unit = table.unit(angle) or ("deg" if angle == "theta_deg" else None)
        if unit is None:
            raise table.unit_error(angle, "angle")
        return _length(table, radius), Coordinate(table.numbers(angle, None), _si(table, angle, unit, "angle"), "rad")
    for y, z in _AXES:
        if y in table and z in table:
            first, second = _length(table, y), _length(table, z)
            if first.unit != second.unit:
                raise InputError(f'{table.path}: only one of "{y}" and "{z}" has a unit of length. Give both theirs.')
            return first, second
    return None


def read_ring_radii(table: Table) -> Coordinate | None:
    """The radii of a table of ring means: it has vx, and one row for each radius."""
    name = next((name for name in _RADII if name in table), None)
    if name is None or "vx" not in table:
        return None
    radii = _length(table, name)
    return radii if len(np.unique(radii.written)) == len(table) else None


def component_unit(table: Table, column: str, power: int) -> tuple[float, bool]:
    """The factor to SI of a column that holds a speed to this power or a ratio, and whether it has a dimension."""
    unit = table.unit(column)
    if unit is None:
        return 1.0, False
    if power == 0 or _is_ratio(unit):
        return _si(table, column, unit, "ratio"), False
    if power == 1:
        return _si(table, column, unit, "speed"), True
    plain = re.sub(r"[\s^*]", "", unicodedata.normalize("NFKC", unit).lower()).replace("−", "-")
    if not (match := _SQUARED_SPEED.fullmatch(plain)):
        raise InputError(f'{table.path}, column "{column}": "{unit}" is not a speed squared. Write it like m^2/s^2.')
    return _si(table, column, "/".join(filter(None, match.groups())), "speed") ** 2, True


def _length(table: Table, name: str) -> Coordinate:
    written, unit = table.numbers(name, None), table.unit(name)
    if name.endswith("R") or unit == "R":
        return Coordinate(written, _si(table, name, unit, "ratio") if unit and unit != "R" else 1.0, "R")
    if unit is None or _is_ratio(unit):
        return Coordinate(written, _si(table, name, unit or "-", "ratio"), "")
    return Coordinate(written, _si(table, name, unit, "length"), "m")


def _is_ratio(unit: str) -> bool:
    found = common_unit(unit)
    return found is not None and found.kind == "ratio"


def _si(table: Table, column: str, unit: str, kind: str) -> float:
    try:
        return float(to_si(1.0, unit, kind))
    except InputError as error:
        raise InputError(f'{table.path}, column "{column}": {error}') from None
