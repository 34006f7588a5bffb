"""Where on a page's figures each point lies, so that the reader can pick it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wake_uq.report.document import PointDetails, PointFigure

_STEPS = 10_000
"""Places are whole numbers of these parts of a figure's width and height, from its top left corner."""


def picking_data(details: PointDetails, figures: Sequence[PointFigure]) -> dict[str, Any]:
    """The details of the points, with their places. Maps of one plane share one layout."""
    data = dict(details.gather(np.unique(np.concatenate([figure.rows for figure in figures]))))
    kept = data.pop("rows")
    layouts: dict[bytes, np.ndarray] = {}
    entries = []
    for figure in figures:
        layout = _layout(figure, kept)
        layouts.setdefault(key := layout.tobytes(), layout)
        entries.append({"layout": list(layouts).index(key), "quantity": figure.quantity})
    places = [dict(zip(("points", "x", "y"), layout.tolist(), strict=True)) for layout in layouts.values()]
    return data | {"steps": _STEPS, "layouts": places, "figures": entries}


def _layout(block: PointFigure, kept: np.ndarray) -> np.ndarray:
    axes, shown = block.figure.axes[0], np.isin(block.rows, kept)
    # A chart's point without a value can still be picked, on the axis.
    y = np.where(np.isfinite(block.y), block.y, axes.get_ylim()[0])
    x = np.clip(block.x, min(axes.get_xlim()), max(axes.get_xlim()))
    axes.apply_aspect()
    right, up = (axes.transData + block.figure.transFigure.inverted()).transform(np.column_stack([x, y])[shown]).T
    return np.array([np.searchsorted(kept, block.rows[shown]), _STEPS * right, _STEPS * (1 - up)]).round().astype(int)
