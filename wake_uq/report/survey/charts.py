"""The profiles and harmonics of a wake survey as charts, each with its caption."""

import matplotlib.figure
import numpy as np
import pandas as pd

from wake_uq.report.charts import Series, band_chart, point_chart
from wake_uq.report.document import Figure, PointFigure
from wake_uq.report.figures import thinned
from wake_uq.report.survey.view import (
    MM_PER_M,
    SurveyView,
    full_name,
    interval_kind,
    radii,
    radius_heading,
    rings,
)

_MOST_CURVES = 7
_HIGHEST_HARMONIC_DRAWN = 10


def profiles(view: SurveyView) -> list[PointFigure]:
    """Each component along rings or traverse lines, or point by point where there are none."""
    measured = [name for name in view.components if view.points[name].notna().any()]
    if view.is_rings:
        return [_against_radius(view, name) for name in measured]
    along, x_label, lines = _lines(view)
    if not lines or len(lines) > len(view.points) / 2:
        return [_point_by_point(view, name) for name in measured]
    shown = [lines[index] for index in thinned(len(lines), _MOST_CURVES)]
    selection = f", on {len(shown)} of the {len(lines)} lines" if len(shown) < len(lines) else ""
    scale = 1 if along == "theta_deg" else MM_PER_M
    ticks = _angle_ticks(view.column(along)) if along == "theta_deg" else None
    drawn = pd.concat(rows for _, rows in shown)
    figures = []
    for name in measured:
        series = [_series(label, scale * rows[along].to_numpy(dtype=float), rows, name) for label, rows in shown]
        caption = f"{full_name(name)} with its interval as a band ({interval_kind(view.points, name)}){selection}."
        chart = band_chart(series, x_label, name, ticks)
        figures.append(_chart(chart, caption, name, drawn, scale * drawn[along].to_numpy(dtype=float)))
    return figures


def harmonic_figures(view: SurveyView) -> list[Figure]:
    """Circumferential means against radius, then each velocity's amplitudes."""
    table = view.harmonics
    figures = []
    means = table[(table["harmonic"] == 0) & table["a"].notna()]
    axial = means["component"].isin(["vx", "u"])
    for title, rows in (
        ("axial", means[axial]),
        ("transverse", means[~axial & (means["component"] != "cp")]),
    ):
        series = [_series(str(name), radii(one), one, "a") for name, one in rows.groupby("component", sort=False)]
        if series:
            caption = f"Circumferential mean of the {title} velocity, with its interval ({interval_kind(rows, 'a')})."
            figures.append(Figure(point_chart(series, radius_heading(rows), "Circumferential mean"), caption))
    waves = table[table["harmonic"].between(1, _HIGHEST_HARMONIC_DRAWN) & table["amplitude"].notna()]
    by_component = waves[waves["component"] != "cp"].groupby("component", sort=False)
    return figures + [_amplitudes(str(name), rows) for name, rows in by_component]


def _amplitudes(component: str, rows: pd.DataFrame) -> Figure:
    every_ring = rings(rows)
    shown = [every_ring[index] for index in thinned(len(every_ring), _MOST_CURVES)]
    # Rings stand side by side at each harmonic, so that their error bars stay apart.
    offsets = 0.7 * (np.arange(len(shown)) - (len(shown) - 1) / 2) / len(shown)
    series = [
        _series(label, ring["harmonic"].to_numpy() - 1 + offset, ring, "amplitude")
        for (label, ring), offset in zip(shown, offsets, strict=True)
    ]
    orders = [str(order) for order in range(1, int(rows["harmonic"].max()) + 1)]
    kind = interval_kind(rows, "amplitude")
    caption = f"Amplitudes of {component} up to harmonic {orders[-1]}, with their intervals ({kind})."
    return Figure(point_chart(series, "Harmonic", f"Amplitude of {component}", orders), caption)


def _lines(view: SurveyView) -> tuple[str, str, list[tuple[str, pd.DataFrame]]]:
    """The column that varies along the survey's lines, its axis label, and the labelled lines."""
    points = view.points
    if view.is_polar:
        if points["theta_deg"].nunique() > 2:
            return "theta_deg", "θ (°)", rings(points)
        spokes = [(f"θ = {theta:g}°", rows) for theta, rows in points.groupby("theta_deg")]
        return "radius", "r (mm)", spokes
    if view.plane is None:
        return "", "", []
    along, across = ("y", "z") if points["y"].nunique() >= points["z"].nunique() else ("z", "y")
    levels = points.groupby((MM_PER_M * points[across]).round(6))
    return along, f"{along} (mm)", [(f"{across} = {level:g} mm", rows) for level, rows in levels]


def _angle_ticks(theta_deg: np.ndarray) -> list[float] | None:
    if np.ptp(theta_deg) < 135:
        return None
    return list(45.0 * np.arange(np.floor(theta_deg.min() / 45), np.ceil(theta_deg.max() / 45) + 1))


def _against_radius(view: SurveyView, name: str) -> PointFigure:
    rows = view.points.sort_values("radius")
    chart = band_chart([_series("", radii(rows), rows, name)], radius_heading(rows), name, bars=True)
    caption = (
        f"{full_name(name)} over carriage speed, as the mean round each ring, with its interval as a band "
        f"({interval_kind(rows, name)})."
    )
    return _chart(chart, caption, name, rows, radii(rows))


def _point_by_point(view: SurveyView, name: str) -> PointFigure:
    columns = view.position_columns(view.points)
    labels = [", ".join(cells) for cells in zip(*(column.cells for column in columns), strict=True)]
    series = _series("", np.arange(len(labels)), view.points, name)
    chart = point_chart([series], ", ".join(column.heading for column in columns), name, labels)
    caption = f"{full_name(name)} with its interval ({interval_kind(view.points, name)})."
    return _chart(chart, caption, name, view.points, series.x)


def _chart(chart: matplotlib.figure.Figure, caption: str, name: str, rows: pd.DataFrame, x: np.ndarray) -> PointFigure:
    return PointFigure(chart, caption, name, rows.index.to_numpy(), x, rows[name].to_numpy(dtype=float))


def _series(label: str, x: np.ndarray, rows: pd.DataFrame, name: str) -> Series:
    return Series(label, x, rows[name].to_numpy(dtype=float), rows[f"{name}_uncertainty"].to_numpy(dtype=float))
