"""Local least-squares polynomials on scattered points, with neighbours taken from a triangulation."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from wake_uq.field.points import ROUNDING, Points

# A triangle this much longer than those round it spans a hole or a hollow of the outline.
_LONGEST_TRIANGLE = 2.2
_NEIGHBOURS = 24
_FEWEST_NEIGHBOURS = 16
_TERMS = (1, 3, 6, 10)  # of a polynomial in two variables, by degree
_WORST_CONDITION = 1e6
_CHUNK = 5000


def line_direction(points: Points) -> np.ndarray | None:
    """The unit vector (y, z) of the straight line through all the points, if there is one."""
    offsets = np.c_[points.y - points.y.mean(), points.z - points.z.mean()]
    spread, axes = np.linalg.eigh(offsets.T @ offsets)
    return axes[:, 1] if spread[0] <= 1e-6 * spread[1] else None


class Mesh:
    """The triangles between the points that span neither a hole nor a masked region."""

    def __init__(self, points: Points, valid: np.ndarray) -> None:
        self._positions = np.c_[points.y, points.z]
        self._valid = valid
        self._triangulation = Delaunay(self._positions)
        corners = self._triangulation.simplices
        self._corners = _incidence(corners, len(points))
        self._sound = self._compact() & ~self._masked()[corners].any(axis=1)
        sound = self._corners[np.flatnonzero(self._sound)]
        self._adjacent = sparse.csr_array(sound.T @ sound)

    def slopes(self, wanted: np.ndarray) -> tuple[list[sparse.csr_array], np.ndarray]:
        """d/dy, d/dz and their rough companions at the wanted points, and where they are known."""
        seeds = sparse.diags_array(wanted.astype(float), format="csr") @ self._adjacent
        (_, dy, dz), (_, dy_rough, dz_rough), degree = self._fit(self._positions, seeds)
        return [dy, dz, dy_rough, dz_rough], degree > 0

    def values_at(self, y: np.ndarray, z: np.ndarray) -> tuple[sparse.csr_array, sparse.csr_array, np.ndarray]:
        """The best and the rough interpolation to the targets, and which of them are inside."""
        targets = np.c_[y, z]
        triangle = self._triangulation.find_simplex(targets, tol=ROUNDING)
        inside = (triangle >= 0) & self._sound[triangle]
        seeds = sparse.diags_array(inside.astype(float), format="csr") @ self._corners[triangle]
        (best, _, _), (rough, _, _), degree = self._fit(targets, seeds @ self._adjacent)
        return best, rough, degree >= 0

    def _compact(self) -> np.ndarray:
        corners = self._positions[self._triangulation.simplices]
        size = np.log(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1))
        triangles_at_point = np.maximum(self._corners.sum(axis=0), 1)
        usual = size
        for _ in range(6):
            usual = self._corners @ (self._corners.T @ usual / triangles_at_point) / 3
        return size <= usual + np.log(_LONGEST_TRIANGLE)

    def _masked(self) -> np.ndarray:
        """Invalid points, except lone ones amid valid neighbours, which a fit may span."""
        invalid = (~self._valid).astype(float)
        in_company = self._corners.T @ (self._corners @ invalid > 1) > 0
        in_company[self._triangulation.convex_hull] = True
        return ~self._valid & in_company

    def _fit(
        self, targets: np.ndarray, seeds: sparse.csr_array
    ) -> tuple[list[sparse.csr_array], list[sparse.csr_array], np.ndarray]:
        """Best and rough operators for (value, d/dy, d/dz), and the degree fitted (-1 for none)."""
        degree = np.full(len(targets), -1)
        active = np.flatnonzero(seeds.sum(axis=1) > 0)
        neighbours = np.zeros((len(targets), _NEIGHBOURS), int)
        weights = np.zeros((2, 3, len(targets), _NEIGHBOURS))
        for start in range(0, len(active), _CHUNK):
            rows = active[start : start + _CHUNK]
            neighbours[rows], used = self._neighbours(targets[rows], seeds[rows])
            offsets = self._positions[neighbours[rows]] - targets[rows, None]
            weights[:, :, rows], degree[rows] = _polynomial_weights(offsets, used)
        shape = len(targets), len(self._positions)
        best, rough = ([_from_table(table, neighbours, shape) for table in order] for order in weights)
        return best, rough, degree

    def _neighbours(self, targets: np.ndarray, seeds: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
        """The nearest valid points one edge from the seeds, or two where the outline leaves too few."""
        reach = seeds @ self._adjacent
        few = (reach != 0) @ self._valid.astype(float) < _FEWEST_NEIGHBOURS
        reach = reach + sparse.diags_array(few.astype(float), format="csr") @ reach @ self._adjacent
        row, point = reach.nonzero()
        row, point = row[self._valid[point]], point[self._valid[point]]
        order = np.lexsort((np.linalg.norm(self._positions[point] - targets[row], axis=1), row))
        row, point = row[order], point[order]
        rank = np.arange(len(row)) - np.searchsorted(row, row)
        kept = rank < _NEIGHBOURS
        table = np.full((len(targets), _NEIGHBOURS), -1)
        table[row[kept], rank[kept]] = point[kept]
        return np.maximum(table, 0), table >= 0


def usual_spacing(points: Points) -> float:
    """The median distance to the third nearest neighbour: on a square grid, its step."""
    positions = np.c_[points.y, points.z]
    return float(np.median(KDTree(positions).query(positions, [min(4, len(points))])[0]))


def _incidence(corners: np.ndarray, points: int) -> sparse.csr_array:
    return _from_table(np.ones(corners.shape), corners, (len(corners), points))


def _from_table(weights: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    row, place = np.nonzero(weights)
    return sparse.csr_array((weights[row, place], (row, columns[row, place])), shape)


def _polynomial_weights(offsets: np.ndarray, used: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Weights (best and rough) x (value, d/dy, d/dz) x targets x neighbours, and each target's degree."""
    offsets = offsets * used[..., None]
    count = used.sum(axis=1)
    # Scaling each neighbourhood to a round one keeps stretched grids well conditioned.
    spread, axes = np.linalg.eigh(offsets.mT @ offsets / np.maximum(count, 1)[:, None, None])
    flat = spread[:, 0] <= 1e-6 * spread[:, 1]
    scaling = axes / np.sqrt(np.where(flat[:, None], 1.0, spread))[:, None, :]
    p, q = np.moveaxis(offsets @ scaling, 2, 0)
    basis = np.stack([p ** (total - k) * q**k for total in range(4) for k in range(total + 1)], axis=1)
    weighted = basis * (used / (0.3 + p * p + q * q) ** 4)[:, None, :]
    normal = weighted @ basis.mT
    weights = np.zeros((2, len(offsets), 3, offsets.shape[1]))
    degree = np.full(len(offsets), -1)
    for candidate, terms in enumerate(_TERMS):
        rows = np.flatnonzero((degree == candidate - 1) & ~flat & (count >= terms + 2 * (candidate > 1)))
        eigenvalues = np.linalg.eigvalsh(normal[rows, :terms, :terms])
        rows = rows[eigenvalues[:, 0] * _WORST_CONDITION > eigenvalues[:, -1]]
        solved = np.linalg.solve(normal[rows, :terms, :terms], weighted[rows, :terms])
        weights[1, rows] = weights[0, rows]
        weights[0, rows, : min(terms, 3)] = solved[:, :3]
        degree[rows] = candidate
    weights[:, :, 1:] = scaling @ weights[:, :, 1:]
    weights[:, degree < 1] = 0.0
    return np.moveaxis(weights, 2, 1), np.where(degree < 1, -1, degree)
