"""Points that lie on rings, rows or columns, and the operators along and across those lines."""

from __future__ import annotations

from typing import Literal

import numpy as np
from scipy import sparse

from wake_uq.field.frames import to_polar
from wake_uq.field.points import ROUNDING, Points, levels
from wake_uq.field.stencils import Lines, Neighbourhood

Kind = Literal["rings", "rows", "columns"]

_POINTS_PER_LINE = 6
_FILLED = 0.6
_FEW_RINGS = 12
# A rake's few radii are often spaced unevenly on purpose, and no hull lies between two rings.
_WIDEST_RING_GAP = 4.5


class Grid:
    """Parallel lines or concentric rings. Each may have its own spacing and its own gaps."""

    def __init__(self, points: Points, valid: np.ndarray, kind: Kind) -> None:
        self.kind = kind
        self._size = len(points)
        across, along = _coordinates(points, kind)
        self._levels, line = levels(across)
        self.is_full = self._size == len(self._levels) * len(levels(along)[0])
        self._along = Lines(line, along, valid, periodic=kind == "rings")
        occupied = np.bincount(line, valid) > 0
        only_line = np.zeros(len(occupied), int)
        if kind == "rings":
            self._across = Lines(only_line, self._levels, occupied, widest_gap=_WIDEST_RING_GAP)
        else:
            self._across = Lines(only_line, self._levels, occupied)
        self._line, self._position = line, along
        self._centre = np.flatnonzero(across < ROUNDING) if kind == "rings" else np.zeros(0, int)

    def slopes_along(self) -> tuple[sparse.csr_array, sparse.csr_array, np.ndarray]:
        """The best and the rough derivative along the lines at each point, and where it is known."""
        near = self._along.around(self._line, self._position)
        best, rough = (near.operator(self._size, slope=True, rough=rough) for rough in (False, True))
        return best, rough, near.has_slope

    def slopes_across(self) -> tuple[sparse.csr_array, sparse.csr_array, np.ndarray]:
        """The same across the lines."""
        near = self._lines_near(self._levels[self._line], self._position)
        best, rough = (self._operator(near, self._position, True, rough) for rough in (False, True))
        return best, rough, near.has_slope

    def values_at(self, y: np.ndarray, z: np.ndarray) -> tuple[sparse.csr_array, sparse.csr_array, np.ndarray]:
        """The best and the rough interpolation to the targets, and which of them are inside."""
        across, along = to_polar(y, z) if self.kind == "rings" else (z, y) if self.kind == "rows" else (y, z)
        near = self._lines_near(across, along)
        best, rough = (self._operator(near, along, False, rough) for rough in (False, True))
        return best, rough, near.inside

    def _lines_near(self, across: np.ndarray, along: np.ndarray) -> Neighbourhood:
        near = self._across.around(np.zeros(len(across), int), across)
        covered = [self._along.covers(line, self._on_line(line, along)) for line in near.node.T]
        return near.restricted(np.transpose(covered))

    def _on_line(self, line: np.ndarray, along: np.ndarray) -> np.ndarray:
        """A point at the shaft centre stands for every angle."""
        return np.where(line == 0, self._position[self._centre[0]], along) if len(self._centre) else along

    def _operator(self, near: Neighbourhood, along: np.ndarray, slope: bool, rough: bool) -> sparse.csr_array:
        """Interpolate along each nearby line to abreast of the target, then combine the lines."""
        target, line, weight = near.weights(slope=slope, rough=rough)
        abreast = self._along.around(line, self._on_line(line, along[target]))
        entry, point, share = abreast.weights(slope=False, rough=rough)
        return sparse.csr_array((weight[entry] * share, (target[entry], point)), (len(along), self._size))


def layout_of(points: Points) -> Kind | None:
    """The lines that the points lie on, whichever coordinates they came in, or None if they are scattered."""
    rings = len(levels(points.radius)[0])
    if points.is_polar and len(points) >= _FILLED * rings * len(levels(points.theta)[0]):
        return "rings"
    rows, columns = len(levels(points.z)[0]), len(levels(points.y)[0])
    if len(points) >= rows * min(_POINTS_PER_LINE, _FILLED * columns):
        return "rows"
    if len(points) >= columns * _POINTS_PER_LINE:
        return "columns"
    # Any pattern with two mirror lines puts four or eight points on each of many circles.
    fewest_per_ring = 3 if points.is_polar and rings <= _FEW_RINGS else 2 * _POINTS_PER_LINE
    return "rings" if len(points) >= rings * fewest_per_ring else None


def find_grid(points: Points, valid: np.ndarray) -> Grid | None:
    """The grid of the points, of which at least one is valid, or None if they are scattered."""
    kind = layout_of(points)
    return Grid(points, valid, kind) if kind else None


def _coordinates(points: Points, kind: Kind) -> tuple[np.ndarray, np.ndarray]:
    """The coordinate across the lines, and the one along them."""
    if kind == "rings":
        return points.radius, points.theta
    return (points.z, points.y) if kind == "rows" else (points.y, points.z)
