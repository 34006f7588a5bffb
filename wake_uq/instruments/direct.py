"""An instrument's readings reduced from Python, with no study file."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.instruments.calibrated import Calibrated
from wake_uq.instruments.catalogue import instrument_named
from wake_uq.instruments.instrument import Instrument
from wake_uq.uncertainty.interop import from_uncertainties
from wake_uq.uncertainty.uncertain import Uncertain


def reduce_readings(
    instrument: str, readings: Mapping[str, Any], calibration: Mapping[str, Any] | None = None, **settings: float
) -> dict[str, Any]:
    """Velocities in m/s as uncertain values, the instrument's checks, and `flags`, by name.

    Both mappings hold the channels and `density`; the calibration also `speed`, and `pitch` and `yaw` if not zero.
    All are in SI units, as plain numbers, `uncertainties` numbers or our uncertain values.
    """
    chosen = instrument_named(instrument, settings)
    if calibration is None:
        calibrated = Calibrated(chosen)
    else:
        angles = [name for name in ("pitch", "yaw") if name in calibration]
        run = _columns(chosen, calibration, "calibration", "speed", *angles)
        calibrated = Calibrated.fit(chosen, {"pitch": 0.0, "yaw": 0.0} | run)
    measured = calibrated.measure(_columns(chosen, readings, "readings"))
    return {**measured.results, **measured.checks, "flags": measured.flags}


def _columns(instrument: Instrument, given: Mapping[str, Any], what: str, *further: str) -> dict[str, Any]:
    names = [*instrument.channels_among(given.__contains__, list(given)), "density", *further]
    for name in names:
        if name not in given:
            raise InputError(f'{what}: "{name}" is missing. Add it, in SI units.')
    columns = {name: _uncertain(given[name]) for name in names}
    if len({x.value.size for x in columns.values()} - {1}) > 1:
        raise InputError(f"{what}: the columns differ in length. Give one value, or one for each row.")
    return columns


def _uncertain(values: Any) -> Uncertain:
    if isinstance(values, Uncertain):
        return values
    return from_uncertainties(values) if np.asarray(values).dtype == object else Uncertain.exact(values)
