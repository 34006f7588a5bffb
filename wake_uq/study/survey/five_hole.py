"""One five-hole probe's readings reduced to velocities, with every error that acts on the way."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from wake_uq.instruments.instrument import AXES
from wake_uq.probe.angles import direction
from wake_uq.probe.calibration import Calibration, Flow
from wake_uq.probe.channels import channel_of, hole_weights
from wake_uq.probe.mounting import Vector, tilted
from wake_uq.probe.own_error import own_errors
from wake_uq.study.survey.biases import Biases
from wake_uq.study.survey.recorded import Recorded, Reduced, dynamic_pressure_of
from wake_uq.study.survey.transducers import sensitivity, volts_at
from wake_uq.uncertainty.autodiff import Array, plain
from wake_uq.uncertainty.uncertain import Uncertain, propagate


def relative_velocity(pitch: Array, yaw: Array, dynamic_pressure: Array, reference: Array) -> Vector:
    """(axial, starboard, top) over carriage speed. `reference` is the carriage's dynamic pressure."""
    speed = np.sqrt(dynamic_pressure / reference)
    axial, starboard, top = direction(pitch, yaw)
    return speed * axial, speed * starboard, speed * top


@dataclass(frozen=True)
class FiveHole(Recorded):
    calibration: Calibration
    calibrated_in_volts: frozenset[str]

    measures = AXES

    @property
    def method(self) -> str:
        return self.calibration.method

    @property
    def notes(self) -> list[str]:
        return self.calibration.notes

    @property
    def calibration_size(self) -> tuple[int, list[str]] | None:
        """The number of points and the channels of the calibration's table, if there is one."""
        table = self.calibration.table
        return None if table is None else (len(table.pitch), list(table.channels))

    def flow(self, pressures: dict[str, Array], reference: Array) -> Flow:
        return self.calibration.reduce(self.calibration.signals(pressures), plain(reference))

    def components(self, pressures: dict[str, Array], reference: Array, with_cp: bool = False) -> tuple[Array, ...]:
        """The velocity over carriage speed in the probe's axes, then cp if wanted, with no errors added."""
        flow = self.flow(pressures, reference)
        static = (self.calibration.static_pressure(pressures, flow) / reference,) if with_cp else ()
        return *relative_velocity(*flow, reference), *static

    def outputs(self, channels: dict[str, Array], density: Array, speed: Array, scalars: Sequence[str]) -> list[Array]:
        return list(self.components(channels, dynamic_pressure_of(density, speed), "cp" in scalars))

    def reduce(self, biases: Biases) -> Reduced:
        readings, calibration = self.readings, self.calibration
        recorded = self.pressures(readings.channels)
        diagnosis = calibration.diagnose(recorded, self.reference)
        flags = self.with_transducer_flags(diagnosis.flags)
        nominal = Flow(*(np.where(flags == "", x, np.nan) for x in self.flow(recorded, self.reference)))
        then = _Calibrating(self, nominal, biases)

        names = list(recorded)
        channels = [x - then.pressure_error(name) for name, x in self.channels_with_errors(biases).items()]

        def flow_of(*values: Array) -> tuple[Array, ...]:
            return tuple(self.flow(dict(zip(names, values, strict=True)), self.reference))

        pitch, yaw, pressure = propagate(flow_of, *channels)
        pitch_error, yaw_error, speed_error = own_errors(calibration, nominal.pitch, nominal.yaw, readings.probe)
        scale = np.where(flags == "", 1.0, np.nan) * (1 + speed_error) ** 2 * then.dynamic_pressure_factor()
        flow = pitch + pitch_error, yaw + yaw_error, pressure * scale
        reference = propagate(dynamic_pressure_of, self.density_with_errors(biases), self.speed_with_errors(biases))
        misalignment = [then.error(on) - biases.error(on, readings) for on in ("pitch", "yaw")]
        velocity = propagate(tilted, *propagate(relative_velocity, *flow, reference), *misalignment)

        def static_of(*values: Array) -> Array:
            return calibration.static_pressure(dict(zip(names, values[3:], strict=True)), Flow(*values[:3]))

        scalars, checks = {}, {}
        if calibration.static_pressure(recorded, nominal) is not None:
            # The calibration's q scales its pressure coefficients too, so that error leaves the level alone.
            scalars["cp"] = propagate(static_of, *flow[:2], pressure * (1 + speed_error) ** 2, *channels) / reference
        if calibration.method == "kh-kv":
            checks["axial_difference"] = diagnosis.axial_difference
        return Reduced(self.with_velocity_errors(velocity, biases), flags, scalars, checks)


class _Calibrating:
    """Errors made while calibrating, as they reach a reading through the chart at its flow angles."""

    def __init__(self, probe: FiveHole, flow: Flow, biases: Biases) -> None:
        self._probe, self._biases = probe, biases
        self._flow = Flow(*(np.nan_to_num(x) for x in flow))
        table = probe.calibration.table
        self._nearest = np.zeros(len(probe.readings), int)
        self._pressure, self._speed = probe.reference, probe.readings.speed
        self._temperature = probe.readings.temperature
        if table is not None:
            self._nearest = KDTree(np.c_[table.pitch, table.yaw]).query(np.c_[self._flow[:2]])[1]
            self._pressure = table.dynamic_pressure[self._nearest]
            self._speed = np.sqrt(2 * self._pressure / probe.density)
            if table.speed is not None:
                self._speed = table.speed[self._nearest]
            if table.temperature is not None:
                self._temperature = table.temperature[self._nearest]
        self._channels = list(probe.readings.channels if table is None else table.channels)

    def error(self, on: str, recorded: Array = 0.0) -> Uncertain:
        return self._biases.error(on, self._probe.readings, recorded, calibration_point=self._nearest)

    def dynamic_pressure_factor(self) -> Uncertain:
        """True over recorded dynamic pressure of the calibration, which scales every result alike."""
        probe, density = self._probe, 2 * self._pressure / self._speed**2
        factor = (1 + self.error("carriage_speed", self._speed) / self._speed) ** 2
        factor = factor * (1 + self.error("density", density) / density)
        if probe.readings.density is None and self._biases.declares("temperature", "calibration"):
            warmer = propagate(probe.fluid.density_at, self._temperature + self.error("temperature"))
            factor = factor * warmer / warmer.value
        return factor

    def pressure_error(self, channel: str) -> Uncertain | float:
        """The change in a survey channel that has the same effect as the calibration's pressure errors."""
        if not self._errors:
            return 0.0
        mixture = hole_weights(channel) @ np.linalg.pinv([hole_weights(name) for name in self._channels])
        parts = [weight * error for weight, error in zip(mixture.round(12), self._errors, strict=True) if weight]
        return sum(parts, 0.0) * (self._flow.dynamic_pressure / self._pressure)

    @cached_property
    def _errors(self) -> list[Uncertain]:
        probe = self._probe
        if not (self._biases.declares("pressure", "calibration") or probe.calibrated_in_volts):
            return []
        heads = probe.calibration.heads(*(np.sqrt(self._pressure) * x for x in direction(*self._flow[:2])))
        errors = []
        for name in self._channels:
            value = channel_of(name, heads)
            error, per_volt = Uncertain.exact(0.0), None
            if name in probe.calibrated_in_volts:
                fit = probe.transducers.fit(probe.readings.probe, name)
                fitted, per_volt = fit(volts_at(fit, value)), sensitivity(fit)
                error = fitted - fitted.value
            declared = self._biases.error(
                "pressure",
                probe.readings,
                value,
                channel=name,
                pascal_per_volt=per_volt,
                calibration_point=self._nearest,
            )
            errors.append(error + declared)
        return errors
