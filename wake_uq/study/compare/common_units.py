"""Measurements put in one unit of length, and checked to have one unit of velocity."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from wake_uq.comparison.measurement import Measurement
from wake_uq.errors import InputError
from wake_uq.formats.field_columns import COMPONENTS, LengthUnit
from wake_uq.study.compare.as_read import AsRead
from wake_uq.study.compare.table_positions import scaled_points

_SAME_SIZE = 1e-4
_UNITS = {1: "m/s", 2: "m²/s²"}


@dataclass(frozen=True)
class InOneUnit:
    """The radii are in `length_unit`. `shaft` is the place that the points count from, if they are in metres."""

    measurements: list[Measurement]
    length_unit: LengthUnit
    propeller_radius: float | None = None
    hub_radius: float | None = None
    shaft: tuple[float, float] = (0.0, 0.0)


def in_one_unit(read: Sequence[AsRead]) -> InOneUnit:
    """Propeller radii wherever they can be had, since that takes out the model scale."""
    units = {each.length_unit for each in read}
    if units == {""} or any(each.measurement.points is None for each in read):
        return InOneUnit([each.measurement for each in read], "")
    if "" in units:
        bare = next(each.measurement.name for each in read if not each.length_unit)
        raise InputError(
            f'The coordinates of {bare} have no unit, but the others have. Head them like "y [mm]", or declare '
            'units or length_scale = "R" in a comparison file.'
        )
    read = _with_shaft_notes(read)
    if units == {"m"} and not any(each.geometry.propeller_radius for each in read):
        hubs = [each.geometry.hub_radius for each in read]
        measurements, hub = _with_hub([each.measurement for each in read], hubs, "m")
        return InOneUnit(measurements, "m", None, hub, (read[0].geometry.shaft_y, read[0].geometry.shaft_z))
    read = [_with_propeller_radius(each, read) for each in read]
    measurements, hub = _with_hub([_in_radii(each) for each in read], [_hub_ratio(each) for each in read], "R")
    return InOneUnit(measurements, "R", 1.0, hub)


def require_one_velocity_unit(read: Sequence[AsRead], wanted: Sequence[str] | None) -> None:
    """Velocities are checked together, and so are stresses, since one can be made from another."""
    for power in {COMPONENTS.get(name, 0) for name in wanted or COMPONENTS} - {0}:
        examples = {
            name in each.dimensional: f'"{name}" of {each.measurement.name}'
            for each in reversed(read)
            for name in reversed(each.measurement.fields)
            if COMPONENTS[name] == power
        }
        if len(examples) > 1:
            raise InputError(
                f"{examples[True]} has a unit, but {examples[False]} has none and so counts as over the carriage "
                'speed. Declare the first one\'s speed in a comparison file, like speed = "1.5 m/s", or give the '
                "other its unit."
            )


def component_units(read: Sequence[AsRead]) -> dict[str, str]:
    """The unit of each component that has one."""
    powers = {COMPONENTS[name] for each in read for name in each.dimensional}
    return {name: _UNITS[power] for name, power in COMPONENTS.items() if power in powers}


def _noted(measurement: Measurement, note: str) -> Measurement:
    return replace(measurement, notes=[*measurement.notes, f"{measurement.name}: {note}"])


def _with_shaft_notes(read: Sequence[AsRead]) -> list[AsRead]:
    offset = [each.measurement.name for each in read if each.geometry.shaft_y or each.geometry.shaft_z]

    def is_in_doubt(each: AsRead) -> bool:
        points = each.measurement.points
        on_axes = each.is_table and each.length_unit == "m" and points is not None and not points.is_polar
        return bool(offset) and on_axes and each.measurement.name not in offset

    note = f"its y and z are taken to count from the shaft, unlike those of {', '.join(offset)}."
    return [replace(each, measurement=_noted(each.measurement, note)) if is_in_doubt(each) else each for each in read]


def _with_propeller_radius(own: AsRead, read: Sequence[AsRead]) -> AsRead:
    if own.geometry.propeller_radius or (own.length_unit == "R" and own.geometry.hub_radius is None):
        return own
    known = {each.measurement.name: r for each in read if (r := each.geometry.propeller_radius)}
    if not known or not math.isclose(min(known.values()), max(known.values()), rel_tol=_SAME_SIZE):
        cause = "the others' radii differ" if known else "another field is in propeller radii"
        raise InputError(
            f"The propeller radius of {own.measurement.name} is needed, because {cause}. "
            'Declare it in a comparison file, like propeller_radius = "100 mm".'
        )
    lender, radius = next(iter(known.items()))
    note = f"it states no propeller radius and takes that of {lender}, {1000 * radius:.5g} mm: the same model scale."
    geometry = replace(own.geometry, propeller_radius=radius)
    return replace(own, measurement=_noted(own.measurement, note), geometry=geometry)


def _in_radii(own: AsRead) -> Measurement:
    measurement, radius = own.measurement, own.geometry.propeller_radius
    if own.length_unit == "R" or measurement.points is None or radius is None:
        return measurement
    first, second = measurement.rounding
    rounding = first / radius, second if measurement.points.is_polar else second / radius
    return replace(measurement, points=scaled_points(measurement.points, 1 / radius), rounding=rounding)


def _hub_ratio(own: AsRead) -> float | None:
    hub, radius = own.geometry.hub_radius, own.geometry.propeller_radius
    if hub is None or radius is None:
        return None
    if hub >= radius:
        raise InputError(
            f"{own.measurement.name}: hub_radius must be smaller than propeller_radius. Check both and their units."
        )
    return hub / radius


def _with_hub(
    measurements: list[Measurement], hubs: list[float | None], unit: str
) -> tuple[list[Measurement], float | None]:
    """The largest hub holds for all. A wake fraction from another hub is dropped, to be found anew."""
    known = [(hub, m.name) for m, hub in zip(measurements, hubs, strict=True) if hub is not None]
    if not known:
        return measurements, None
    largest, lender = max(known)
    note = f"the hub radius is taken from {lender}, {largest:.4g} {unit}."

    def fitted(m: Measurement, hub: float | None) -> Measurement:
        if hub is None:
            return _noted(m, note)
        return m if math.isclose(hub, largest, rel_tol=_SAME_SIZE) else replace(_noted(m, note), wake_fraction=None)

    return [fitted(m, hub) for m, hub in zip(measurements, hubs, strict=True)], largest
