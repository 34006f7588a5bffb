"""The grid behind a list of rounded coordinates."""

from typing import NamedTuple

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError

# Coordinates closer than these shares of the widest step are one grid line, if no two vectors then share a node.
_ROUNDING_SHARES = (2e-2, 2e-3, 2e-4, 2e-5, 0.0)
_MOST_NODES_PER_VECTOR = 20


class Grid(NamedTuple):
    """Ascending axes, and for each row of the file its place in the flattened (y, x) array."""

    x: np.ndarray
    y: np.ndarray
    nodes: np.ndarray


def find_grid(x: np.ndarray, y: np.ndarray) -> Grid:
    """The rectangular grid, even or not, on which the points lie. They may come in any order and leave gaps."""
    if not (np.abs(x).max() <= limits.MAGNITUDE and np.abs(y).max() <= limits.MAGNITUDE):
        raise InputError("a position is missing or far too large. Export it with x and y in every row.")
    grid = _row_by_row(x, y) or _any_order(x, y)
    if grid.x.size * grid.y.size > limits.GRID_NODES:
        raise InputError(f"its grid has more than {limits.GRID_NODES:,} nodes. Export a coarser or smaller field.")
    return grid


def _row_by_row(x: np.ndarray, y: np.ndarray) -> Grid | None:
    """The usual case, found without sorting every point."""
    width = int(np.argmax(y != y[0])) or y.size
    if y.size % width:
        return None
    xs, ys = x.reshape(-1, width), y.reshape(-1, width)
    if (xs != xs[0]).any() or (ys != ys[:, :1]).any():
        return None
    x_axis, i = np.unique(xs[0], return_inverse=True)
    y_axis, j = np.unique(ys[:, 0], return_inverse=True)
    return Grid(x_axis, y_axis, (j[:, None] * width + i).ravel()) if x_axis.size * y_axis.size == x.size else None


def _any_order(x: np.ndarray, y: np.ndarray) -> Grid:
    distinct = [np.unique(values, return_inverse=True) for values in (x, y)]
    widest = max(np.diff(values).max(initial=0) for values, _ in distinct)
    for share in _ROUNDING_SHARES:
        (x_axis, i), (y_axis, j) = (_lines(values, index, share * widest) for values, index in distinct)
        nodes = j * x_axis.size + i
        if np.diff(np.sort(nodes)).all():
            break
    else:
        raise InputError("two vectors have the same position. Export one plane at one instant, with enough digits.")
    if x_axis.size * y_axis.size > _MOST_NODES_PER_VECTOR * x.size:
        raise InputError("its vectors do not lie on a rectangular grid. Export them on a grid along x and y.")
    return Grid(x_axis, y_axis, nodes)


def _lines(values: np.ndarray, index: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """The grid lines among the distinct `values`, and the line of each point."""
    starts = np.diff(values, prepend=-np.inf) > tolerance
    low, high = values[starts], values[np.roll(starts, -1)]
    if (high - low).max() > 2 * tolerance:
        return values, index
    return low + (high - low) / 2, (np.cumsum(starts) - 1)[index]
