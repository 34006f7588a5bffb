"""The positions of a survey, and which rows of a table were measured at the same one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from wake_uq.errors import InputError
from wake_uq.field.frames import TURN, to_cartesian, to_polar

# Coordinates closer than this (metres or radians) differ by floating-point rounding only.
ROUNDING = 1e-9

# Readings count as jitter round one setting while they spread less than this, and less than a
# fraction of the step to the next setting.
_LENGTH_JITTER = 0.49e-3
_ANGLE_JITTER = np.radians(0.49)
_JITTER_PER_STEP = 0.1
# The same for a ring whose angles were read back from the rig, and so scatter round most of its settings.
_READ_BACK_JITTER = np.radians(1.99)
_READ_BACK_PER_STEP = 0.2


@dataclass(frozen=True, eq=False)
class Points:
    """Distinct positions in one cross plane, in metres and radians from the shaft centre."""

    y: np.ndarray
    z: np.ndarray
    radius: np.ndarray
    theta: np.ndarray
    is_polar: bool

    @classmethod
    def polar(cls, radius: ArrayLike, theta: ArrayLike) -> Points:
        radius, theta = _coordinates(radius, theta)
        if (radius < 0).any():
            raise InputError("A radius is negative. Give the opposite side of the disc as theta + 180°.")
        theta = _within_turn(theta)
        y, z = to_cartesian(radius, theta)
        return cls(y, z, radius, theta, is_polar=True)

    @classmethod
    def cartesian(cls, y: ArrayLike, z: ArrayLike) -> Points:
        y, z = _coordinates(y, z)
        radius, theta = to_polar(y, z)
        return cls(y, z, radius, _within_turn(theta), is_polar=False)

    def __len__(self) -> int:
        return len(self.y)


def group_positions(
    first: ArrayLike, second: ArrayLike, *, polar: bool, tolerance: float | None = None
) -> tuple[Points, np.ndarray]:
    """The distinct positions among rows of (radius, theta) or (y, z), and the position of each row.

    Points are sorted by radius then theta, or by z then y. Jitter far below the grid step is recognised
    unaided. With `tolerance` (metres), rows within that distance of each other are one position instead.
    """
    rows = Points.polar(first, second) if polar else Points.cartesian(first, second)
    if len(rows) == 0:
        return rows, np.zeros(0, int)
    major, minor = (rows.radius, _opened(rows.theta)) if polar else (rows.z, rows.y)
    length_jitter, angle_jitter = _LENGTH_JITTER, _ANGLE_JITTER
    if tolerance is not None:
        cluster = _clusters(rows, max(tolerance, ROUNDING))
        major, minor = _medians(major, cluster)[cluster], _medians(minor, cluster)[cluster]
        length_jitter, angle_jitter = tolerance, tolerance / max(rows.radius.max(), ROUNDING)
    major = _settings(major, length_jitter)
    minor = _settings(minor, angle_jitter if polar else length_jitter)
    if polar:
        minor = np.where(major < ROUNDING, 0.0, _within_turn(minor))
    distinct, index = np.unique(major + 1j * minor, return_inverse=True)
    if polar and tolerance is None:
        rings = np.split(distinct.imag, np.flatnonzero(np.diff(distinct.real)) + 1)
        theta = np.concatenate([_read_back_settings(ring) for ring in rings])
        distinct, merged = np.unique(distinct.real + 1j * theta, return_inverse=True)
        index = merged[index]
    if polar:
        return Points.polar(distinct.real, distinct.imag), index
    return Points.cartesian(distinct.imag, distinct.real), index


def levels(values: np.ndarray, tolerance: float = ROUNDING) -> tuple[np.ndarray, np.ndarray]:
    """The sorted values that lie more than `tolerance` apart, and the level of each value."""
    distinct, index = np.unique(values, return_inverse=True)
    level = np.cumsum(np.diff(distinct, prepend=distinct[:1]) > tolerance)[index]
    return _medians(values, level), level


def _coordinates(first: ArrayLike, second: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    pair = np.array(np.broadcast_arrays(first, second), float).reshape(2, -1)
    if not np.isfinite(pair).all():
        row = np.flatnonzero(~np.isfinite(pair).all(axis=0))[0]
        raise InputError(f"Position {row + 1} is not a number. Give both coordinates of every position.")
    return pair[0], pair[1]


def _within_turn(theta: np.ndarray) -> np.ndarray:
    theta = theta % TURN
    return np.where(theta > TURN - ROUNDING, 0.0, theta)


def _opened(theta: np.ndarray) -> np.ndarray:
    """Angles with those just short of a turn made negative, so that jitter round 0° stays together."""
    distinct = np.unique(theta)
    steps = np.diff(distinct, prepend=distinct[-1] - TURN)
    wide = np.flatnonzero(steps > min(_ANGLE_JITTER, steps.max() / 2))
    return theta if wide[0] == 0 else np.where(theta >= distinct[wide[-1]], theta - TURN, theta)


def _medians(values: np.ndarray, group: np.ndarray) -> np.ndarray:
    """The lower median of each group: always one of the values, so an exact setting stays exact."""
    counts = np.bincount(group)
    return values[np.lexsort((values, group))][np.cumsum(counts) - counts + (counts - 1) // 2]


def _settings(values: np.ndarray, jitter: float) -> np.ndarray:
    """Each reading replaced by the traverse setting it scatters round, if the readings show settings."""
    distinct = np.unique(values)
    steps = np.diff(distinct)
    tolerance = jitter
    while tolerance > ROUNDING:
        breaks = np.flatnonzero(steps > tolerance)
        spread = (distinct[np.append(breaks, -1)] - distinct[np.append(0, breaks + 1)]).max()
        if spread <= min(jitter, _JITTER_PER_STEP * steps[breaks].min(initial=np.inf)):
            break
        tolerance /= 2
    setting, index = levels(values, max(tolerance, ROUNDING))
    return setting[index]


def _read_back_settings(theta: np.ndarray) -> np.ndarray:
    """A ring's sorted angles, each replaced by the mean of its tight group if most groups hold several."""
    if len(theta) < 6:
        return theta
    before = np.diff(theta, prepend=theta[-1] - TURN)
    for tolerance in _READ_BACK_JITTER / np.array([1, 2, 4]):
        starts = before > tolerance
        if starts.sum() < 4:
            continue
        group = (np.cumsum(starts) - 1) % starts.sum()
        past_start = (theta - theta[starts][group]) % TURN
        counts = np.bincount(group)
        tight = past_start.max() <= min(_READ_BACK_JITTER, _READ_BACK_PER_STEP * before[starts].min())
        if tight and np.mean(counts > 1) > 0.5:
            return _within_turn(theta[starts] + np.bincount(group, past_start) / counts)[group]
    return theta


def _clusters(rows: Points, tolerance: float) -> np.ndarray:
    distinct, index = np.unique(rows.y + 1j * rows.z, return_inverse=True)
    pairs = KDTree(np.c_[distinct.real, distinct.imag]).query_pairs(tolerance, output_type="ndarray")
    near = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(distinct),) * 2)
    return connected_components(near, directed=False)[1][index]
