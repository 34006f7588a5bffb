"""A table of mean velocities in the propeller plane, read as a flow for the virtual tank."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from scipy.spatial import QhullError

from wake_uq.errors import InputError
from wake_uq.field.frames import disc_to_ship, to_cartesian, to_polar
from wake_uq.formats.field_columns import component_unit, read_coordinates
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.tables.table import Table
from wake_uq.formats.wording import quoted
from wake_uq.simulation.sampled_flow import SampledFlow

# In propeller radii and carriage speeds.
_SAME_PLACE = 1e-7
_SAME_VELOCITY = 1e-3
_FASTEST = 1.6


def read_flow(
    path: str | Path, propeller_radius: float, speed: float, shaft: tuple[float, float] = (0.0, 0.0)
) -> SampledFlow:
    """`shaft` is the shaft's place in the table's y and z. Velocities that have a unit are divided by `speed`."""
    table = read_table(path)
    y, z, theta = _places(table, propeller_radius, shaft)
    velocity = _velocity(table, theta, speed)
    rows = _distinct(table, np.column_stack([y, z]) / propeller_radius, velocity)
    try:
        return SampledFlow(y[rows], z[rows], velocity[:, rows])
    except (QhullError, ValueError):
        raise InputError(
            f"{path}: the points that have a velocity span no area. Give a field over the propeller plane."
        ) from None


def _places(table: Table, propeller_radius: float, shaft: tuple[float, float]) -> tuple[np.ndarray, ...]:
    coordinates = read_coordinates(table)
    if coordinates is None:
        raise InputError(
            f"{table.path}: the positions are missing; the columns are {quoted(table.names)}. "
            'Give "y [mm]" with "z [mm]", or "r_over_R" with "theta_deg".'
        )
    first, second = coordinates
    polar = second.unit == "rad"
    if not first.unit:
        raise table.unit_error("radius" if polar else "y", "length")
    metres = propeller_radius if first.unit == "R" else 1.0
    if polar:
        return *to_cartesian(metres * first.values, second.values), second.values
    y, z = metres * first.values - shaft[0], metres * second.values - shaft[1]
    return y, z, to_polar(y, z)[1]


def _velocity(table: Table, theta: np.ndarray, speed: float) -> np.ndarray:
    def relative(name: str) -> np.ndarray:
        factor, dimensional = component_unit(table, name, 1)
        return table.numbers(name, None, allow_empty=True) * factor / (speed if dimensional else 1.0)

    if all(name in table for name in ("vx", "vt", "vr")):
        velocity = np.array([relative("vx"), *disc_to_ship(relative("vt"), relative("vr"), theta)])
    elif all(name in table for name in "uvw"):
        velocity = np.array([relative(name) for name in "uvw"])
    else:
        raise InputError(
            f"{table.path}: the velocities are missing; the columns are {quoted(table.names)}. "
            'Give "u", "v" and "w", or "vx", "vt" and "vr".'
        )
    size = np.linalg.norm(np.nan_to_num(velocity), axis=0)
    if size.max() > _FASTEST:
        raise InputError(
            f"{table.where(int(size.argmax()))}: the flow is {size.max():.3g} times as fast as the carriage. Give "
            'velocities over carriage speed, or head them like "u [m/s]" and give the carriage speed with --speed.'
        )
    return velocity


def _distinct(table: Table, places: np.ndarray, velocity: np.ndarray) -> np.ndarray:
    """The first row at each place. Others, such as 360° after 0°, must agree with it."""
    _, rows, place = np.unique(np.rint(places / _SAME_PLACE) + 0.0, axis=0, return_index=True, return_inverse=True)
    first = rows[place.ravel()]
    differs = ~np.isclose(velocity, velocity[:, first], rtol=0, atol=_SAME_VELOCITY, equal_nan=True).all(axis=0)
    if differs.any():
        row = int(differs.argmax())
        raise InputError(
            f"{table.where(row)}: this place has another velocity in {table.where(int(first[row]))}. "
            "Give one plane, with one mean velocity at each place."
        )
    return rows
