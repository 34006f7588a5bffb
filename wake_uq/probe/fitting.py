"""Builds the parts of a calibration from a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import stdtrit

from wake_uq.errors import InputError
from wake_uq.probe.channels import lacks_static, require
from wake_uq.probe.error_map import ErrorMap, flow_errors, groupings
from wake_uq.probe.kh_kv import CURVES, KhKv, between_sweeps
from wake_uq.probe.modified_omni import ModifiedOmni
from wake_uq.probe.omni import Omni
from wake_uq.probe.plane_curves import QuarticCurves
from wake_uq.probe.region import Region
from wake_uq.probe.response import ResponseFit, combinations, fit_response, reference_offset
from wake_uq.probe.surface import Surface
from wake_uq.probe.table import CalibrationTable

Solver: TypeAlias = KhKv | Omni | ModifiedOmni
METHODS: dict[str, type[Solver]] = {"kh-kv": KhKv, "omni": Omni, "modified-omni": ModifiedOmni}

RIM_ALLOWANCE = float(np.radians(0.5))
REFERENCE_AS_STATIC = (
    "No static pressure was recorded, so the gauges' reference is taken as static. "
    "Any difference between the two enters the velocity and is not in the budget."
)
ONLY_SWEEPS = "The table has no points off its two sweeps, so Kh-Kv's error there is not assessed."
STRAY_ROW = "A row that was misread bends the fit and widens every interval near it: check it."
ROUNDING = 1e-12
# A stray row misses the fit by this share of the dynamic pressure, and this many times more than nine rows in ten.
_STRAY_HEAD, _STRAY_RATIO = 0.03, 6.0


class Parts(NamedTuple):
    """The fields of a Calibration that follow its table."""

    notes: list[str]
    solver: Solver
    response: Surface
    region: Region
    own_error: ErrorMap
    correlation_length: float
    solver_tolerance: np.ndarray


def fit_table(
    table: CalibrationTable,
    method: str,
    curves: str,
    constants: tuple[float, float, float] | None,
    tolerance: float,
) -> Parts:
    _check_options(method, curves, constants, tolerance)
    notes = _check_suitability(table, method)
    fit = fit_response(table)
    spans_planes = table.is_cross and method == "kh-kv"
    support = (between_sweeps if spans_planes else Region.around)(table.pitch, table.yaw)
    solver: Solver
    try:
        if method == "kh-kv":
            solver, region = KhKv.fit(fit.surface, support, curves)
        elif method == "omni":
            solver, region = Omni.fit(fit.surface, support)
        else:
            solver, region = ModifiedOmni.fit(fit.surface, support, constants, tolerance)
        if not region.area > 0:
            raise InputError("the chart is nowhere one-to-one. Check for a blocked hole or misnamed columns.")
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from error
    left_out = int((region.excess(table.pitch, table.yaw) > RIM_ALLOWANCE).sum())
    if left_out:
        notes.append(f"{left_out} of the {len(table.pitch)} rows lie beyond the range this method can use.")
    notes += _stray_row(table, fit, region)
    # Kh-Kv's own error is one smooth pattern over the chart; a fit's error changes with each parameter.
    patches = 4.0 if method == "kh-kv" else fit.parameter_count
    return Parts(
        notes,
        solver,
        fit.surface,
        region,
        _own_error(table, fit, solver, region),
        float(np.sqrt(region.area / patches)),
        _solver_tolerance(solver, fit.surface, region),
    )


def _check_options(method: str, curves: str, constants: Sequence[float] | None, tolerance: float) -> None:
    if method not in METHODS:
        raise InputError(f"The method '{method}' is unknown. Use one of {', '.join(METHODS)}.")
    if curves not in CURVES:
        raise InputError(f"The curves '{curves}' are unknown. Use {' or '.join(CURVES)}.")
    if constants is not None and (len(constants) != 3 or not all(0 <= k < np.inf for k in constants)):
        raise InputError("The constants must be three numbers, none negative: K_φ, K_θ and K_q.")
    if not 1e-13 <= tolerance <= 0.01:
        raise InputError(f"The tolerance {tolerance:g} cannot be used. Give one from 1e-13 to 0.01.")


def _check_suitability(table: CalibrationTable, method: str) -> list[str]:
    """Refuses a table that the method cannot use, and returns notes on one that it can."""
    notes = []
    offset = reference_offset(table)
    recorded = {**table.channels, "p_static": 0.0} if lacks_static(table.channels) else table.channels
    require(recorded, METHODS[method].weights, f"{table.name}: the {method} method")
    if table.off_axis.sum() < 4 and method != "kh-kv":
        raise InputError(
            f"{table.name}: the {method} method needs directions all over the chart, and this table is "
            "little more than a pitch sweep and a yaw sweep. Use the method kh-kv."
        )
    if offset:
        finding = f"facing the flow, the centre hole reads {offset:+.4g} Pa more than the dynamic pressure"
        if method == "modified-omni":
            raise InputError(
                f"{table.name}: {finding}, so the gauges' reference is not the static pressure that "
                "modified-omni needs. Add p_static, check the dynamic pressure, or use the method omni."
            )
        notes.append(
            f"In the table, {finding}. This is taken as an offset of the gauges' reference. "
            "If the reference was static pressure, check the table's speed and units."
        )
    if method == "kh-kv" and not table.off_axis.any():
        notes.append(ONLY_SWEEPS)
    return notes


def _stray_row(table: CalibrationTable, fit: ResponseFit, region: Region) -> list[str]:
    misfit = np.ptp(fit.residuals, axis=0) * (region.excess(table.pitch, table.yaw) <= RIM_ALLOWANCE)
    row = int(misfit.argmax())
    if misfit[row] <= max(_STRAY_HEAD, _STRAY_RATIO * np.quantile(misfit, 0.9)):
        return []
    return [
        f"Data row {row + 1} of {table.name} misses the fit by {100 * misfit[row]:.2g} % of the dynamic pressure, "
        f"far more than most. {STRAY_ROW}"
    ]


def _own_error(table: CalibrationTable, fit: ResponseFit, solver: Solver, region: Region) -> ErrorMap:
    """Reduces each row as a fit without its line or ring would, which also shows the method's own error."""
    pitch, yaw = table.pitch, table.yaw
    fitted = fit.surface(pitch, yaw)

    def errors_of(heads: np.ndarray, pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
        return flow_errors(solver.reduce(tuple(np.tensordot(solver.weights[:, :5], heads, 1)), 1.0), pitch, yaw)

    # A full chart shows Kh-Kv's own error in every direction, so that part needs no estimate from scatter.
    charted = isinstance(solver, KhKv) and not table.is_cross
    of_method = errors_of(fitted, pitch, yaw) if charted else np.zeros((3, 1))
    trials = []
    for groups in groupings(table):
        errors = errors_of(fitted + fit.left_out(groups), pitch, yaw) - of_method
        # The rows of a group err together, so the estimate has only as many degrees of freedom as groups.
        trials.append((errors * stdtrit(len(groups) - 1, 0.975) / 2) ** 2)
    squares = np.nansum(trials, axis=0) / np.isfinite(trials).sum(axis=0)
    squares[:, region.excess(pitch, yaw) > RIM_ALLOWANCE] = np.nan
    if charted:
        scatter, nearby = (ErrorMap.fit(region, pitch, yaw, x) for x in (squares, of_method**2))
        at_nodes = errors_of(fit.surface(*scatter.nodes), *scatter.nodes) ** 2
        return replace(scatter, variance=scatter.variance + np.where(np.isnan(at_nodes), nearby.variance, at_nodes))
    off_axis = table.off_axis & np.isfinite(squares[0])
    if not (table.is_cross and off_axis.any()):
        return ErrorMap.fit(region, pitch, yaw, squares)
    # The many rows on the sweeps must not dilute the few that measure the method's error between them.
    along, between = (ErrorMap.fit(region, pitch[r], yaw[r], squares[:, r]) for r in (~off_axis, off_axis))
    return replace(along, variance=np.fmax(along.variance, between.variance))


def _solver_tolerance(solver: Solver, response: Surface, region: Region) -> np.ndarray:
    """The iteration's tolerance, or the largest error of a round trip through the inverted chart."""
    if isinstance(solver, ModifiedOmni):
        return np.full(3, solver.tolerance)
    signals = combinations(response, solver.weights)
    if isinstance(solver, Omni):
        pitch, yaw = (x.ravel() for x in region.points(np.linspace(0.05, 0.98, 8)))
        errors = flow_errors(solver.reduce(tuple(signals(pitch, yaw)), 1.0), pitch, yaw)
        return np.fmax.reduce(abs(errors), axis=1, initial=ROUNDING)
    if isinstance(solver.vertical, QuarticCurves):
        # Quartics are evaluated directly; their misfit is part of the calibration's own error.
        return np.full(3, ROUNDING)
    pitch, yaw = (np.linspace(x.min(), x.max(), 97) for x in region.outline())
    found_pitch, upright_q = solver.vertical.read(*signals(pitch, 0 * pitch)[:2])
    found_yaw, level_q = solver.horizontal.read(*signals(0 * yaw, yaw)[2:])
    errors = np.array([found_pitch - pitch, found_yaw - yaw, np.fmax(abs(upright_q - 1), abs(level_q - 1)) / 2])
    return np.fmax.reduce(abs(errors), axis=1, initial=ROUNDING)
