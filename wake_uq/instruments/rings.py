"""Vane wheels and pressure rings, which average the flow round a circle (Janes, TMB Report 487)."""

from __future__ import annotations

from wake_uq.instruments.instrument import Reading, SpeedMeter, bernoulli_speed
from wake_uq.uncertainty.autodiff import Array

_REMEDY = 'Allow for it with a [[bias]] on "velocity".'


class VaneWheel(SpeedMeter):
    name = "vane-wheel"
    channels = ({"revolution_rate": "frequency"}, {"revolutions": "count", "duration": "time"})
    on_rings = True
    method = "Each wheel's rate of revolution gives the mean axial speed round its ring, through its open-water curve."
    unassessed = (f"A wheel's response to mean swirl, and its weighting of fast and slow sectors. {_REMEDY}",)

    def signal(self, reading: Reading) -> Array:
        if "revolution_rate" in reading:
            return reading["revolution_rate"]
        return reading["revolutions"] / reading["duration"]


class PressureRing(SpeedMeter):
    name = "pressure-ring"
    channels = ({"force": "force"},)
    on_rings = True
    method = "Each ring's resistance gives the mean axial speed round it, through a curve against √(2 force / ρ)."
    unassessed = (
        "A ring feels the mean square of the speed, so it reads high by about half the variance round the ring over "
        f"the mean. {_REMEDY}",
    )

    def signal(self, reading: Reading) -> Array:
        return bernoulli_speed(reading["force"], reading["density"])
