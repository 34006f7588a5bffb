"""When each row of a table was recorded, how fast, and in what water."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.formats.loggers.clock import seconds_of_day
from wake_uq.formats.tables.table import Table
from wake_uq.study.schema.common import Fluid

_DAY = 86400.0


def read_conditions(
    table: Table, fluid: Fluid, speed: str, constant_speed: float | None = None
) -> dict[str, np.ndarray]:
    """Speed, temperature and density of each row: from the table where it has them, else from the study."""
    if constant_speed and speed not in table:
        columns = {"speed": np.full(len(table), constant_speed)}
    else:
        columns = {"speed": table.numbers(speed, "speed")}
    if "density" in table:
        columns["density"] = table.numbers("density", "density")
        if (bad := columns["density"] <= 0).any():
            raise InputError(f"{table.where(int(bad.argmax()))}: the density is not positive. Correct the cell.")
    elif fluid.density is not None:
        columns["density"] = np.full(len(table), fluid.density)
    stated = np.nan if fluid.temperature is None else fluid.temperature
    temperature = np.full(len(table), stated)
    if "temperature" in table:
        optional = fluid.temperature is not None or "density" in columns
        measured = table.numbers("temperature", "temperature", allow_empty=optional)
        temperature = np.where(np.isnan(measured), stated, measured)
    if "density" not in columns and np.isnan(temperature).any():
        raise InputError(
            f"{table.path}: the water's temperature is unknown. Add a temperature column, or a line like "
            'temperature = "15 degC" to [fluid].'
        )
    return columns | {"temperature": temperature}


def read_times(table: Table) -> np.ndarray:
    """In seconds, from numbers or from times of day."""
    try:
        return table.numbers("time", "time")
    except InputError:
        codes, stamps = pd.factorize(table.labels("time"))
        if seconds_of_day(stamps[0]) is None:
            raise
    seconds = np.array([seconds_of_day(stamp) for stamp in stamps], float)[codes]
    if np.isnan(seconds).any():
        row = int(np.isnan(seconds).argmax())
        raise InputError(f'{table.where(row)}: "{stamps[codes[row]]}" is not a time. Write it like 14:05:09.25.')
    return np.unwrap(seconds, period=_DAY)
