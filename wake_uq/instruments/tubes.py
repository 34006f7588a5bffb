"""The pitot-static tube, the bow log and the three-hole cylinder (Janes, TMB Report 487)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from wake_uq.instruments.instrument import Curves, Fit, Instrument, Reading, SpeedMeter, bernoulli_speed
from wake_uq.uncertainty.autodiff import Array, plain

# With side holes 40° from the centre hole, this share of the head is 0.6° off the null.
_MOST_IMBALANCE = 0.05


def _head(reading: Reading, high: str, low: str) -> Array:
    gauge = f"dp_{high}_{low}"
    return reading[gauge] if gauge in reading else reading[f"p_{high}"] - reading[f"p_{low}"]


def _whole_turns(angle: np.ndarray) -> np.ndarray:
    """What a scale that passes from 359° to 0° adds to an angle."""
    return 2 * np.pi * np.round(angle / (2 * np.pi))


def _pressures(*sets: str) -> list[dict[str, str]]:
    return [dict.fromkeys(names.split(), "pressure") for names in sets]


class PitotStatic(SpeedMeter):
    name = "pitot-static"
    channels = _pressures("dp_total_static", "p_total p_static")
    method = "The speed along the tube follows from √(2 (total − static pressure) / ρ)."
    unassessed = ("The effect of cross flow on the tube, which measures along its axis only.",)

    def signal(self, reading: Reading) -> Array:
        return bernoulli_speed(_head(reading, "total", "static"), reading["density"])

    def theory(self) -> Curves:
        return {"speed": lambda ideal: ideal}


class BowLog(Instrument):
    """The static head is read at rest, and a quasi-static one under way. Each needs its own curve."""

    name = "bow-log"
    channels = _pressures("dp_total_quasi_static", "p_total p_quasi_static", "dp_total_static", "p_total p_static")
    method = (
        "The speed through the water is read from a curve against √(2 net head / ρ), where the net head is the total "
        "less the static or quasi-static head."
    )
    unassessed = ("Any change of draught, trim or scale since the log was calibrated.",)

    def calibrate(self, run: Reading, fit: Fit) -> None:
        curve, signal = self._signal(run)
        fit(curve, run["speed"], signal, degrees=(1, 4))

    def reduce(self, reading: Reading, curves: Curves) -> Reading:
        curve, signal = self._signal(reading)
        speed = curves[curve](signal)
        return {"axial": speed, "speed_mps": speed}

    def _signal(self, reading: Reading) -> tuple[str, Array]:
        level = "quasi_static" if any(name.endswith("quasi_static") for name in reading) else "static"
        signal = bernoulli_speed(_head(reading, "total", level), reading["density"])
        return f"speed by {level.replace('_', '-')} head", signal


class Cylinder(Instrument):
    """Its axis is the probe's top. `angle` is the scale at the null, and grows with flow towards starboard."""

    name = "cylinder"
    channels = tuple(
        names | scale
        for scale in ({"angle": "angle"}, {})
        for names in _pressures("p_centre p_port p_starboard", "dp_centre_side")
    )
    measures = ("axial", "starboard")
    checks = ("null_imbalance",)
    method = (
        "The cylinder is turned until its side holes read alike. Its scale then gives the flow angle, and a curve "
        "against √(2 (centre − side pressure) / ρ) the speed, both in the plane normal to its axis."
    )
    unassessed = ("The effect of flow along the cylinder's axis, which it does not measure.",)

    def calibrate(self, run: Reading, fit: Fit) -> None:
        fit("speed", run["speed"], bernoulli_speed(self._head(run), run["density"]))
        zero = run.get("angle", 0.0) - run["yaw"]
        fit("zero of the scale", zero - _whole_turns(zero.value - zero.value[0]), degrees=(0, 0))

    def reduce(self, reading: Reading, curves: Curves) -> Reading:
        head = self._head(reading)
        speed = curves["speed"](bernoulli_speed(head, reading["density"]))
        angle = reading["angle"] - curves["zero of the scale"]()
        angle = angle - _whole_turns(plain(angle))
        imbalance = _head(reading, "port", "starboard") / head if "p_port" in reading else np.nan
        flow = {"axial": speed * np.cos(angle), "starboard": speed * np.sin(angle)}
        return flow | {"flow_angle_deg": np.degrees(angle), "null_imbalance": imbalance}

    def faults(self, reading: Reading, result: Reading) -> Mapping[str, Array]:
        return {"the cylinder is not at its null": np.abs(result["null_imbalance"]) > _MOST_IMBALANCE}

    def _head(self, reading: Reading) -> Array:
        if "dp_centre_side" in reading:
            return reading["dp_centre_side"]
        return reading["p_centre"] - (reading["p_port"] + reading["p_starboard"]) / 2
