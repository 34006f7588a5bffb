"""The look that all figures share, and their export. Nothing here touches pyplot."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

INK, MUTED, RULE = "#1d2830", "#56646f", "#d9e0e5"
# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
_PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK)
_MARKERS = "os^vDP<X>"
WIDTH = 5.0
"""Inches; two figures fit side by side on a page, and one stays legible on a phone."""
_SKETCH_WIDTH = 3.2
RASTERISE_ABOVE = 2000
"""More marks than this are stored as pixels, to keep files small."""

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    # A set height spares each title a trial layout of its axes.
    "axes.titley": 1.0,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "svg.fonttype": "none",
    "svg.hashsalt": "wake-uq",
    # Publishers refuse the default Type 3 fonts.
    "pdf.fonttype": 42,
}
# Without a date and a creator's address, equal input gives an equal file.
_LEFT_OUT = {"svg": ("Date", "Creator", "Format", "Type"), "pdf": ("CreationDate",)}


@contextmanager
def house_style() -> Iterator[None]:
    """Decorates every function that draws. Among other things it keeps a user's `$` from starting maths."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The reader's own fonts supply these letters, as SVG text stays text.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_chart(x_label: str, y_label: str, *, height: float = 3.4) -> tuple[Figure, Axes]:
    """A chart with room for a legend above it. Set margins draw twice as fast as a layout engine."""
    figure = Figure(figsize=(WIDTH, height))
    axes = figure.add_axes((0.15, 0.55 / height, 0.82, 1 - 1.05 / height))
    axes.set(xlabel=figure_text(x_label), ylabel=figure_text(y_label))
    axes.grid(True)
    return figure, axes


def new_sketch(y_limits: tuple[float, float]) -> tuple[Figure, Axes]:
    """A square figure without axis lines, for a drawing that reaches 1.6 to each side."""
    figure = Figure(figsize=(_SKETCH_WIDTH, _SKETCH_WIDTH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-1.6, 1.6), ylim=y_limits, aspect="equal")
    axes.set_axis_off()
    return figure, axes


def series_style(index: int, count: int) -> dict[str, Any]:
    """Colour and marker of one series among `count`; the marker tells them apart in grey print."""
    few = count <= len(_PALETTE)
    colour = _PALETTE[index] if few else matplotlib.colormaps["viridis"](0.9 * index / (count - 1))
    return {"color": colour, "marker": _MARKERS[index % len(_MARKERS)]}


def add_legend(axes: Axes, handles: Sequence[Artist], labels: Sequence[str], columns: int = 4) -> None:
    """A legend above the axes. Labels are set afterwards, or matplotlib may hide those starting with `_`."""
    columns = math.ceil(len(labels) / math.ceil(len(labels) / columns)) if labels else 1
    # A legend fills column by column, and is read row by row.
    order = sorted(range(len(labels)), key=lambda index: index % columns)
    labels = [labels[index] for index in order]
    legend = axes.legend(
        [handles[index] for index in order],
        [figure_text(label).replace("_", "-") for label in labels],
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        borderaxespad=0.2,
        columnspacing=1.0,
        handlelength=1.4,
        handletextpad=0.4,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(figure_text(label))


def figure_text(text: str, longest: int = 70) -> str:
    """Text fit for a figure: one line, of bounded length, without the control codes that XML forbids."""
    line = re.sub(r"[\x00-\x1f\x7f\ufffe\uffff]+", " ", text)
    return line if len(line) <= longest else line[: longest - 1] + "…"


def thinned(count: int, most: int) -> np.ndarray:
    """At most `most` evenly spread indices out of `count`, the ends among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


@house_style()
def figure_bytes(figure: Figure, file_format: str, *, simulated: bool = False, dpi: int = 160) -> bytes:
    """The figure as a file. A figure of simulated data says so itself, as it may be copied out."""
    # In bold it would add a font to each PDF, and embedding fonts takes longer than drawing.
    mark = "SIMULATED" if simulated else ""
    stamp = figure.text(0.995, 0.008, mark, color=RED, size=8, ha="right", va="bottom")
    buffer = io.BytesIO()
    figure.savefig(buffer, format=file_format, dpi=dpi, metadata=dict.fromkeys(_LEFT_OUT.get(file_format, ())))
    stamp.remove()
    return buffer.getvalue()
