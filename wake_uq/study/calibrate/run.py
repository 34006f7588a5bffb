"""The calibrate job: fit a probe, then try it on readings whose flow is known."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.fluid import STANDARD_SALINITY, water_density
from wake_uq.formats.calibration_file import calibration_text, is_calibration_file
from wake_uq.formats.calibration_table import Density, read_calibration_table, read_check_table
from wake_uq.formats.output import csv_text, json_text
from wake_uq.probe.angles import cone_angle
from wake_uq.probe.calibration import Calibration, fit_calibration
from wake_uq.study.calibrate.check import (
    check_points,
    check_warnings,
    degrees_in_order,
    error_statistics,
    predicted_limits,
)
from wake_uq.study.inputs import checksum
from wake_uq.study.provenance import Given, Provenance
from wake_uq.version import VERSION

FORMAT = 1
_SALINITIES = {"fresh": 0.0, "sea": STANDARD_SALINITY}
_NO_CHECK_POINTS = (
    "There are no check points, so the errors shown are the table's own residuals. They understate the "
    "error of a new reading and cannot confirm the intervals. Give separate readings with --check."
)


@dataclass(frozen=True)
class CalibrationResult:
    calibration: Calibration
    check: pd.DataFrame
    residuals: pd.DataFrame
    """The same columns as `check`, for the rows that were fitted."""
    summary: dict[str, Any]

    def files(self) -> dict[str, str]:
        return {
            "summary.json": json_text(self.summary),
            "check.csv": csv_text(self.check),
            "calibration.json": calibration_text(self.calibration),
        }


def calibrate(
    table: str | Path,
    *,
    check: str | Path | None = None,
    method: str = "omni",
    order: str = "pitch-yaw",
    curves: str = "spline",
    constants: tuple[float, float, float] | None = None,
    fluid: str = "fresh",
    density: float | None = None,
    temperature: float | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    simulated: bool = False,
) -> CalibrationResult:
    """Fit the probe in `table` and check it. Angles are read and reported in `order`.

    `fluid`, `density` (kg/m³) and `temperature` (°C) matter only to a table that gives a speed.
    """
    if is_calibration_file(table):
        raise InputError(f"{table}: this is JSON, not a table. Give the table of calibration readings.")
    reading: dict[str, Any] = {"order": order, "columns": columns, "units": units}
    reading["density"] = _density(fluid, density, temperature)
    fitted, held_out = read_calibration_table(table, **reading)
    if check is not None:
        held_out = read_check_table(check, **reading)
    calibration = fit_calibration(fitted, method, curves=curves, constants=constants)
    residuals = check_points(calibration, fitted, order)
    checked = residuals if held_out is None else check_points(calibration, held_out, order)
    verdict = error_statistics(checked) | {
        "basis": "residuals" if held_out is None else "check points",
        "table": (held_out or fitted).name,
    }
    tables = {"table": Path(table)} | ({} if check is None else {"check": Path(check)})
    given = [Given(argument, path, checksum(path)) for argument, path in tables.items()]
    choices: dict[str, Any] = {"method": method, "order": order, "curves": curves, "constants": constants}
    choices |= {"fluid": fluid, "density": density, "temperature": temperature}
    choices |= {"columns": columns, "units": units, "simulated": simulated}
    summary = {
        "format": FORMAT,
        "version": VERSION,
        "simulated": simulated,
        "table": fitted.name,
        "kind": "calibration",
        "method": calibration.method,
        "curves": calibration.curves,
        "constants": calibration.constants,
        "order": order,
        "channels": list(fitted.channels),
        "zero_shift": _zero_shift(calibration, order),
        "usable_range": _usable_range(calibration, order),
        "residuals": error_statistics(residuals),
        "check": verdict,
        "notes": list(calibration.notes),
        "warnings": [_NO_CHECK_POINTS] if held_out is None else check_warnings(verdict),
        "inputs": {f"{each.path.name} ({each.argument})": each.checksum for each in given},
        "provenance": Provenance("calibrate", given, choices),
    }
    return CalibrationResult(calibration, checked, residuals, summary)


def _density(fluid: str, density: float | None, temperature: float | None) -> Density:
    # A study file says "sea water"; both spellings are taken.
    salinity = _SALINITIES.get(fluid.lower().removesuffix("water").strip(" -"))
    if salinity is None:
        raise InputError(f'--fluid: "{fluid}" is unknown. Use fresh or sea, or give --density.')
    if density is not None and not 0 < density < np.inf:
        raise InputError(f"--density: {density:g} kg/m³ is not a positive number. Correct it.")

    def at(column: np.ndarray | None) -> np.ndarray:
        if density is not None:
            return np.asarray(density)
        degrees = temperature if column is None else column
        if degrees is None:
            raise InputError(
                "a speed gives the dynamic pressure only with a density. "
                'Add a column "temperature [degC]", or give --temperature or --density.'
            )
        return np.asarray(water_density(degrees, salinity))

    return at


def _zero_shift(calibration: Calibration, order: str) -> dict[str, float]:
    pitch, yaw = np.array(calibration.zero_shift, dtype=float)[:, None]
    values, limits = degrees_in_order(pitch, yaw, order), predicted_limits(calibration, pitch, yaw, order)
    names = ("pitch", "yaw", "pitch_uncertainty", "yaw_uncertainty")
    return dict(zip(names, np.vstack([values, limits[:2]])[:, 0].tolist(), strict=True))


def _usable_range(calibration: Calibration, order: str) -> dict[str, Any]:
    """The extremes of each angle, and the cone about the axis within which every direction is usable."""
    outline = calibration.usable_outline()
    pitch, yaw = degrees_in_order(*outline, order)
    holds_axis = calibration.region.excess(np.zeros(1), np.zeros(1))[0] == 0
    return {
        "pitch": [float(pitch.min()), float(pitch.max())],
        "yaw": [float(yaw.min()), float(yaw.max())],
        "cone": float(np.degrees(np.min(cone_angle(*outline)))) if holds_axis else 0.0,
    }
