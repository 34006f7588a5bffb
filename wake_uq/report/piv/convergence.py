"""How precision improves with the number of maps, and how many a target needs."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.figure
import numpy as np
from matplotlib.artist import Artist
from matplotlib.ticker import LogLocator, NullFormatter

from wake_uq.report.document import Block, Column, Figure, Paragraph, Table
from wake_uq.report.figures import add_legend, house_style, new_chart, series_style
from wake_uq.report.piv.view import PivView, usual_limits
from wake_uq.report.tables import text_column
from wake_uq.uncertainty.rounding import format_number

Curves = Mapping[str, Mapping[str, Sequence[float | None]]]
_EXTENSION = 10
_PERCENTAGES_OF_RANGE = (5, 1)


def convergence_blocks(view: PivView) -> list[Block]:
    convergence = view.summary["convergence"]
    found = convergence.get("quantities", {})
    mapped = [name for name in view.components if name in found and view.points[name].notna().any()]
    curves = {name: found[name] for name in mapped if found[name]["precision"][-1]}
    if not curves:
        return [Paragraph("Not assessed: there are too few independent maps, or nothing varies between them.")]
    maps = np.array(convergence["maps"], dtype=float)
    place = f' of "{convergence["plane"]}", the most turbulent plane' if "plane" in convergence else ""
    blocks: list[Block] = [
        Paragraph(
            f"These figures are for the median node{place}, and for maps taken at the same rate. They hold sampling "
            "alone: more maps narrow neither the bias nor the scatter between repeated realisations."
        )
    ]
    for title, names in (("means", view.velocities), ("stresses", view.stresses)):
        if some := {name: curves[name] for name in names if name in curves}:
            label = f"P of the {title}{view.with_unit(names[0]).removeprefix(names[0])}"
            caption = f"Precision (95 %) of the {title}. Dashes continue it as 1/√N beyond the maps that were taken."
            blocks.append(Figure(_precision_chart(maps, some, label), caption))
    if means := {name: curves[name] for name in view.velocities if name in curves}:
        caption = (
            "A check: how far the mean of the first maps lies from the final mean, at 95 % of the nodes (marks), "
            "and how far it should (lines). Marks well above their line point to a drift."
        )
        blocks.append(Figure(_departure_chart(maps, means, view.with_unit("u").removeprefix("u")), caption))
    return [*blocks, _needed_table(view, int(maps[-1]), {name: c["precision"][-1] for name, c in curves.items()})]


@house_style()
def _precision_chart(maps: np.ndarray, curves: Curves, label: str) -> matplotlib.figure.Figure:
    figure, axes = new_chart("Number of maps", label)
    handles: list[Artist] = []
    further = np.array([1, _EXTENSION])
    for index, curve in enumerate(curves.values()):
        style, precision = series_style(index, len(curves)), np.array(curve["precision"], dtype=float)
        handles += axes.loglog(maps, precision, **style)
        axes.loglog(maps[-1] * further, precision[-1] / np.sqrt(further), "--", color=style["color"])
    for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
    add_legend(axes, handles, list(curves), columns=6)
    return figure


@house_style()
def _departure_chart(maps: np.ndarray, curves: Curves, unit: str) -> matplotlib.figure.Figure:
    figure, axes = new_chart("Number of maps", f"Departure from the final mean{unit}")
    handles: list[Artist] = []
    for index, curve in enumerate(curves.values()):
        style = series_style(index, len(curves))
        axes.plot(maps, np.array(curve["expected"], dtype=float), color=style["color"], linewidth=0.8)
        handles += axes.plot(maps, np.array(curve["observed"], dtype=float), linestyle="none", **style)
    add_legend(axes, handles, list(curves))
    return figure


def _needed_table(view: PivView, maps: int, precisions: Mapping[str, Any]) -> Table:
    def column(heading: str, sizes: Sequence[float | None], fraction: float) -> Column:
        pairs = zip(precisions.values(), sizes, strict=True)
        return Column(heading, [_maps_needed(maps, now, fraction * size) if size else "–" for now, size in pairs])

    spans = [float(np.ptp(usual_limits(view.column(name)))) for name in precisions]
    biases = [view.summary["ranges"][name]["bias"] for name in precisions]
    columns = [
        text_column("Quantity", [view.with_unit(name) for name in precisions]),
        Column(f"P with {maps:,} maps", [format_number(precision) for precision in precisions.values()]),
        *(column(f"Maps for P = {part} % of range", spans, part / 100) for part in _PERCENTAGES_OF_RANGE),
    ]
    note = "Estimates from the 1/√N law. The range here leaves out the highest and the lowest 1 % of the nodes."
    if any(biases):
        columns.append(column("Maps for P = B", biases, 1.0))
        note += " Once P is below B, more maps gain little."
    return Table("How many maps are needed", columns, note)


def _maps_needed(maps: int, precision: float, target: float) -> str:
    if precision <= target:
        return "reached"
    needed = maps * (precision / target) ** 2
    step = 10 ** max(int(math.log10(needed)) - 1, 0)
    return f"{math.ceil(needed / step) * step:,}"
