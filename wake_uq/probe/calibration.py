"""A calibrated five-hole probe: from pressures to the flow, and from the flow back to pressures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.probe import storage
from wake_uq.probe.angles import Flow, angles
from wake_uq.probe.bicubic import Bicubic
from wake_uq.probe.channels import CENTRE, CENTRE_HEAD, HOLES, combine, lacks_static, recipe, require
from wake_uq.probe.diagnosis import Diagnosis, best_flow, diagnose, hole_mismatch
from wake_uq.probe.error_map import ErrorMap
from wake_uq.probe.fitting import (
    METHODS,
    REFERENCE_AS_STATIC,
    RIM_ALLOWANCE,
    Solver,
    fit_table,
)
from wake_uq.probe.given_quartics import given_quartics
from wake_uq.probe.kh_kv import KhKv
from wake_uq.probe.modified_omni import ModifiedOmni
from wake_uq.probe.plane_curves import QuarticCurves, SplineCurves
from wake_uq.probe.region import OVERRUN, Region
from wake_uq.probe.response import measured_heads, zero_shift
from wake_uq.probe.surface import Surface
from wake_uq.probe.table import CalibrationTable
from wake_uq.uncertainty.autodiff import Array, is_traced, plain, with_slopes

FORMAT = 1
# Arrays of this size stay in the processor's cache.
_BATCH = 16384


@dataclass(frozen=True, eq=False)
class Calibration:
    """Made by `fit_calibration`, `from_quartics` or `from_dict`. Angles are in pitch-yaw order."""

    table: CalibrationTable | None
    notes: list[str]
    solver: Solver
    response: Surface
    region: Region
    own_error: ErrorMap
    # The angle over which the calibration's own error stays alike.
    correlation_length: float
    # Half-widths for pitch, yaw and relative speed.
    solver_tolerance: np.ndarray
    # How far beyond the region a reading still counts as inside, and the mismatch of sound readings.
    rim_allowance: float = RIM_ALLOWANCE
    table_mismatch: float = 0.0

    @property
    def method(self) -> str:
        return self.solver.name

    @property
    def curves(self) -> str | None:
        """Kh-Kv's kind of curves."""
        if not isinstance(self.solver, KhKv):
            return None
        return "quartic" if isinstance(self.solver.vertical, QuarticCurves) else "spline"

    @property
    def constants(self) -> tuple[float, ...] | None:
        """K_φ, K_θ and K_q of the modified omni method."""
        return tuple(self.solver.constants.tolist()) if isinstance(self.solver, ModifiedOmni) else None

    @property
    def zero_shift(self) -> tuple[float, float]:
        """The (pitch, yaw) at which opposite holes read alike."""
        if self.table is None:
            return self.reduce([0.0, 1.0, 0.0, 1.0], 1.0)[:2]
        return zero_shift(self.response)

    def signals(self, channels: Mapping[str, Array]) -> tuple[Array, ...]:
        """The linear combinations of the recorded channels that `reduce` takes."""
        if isinstance(self.solver, ModifiedOmni) and lacks_static(channels):
            channels = {**channels, "p_static": 0.0}
            if REFERENCE_AS_STATIC not in self.notes:
                self.notes.append(REFERENCE_AS_STATIC)
        return require(channels, self.solver.weights, f"The {self.method} method")

    def reduce(self, signals: Sequence[Array], first_guess: Array) -> Flow:
        """The data-reduction equation, for arrays of any shape or Traced ones. NaN well outside the range.

        `first_guess` is the dynamic pressure of the model speed.
        """
        if not is_traced(*signals, first_guess) and np.size(signals[0]) > 2 * _BATCH:
            return self._reduce_in_batches(*np.broadcast_arrays(*signals, first_guess))
        with np.errstate(all="ignore"):
            flow = self.solver.reduce(tuple(signals), first_guess)
            near = self.region.excess(plain(flow.pitch), plain(flow.yaw)) <= OVERRUN
            blank = np.where(near & (plain(flow.dynamic_pressure) > 0), 0.0, np.nan)
            return Flow(*(value + blank for value in flow))

    def static_pressure(self, channels: Mapping[str, Array], flow: Flow) -> Array | None:
        """Static pressure above the gauges' reference; None where the gauges or method cannot give it."""
        if isinstance(self.solver, ModifiedOmni):
            return combine(channels, CENTRE - CENTRE_HEAD)
        centre = combine(channels, CENTRE)
        if centre is None or isinstance(self.solver, KhKv) or not self.was_measured(CENTRE_HEAD):
            return None
        return centre - flow.dynamic_pressure * _unit_heads(self._of_hole["centre"], flow.pitch, flow.yaw)[0]

    def diagnose(self, channels: Mapping[str, Array], first_guess: Array) -> Diagnosis:
        """Flags for a batch of this probe's readings, best given in the order they were taken."""
        with np.errstate(all="ignore"):
            return diagnose(self, {name: plain(x) for name, x in channels.items()}, plain(first_guess))

    def uncertainty(self, pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
        """Standard uncertainties [3, n] of pitch, yaw and relative speed from the calibration's own error."""
        return self.own_error(pitch, yaw)

    def heads(self, axial: Array, starboard: Array, top: Array) -> dict[str, Array]:
        """Each hole's pressure above static, for a vector whose squared length is the dynamic pressure."""
        heads = _heads(self.response, axial, starboard, top)
        return dict(zip(HOLES, [*heads, 0.0 * heads[0]], strict=True))

    def head(self, hole: str, axial: Array, starboard: Array, top: Array) -> Array:
        """One of `heads`, at a fraction of the cost."""
        return _heads(self._of_hole[hole], axial, starboard, top)[0]

    def usable_outline(self) -> tuple[np.ndarray, np.ndarray]:
        """The usable range as a closed polygon (pitch, yaw)."""
        return self.region.outline()

    def chart(self, pitch: Array | None = None, yaw: Array | None = None) -> dict[str, np.ndarray]:
        """The procedure's coefficients: as measured at the table's rows, or as fitted at given angles."""
        if pitch is not None and yaw is not None:
            heads = self.response(pitch, yaw)
        elif self.table is not None:
            pitch, yaw, heads = self.table.pitch, self.table.yaw, measured_heads(self.table).T
        else:
            return {}
        with np.errstate(all="ignore"):
            if isinstance(self.solver, KhKv):
                return self.solver.chart(heads, pitch, yaw)
            chart = self.solver.chart(heads)
        return {name: x for name, x in chart.items() if name != "P" or self.was_measured(CENTRE_HEAD)}

    def was_measured(self, weights: np.ndarray) -> bool:
        """Whether the calibration holds this combination of holes, and not just sphere theory's value."""
        if self.table is None:
            return not weights[HOLES.index("static")]
        names = list(self.table.channels)
        return recipe([*names, "p_static"] if lacks_static(names) else names, weights) is not None

    def to_dict(self) -> dict[str, Any]:
        """The table and everything fitted to it, ready for JSON."""
        return {"format": FORMAT, "method": self.method, "calibration": storage.encode(self)}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Calibration:
        """The inverse of `to_dict`. Nothing is fitted again."""
        if not isinstance(stored, Mapping) or stored.get("format") != FORMAT:
            raise InputError(
                f"This is not a saved calibration of format {FORMAT}. "
                "Calibrate again from the table, or use the release that saved it."
            )
        parts = (CalibrationTable, Surface, Bicubic, Region, ErrorMap, SplineCurves, QuarticCurves)
        try:
            kinds = {kind.__name__: kind for kind in (cls, *parts, *METHODS.values())}
            calibration = storage.decode(stored["calibration"], kinds)
            calibration.reduce([1.0] * len(calibration.solver.weights), 1.0)
            calibration.heads(1.0, 0.0, 0.0)
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise InputError(f"The saved calibration is damaged ({error}). Calibrate again.") from error
        return calibration

    def _reduce_in_batches(self, *inputs: np.ndarray) -> Flow:
        flat, flow = [x.reshape(-1) for x in inputs], np.empty((3, inputs[0].size))
        for start in range(0, flow.shape[1], _BATCH):
            *signals, first_guess = (x[start : start + _BATCH] for x in flat)
            flow[:, start : start + _BATCH] = self.reduce(signals, first_guess)
        return Flow(*flow.reshape(3, *inputs[0].shape))

    @cached_property
    def _of_hole(self) -> dict[str, Surface]:
        return {hole: self.response.mixed(row[None]) for hole, row in zip(HOLES, np.eye(5), strict=False)}


def _heads(response: Surface, axial: Array, starboard: Array, top: Array) -> list[Array]:
    q = axial * axial + starboard * starboard + top * top
    # Still water has no direction; any will do, as its heads are zero.
    return [q * head for head in _unit_heads(response, *angles(axial + 1.0 * (plain(q) == 0), starboard, top))]


def _unit_heads(response: Surface, pitch: Array, yaw: Array) -> list[Array]:
    at = plain(pitch), plain(yaw)
    if not is_traced(pitch, yaw):
        return list(response(*at))
    columns = zip(response(*at), *response.slopes(*at), strict=True)
    return [with_slopes(head, [(pitch, by_pitch), (yaw, by_yaw)]) for head, by_pitch, by_yaw in columns]


def fit_calibration(
    table: CalibrationTable,
    method: str = "omni",
    *,
    curves: str = "spline",
    constants: tuple[float, float, float] | None = None,
    tolerance: float = 1e-6,
) -> Calibration:
    """Fits a probe. `curves` applies to kh-kv; `constants` and `tolerance` apply to modified-omni."""
    with np.errstate(all="ignore"):
        fitted = Calibration(table, *fit_table(table, method, curves, constants, tolerance))
        return _with_table_allowances(fitted, table)


def from_quartics(
    vertical: Sequence[Sequence[float]],
    horizontal: Sequence[Sequence[float]],
    *,
    limit: float = np.radians(30),
    g_scale: float = 1.0,
) -> Calibration:
    """A Kh-Kv calibration from given polynomials, which hold within ±`limit` (radians) in each plane.

    Each plane has four curves, as coefficients from the constant up: angle(X) and g(angle) where the
    bottom (or port) hole reads higher, then angle(X) and g(angle) where the opposite hole does.
    X = |difference of the side holes| / (2 centre - both). Angles are signed and, as in printed tables, in
    degrees. g times `g_scale` is (centre - leeward hole) over the dynamic pressure in that plane.
    """
    with np.errstate(all="ignore"):
        return Calibration(None, *given_quartics(vertical, horizontal, limit, g_scale))


def _with_table_allowances(calibration: Calibration, table: CalibrationTable) -> Calibration:
    """Lets the table's own readings set how far sound readings stray over the rim and from agreement."""
    q = table.dynamic_pressure
    flow = best_flow(calibration, table.channels, q)
    usable = (calibration.region.excess(table.pitch, table.yaw) < RIM_ALLOWANCE) & np.isfinite(flow.pitch)
    if usable.sum() < 5:
        raise InputError(
            f"{table.name}: the {calibration.method} method cannot recover the table's own directions. "
            "Check for a blocked hole or misnamed columns."
        )
    stray = calibration.region.excess(flow.pitch, flow.yaw)[usable].max()
    mismatch = np.nan_to_num(abs(hole_mismatch(calibration, table.channels, flow, q)[usable]))
    return replace(
        calibration,
        rim_allowance=float(RIM_ALLOWANCE + min(stray, OVERRUN / 2)),
        table_mismatch=float(np.quantile(mismatch, 0.99)),
    )
