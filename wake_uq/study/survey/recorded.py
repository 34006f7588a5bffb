"""What any probe recorded, in SI units, with the errors that act on it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wake_uq.probe.mounting import Vector
from wake_uq.study.schema.common import Fluid
from wake_uq.study.survey.biases import Biases
from wake_uq.study.survey.readings import Readings
from wake_uq.study.survey.transducers import Transducers, beyond_range, sensitivity
from wake_uq.uncertainty.autodiff import Array
from wake_uq.uncertainty.uncertain import Uncertain, propagate


@dataclass(frozen=True)
class Reduced:
    """Each reading's velocity over carriage speed, in the probe's axes. A flagged reading is NaN."""

    velocity: Vector
    flags: np.ndarray
    scalars: dict[str, Uncertain] = field(default_factory=dict)
    checks: dict[str, np.ndarray] = field(default_factory=dict)


def dynamic_pressure_of(density: Array, speed: Array) -> Array:
    return 0.5 * density * speed * speed


@dataclass(frozen=True)
class Recorded:
    """Where a method takes `rows`, these are readings of a calibration, and `rows` numbers them."""

    readings: Readings
    fluid: Fluid
    transducers: Transducers

    @cached_property
    def density(self) -> np.ndarray:
        given = self.readings.density
        return self.fluid.density_at(self.readings.temperature) if given is None else given

    @cached_property
    def reference(self) -> np.ndarray:
        """The carriage's dynamic pressure."""
        return dynamic_pressure_of(self.density, self.readings.speed)

    def pressures(
        self, recorded: dict[str, np.ndarray], reading: np.ndarray | slice = slice(None)
    ) -> dict[str, np.ndarray]:
        """Recorded channels in SI, less their zeros. `reading` says which reading each value belongs to."""
        return {name: self._in_pascal(name, x) - self._zero(name)[reading] for name, x in recorded.items()}

    def channels_with_errors(self, biases: Biases, rows: np.ndarray | None = None) -> dict[str, Uncertain]:
        recorded = self.pressures(self.readings.channels)
        return {name: self._channel(name, values, biases, rows) for name, values in recorded.items()}

    def density_with_errors(self, biases: Biases, rows: np.ndarray | None = None) -> Uncertain:
        readings = self.readings
        density = self.density + biases.error("density", readings, self.density, calibration_point=rows)
        if readings.density is None:
            warmer = readings.temperature + biases.error("temperature", readings, calibration_point=rows)
            density = density + (propagate(self.fluid.density_at, warmer) - self.density)
        return density

    def speed_with_errors(self, biases: Biases, rows: np.ndarray | None = None) -> Uncertain:
        speed = self.readings.speed
        return speed + biases.error("carriage_speed", self.readings, speed, calibration_point=rows)

    def with_velocity_errors(self, velocity: Vector, biases: Biases) -> Vector:
        """The velocity over carriage speed, with the errors that are declared on the result itself."""
        if not biases.declares("velocity"):
            return velocity
        size = self.readings.speed * np.sqrt(sum(x.value**2 for x in velocity))
        factor = 1 + biases.error("velocity", self.readings, size) / size
        return velocity[0] * factor, velocity[1] * factor, velocity[2] * factor

    def with_transducer_flags(self, flags: np.ndarray) -> np.ndarray:
        readings = self.readings
        for name in sorted(readings.in_volts & set(readings.channels)):
            beyond = beyond_range(self.transducers.fit(readings.probe, name), readings.channels[name])
            flags = np.where(beyond, f"{name} is outside its transducer's calibrated range", flags)
        return flags

    def _in_pascal(self, name: str, values: np.ndarray) -> np.ndarray:
        readings = self.readings
        return self.transducers.fit(readings.probe, name).nominal(values) if name in readings.in_volts else values

    def _zero_level(self, name: str) -> np.ndarray:
        """As recorded, and NaN where there is none to subtract."""
        zeros = self.readings.zeros
        return zeros.level[name] if zeros and name in zeros.level else np.full(len(self.readings), np.nan)

    def _zero(self, name: str) -> np.ndarray:
        return np.nan_to_num(self._in_pascal(name, self._zero_level(name)))

    def _channel(self, name: str, values: np.ndarray, biases: Biases, rows: np.ndarray | None) -> Uncertain:
        readings = self.readings
        if name not in readings.in_volts:
            on = "pressure" if readings.kinds[name] == "pressure" else "signal"
            error = biases.error(on, readings, values, channel=name, calibration_point=rows)
            return values + error + biases.zero_drift(readings, name)
        fit = self.transducers.fit(readings.probe, name)
        per_volt = sensitivity(fit)
        error = biases.error(
            "pressure", readings, values, channel=name, pascal_per_volt=per_volt, calibration_point=rows
        )
        error = error + biases.zero_drift(readings, name, per_volt)
        # The zero goes through the same fit, so the fit's offset and the error of that offset both cancel.
        level = self._zero_level(name)
        return fit(readings.channels[name]) - fit(np.nan_to_num(level)) * np.isfinite(level).astype(float) + error
