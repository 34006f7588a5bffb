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
from wake_uq.probe.angles import angles, cone_angle, direction
from wake_uq.probe.calibration import Calibration, fit_calibration
from wake_uq.probe.diagnosis import HOLES_DISAGREE
from wake_uq.probe.table import CalibrationTable
from wake_uq.study.inputs import checksum
from wake_uq.study.provenance import Given, Provenance
from wake_uq.uncertainty.source import LIMIT_OVER_STANDARD
from wake_uq.version import VERSION

FORMAT = 1
UNITS = {"pitch": "°", "yaw": "°", "speed": "%"}
"""The quantities that a check judges, and the units of their errors."""
_SALINITIES = {"fresh": 0.0, "sea": STANDARD_SALINITY}
_ANGLE_STEP = 1e-6
# A 95 % interval is doubted once so few points lie inside it that chance would do so once in a hundred.
_DOUBT_BELOW_PROBABILITY = 0.01
_LEAST_COVERAGE = 0.9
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
    verdict = _statistics(checked) | {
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
        "residuals": _statistics(residuals),
        "check": verdict,
        "notes": list(calibration.notes),
        "warnings": [_NO_CHECK_POINTS] if held_out is None else _warnings(verdict),
        "inputs": {f"{each.path.name} ({each.argument})": each.checksum for each in given},
        "provenance": Provenance("calibrate", given, choices),
    }
    return CalibrationResult(calibration, checked, residuals, summary)


def check_points(calibration: Calibration, table: CalibrationTable, order: str = "pitch-yaw") -> pd.DataFrame:
    """Each reading's set angles, its errors (found minus set), their predicted 95 % limits and its flag."""
    try:
        signals = calibration.signals(table.channels)
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from None
    flow = calibration.reduce(signals, table.dynamic_pressure)
    flags = calibration.diagnose(table.channels, table.dynamic_pressure).flags
    # Disagreeing holes leave an error worth seeing; any other flag leaves only an extrapolation.
    pitch, yaw, q = np.where(np.isin(flags, ["", HOLES_DISAGREE]), np.array(flow), np.nan)
    target = degrees_in_order(table.pitch, table.yaw, order)
    errors = [
        *(degrees_in_order(pitch, yaw, order) - target),
        100 * (np.sqrt(q / table.dynamic_pressure) - 1),
    ]
    limits = _predicted_limits(calibration, pitch, yaw, order)
    return pd.DataFrame(
        {
            "pitch": target[0].round(10),
            "yaw": target[1].round(10),
            "cone": np.degrees(np.asarray(cone_angle(table.pitch, table.yaw))).round(10),
            **{f"{name}_error": error for name, error in zip(UNITS, errors, strict=True)},
            **{f"{name}_uncertainty": limit for name, limit in zip(UNITS, limits, strict=True)},
            "flags": flags,
        }
    )


def degrees_in_order(pitch: np.ndarray, yaw: np.ndarray, order: str) -> np.ndarray:
    """Angles in pitch-yaw order and radians, as [pitch, yaw] in `order` and degrees."""
    return np.degrees(np.array(angles(*direction(pitch, yaw), order)))


def _predicted_limits(calibration: Calibration, pitch: np.ndarray, yaw: np.ndarray, order: str) -> np.ndarray:
    """95 % limits of pitch and yaw in degrees, and of speed in per cent, from the fitted table alone."""
    tolerance = calibration.solver_tolerance[:, None] / LIMIT_OVER_STANDARD["rectangular"]
    limits = LIMIT_OVER_STANDARD["normal"] * np.hypot(calibration.uncertainty(pitch, yaw), tolerance)
    shown = degrees_in_order(pitch, yaw, order)
    by_pitch = (degrees_in_order(pitch + _ANGLE_STEP, yaw, order) - shown) / _ANGLE_STEP
    by_yaw = (degrees_in_order(pitch, yaw + _ANGLE_STEP, order) - shown) / _ANGLE_STEP
    return np.vstack([np.hypot(by_pitch * limits[0], by_yaw * limits[1]), 100 * limits[2]])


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
    values, limits = degrees_in_order(pitch, yaw, order), _predicted_limits(calibration, pitch, yaw, order)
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


def _statistics(points: pd.DataFrame) -> dict[str, Any]:
    """Counts, and for each quantity the size of its errors over the points that have one."""
    summary: dict[str, Any] = {
        "points": len(points),
        "judged": int(points["speed_error"].count()),
        "flagged": int(points["flags"].ne("").sum()),
    }
    for name in UNITS:
        error, limit = points[f"{name}_error"], points[f"{name}_uncertainty"]
        summary[name] = {
            "rms_error": float(np.sqrt((error**2).mean())),
            "mean_error": float(error.mean()),
            "largest_error": float(error.abs().max()),
            "mean_uncertainty": float(limit.mean()),
            "coverage": float((error.abs() <= limit)[error.notna() & limit.notna()].mean()),
        }
    return summary


def _warnings(check: Mapping[str, Any]) -> list[str]:
    from scipy.special import bdtr

    warnings = []
    if check["flagged"]:
        warnings.append(
            f"{check['flagged']} of the {check['points']} check points are flagged, and "
            f"{check['points'] - check['judged']} have no error and are left out of the statistics."
        )
    for name in UNITS:
        coverage, count = check[name]["coverage"], check["judged"]
        if coverage < _LEAST_COVERAGE and bdtr(round(coverage * count), count, 0.95) < _DOUBT_BELOW_PROBABILITY:
            warnings.append(
                f"Only {100 * coverage:.0f} % of the {name} errors lie within their 95 % intervals. "
                "The check shows an error that the table does not, such as drift or misalignment: "
                "find it, or declare it as a bias source in the study."
            )
    return warnings
