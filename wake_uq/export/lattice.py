"""Rows of a table arranged on the grid that their positions form, if they form one."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from wake_uq.field.points import levels

_LEAST_FILLED = 0.6


@dataclass(frozen=True)
class Lattice:
    """`axes` holds the levels of two columns, the slow one first. `row` is -1 at a node without a point."""

    axes: dict[str, np.ndarray]
    row: np.ndarray

    def spread(self, values: np.ndarray) -> np.ndarray:
        """A column on the grid; empty nodes are NaN, or empty text."""
        if (self.row >= 0).all():
            return values[self.row]
        return np.where(self.row >= 0, values[self.row], "" if values.dtype == object else np.nan)


def find_lattice(rows: pd.DataFrame) -> Lattice | None:
    """Rings and spokes, or rows and columns, where each node has at most one point and most have one."""
    radius = next((name for name in ("r_over_R", "radius") if name in rows), None)
    pairs = [(radius, "theta_deg")] if radius and "theta_deg" in rows else []
    pairs += combinations([axis for axis in "zyx" if axis in rows], 2)
    for slow, fast in pairs:
        (first, i), (second, j) = (levels(rows[name].to_numpy(float)) for name in (slow, fast))
        nodes = len(first) * len(second)
        if len(rows) >= _LEAST_FILLED * nodes and len(np.unique(i * len(second) + j)) == len(rows):
            row = np.full((len(first), len(second)), -1)
            row[i, j] = np.arange(len(rows))
            return Lattice({slow: first, fast: second}, row)
    return None
