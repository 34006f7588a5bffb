"""Gradients in the cross plane, as sparse operators on the values at the points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from wake_uq.field.grid import Grid, find_grid
from wake_uq.field.points import ROUNDING, Points
from wake_uq.field.scattered import Mesh, line_direction
from wake_uq.field.stencils import Lines


@dataclass(frozen=True)
class Gradients:
    """`dy @ values` is d/dy at every point, per metre. Invalid points have empty rows and columns.

    The rough pair is of lower order, so its difference from the best estimates the discretisation error.
    Where only one direction was measured the operators give the gradient's part in that direction, and
    the `known` arrays say which components that settles.
    """

    dy: sparse.csr_array
    dz: sparse.csr_array
    dy_rough: sparse.csr_array
    dz_rough: sparse.csr_array
    known_y: np.ndarray
    known_z: np.ndarray
    known_radial: np.ndarray
    known_tangential: np.ndarray


@dataclass(frozen=True)
class _Slope:
    """The derivative along one unit vector, written y + iz, at each point."""

    direction: np.ndarray | complex
    best: sparse.csr_array
    rough: sparse.csr_array
    known: np.ndarray


def gradient_operators(points: Points, valid: ArrayLike) -> Gradients:
    """Gradient operators from the valid points, which never reach across a wide gap or a masked region."""
    valid = np.asarray(valid, bool)
    if valid.sum() < 2:
        return _combined(points, valid, [_unmeasured(1, len(points)), _unmeasured(1j, len(points))])
    grid = find_grid(points, valid)
    line = line_direction(points)
    if grid is None:
        slopes = _on_mesh(points, valid, valid) if line is None else _on_line(points, valid, complex(*line))
        return _combined(points, valid, slopes)
    slopes = _on_grid(points, grid)
    # Lines do not serve the shaft centre, nor the border between a fine patch and a coarse grid.
    unserved = points.radius < ROUNDING if grid.kind == "rings" else not grid.is_full
    left = valid & unserved & ~(slopes[0].known & slopes[1].known)
    if line is not None or not left.any():
        return _combined(points, valid, slopes)
    fitted = _on_mesh(points, valid, left)
    return _combined(points, valid, [_merged(*pair) for pair in zip(fitted, slopes, strict=True)])


def _unmeasured(direction: complex, size: int) -> _Slope:
    nothing = sparse.csr_array((size, size))
    return _Slope(direction, nothing, nothing, np.zeros(size, bool))


def _on_grid(points: Points, grid: Grid) -> list[_Slope]:
    best, rough, known = grid.slopes_along()
    if grid.kind != "rings":
        along, across = (1, 1j) if grid.kind == "rows" else (1j, 1)
        return [_Slope(along, best, rough, known), _Slope(across, *grid.slopes_across())]
    outward = 1j * np.exp(1j * points.theta)
    per_metre = 1 / np.maximum(points.radius, ROUNDING)
    tangential = _Slope(1j * outward, _scaled(per_metre, best), _scaled(per_metre, rough), known)
    return [tangential, _Slope(outward, *grid.slopes_across())]


def _on_line(points: Points, valid: np.ndarray, direction: complex) -> list[_Slope]:
    line, distance = np.zeros(len(points), int), points.y * direction.real + points.z * direction.imag
    near = Lines(line, distance, valid).around(line, distance)
    best, rough = (near.operator(len(points), slope=True, rough=rough) for rough in (False, True))
    return [_Slope(direction, best, rough, near.has_slope), _unmeasured(1j * direction, len(points))]


def _on_mesh(points: Points, valid: np.ndarray, wanted: np.ndarray) -> list[_Slope]:
    (dy, dz, dy_rough, dz_rough), known = Mesh(points, valid).slopes(wanted)
    return [_Slope(1, dy, dy_rough, known), _Slope(1j, dz, dz_rough, known)]


def _merged(preferred: _Slope, other: _Slope) -> _Slope:
    chosen = preferred.known
    return _Slope(
        np.where(chosen, preferred.direction, other.direction),
        preferred.best + _scaled(~chosen, other.best),
        preferred.rough + _scaled(~chosen, other.rough),
        chosen | other.known,
    )


def _combined(points: Points, valid: np.ndarray, slopes: list[_Slope]) -> Gradients:
    """The gradient from the derivatives along two perpendicular directions."""

    def operator(axis: complex, rough: bool) -> sparse.csr_array:
        first, second = (
            _scaled(_cosine(s.direction, axis) * (valid & s.known), s.rough if rough else s.best) for s in slopes
        )
        total = first + second
        # Rows that sum to zero keep a uniform field free of gradient.
        return sparse.csr_array(total - sparse.diags_array(total.sum(axis=1)))

    def known(axis: np.ndarray | complex) -> np.ndarray:
        first, second = (s.known | (_cosine(s.direction, axis) == 0) for s in slopes)
        return valid & first & second

    outward = 1j * np.exp(1j * points.theta)
    return Gradients(
        dy=operator(1, rough=False),
        dz=operator(1j, rough=False),
        dy_rough=operator(1, rough=True),
        dz_rough=operator(1j, rough=True),
        known_y=known(1),
        known_z=known(1j),
        known_radial=known(outward),
        known_tangential=known(1j * outward),
    )


def _cosine(first: np.ndarray | complex, second: np.ndarray | complex) -> np.ndarray:
    cosine = np.real(first * np.conj(second))
    return np.where(np.abs(cosine) < ROUNDING, 0.0, cosine)


def _scaled(factor: np.ndarray, rows: sparse.csr_array) -> sparse.csr_array:
    return sparse.diags_array(factor.astype(float), format="csr") @ rows
