"""Potential flow round a sphere, and its use for what a calibration table leaves untold."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from wake_uq.probe.angles import direction

# Suction, the two pairs' hole angles, and the zero's pitch and yaw, of a typical probe.
_TYPICAL = np.array([9 / 4, np.radians(35), np.radians(35), 0.0, 0.0])
# Where a difference departs from the sphere's, the side holes take the departure.
_GIVE = np.array([0.01, 1, 1, 1, 1])


class Sweep(NamedTuple):
    """Readings[row, i] of the combinations weights[i] of the five heads, over dynamic pressure."""

    pitch: np.ndarray
    yaw: np.ndarray
    weights: np.ndarray
    readings: np.ndarray


def complete_heads(sweeps: Sequence[Sweep]) -> np.ndarray:
    """Five heads a row that reproduce the readings, and otherwise follow the sphere that fits them best."""
    is_complete = all(np.linalg.matrix_rank(sweep.weights) == 5 for sweep in sweeps)
    sphere = _TYPICAL if is_complete else _best_sphere(sweeps)
    return np.vstack(
        [
            _sphere_heads(sphere, sweep)
            + _misfit(sphere, sweep) @ np.linalg.pinv(sweep.weights * _GIVE, rcond=1e-9).T * _GIVE
            for sweep in sweeps
        ]
    )


def ideal_heads(hole_angle: float, pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
    """heads[row, hole] over dynamic pressure, of a perfect sphere in potential flow."""
    return _sphere_heads(np.array([9 / 4, hole_angle, hole_angle, 0, 0]), Sweep(pitch, yaw, np.eye(5), np.empty(0)))


def _best_sphere(sweeps: Sequence[Sweep]) -> np.ndarray:
    from scipy.optimize import least_squares

    def misfits(sphere: np.ndarray) -> np.ndarray:
        pull_to_typical = 1e-3 * (sphere - _TYPICAL)
        return np.concatenate([pull_to_typical, *(_misfit(sphere, sweep).ravel() for sweep in sweeps)])

    return least_squares(misfits, _TYPICAL).x


def _misfit(sphere: np.ndarray, sweep: Sweep) -> np.ndarray:
    return sweep.readings - _sphere_heads(sphere, sweep) @ sweep.weights.T


def _sphere_heads(sphere: np.ndarray, sweep: Sweep) -> np.ndarray:
    suction, vertical, horizontal, zero_pitch, zero_yaw = sphere
    # Each hole is the stagnation point of the flow at these angles.
    facing = direction(vertical * np.array([0, -1, 1, 0, 0]), horizontal * np.array([0, 0, 0, 1, -1]))
    turn = Rotation.from_euler("yz", [-zero_pitch, zero_yaw]).as_matrix()
    cosine = np.array(direction(sweep.pitch, sweep.yaw)).T @ turn @ np.array(facing)
    return 1 - suction * (1 - cosine**2)
