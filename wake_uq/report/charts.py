"""Line and point charts whose values carry a 95 % interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wake_uq.report.figures import (
    RASTERISE_ABOVE,
    add_legend,
    figure_text,
    house_style,
    new_chart,
    series_style,
)
from wake_uq.report.mesh import is_gap

_MOST_TICK_LABELS = 20


@dataclass(frozen=True)
class Series:
    label: str
    x: np.ndarray
    y: np.ndarray
    uncertainty: np.ndarray | None = None


@house_style()
def band_chart(
    series: Sequence[Series], x_label: str, y_label: str, x_ticks: Sequence[float] | None = None, *, bars: bool = False
) -> Figure:
    """Lines in shaded intervals, broken at gaps and at points without a value. `bars` makes the points stand out."""
    figure, axes = new_chart(x_label, y_label)
    handles = [_draw_band(axes, one, series_style(index, len(series))) for index, one in enumerate(series)]
    for index, one in enumerate(series if bars else ()):
        _draw_points(axes, one, series_style(index, len(series)))
    if x_ticks is not None:
        axes.set_xticks(x_ticks)
    _label_series(axes, handles, series)
    return figure


@house_style()
def point_chart(series: Sequence[Series], x_label: str, y_label: str, names: Sequence[str] | None = None) -> Figure:
    """Unjoined points with error bars. With `names`, x counts from 0 through them."""
    figure, axes = new_chart(x_label, y_label)
    handles = [_draw_points(axes, one, series_style(index, len(series))) for index, one in enumerate(series)]
    if names is not None:
        step = 1 if len(names) <= _MOST_TICK_LABELS else math.ceil(2 * len(names) / _MOST_TICK_LABELS)
        ticks = range(0, len(names), step)
        labels = [figure_text(names[tick], 12) for tick in ticks]
        axes.set_xticks(ticks, labels)
        axes.set_xlim(-0.6, len(names) - 0.4)
        if len(labels) * max(map(len, labels)) > 45:
            axes.tick_params(axis="x", labelrotation=90, labelsize=7)
            axes.set_position((0.15, 0.3, 0.82, 0.6))
    _label_series(axes, handles, series)
    return figure


def _label_series(axes: Axes, handles: Sequence[Artist], series: Sequence[Series]) -> None:
    if any(one.label for one in series):
        add_legend(axes, handles, [one.label for one in series])


def _draw_points(axes: Axes, series: Series, style: dict[str, Any]) -> Line2D:
    many = len(series.x) > RASTERISE_ABOVE / 4
    if series.uncertainty is not None:
        ends = series.y - series.uncertainty, series.y + series.uncertainty
        axes.vlines(series.x, *ends, color=style["color"], linewidth=0.9, rasterized=many)
    return axes.plot(series.x, series.y, linestyle="none", rasterized=many, **style)[0]


def _draw_band(axes: Axes, series: Series, style: dict[str, Any]) -> Line2D:
    order = np.argsort(series.x)
    breaks = np.flatnonzero(is_gap(np.diff(series.x[order]))) + 1
    x, y = (np.insert(column[order].astype(float), breaks, np.nan) for column in (series.x, series.y))
    if series.uncertainty is not None:
        half = np.insert(series.uncertainty[order], breaks, np.nan)
        axes.fill_between(x, y - half, y + half, color=style["color"], alpha=0.25, linewidth=0)
        # A point with no neighbour has no band to show its interval.
        joined = np.pad(np.isfinite(y), 1)
        alone = np.isfinite(y) & ~joined[:-2] & ~joined[2:]
        axes.vlines(x[alone], (y - half)[alone], (y + half)[alone], color=style["color"], linewidth=0.9)
    return axes.plot(x, y, linewidth=0.9, markersize=2.4, **style)[0]
