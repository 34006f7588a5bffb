"""The names of a survey's velocity components, and which of them its instrument measures."""

from __future__ import annotations

from typing import Any

import numpy as np

from wake_uq.field.frames import DISC, SHIP, ship_to_disc
from wake_uq.instruments.instrument import AXES
from wake_uq.probe.mounting import shaft_to_ship
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.reduction import Reduction
from wake_uq.uncertainty.uncertain import Uncertain, propagate


def in_both_frames(vector: Any, inclination: float, theta: Any) -> dict[str, Any]:
    """A vector along the shaft, to starboard and up the disc, by component. Plain arrays stay plain."""
    x, y, z = vector

    def apply(function: Any, *arguments: Any) -> Any:
        return propagate(function, *arguments) if isinstance(x, Uncertain) else function(*arguments)

    ship = apply(shaft_to_ship, x, y, z, inclination) if inclination else (x, y, z)
    return dict(zip(SHIP + DISC, (*ship, x, *apply(ship_to_disc, y, z, theta)), strict=True))


def measured_components(study: ProbeStudy, reduction: Reduction) -> set[str]:
    """Those that hold nothing of a direction to which the instrument is blind, at any reading."""
    measured, points = set(SHIP + DISC), reduction.runs.positions.points
    for station in reduction.stations:
        theta = 0.0 if points is None else points.theta[station.probe.readings.point]
        for axis, unit in zip(AXES, np.eye(3).tolist(), strict=True):
            if axis not in station.probe.measures:
                blind = station.attitude.to_disc(unit[0], unit[1], unit[2], station.attitude.turn)
                shares = in_both_frames(blind, study.model.shaft_inclination, theta)
                measured -= {name for name, share in shares.items() if np.abs(share).max() > 1e-9}
    return measured
