"""The maps and charts of a comparison."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd

from wake_uq.report.charts import Series, point_chart
from wake_uq.report.comparison.view import ComparisonView
from wake_uq.report.document import Block, Figure, Paragraph
from wake_uq.report.figures import INK, figure_text
from wake_uq.report.maps import Scale, contour_map
from wake_uq.report.plane import Plane

# A field more elongated than this is stretched to fill its map.
_MOST_ELONGATED = 3.0
# Every map of |D| / U_D has the same colours, with 1 in the middle.
_RATIOS = (0.0, 1.99)
_LEFT_MARGIN = 0.19


def field_figures(view: ComparisonView) -> list[Block]:
    figures: list[Block] = []
    for component in view.drawn:
        values, label = view.values(component), view.label(component)
        if view.plane:
            figures.append(
                Paragraph(f"{component} at the common points, in the same colours.{_stretch_note(view.plane)}")
            )
            figures += _on_one_scale(view.plane, {name: x for name, (x, _) in values.items()}, label, "value")
        else:
            series = [(name, *own) for name, own in values.items()]
            figures.append(
                Figure(_along_points(view, series, label), f"{_subject(view, component)}, with 95 % intervals.")
            )
    return figures


def difference_figures(view: ComparisonView) -> list[Block]:
    """Of a pair: D, and beside it |D| / U_D wherever there is a U_D."""
    figures: list[Block] = []
    ((title, rows),) = view.differences(view.points).items()
    for component in view.drawn:
        d, limit = _difference(rows, component)
        label = f"D of {view.label(component)}"
        if not view.plane:
            chart = _with_zero(_along_points(view, [("", d, limit)], label))
            figures.append(Figure(chart, f"{component}: {title}. They agree where the bar, ± U_D, reaches zero."))
            continue
        figures.append(Figure(_map(view.plane, d, label, "signed"), f"{component}: {title}."))
        if (limit > 0).any():
            ratio, outside = abs(d) / np.where(limit > 0, limit, np.nan), (rows[f"{component}_agrees"] == 0).to_numpy()
            chart = _map(view.plane, ratio, f"|D| / U_D of {component}", "uncertainty", ringed=outside, limits=_RATIOS)
            figures.append(Figure(chart, "Circles mark the points that do not agree, where the ratio is above 1."))
    return figures


def facility_figures(view: ComparisonView) -> list[Block]:
    """En of all facilities on one scale, then a chart for each facility."""
    figures: list[Block] = []
    by_facility = dict(zip(view.names, view.differences(view.points).values(), strict=True))
    for component in view.drawn:
        scores = {name: rows[f"{component}_en"].to_numpy() for name, rows in by_facility.items()}
        if view.plane and np.isfinite(list(scores.values())).any():
            figures.append(Paragraph(f"En of {component}, in the same colours. Circles mark points beyond ±1."))
            figures += _on_one_scale(view.plane, scores, f"En of {component}", "signed", circled_above=1)
    figures.append(Paragraph("Each facility less the reference. A point agrees where its bar, ± U_D, reaches zero."))
    for name, rows in by_facility.items():
        series = [(view.label(component), *_difference(rows, component)) for component in view.drawn]
        chart = _with_zero(_along_points(view, series, "Facility − reference"))
        figures.append(Figure(chart, f"{name} less the reference."))
    # One scale for all, so that the eye can rank them.
    charts = [block.figure.axes[0] for block in figures[-len(by_facility) :] if isinstance(block, Figure)]
    reach = np.abs([axes.get_ylim() for axes in charts]).max()
    for axes in charts:
        axes.set_ylim(-reach, reach)
    return figures


def harmonic_figures(view: ComparisonView) -> list[Block]:
    figures: list[Block] = []
    for component in view.summary["harmonics"]:
        table = view.harmonics[view.harmonics["component"] == component]
        series, terms = [], list(dict.fromkeys(_terms(table)))
        differences = view.differences(table)
        for index, (title, rows) in enumerate(differences.items()):
            radius = rows.iloc[:, 0].to_numpy()
            within = (index + 0.8 * (radius - radius.mean()) / (np.ptp(radius) or 1.0) + 0.5) / len(differences) - 0.5
            x = np.array([terms.index(term) for term in _terms(rows)]) + 0.8 * within
            series.append(Series("" if view.is_pair else title.rpartition(" − ")[0], x, *_difference(rows, "value")))
        labels = "Term; inner to outer ring within each", f"D of {view.label(component)}"
        chart = _with_zero(point_chart(series, *labels, terms))
        figures.append(Figure(chart, f"Differences in the ring means and harmonics of {component}, ± U_D."))
    return figures


def _subject(view: ComparisonView, component: str) -> str:
    return f"Circumferential means of {component}" if view.place == "ring" else component


def _on_one_scale(
    plane: Plane, fields: Mapping[str, np.ndarray], label: str, scale: Scale, circled_above: float = np.inf
) -> list[Block]:
    everything = np.concatenate(list(fields.values()))
    limits = float(np.nanmin(everything)), float(np.nanmax(everything))
    return [
        Figure(
            _map(
                plane,
                values,
                f"{label}: {figure_text(name, 40)}",
                scale,
                limits=limits,
                ringed=abs(values) > circled_above,
            ),
            f"{name}: {label}.",
        )
        for name, values in fields.items()
    ]


def _map(plane: Plane, values: np.ndarray, label: str, scale: Scale, **details: Any) -> matplotlib.figure.Figure:
    figure = contour_map(plane, values, label, scale, **details)
    if _is_elongated(plane):
        x, y = ((own.min() - 0.05 * np.ptp(own), own.max() + 0.05 * np.ptp(own)) for own in (plane.x, plane.y))
        figure.axes[0].set(aspect="auto", xlim=x, ylim=y)
    return figure


def _is_elongated(plane: Plane) -> bool:
    short, long = sorted((np.ptp(plane.x), np.ptp(plane.y)))
    return not (plane.tip_radius or plane.polar) and long > _MOST_ELONGATED * short


def _stretch_note(plane: Plane) -> str:
    return " The axes are not to the same scale." if _is_elongated(plane) else ""


def _along_points(
    view: ComparisonView, series: Sequence[tuple[str, np.ndarray, np.ndarray]], label: str
) -> matplotlib.figure.Figure:
    """Against the position along a line, or else point by point. Series stand a little apart."""
    rows, names = view.positions, None
    x, x_label = np.arange(len(rows), dtype=float), "Point, in the order of points.csv"
    if "point" in rows:
        x_label, names = "Point", [str(name) for name in rows["point"]]
    elif view.place == "ring":
        x, x_label = rows.iloc[:, 0].to_numpy(), "r" + view.unit
    elif len(rows) == 1:
        x_label, names = "", ["The point"]
    elif not view.plane:
        axis = max("yz", key=lambda name: np.ptp(rows[name]))
        x, x_label = rows[axis].to_numpy(), axis + view.unit
    step = (0.3 if names else 0.1) * (np.ptp(x) or x[0] or 1.0) / len(x) / len(series)
    apart = [Series(name, x + step * (k - (len(series) - 1) / 2), *own) for k, (name, *own) in enumerate(series)]
    return point_chart(apart, x_label, label, names)


def _with_zero(figure: matplotlib.figure.Figure) -> matplotlib.figure.Figure:
    axes = figure.axes[0]
    axes.axhline(0, color=INK, linewidth=0.7)
    # Small differences have long tick labels, which would push the axis label off the figure.
    box = axes.get_position()
    axes.set_position((_LEFT_MARGIN, box.y0, box.x1 - _LEFT_MARGIN, box.height))
    return figure


def _difference(rows: pd.DataFrame, name: str) -> tuple[np.ndarray, np.ndarray]:
    return rows[f"{name}_difference"].to_numpy(), rows[f"{name}_difference_uncertainty"].to_numpy()


def _terms(rows: pd.DataFrame) -> list[str]:
    return [f"{letter}{k}" if k else "mean" for letter, k in zip(rows["coefficient"], rows["harmonic"], strict=True)]
