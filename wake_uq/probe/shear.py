"""What a side hole reads in excess because it sits beside the axis, where the flow is another."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from wake_uq.probe.calibration import Calibration
from wake_uq.probe.channels import channel_of
from wake_uq.probe.mounting import Vector
from wake_uq.uncertainty.autodiff import Array

# Which way each side hole lies from the axis, as (starboard, top).
SIDE_HOLES = {"top": (0, 1), "bottom": (0, -1), "port": (-1, 0), "starboard": (1, 0)}


def excess_pressures(
    calibration: Calibration, channels: Iterable[str], on_axis: Vector, at_holes: Mapping[str, Sequence[Array]]
) -> dict[str, Array]:
    """Each channel's excess over its reading in uniform flow. Velocities are in the probe's axes.

    The heads come from the calibration, so they are those of this hole in this attitude. Differences of
    neighbours' raw heads would mix in the turning of a rake and the unlikeness of its probes.
    """
    uniform = calibration.heads(*on_axis)
    excess = {hole: calibration.head(hole, *velocity) - uniform[hole] for hole, velocity in at_holes.items()}
    return {name: channel_of(name, excess) for name in channels}
