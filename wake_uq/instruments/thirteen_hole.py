"""The 13-hole sphere (Janes, TMB Report 487, appendix 1)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wake_uq.errors import InputError
from wake_uq.instruments.arc import Arc
from wake_uq.instruments.instrument import Curves, Fit, Instrument, Reading, bernoulli_speed
from wake_uq.probe.angles import direction
from wake_uq.uncertainty.autodiff import Array, plain
from wake_uq.uncertainty.uncertain import propagate

# From the hole that flow at a negative angle meets to the one that flow at a positive angle meets.
_ARCS = {
    plane: [*(f"p_{leeward}_{k}" for k in (3, 2, 1)), "p_centre", *(f"p_{windward}_{k}" for k in (1, 2, 3))]
    for plane, leeward, windward in (("horizontal", "starboard", "port"), ("vertical", "top", "bottom"))
}
_HOLES = list(dict.fromkeys(hole for arc in _ARCS.values() for hole in arc))
_JANES_RANGE = np.radians(25.5)
# Janes expects the net heads to agree within 0.8 % of the head. Ten times that is a blocked or leaking hole.
_MOST_DISAGREEMENT = 0.08


def zero_pressure_angle(on_axis: Array, across: Array) -> Array:
    """Where an arc meets static pressure, if the flow leaves the arc's plane by the angle `across`."""
    return np.arccos(np.cos(on_axis) / np.cos(across))


@dataclass(frozen=True)
class ThirteenHole(Instrument):
    """`hole_angle` is the spacing of the holes. `zero_pressure_angle` serves where there is no calibration."""

    name = "thirteen-hole"
    channels = (dict.fromkeys(_HOLES, "pressure"),)
    measures = ("axial", "starboard", "top")
    checks = ("net_head_difference",)
    method = (
        "The axis of symmetry of each arc of seven holes gives a flow angle, and the zero-pressure angle the static "
        "level on that arc. The centre hole's two net heads are averaged to give the speed, and their difference "
        "serves as a check."
    )
    unassessed = ("The shear error across the sphere, and the effect of a wall nearer than one diameter.",)

    hole_angle: float = math.radians(25)
    zero_pressure_angle: float = math.asin(2 / 3)

    def calibrate(self, run: Reading, fit: Fit) -> None:
        holes, head = [run[name] for name in _HOLES], run["density"] * run["speed"] ** 2 / 2
        axial, starboard, top = direction(run["pitch"], run["yaw"])
        true = np.arctan2(starboard, axial), np.arctan2(top, axial)
        if min(np.ptp(angle.value) for angle in true) < np.radians(5):
            raise InputError('a 13-hole sphere needs sweeps in both planes. Add rows and columns "pitch" and "yaw".')
        on_arcs = propagate(self._zero_pressure_angles, head, *holes)
        angles = []
        for plane, found, along, across in zip(_ARCS, on_arcs, true, true[::-1], strict=True):
            # Only where the flow meets the arc head-on is its peak a whole velocity head above static.
            miss = np.abs(across.value) + np.abs(along.value) / 4
            nearest = miss <= max(np.radians(3), np.sort(miss)[1])
            angles.append(fit(f"{plane} zero-pressure angle", found, degrees=(0, 0), where=nearest)())

        def indicated(first: Array, second: Array, *pressures: Array) -> tuple[Array, ...]:
            return self._indicated(dict(zip(_HOLES, pressures, strict=True)), first, second)

        *shown, shown_head, _ = propagate(indicated, *angles, *holes)
        for plane, angle, axis in zip(_ARCS, true, shown, strict=True):
            fit(f"{plane} angle", angle - axis, *shown, degrees=(0, 5))
        fit("velocity head", head / shown_head, *shown, degrees=(0, 5))

    def theory(self) -> Curves:
        def in_range(horizontal: Array, vertical: Array) -> Array:
            return np.where(np.hypot(plain(horizontal), plain(vertical)) <= _JANES_RANGE, 1.0, np.nan)

        curves: dict = {f"{plane} zero-pressure angle": lambda: self.zero_pressure_angle for plane in _ARCS}
        return curves | {f"{plane} angle": lambda *_: 0.0 for plane in _ARCS} | {"velocity head": in_range}

    def reduce(self, reading: Reading, curves: Curves) -> Reading:
        *shown, head, difference = self._indicated(reading, *(curves[f"{p} zero-pressure angle"]() for p in _ARCS))
        starboard, top = (np.tan(axis + curves[f"{p} angle"](*shown)) for p, axis in zip(_ARCS, shown, strict=True))
        speed = bernoulli_speed(head * curves["velocity head"](*shown), reading["density"])
        axial = speed / np.sqrt(1 + starboard**2 + top**2)
        return {"axial": axial, "starboard": axial * starboard, "top": axial * top, "net_head_difference": difference}

    def faults(self, reading: Reading, result: Reading) -> Mapping[str, Array]:
        head = reading["density"] * sum(result[axis] ** 2 for axis in self.measures) / 2
        return {"the two net heads disagree": np.abs(result["net_head_difference"]) > _MOST_DISAGREEMENT * head}

    def _arcs(self, reading: Reading) -> list[Arc]:
        return [Arc([reading[hole] for hole in holes], self.hole_angle) for holes in _ARCS.values()]

    def _zero_pressure_angles(self, head: Array, *pressures: Array) -> tuple[Array, ...]:
        arcs = self._arcs(dict(zip(_HOLES, pressures, strict=True)))
        return tuple(arc.offset_of(arc(arc.axis) - head) for arc in arcs)

    def _indicated(self, reading: Reading, *on_axis: Array) -> tuple[Array, ...]:
        """Both axes, the velocity head of a sphere with these zero-pressure angles, and the net heads' difference."""
        arcs = self._arcs(reading)
        slopes = [np.tan(arc.axis) for arc in arcs]
        cosine = 1 / np.sqrt(1 + slopes[0] ** 2 + slopes[1] ** 2)
        first, second = (
            reading["p_centre"] - arc.level(zero_pressure_angle(angle, np.arcsin(cosine * other)))
            for arc, angle, other in zip(arcs, on_axis, slopes[::-1], strict=True)
        )
        share = 1 - (1 - cosine**2) / np.sin((on_axis[0] + on_axis[1]) / 2) ** 2
        return arcs[0].axis, arcs[1].axis, (first + second) / (2 * share), first - second
