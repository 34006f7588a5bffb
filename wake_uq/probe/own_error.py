"""The errors that every calibration brings with it, as sources on the flow it gives."""

from __future__ import annotations

import hashlib
import json

import numpy as np
from scipy import sparse

from wake_uq.probe.calibration import Calibration
from wake_uq.uncertainty.source import LIMIT_OVER_STANDARD, Source
from wake_uq.uncertainty.uncertain import Uncertain

_FINEST_CELL = np.radians(3)


def own_errors(calibration: Calibration, pitch: np.ndarray, yaw: np.ndarray, probe: str) -> list[Uncertain]:
    """Errors of pitch, yaw and relative speed at these flow angles, from the fit and from the solver.

    The sources are named after the calibration's content, so they cancel between two surveys that use it.
    """
    content = json.dumps([probe, calibration.to_dict()], sort_keys=True)
    identity = hashlib.sha256(content.encode()).hexdigest()[:32]
    pitch, yaw = np.nan_to_num(pitch), np.nan_to_num(yaw)
    solver = Source("solver tolerance", 3, distribution="rectangular", identity=f"{identity}/solver")
    errors = [
        solver.errors(np.full(len(pitch), half_width / LIMIT_OVER_STANDARD["rectangular"]), k)
        for k, half_width in enumerate(calibration.solver_tolerance)
    ]
    standard = calibration.uncertainty(pitch, yaw)
    if np.isnan(standard).all():
        return errors
    node, weight, nodes = _lattice(pitch, yaw, max(2 * calibration.correlation_length, _FINEST_CELL))
    fit = Source("probe calibration", 3 * nodes, identity=f"{identity}/fit")
    rows = np.repeat(np.arange(len(pitch)), 4)
    for k in range(3):
        entries = (weight * standard[k][:, None]).ravel(), (rows, (k * nodes + node).ravel())
        errors[k] = errors[k] + fit.combined(sparse.csr_array(entries, shape=(len(pitch), fit.size)))
    return errors


def _lattice(pitch: np.ndarray, yaw: np.ndarray, cell: float) -> tuple[np.ndarray, np.ndarray, int]:
    """A random field of unit variance that nearby directions share: four lattice nodes blended at each."""
    half = int(np.pi / 2 / cell) + 1
    side = 2 * half + 2
    place = np.clip(np.array([pitch, yaw]) / cell + half + 0.5, 0, side - 1.001)
    (row, column), (down, across) = place.astype(int), place % 1
    node = (row * side + column)[:, None] + [0, 1, side, side + 1]
    weight = np.column_stack([(1 - down) * (1 - across), (1 - down) * across, down * (1 - across), down * across])
    return node, weight / np.linalg.norm(weight, axis=1, keepdims=True), side * side
