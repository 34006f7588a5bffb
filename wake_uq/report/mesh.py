"""Where a map may be filled in between points: never across a gap or a point without a value.

This interpolation is for drawing only; no reported number comes from it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.tri import Triangulation
from scipy.spatial import KDTree

from wake_uq.field.frames import to_cartesian

# One missing point doubles a step; the steps of a graded grid match one neighbour or the other.
_GAP_OVER_NEIGHBOURS = 1.75
_GAP_OVER_MEDIAN = 6.0
_RADIAL_GAP_OVER_NEIGHBOURS = 4.5
_WIDEST_ANGLE_STEP = 46.0
_DRAWING_ANGLE_STEP = 3.0


@dataclass(frozen=True)
class Mesh:
    """Contour-ready nodes, and which of the original points the filled area reaches."""

    nodes: tuple[Any, ...]
    """The two coordinates of a grid, or one triangulation."""
    values: np.ndarray
    covered: np.ndarray


def is_gap(steps: np.ndarray, *, periodic: bool = False, ratio: float = _GAP_OVER_NEIGHBOURS) -> np.ndarray:
    """Which steps are much wider than those around them."""
    if len(steps) < 2:
        return np.zeros(len(steps), dtype=bool)
    padded = np.pad(steps, 1, mode="wrap" if periodic else "reflect")
    neighbours = np.maximum(padded[:-2], padded[2:])
    return (steps > ratio * neighbours) | (steps > _GAP_OVER_MEDIAN * np.median(steps))


def is_angle_gap(theta_deg: np.ndarray) -> np.ndarray:
    """For sorted angles round a ring, whether a gap follows each; the last step leads to the first angle."""
    steps = np.diff(theta_deg, append=theta_deg[0] + 360)
    return is_gap(steps, periodic=True) | (steps > _WIDEST_ANGLE_STEP)


def ring_mesh(radius: np.ndarray, theta_deg: np.ndarray, values: np.ndarray) -> Mesh | None:
    """Rings, each with its own angles, joined along arcs. None if they enclose no area."""
    theta_deg = np.round(theta_deg, 6) % 360
    radii, ring_of = _levels(radius)
    if not 2 <= len(radii) <= len(values) / 2:
        return None
    angles = np.union1d(theta_deg, np.arange(0, 361, _DRAWING_ANGLE_STEP))
    grid = np.array(
        [_along_ring(theta_deg[ring_of == ring], values[ring_of == ring], angles) for ring in range(len(radii))]
    )
    covered = _in_whole_cell(grid)[ring_of, np.searchsorted(angles, theta_deg)]
    radii, grid = _open_gaps(radii, grid, axis=0, ratio=_RADIAL_GAP_OVER_NEIGHBOURS)
    nodes = disc_coordinates(radii[:, None], angles)
    return Mesh(nodes, grid, covered) if _in_whole_cell(grid).any() else None


def plane_mesh(x: np.ndarray, y: np.ndarray, values: np.ndarray) -> Mesh | None:
    """Points of a plane, on a grid or scattered. None if they enclose no area."""
    (columns, column_of), (rows, row_of) = _levels(x), _levels(y)
    if min(len(columns), len(rows)) < 2:
        return None
    if len(columns) * len(rows) <= 4 * len(values):
        grid = np.full((len(rows), len(columns)), np.nan)
        grid[row_of, column_of] = values
        open_columns, grid = _open_gaps(columns, grid, axis=1)
        open_rows, grid = _open_gaps(rows, grid, axis=0)
        whole = _in_whole_cell(grid)
        if whole.any():
            covered = whole[open_rows.searchsorted(rows)[row_of], open_columns.searchsorted(columns)[column_of]]
            return Mesh((open_columns, open_rows), grid, covered)
        if len(columns) * len(rows) == len(values):
            return None
    return _scattered_mesh(x, y, values)


def disc_coordinates(radius: np.ndarray, theta_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Right and up as seen from astern, for theta anticlockwise from the top."""
    right, up = to_cartesian(radius, np.radians(theta_deg))
    return np.asarray(right), np.asarray(up)


def _levels(coordinate: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct values of a coordinate, rounding noise aside, and each point's index among them."""
    scale = np.ptp(coordinate) or 1.0
    _, first, index = np.unique(np.round(coordinate / scale, 6), return_index=True, return_inverse=True)
    return coordinate[first], index


def _along_ring(theta_deg: np.ndarray, values: np.ndarray, angles: np.ndarray) -> np.ndarray:
    theta_deg, first = np.unique(theta_deg, return_index=True)
    middles = (theta_deg + np.diff(theta_deg, append=theta_deg[0] + 360) / 2)[is_angle_gap(theta_deg)]
    known = np.concatenate([values[first], np.full(len(middles), np.nan)])
    return np.interp(angles, np.concatenate([theta_deg, middles]), known, period=360)


def _open_gaps(
    levels: np.ndarray, grid: np.ndarray, axis: int, ratio: float = _GAP_OVER_NEIGHBOURS
) -> tuple[np.ndarray, np.ndarray]:
    """Put a line of NaN into each gap, which keeps contours out of it."""
    after = np.flatnonzero(is_gap(np.diff(levels), ratio=ratio)) + 1
    middles = (levels[after - 1] + levels[after]) / 2
    return np.insert(levels, after, middles), np.insert(grid, after, np.nan, axis=axis)


def _in_whole_cell(grid: np.ndarray) -> np.ndarray:
    """Which nodes are a corner of a cell with four values."""
    known = np.isfinite(grid)
    cells = np.pad(known[:-1, :-1] & known[1:, :-1] & known[:-1, 1:] & known[1:, 1:], 1)
    return cells[:-1, :-1] | cells[1:, :-1] | cells[:-1, 1:] | cells[1:, 1:]


def _scattered_mesh(x: np.ndarray, y: np.ndarray, values: np.ndarray) -> Mesh | None:
    points = np.column_stack([x, y])
    extents = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    if len(np.unique(points, axis=0)) < 4 or extents[1] < 0.02 * extents[0]:
        return None
    triangulation = Triangulation(x, y)
    corners = triangulation.triangles
    longest = np.linalg.norm(points[corners] - points[np.roll(corners, 1, axis=1)], axis=2).max(axis=1)
    spacing = KDTree(points).query(points, k=4)[0][:, -1]
    too_wide = longest > _GAP_OVER_NEIGHBOURS * np.maximum(
        np.median(spacing[corners], axis=1), 1.3 * np.median(spacing)
    )
    hidden = too_wide | ~np.isfinite(values[corners]).all(axis=1)
    if hidden.all():
        return None
    triangulation.set_mask(hidden)
    return Mesh((triangulation,), values, np.isin(np.arange(len(values)), corners[~hidden]))
