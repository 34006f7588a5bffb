"""Calibration measurements from a table or an Aeroprobe file, in SI units and pitch-yaw order."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.fluid import water_density
from wake_uq.formats.pcf import is_pcf, parse_pcf
from wake_uq.formats.tables.header import normalise
from wake_uq.formats.tables.names import POSITIONS
from wake_uq.formats.tables.probes import probe_named
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.tables.table import Table
from wake_uq.formats.text import read_bytes
from wake_uq.formats.wording import quoted
from wake_uq.probe.angles import angles, direction, from_cone_roll
from wake_uq.probe.channels import is_channel
from wake_uq.probe.table import CalibrationTable

Density = Callable[[np.ndarray | None], np.ndarray]
ToPressure = Callable[[Table, str], np.ndarray]


class CheckTable(CalibrationTable):
    """Readings at known directions that nothing is fitted to, so any number and layout will do."""

    def _check_layout(self) -> None:
        pass

    def _check_signs(self) -> None:
        pass


def read_calibration_table(
    path: str | Path,
    *,
    order: str = "pitch-yaw",
    density: Density | None = None,
    pitch_sign: int = 1,
    yaw_sign: int = 1,
    to_pressure: ToPressure | None = None,
    probe: str | None = None,
    **table_options: Any,
) -> tuple[CalibrationTable, CalibrationTable | None]:
    """The rows to fit, and the check points that an Aeroprobe file holds besides.

    `order` and the signs say how the table's angles were counted. `density` turns the temperature column,
    or None, into kg/m³ where the table gives a speed but no density; the default is fresh water.
    `to_pressure` reads a channel in pascals, for a table that holds volts. `probe` chooses the rows
    of a table that holds several probes.
    """
    table, checks = _open(Path(path), table_options, probe)
    fields = _fields(table, order, (pitch_sign, yaw_sign), density, to_pressure)
    split = len(table) - checks
    fitted = CalibrationTable(table.path.name, **_rows(fields, slice(split)))
    return fitted, CheckTable(table.path.name, **_rows(fields, slice(split, None))) if checks else None


def read_check_table(
    path: str | Path,
    *,
    order: str = "pitch-yaw",
    density: Density | None = None,
    pitch_sign: int = 1,
    yaw_sign: int = 1,
    **table_options: Any,
) -> CheckTable:
    """Every row of a table; of an Aeroprobe file, its check points if it has any."""
    table, checks = _open(Path(path), table_options)
    fields = _fields(table, order, (pitch_sign, yaw_sign), density, None)
    return CheckTable(table.path.name, **_rows(fields, slice(-checks, None)))


def fresh_water(temperature: np.ndarray | None) -> np.ndarray:
    if temperature is None:
        raise InputError(
            "a speed gives the dynamic pressure only with a density. "
            'Add a column "temperature [degC]", "density [kg/m^3]" or "dynamic_pressure [Pa]".'
        )
    return np.asarray(water_density(temperature))


def read_probe_table(path: Path, *, columns: Mapping[str, str] | None = None, **options: Any) -> Table:
    """A probe's `columns` may be meant for a wide runs table instead, if this table has none of those headers."""
    own = {name: header for name, header in (columns or {}).items() if normalise(name) not in POSITIONS}
    try:
        return read_table(path, columns=own, **options)
    except InputError:
        table = read_table(path, **{key: option for key, option in options.items() if key != "units"})
        if any(table.positions_of(header) or name not in table for name, header in own.items()):
            raise
    return read_table(path, **options)


def _open(path: Path, table_options: Mapping[str, Any], probe: str | None = None) -> tuple[Table, int]:
    content = read_bytes(path)
    if is_pcf(content):
        return parse_pcf(content, path)
    return _of_one_probe(read_probe_table(path, **table_options), probe), 0


def _of_one_probe(table: Table, probe: str | None) -> Table:
    """Fitted together, several probes would give a calibration that suits none."""
    labels = table.labels("probe", allow_empty=True) if "probe" in table else np.array([])
    if len(found := [label for label in dict.fromkeys(labels.tolist()) if label]) < 2:
        return table
    if (label := probe and probe_named(probe, found)) is None:
        raise InputError(
            f"{table.path}: the table holds several probes ({quoted(found)}). Give each a calibration table of its own."
        )
    return table.subset(table.labels("probe") == label)


def _fields(
    table: Table, order: str, signs: tuple[int, int], density: Density | None, to_pressure: ToPressure | None
) -> dict[str, Any]:
    pitch, yaw = _directions(table, order)
    speed_name = next((name for name in ("speed", "carriage_speed") if name in table), None)
    speed = _positive(table, speed_name, "speed") if speed_name else None
    temperature = table.numbers("temperature", "temperature") if "temperature" in table else None
    return {
        "pitch": signs[0] * pitch,
        "yaw": signs[1] * yaw,
        "channels": _channels(table, to_pressure),
        "dynamic_pressure": _dynamic_pressure(table, speed, temperature, density or fresh_water),
        "speed": speed,
        "temperature": temperature,
    }


def _rows(fields: Mapping[str, Any], rows: slice) -> dict[str, Any]:
    return {
        name: _rows(column, rows) if isinstance(column, dict) else None if column is None else column[rows]
        for name, column in fields.items()
    }


def _directions(table: Table, order: str) -> tuple[np.ndarray, np.ndarray]:
    if "cone" in table and not ("pitch" in table and "yaw" in table):
        pitch, yaw = from_cone_roll(_acute(table, "cone"), table.numbers("roll", "angle"))
    else:
        pitch, yaw = _acute(table, "pitch"), _acute(table, "yaw")
        if order != "pitch-yaw":
            pitch, yaw = angles(*direction(pitch, yaw, order))
    return np.asarray(pitch), np.asarray(yaw)


def _channels(table: Table, to_pressure: ToPressure | None) -> dict[str, np.ndarray]:
    names = [name for name in table.usual_names if is_channel(name)]
    if not names:
        raise InputError(
            f"{table.path}: none of the columns {quoted(table.names)} is a hole's pressure. Name them "
            "p_centre, p_top, p_bottom, p_port and p_starboard, or like dp_centre_top for differences."
        )
    return {name: to_pressure(table, name) if to_pressure else table.numbers(name, "pressure") for name in names}


def _dynamic_pressure(
    table: Table, speed: np.ndarray | None, temperature: np.ndarray | None, density: Density
) -> np.ndarray:
    if "dynamic_pressure" in table:
        return _positive(table, "dynamic_pressure", "pressure")
    if speed is None:
        raise InputError(
            f"{table.path}: the table does not say how fast the flow was. "
            'Add a column "dynamic_pressure [Pa]", or "speed [m/s]" with "temperature [degC]".'
        )
    if "density" in table:
        return _positive(table, "density", "density") * speed**2 / 2
    try:
        return density(temperature) * speed**2 / 2
    except InputError as error:
        raise InputError(f"{table.path}: {error}") from None


def _acute(table: Table, name: str) -> np.ndarray:
    """Checked as written, because converting an angle would wrap it into range."""
    values = table.numbers(name, "angle")
    reason = "the angle exceeds 90°. Check its unit, and write 350° as -10°."
    _refuse_rows(table, name, np.abs(values) > np.pi / 2 + 1e-9, reason)
    return values


def _positive(table: Table, name: str, kind: str) -> np.ndarray:
    values = table.numbers(name, kind)
    _refuse_rows(table, name, values <= 0, "the value is not positive. Correct it or remove the row.")
    return values


def _refuse_rows(table: Table, name: str, bad: np.ndarray, reason: str) -> None:
    if bad.any():
        raise InputError(f'{table.where(int(bad.argmax()))}, column "{name}": {reason}')
