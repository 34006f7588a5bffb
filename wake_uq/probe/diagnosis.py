"""Why a reading cannot be trusted."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wake_uq.probe.angles import Flow
from wake_uq.probe.channels import CENTRAL, SADDLE, combine
from wake_uq.probe.hole_checks import disagreeing, has_stuck_channel
from wake_uq.probe.kh_kv import KhKv
from wake_uq.probe.modified_omni import ModifiedOmni
from wake_uq.probe.omni import Omni
from wake_uq.probe.response import combinations, newton_step

if TYPE_CHECKING:
    from wake_uq.probe.calibration import Calibration

OUTSIDE = "outside the calibrated range"
STALLED = "reversed or stalled flow"
NOT_CONVERGED = "not converged"
MISSING = "missing pressure"
HOLES_DISAGREE = "holes disagree: one may be blocked or leaking"

# Below 5 % of the model speed, the holes read alike whichever way the water moves.
_LEAST_PRESSURE = 0.05**2
# Noise does not shrink with the local head, so this share of the model speed's head joins the yardstick.
_NOISE_ALLOWANCE = 0.1


class Diagnosis(NamedTuple):
    """For each reading: its flag or "", the holes' mismatch, and Kh-Kv's check. NaN is not assessed."""

    flags: np.ndarray
    mismatch: np.ndarray
    axial_difference: np.ndarray


def diagnose(calibration: Calibration, channels: Mapping[str, np.ndarray], first_guess: np.ndarray) -> Diagnosis:
    *columns, guess = np.broadcast_arrays(*channels.values(), first_guess)
    recorded = {name: column.astype(float).ravel() for name, column in zip(channels, columns, strict=True)}
    model_q = guess.astype(float).ravel()
    signals = calibration.signals(recorded)
    flow = best_flow(calibration, recorded, model_q)
    inside = calibration.region.excess(flow.pitch, flow.yaw) <= calibration.rim_allowance
    mismatch = hole_mismatch(calibration, recorded, flow, model_q)
    stuck, faulty = _faulty_holes(calibration, recorded, flow, model_q, mismatch, inside)

    central = combine(recorded, CENTRAL)
    stalled = flow.dynamic_pressure < _LEAST_PRESSURE * model_q
    if central is not None:
        stalled |= np.isnan(flow.pitch) & (central <= 0)
    unconverged = np.zeros_like(stalled)
    axial_difference = np.full_like(model_q, np.nan)
    if isinstance(calibration.solver, KhKv):
        axial_difference = calibration.solver.axial_difference(signals)
    elif isinstance(calibration.solver, ModifiedOmni):
        lost = np.isnan(flow.pitch)
        last, _ = calibration.solver.iterate(np.array(signals)[:, lost], model_q[lost])
        stalled[lost] |= np.isnan(last[2])
        unconverged[lost] = calibration.region.excess(last[0], last[1]) == 0

    reasons = [
        (~np.isfinite(signals).all(axis=0), MISSING),
        (np.full_like(inside, stuck), HOLES_DISAGREE),
        (stalled, STALLED),
        (unconverged, NOT_CONVERGED),
        (~inside, OUTSIDE),
        (faulty, HOLES_DISAGREE),
    ]
    flags = np.select([holds for holds, _ in reasons], [reason for _, reason in reasons], "")
    return Diagnosis(*(x.reshape(guess.shape) for x in (flags, mismatch, axial_difference)))


def best_flow(calibration: Calibration, recorded: Mapping[str, np.ndarray], model_q: np.ndarray) -> Flow:
    """The flow to judge readings by. Kh-Kv can err by degrees in the corners, so a full chart corrects it."""
    flow = calibration.reduce(calibration.signals(recorded), model_q)
    if not isinstance(calibration.solver, KhKv) or calibration.table is None or calibration.table.is_cross:
        return flow
    three = combinations(calibration.response, Omni.weights)
    measured = np.array([combine(recorded, weights) for weights in Omni.weights])
    corrected = np.array(flow)
    for _ in range(4):
        corrected, _ = newton_step(three, measured, corrected)
    return Flow(*corrected)


def hole_mismatch(
    calibration: Calibration, recorded: Mapping[str, np.ndarray], flow: Flow, model_q: np.ndarray
) -> np.ndarray:
    """Top + bottom - port - starboard less its prediction, over the head between centre and side holes."""
    saddle = combine(recorded, SADDLE)
    if saddle is None or not calibration.was_measured(SADDLE):
        return np.full_like(model_q, np.nan)
    predicted = flow.dynamic_pressure * (SADDLE[:5] @ calibration.response(flow.pitch, flow.yaw))
    side_head = CENTRAL[:5] @ calibration.response(*calibration.region.centre) / 4
    yardstick = side_head * (flow.dynamic_pressure + _NOISE_ALLOWANCE * np.nan_to_num(model_q))
    return (saddle - predicted) / yardstick


def _faulty_holes(
    calibration: Calibration,
    recorded: Mapping[str, np.ndarray],
    flow: Flow,
    model_q: np.ndarray,
    mismatch: np.ndarray,
    inside: np.ndarray,
) -> tuple[bool, np.ndarray]:
    """Whether a channel is stuck throughout, and which single readings show a faulty hole."""
    known_q = model_q[np.isfinite(model_q) & (model_q > 0)]
    typical_q = float(np.median(known_q)) if known_q.size else np.nan
    static = np.where(inside, _static_check(calibration, recorded, flow) / typical_q, np.nan)
    mismatch = np.where(inside, mismatch, np.nan)
    holes = {name: values for name, values in recorded.items() if name != "p_static"}
    return (
        has_stuck_channel(holes, typical_q, mismatch, static, calibration.table_mismatch),
        disagreeing(holes, mismatch, static, calibration.table_mismatch),
    )


def _static_check(calibration: Calibration, recorded: Mapping[str, np.ndarray], flow: Flow) -> np.ndarray:
    """The static pressure that the side holes imply, which is what shows a fault of the centre hole."""
    sides = np.array([0, 1, 1, 1, 1, 0]) / 4
    level = combine(recorded, sides - np.array([0, 0, 0, 0, 0, 1]))
    if level is None:
        level = combine(recorded, sides)
    if level is None:
        return np.full_like(flow.pitch, np.nan)
    return level - flow.dynamic_pressure * (sides[:5] @ calibration.response(flow.pitch, flow.yaw))
