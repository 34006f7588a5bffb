"""A fitted probe tried on readings whose flow is known."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.probe.angles import angles, cone_angle, direction
from wake_uq.probe.calibration import Calibration
from wake_uq.probe.diagnosis import HOLES_DISAGREE
from wake_uq.probe.table import CalibrationTable
from wake_uq.uncertainty.source import LIMIT_OVER_STANDARD

UNITS = {"pitch": "°", "yaw": "°", "speed": "%"}
"""The quantities that a check judges, and the units of their errors."""
_ANGLE_STEP = 1e-6
# A 95 % interval is doubted once so few points lie inside it that chance would do so once in a hundred.
_DOUBT_BELOW_PROBABILITY = 0.01
_LEAST_COVERAGE = 0.9


def check_points(calibration: Calibration, table: CalibrationTable, order: str) -> pd.DataFrame:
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
    limits = predicted_limits(calibration, pitch, yaw, order)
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


def predicted_limits(calibration: Calibration, pitch: np.ndarray, yaw: np.ndarray, order: str) -> np.ndarray:
    """95 % limits of pitch and yaw in degrees, and of speed in per cent, from the fitted table alone."""
    tolerance = calibration.solver_tolerance[:, None] / LIMIT_OVER_STANDARD["rectangular"]
    limits = LIMIT_OVER_STANDARD["normal"] * np.hypot(calibration.uncertainty(pitch, yaw), tolerance)
    shown = degrees_in_order(pitch, yaw, order)
    by_pitch = (degrees_in_order(pitch + _ANGLE_STEP, yaw, order) - shown) / _ANGLE_STEP
    by_yaw = (degrees_in_order(pitch, yaw + _ANGLE_STEP, order) - shown) / _ANGLE_STEP
    return np.vstack([np.hypot(by_pitch * limits[0], by_yaw * limits[1]), 100 * limits[2]])


def error_statistics(points: pd.DataFrame) -> dict[str, Any]:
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


def check_warnings(check: Mapping[str, Any]) -> list[str]:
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
