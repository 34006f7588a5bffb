"""Contour and vector maps of a propeller disc or of any plane."""

from typing import Any, Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator
from scipy.spatial import KDTree

from wake_uq.report.figures import BLUE, INK, MUTED, RASTERISE_ABOVE, RED, RULE, WIDTH, figure_text, house_style
from wake_uq.report.mesh import Mesh
from wake_uq.report.plane import Plane

Scale = Literal["value", "uncertainty", "signed", "count"]
_COLOURS = {"value": "viridis", "uncertainty": "YlOrRd", "signed": "RdBu_r", "count": "Blues"}
_MOST_ARROWS = 1200
# By whether values lie below the colours' range, and above it.
_POINTED_ENDS = {(False, False): "neither", (True, False): "min", (False, True): "max", (True, True): "both"}


@house_style()
def contour_map(
    plane: Plane,
    values: np.ndarray,
    label: str,
    scale: Scale = "value",
    ringed: np.ndarray | None = None,
    limits: tuple[float, float] | None = None,
) -> Figure:
    """Filled contours where points enclose an area, and coloured dots where they do not.

    `ringed` marks points. The colours span `limits` if given; a pointed colour bar tells of values beyond.
    """
    figure, axes = _new_map(plane, label)
    known = np.isfinite(values)
    if not known.any():
        axes.text(0.5, 0.5, "no usable value", ha="center", transform=axes.transAxes, zorder=6)
        return figure
    levels = _contour_levels(np.array(limits) if limits else values[known], scale)
    below, above = bool(values[known].min() < levels[0]), bool(values[known].max() > levels[-1])
    inset = 1e-6 * (levels[1] - levels[0])
    values = values.clip(levels[0] + inset, levels[-1] - inset)
    colours = colormaps[_COLOURS[scale]]
    style: dict[str, Any] = {"cmap": colours, "norm": BoundaryNorm(levels, colours.N)}
    alone = known
    if mesh := plane.mesh(values):
        _draw_contours(axes, mesh, levels, style, labelled=scale == "value")
        alone = known & ~mesh.covered
        if len(values) <= RASTERISE_ABOVE:
            axes.plot(plane.x[mesh.covered], plane.y[mesh.covered], "o", color=INK, ms=1.7, mec="white", mew=0.3)
    many = len(values) > RASTERISE_ABOVE
    size = np.clip(9000 / len(values), 4, 45)
    dots = axes.scatter(
        plane.x[alone],
        plane.y[alone],
        size,
        values[alone],
        edgecolors=MUTED,
        linewidths=0.1 if many else 0.3,
        zorder=4,
        **style,
    )
    dots.set_rasterized(many and alone.any())
    if ringed is not None:
        marks: dict[str, Any] = {"facecolors": "none", "edgecolors": INK, "linewidths": 0.7, "zorder": 5}
        axes.scatter(plane.x[ringed], plane.y[ringed], size, rasterized=ringed.sum() > RASTERISE_ABOVE, **marks)
    height = figure.get_figheight()
    bar = figure.colorbar(
        dots,
        cax=figure.add_axes((0.845, 0.73 / height, 0.025, 1 - 1.29 / height)),
        format="%g",
        extend=_POINTED_ENDS[below, above],
    )
    bar.minorticks_off()
    bar.ax.tick_params(labelsize=8)
    return figure


@house_style()
def vector_map(plane: Plane, right: np.ndarray, up: np.ndarray, label: str) -> Figure:
    """Arrows from each point, or from an even selection where they would overlap into a blot."""
    figure, axes = _new_map(plane, label)
    shown = np.flatnonzero(np.isfinite(right) & np.isfinite(up))
    points = np.column_stack([plane.x, plane.y])
    span = np.ptp(axes.get_xlim())
    if len(shown) > _MOST_ARROWS:
        cells = np.floor(points[shown] / span * np.sqrt(_MOST_ARROWS))
        shown = shown[np.unique(cells, axis=0, return_index=True)[1]]
    longest = np.hypot(right[shown], up[shown]).max(initial=0)
    if longest == 0:
        message = "no transverse flow" if len(shown) else "no usable value"
        axes.text(0.5, 0.5, message, ha="center", transform=axes.transAxes, zorder=6)
        return figure
    spacing = np.median(KDTree(points[shown]).query(points[shown], k=2)[0][:, 1])
    length = np.clip(1.4 * spacing, 0.03 * span, 0.07 * span)
    arrows = axes.quiver(
        *(column[shown] for column in (plane.x, plane.y, right, up)),
        angles="xy",
        scale_units="xy",
        scale=longest / length,
        width=0.0035,
        color=BLUE,
        zorder=4,
        clip_on=False,
    )
    key = float(f"{longest:.1g}")
    axes.quiverkey(arrows, 0.9, 0.82, key, f"{key:g}", coordinates="figure")
    return figure


def _new_map(plane: Plane, title: str) -> tuple[Figure, Axes]:
    middle, half = _frame(plane)
    # A wide plane gets a lower figure, down to what its colour bar needs.
    inner = 0.68 * WIDTH * np.clip(half[1] / half[0], 0.6, 1)
    height = inner + 0.9
    figure = Figure(figsize=(WIDTH, height))
    axes = figure.add_axes((0.135, 0.5375 / height, 0.68, inner / height), aspect="equal")
    axes.set(xlabel=figure_text(plane.x_label), ylabel=figure_text(plane.y_label))
    axes.set_title(figure_text(title), loc="left", size=10, pad=11)
    if plane.tip_radius:
        # White between the dashes keeps the circle visible on dark colours.
        for colour, dashes in (("white", "-"), (INK, "--")):
            axes.add_patch(Circle(plane.centre, plane.tip_radius, fill=False, ec=colour, ls=dashes, lw=0.8, zorder=3))
    if plane.hub_radius:
        axes.add_patch(Circle(plane.centre, plane.hub_radius, fc=RULE, ec=MUTED, lw=0.6, zorder=3))
    if plane.flagged is not None and plane.flagged.any():
        many = plane.flagged.sum() > RASTERISE_ABOVE
        x, y = plane.x[plane.flagged], plane.y[plane.flagged]
        axes.plot(x, y, "x", color=RED, markersize=1.5 if many else 5, zorder=5, rasterized=many)
    axes.set_xlim(middle[0] - half[0], middle[0] + half[0])
    axes.set_ylim(middle[1] - half[1], middle[1] + half[1])
    axes.locator_params(nbins=6)
    return figure, axes


def _frame(plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    """The middle and half size of a frame round every point and the disc, with some room beside a line of points."""
    points = np.column_stack([plane.x, plane.y])
    reach = max(plane.tip_radius or 0, plane.polar[0].max() if plane.polar else 0)
    if reach:
        points = np.vstack([points, np.add(plane.centre, reach), np.subtract(plane.centre, reach)])
    low, high = points.min(axis=0), points.max(axis=0)
    span = (high - low).max() or 1.0
    return (low + high) / 2, np.maximum(high - low, 0.4 * span) / 2 + 0.05 * span


def _contour_levels(values: np.ndarray, scale: Scale) -> np.ndarray:
    low, high = values.min(), values.max()
    if scale == "signed":
        low, high = -np.abs(values).max(), np.abs(values).max()
    # The margin keeps the extremes inside, and a uniform field from showing its rounding noise.
    margin = max((0.02 * max(abs(low), abs(high)) - (high - low)) / 2, 1e-6 * (high - low)) or 0.01
    if scale == "count":
        return np.asarray(MaxNLocator(10, steps=[1, 2, 5, 10], integer=bool(high > 1)).tick_values(0, max(high, 1)))
    start = max(low - margin, 0) if low >= 0 else low - margin
    return np.asarray(MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(start, high + margin))


def _draw_contours(axes: Axes, mesh: Mesh, levels: np.ndarray, style: dict[str, Any], labelled: bool) -> None:
    on_grid = len(mesh.nodes) == 2
    fill: Any = axes.contourf if on_grid else axes.tricontourf
    trace: Any = axes.contour if on_grid else axes.tricontour
    options: dict[str, Any] = {"levels": levels, "corner_mask": False} if on_grid else {"levels": levels}
    many = len(mesh.covered) > RASTERISE_ABOVE
    # Contour sets take no rasterising of their own, but the axes rasterise all below a z-order; the labels go above it.
    axes.set_rasterization_zorder(1.5 if many else None)
    axes.set_axisbelow(False)
    fill(*mesh.nodes, mesh.values, zorder=1, **options, **style)
    if labelled and not many:
        lines = trace(*mesh.nodes, mesh.values, colors="white", linewidths=0.5, linestyles="solid", **options)
        for text in axes.clabel(lines, levels[::2], fontsize=7, fmt="%g", colors=INK, inline=False):
            text.set_bbox({"fc": "white", "ec": "none", "alpha": 0.75, "pad": 0.6})
