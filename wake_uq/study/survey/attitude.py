"""How a probe is held at each reading."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wake_uq.errors import InputError
from wake_uq.probe.mounting import Vector, rolled, shaft_to_ship
from wake_uq.study.schema.probe import Probe
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.positions import Positions
from wake_uq.study.survey.readings import Readings
from wake_uq.uncertainty.autodiff import Array


@dataclass(frozen=True)
class Attitude:
    """`turn` is each reading's roll about the probe's axis; `lift` the shaft's slope against that axis."""

    turn: np.ndarray
    lift: float
    on_rake: bool

    def to_disc(self, axial: Array, starboard: Array, top: Array, turn: Array) -> Vector:
        """Components along the shaft, to starboard and up the disc."""
        vector = rolled(axial, starboard, top, turn)
        return shaft_to_ship(*vector, -self.lift) if self.lift else vector

    def to_probe(self, x: Array, y: Array, z: Array, turn: Array) -> Vector:
        return rolled(*(shaft_to_ship(x, y, z, self.lift) if self.lift else (x, y, z)), -turn)


def attitude_of(probe: Probe, study: ProbeStudy, positions: Positions, readings: Readings) -> Attitude:
    points, traverse, point = positions.points, study.survey.traverse, readings.point
    instrument = probe.other_instrument
    # An instrument that measures along its axis alone reads the same however it is turned.
    if instrument and instrument.measures == ("axial",):
        traverse = "fixed"
    if traverse is None and points is not None and points.is_polar:
        raise InputError(
            '[survey]: say how the probe is held. Add traverse = "rake" if it turns with theta, or '
            'traverse = "fixed" if its top hole stays up.'
        )
    turn = np.full(len(point), probe.roll) + readings.roll
    if traverse == "rake":
        if points is None:
            raise InputError(
                '[survey]: a probe on a rake turns with theta, but the runs have only labels. Add "radius" and '
                '"theta" columns, or set traverse = "fixed".'
            )
        turn += points.theta[point] + readings.centre_theta
    lift = study.model.shaft_inclination if study.survey.probe_axis == "ship" else 0.0
    return Attitude(turn, lift, traverse == "rake")
