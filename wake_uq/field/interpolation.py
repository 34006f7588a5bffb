"""Local interpolation in the cross plane, as a sparse operator on the values at the points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.spatial import KDTree

from wake_uq.field.grid import find_grid
from wake_uq.field.points import ROUNDING, Points
from wake_uq.field.scattered import Mesh, line_direction
from wake_uq.field.stencils import Lines


@dataclass(frozen=True)
class Interpolation:
    """`matrix @ values` is the field at the targets that are `inside`; the other rows are empty.

    `rough` is of lower order, so its difference from `matrix` estimates the interpolation error.
    """

    matrix: sparse.csr_array
    rough: sparse.csr_array
    inside: np.ndarray

    def completed_by(self, other: Interpolation) -> Interpolation:
        """This interpolation where it is inside, and the other elsewhere."""
        rest = sparse.diags_array((~self.inside).astype(float), format="csr")
        return Interpolation(
            self.matrix + rest @ other.matrix, self.rough + rest @ other.rough, self.inside | other.inside
        )


def interpolation_operator(points: Points, valid: ArrayLike, y: ArrayLike, z: ArrayLike) -> Interpolation:
    """Interpolation from the valid points to (y, z), never outside them, across a hole or a masked region."""
    valid = np.asarray(valid, bool)
    targets = Points.cartesian(y, z)
    result = _coincident(points, valid, targets)
    if valid.sum() < 2 or result.inside.all():
        return result
    grid = find_grid(points, valid)
    if grid is not None:
        result = result.completed_by(Interpolation(*grid.values_at(targets.y, targets.z)))
        if grid.is_full or grid.kind == "rings" or result.inside.all():
            return result
    direction = line_direction(points)
    if direction is not None:
        return result.completed_by(_on_line(points, valid, direction, targets))
    return result.completed_by(_on_mesh(points, valid, targets, np.flatnonzero(~result.inside)))


def _coincident(points: Points, valid: np.ndarray, targets: Points) -> Interpolation:
    tree = KDTree(np.c_[points.y, points.z][valid])
    distance, nearest = tree.query(np.c_[targets.y, targets.z], distance_upper_bound=ROUNDING)
    found = np.isfinite(distance)
    entries = np.flatnonzero(found), np.flatnonzero(valid)[nearest[found]]
    matrix = sparse.csr_array((np.ones(found.sum()), entries), (len(targets), len(points)))
    return Interpolation(matrix, matrix, found)


def _on_line(points: Points, valid: np.ndarray, direction: np.ndarray, targets: Points) -> Interpolation:
    """Targets off the straight line through the points are outside."""
    axes = np.array([direction, [-direction[1], direction[0]]])
    along, aside = axes @ [points.y, points.z]
    target_along, target_aside = axes @ [targets.y, targets.z]
    off_line = np.abs(target_aside - aside.mean()) > np.ptp(aside) + ROUNDING
    near = Lines(np.zeros(len(points), int), along, valid).around(off_line.astype(int), target_along)
    best, rough = (near.operator(len(points), slope=False, rough=rough) for rough in (False, True))
    return Interpolation(best, rough, near.inside)


def _on_mesh(points: Points, valid: np.ndarray, targets: Points, wanted: np.ndarray) -> Interpolation:
    best, rough, inside = Mesh(points, valid).values_at(targets.y[wanted], targets.z[wanted])
    spread = sparse.eye_array(len(targets), format="csc")[:, wanted].tocsr()
    return Interpolation(spread @ best, spread @ rough, spread @ inside > 0)
