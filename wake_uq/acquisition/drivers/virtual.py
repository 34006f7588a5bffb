"""The virtual tank as a driver. A run follows from the seed and its number, so a campaign resumes unchanged."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from wake_uq.acquisition.drivers.base import Driver, Surroundings
from wake_uq.acquisition.recording import Order, Recording
from wake_uq.formats.toml import Frequency, Pressure, Section
from wake_uq.simulation.errors import generator_for
from wake_uq.simulation.tank import VirtualTank

VIRTUAL_INSTRUMENT = "virtual tank (simulated)"
_ZERO_OFFSET = 5.0  # Pa
_UNITS = {"carriage_speed": "m/s", "temperature": "degC"}

Locator = Callable[[str, Mapping[str, Any]], tuple[float, float]]


class VirtualSettings(Section):
    """`peak_scatter` multiplies the run-to-run scatter above the shaft; `zero_drift` is the rms step of a zero."""

    seed: Annotated[int, Field(ge=0)] = 1
    rate: Annotated[Frequency, Field(gt=0, le=10_000)] = 20.0
    peak_scatter: Annotated[float, Field(ge=1, le=30)] = 1.0
    zero_drift: Annotated[Pressure, Field(ge=0)] = 0.02


@dataclass(frozen=True)
class VirtualRig:
    """How the probes are held. For a probe and its place as the study counts it, `locate` gives y and z from
    the shaft, and `aim` gives pitch and yaw in that order of rotation."""

    on_rake: bool
    rolls: Mapping[str, float]
    locate: Locator
    aim: Locator


class VirtualDriver(Driver):
    Settings = VirtualSettings

    def __init__(self, settings: Any, surroundings: Surroundings, tank: VirtualTank, rig: VirtualRig) -> None:
        super().__init__(settings, surroundings)
        self.tank, self.rig = tank, rig
        self._zeros: dict[tuple[str, str], np.ndarray] = {}

    def position(self, order: Order) -> None:
        """There is nothing to set by hand."""

    def record(self, order: Order) -> Recording:
        samples = max(round(order.seconds * self.settings.rate), 1)
        columns = {"temperature": np.full(samples, self.tank.temperature)}
        for probe in order.places or self.tank.probes:
            channels = self._sense(order, probe, samples)
            columns["carriage_speed"] = channels.pop("carriage_speed")
            columns |= {f"{probe}/{name}": x + self._zero(probe, name, order.number) for name, x in channels.items()}
        units = {name: _UNITS.get(name, "Pa") for name in columns}
        return Recording(np.arange(samples) / self.settings.rate, columns, units, [VIRTUAL_INSTRUMENT], simulated=True)

    def _sense(self, order: Order, probe: str, samples: int) -> dict[str, np.ndarray]:
        tank, rig, run = replace(self.tank, speed=order.speed), self.rig, order.number - 1
        if order.kind == "zero":
            return tank.at_rest(probe, run, samples)
        if order.kind == "calibration":
            return tank.calibration_run(probe, run, *rig.aim(probe, order.places[probe]), samples)
        where = (np.array([x]) for x in (run, *rig.locate(probe, order.places[probe])))
        recorded = tank.measure(
            probe, *where, on_rake=rig.on_rake, roll=rig.rolls[probe], samples=samples, rate=self.settings.rate
        )
        return {name: np.array(x[0]) for name, x in recorded.items()}

    def _zero(self, probe: str, channel: str, number: int) -> float:
        """An offset that takes a random step with every run."""
        if len(self._zeros.get((probe, channel), ())) <= number:
            first, *steps = generator_for(self.tank.seed, "zero", probe, channel).standard_normal(2 * number + 2)
            self._zeros[probe, channel] = _ZERO_OFFSET * first + self.settings.zero_drift * np.cumsum([0, *steps])
        return float(self._zeros[probe, channel][number])
