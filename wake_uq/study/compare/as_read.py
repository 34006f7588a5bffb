"""A measurement as its own file has it, before it is put in the units of the others."""

from __future__ import annotations

from dataclasses import dataclass

from wake_uq.comparison.measurement import Measurement
from wake_uq.formats.field_columns import LengthUnit


@dataclass(frozen=True)
class Geometry:
    """In metres."""

    propeller_radius: float | None = None
    hub_radius: float | None = None
    shaft_y: float = 0.0
    shaft_z: float = 0.0


@dataclass(frozen=True)
class AsRead:
    """The points are in `length_unit`. `dimensional` names the fields in SI; the others are over the speed.

    `rings` is a result as the ring means that its own study found, where it found any.
    """

    measurement: Measurement
    length_unit: LengthUnit
    geometry: Geometry
    is_table: bool
    dimensional: frozenset[str] = frozenset()
    rings: Measurement | None = None
