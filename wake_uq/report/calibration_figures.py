"""The figures of a probe calibration: its charts, its usable range and its errors."""

import matplotlib.figure
import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from wake_uq.probe.angles import angles, direction
from wake_uq.report.charts import Series, point_chart
from wake_uq.report.document import Figure
from wake_uq.report.figures import (
    BLUE,
    INK,
    ORANGE,
    RED,
    SKY,
    add_legend,
    house_style,
    new_chart,
    series_style,
)
from wake_uq.report.maps import contour_map
from wake_uq.report.plane import Plane
from wake_uq.study.calibrate.check import UNITS, degrees_in_order
from wake_uq.study.calibrate.run import CalibrationResult

_LINE_STEP_DEG = 5
_ON_SWEEP_DEG = 1.0
_SWEEPS = {"pitch": ("K_V", "g_VT", "g_VB"), "yaw": ("K_H", "g_HP", "g_HS")}


def chart_figures(result: CalibrationResult) -> list[Figure]:
    """The coefficients of the method, as measured and as fitted."""
    measured = result.calibration.chart()
    if result.calibration.method == "kh-kv":
        return [
            Figure(
                _sweep_chart(result, angle, names),
                f"{' and '.join(names)} along the {angle} sweep: lines as fitted, points as measured.",
            )
            for angle, (ratio, *heads) in _SWEEPS.items()
            for names in ([ratio], heads)
        ]
    up, across, *others = measured
    caption = (
        f"The chart of {up} and {across}: fitted lines of constant pitch and yaw every {_LINE_STEP_DEG}°, "
        "and the measured points."
    )
    plane = _plane(result.residuals)
    maps = [Figure(contour_map(plane, measured[name], name), f"{name} as measured.") for name in others]
    return [Figure(_net_chart(result, across, up), caption), *maps]


@house_style()
def range_figure(result: CalibrationResult) -> Figure:
    figure, axes = new_chart("Yaw (°)", "Pitch (°)", height=4.6)
    pitch, yaw = degrees_in_order(*result.calibration.usable_outline(), result.summary["order"])
    axes.fill(yaw, pitch, color=SKY, alpha=0.25)
    handles: dict = {"usable": Patch(color=SKY, alpha=0.25)}
    rows = result.residuals
    (handles["table"],) = axes.plot(rows["yaw"], rows["pitch"], ".", color=INK)
    if result.summary["check"]["basis"] != "residuals":
        (handles["check"],) = axes.plot(result.check["yaw"], result.check["pitch"], "o", color=BLUE, mfc="none")
        rows = pd.concat([rows, result.check])
    if len(flagged := rows[rows["flags"] != ""]):
        (handles["flagged"],) = axes.plot(flagged["yaw"], flagged["pitch"], "x", color=RED, markersize=5)
    zero = result.summary["zero_shift"]
    (handles["zero"],) = axes.plot(zero["yaw"], zero["pitch"], "P", color=ORANGE, mec=INK, markersize=9)
    axes.set_aspect("equal", adjustable="datalim")
    add_legend(axes, list(handles.values()), list(handles), columns=5)
    return Figure(figure, "The usable range, the directions that were set, and the probe's zero.")


def residual_figures(result: CalibrationResult) -> list[Figure]:
    rows = result.residuals
    return [
        Figure(
            contour_map(_plane(rows), rows[f"{name}_error"].to_numpy(), f"Residual of {name} ({unit})", "signed"),
            f"Found minus set {name} at the table's own rows.",
        )
        for name, unit in UNITS.items()
    ]


def check_figures(result: CalibrationResult) -> list[Figure]:
    """Errors in the order they were recorded, where a drift shows."""
    number = 1 + np.arange(len(result.check))
    figures = []
    for name, unit in UNITS.items():
        error, limit = (result.check[f"{name}_{part}"].to_numpy() for part in ("error", "uncertainty"))
        beyond = np.abs(error) > limit
        groups = {"within its interval": ~beyond, "beyond it": beyond}
        series = [Series(label, number[rows], error[rows], limit[rows]) for label, rows in groups.items()]
        chart = point_chart(series, "Check point", f"Error of {name} ({unit})")
        chart.axes[0].axhline(0, color=INK, linewidth=0.8)
        figures.append(Figure(chart, f"Errors of {name}, each with its predicted 95 % interval."))
    return figures


def _plane(rows: pd.DataFrame) -> Plane:
    flagged = rows["flags"].ne("").to_numpy()
    return Plane(rows["yaw"].to_numpy(), rows["pitch"].to_numpy(), "Yaw (°)", "Pitch (°)", flagged)


def _fitted(result: CalibrationResult, pitch_deg: np.ndarray, yaw_deg: np.ndarray) -> dict[str, np.ndarray]:
    """The fitted coefficients at angles in the user's order; NaN beyond the usable range."""
    at = np.radians(np.broadcast_arrays(pitch_deg, yaw_deg))
    pitch, yaw = np.array(angles(*direction(at[0].ravel(), at[1].ravel(), result.summary["order"])))
    usable = result.calibration.region.excess(pitch, yaw) < 1e-3
    chart = result.calibration.chart(pitch, yaw)
    return {name: np.where(usable, values, np.nan).reshape(at[0].shape) for name, values in chart.items()}


@house_style()
def _net_chart(result: CalibrationResult, across: str, up: str) -> matplotlib.figure.Figure:
    figure, axes = new_chart(across, up, height=4.3)
    held, swept = np.arange(-90, 91, _LINE_STEP_DEG), np.linspace(-90, 90, 361)[:, None]
    handles = []
    for colour, lines in ((BLUE, _fitted(result, held, swept)), (ORANGE, _fitted(result, swept, held))):
        x, y = _broken_at_jumps(lines[across], lines[up])
        handles += axes.plot(x.T.ravel(), y.T.ravel(), color=colour, linewidth=0.7)
    measured, usable = result.calibration.chart(), result.residuals["flags"].eq("").to_numpy()
    handles += axes.plot(measured[across][usable], measured[up][usable], ".", color=INK, markersize=2.5)
    if usable.any():
        axes.set(xlim=_limits(measured[across][usable]), ylim=_limits(measured[up][usable]))
    add_legend(axes, handles, ["constant pitch", "constant yaw", "measured"])
    return figure


def _broken_at_jumps(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Lines down the first axis, cut where a coefficient jumps at zero or passes through a pole."""
    steps = np.hypot(np.diff(x, axis=0, prepend=np.nan), np.diff(y, axis=0, prepend=np.nan))
    around = np.fmin(np.roll(steps, 1, axis=0), np.roll(steps, -1, axis=0))
    return np.where(steps > 2 * around, np.nan, [x, y])


def _limits(values: np.ndarray) -> tuple[float, float]:
    """Room for the values, short of those near a pole, which would squeeze the rest into a dot."""
    values = values[np.isfinite(values)]
    lower, upper = np.quantile(values, [0.1, 0.9])
    low, high = max(values.min(), 2 * lower - upper), min(values.max(), 2 * upper - lower)
    return low - 0.05 * (high - low), high + 0.05 * (high - low)


@house_style()
def _sweep_chart(result: CalibrationResult, angle: str, names: list[str]) -> matplotlib.figure.Figure:
    figure, axes = new_chart(f"{angle.capitalize()} (°)", ", ".join(names))
    other = result.residuals["yaw" if angle == "pitch" else "pitch"].to_numpy()
    level = other[np.abs(other).argmin()]
    on_sweep = np.abs(other - level) <= _ON_SWEEP_DEG
    swept = np.linspace(-90, 90, 361)
    fitted = _fitted(result, swept, level) if angle == "pitch" else _fitted(result, level, swept)
    measured = result.calibration.chart()
    handles = []
    for index, name in enumerate(names):
        style = series_style(index, len(names))
        axes.plot(swept, fitted[name], color=style["color"])
        handles += axes.plot(result.residuals[angle][on_sweep], measured[name][on_sweep], ls="none", **style)
    axes.set_ylim(
        _limits(np.concatenate([measured[name][on_sweep] for name in names] + [fitted[name] for name in names]))
    )
    add_legend(axes, handles, names)
    return figure
