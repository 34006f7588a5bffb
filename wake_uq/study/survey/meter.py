"""The readings of any instrument but the five-hole probe, reduced through its calibration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.calibration_table import read_probe_table
from wake_uq.formats.tables.table import Table
from wake_uq.instruments.calibrated import Calibrated
from wake_uq.instruments.instrument import AXES, Instrument
from wake_uq.probe.angles import angles, direction
from wake_uq.probe.mounting import tilted
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.probe import Probe
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.biases import Biases
from wake_uq.study.survey.readings import calibration_readings
from wake_uq.study.survey.recorded import Recorded, Reduced
from wake_uq.study.survey.transducers import Transducers
from wake_uq.uncertainty.autodiff import Array
from wake_uq.uncertainty.uncertain import propagate


@dataclass(frozen=True)
class OpenWaterRuns(Recorded):
    """An instrument's calibration table. Its `identity` lets its error cancel between surveys that share it."""

    pitch: np.ndarray
    yaw: np.ndarray
    name: str
    identity: str

    def fitted(self, instrument: Instrument, biases: Biases | None = None) -> Calibrated:
        run: dict[str, Array] = {"pitch": self.pitch, "yaw": self.yaw}
        if biases is None:
            run |= self.pressures(self.readings.channels) | {"density": self.density, "speed": self.readings.speed}
        else:
            rows = np.arange(len(self.readings))
            run = {on: x + biases.error(on, self.readings, calibration_point=rows) for on, x in run.items()}
            run |= {"density": self.density_with_errors(biases, rows), "speed": self.speed_with_errors(biases, rows)}
            run |= self.channels_with_errors(biases, rows)
        try:
            return Calibrated.fit(instrument, run, self.identity)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None


@dataclass(frozen=True)
class Meter(Recorded):
    instrument: Instrument
    open_water: OpenWaterRuns | None

    @cached_property
    def calibrated(self) -> Calibrated:
        return self.open_water.fitted(self.instrument) if self.open_water else Calibrated(self.instrument)

    @property
    def measures(self) -> tuple[str, ...]:
        return self.instrument.measures

    @property
    def method(self) -> str:
        return self.instrument.name

    @property
    def notes(self) -> list[str]:
        stand_in = "" if self.open_water else "UNCALIBRATED: theory stands in for a calibration."
        return [note for note in (self.instrument.method, stand_in) if note]

    @property
    def unassessed(self) -> list[str]:
        runs = self.open_water
        on_sweeps = runs is not None and np.minimum(abs(runs.pitch), abs(runs.yaw)).max() < np.radians(1)
        between = ["The error between the calibration's two sweeps: add some directions off them."]
        return [*self.instrument.unassessed, *(between if on_sweeps and self.measures == AXES else [])]

    @property
    def calibration_size(self) -> tuple[int, list[str]] | None:
        runs = self.open_water
        return None if runs is None else (len(runs.readings), list(runs.readings.channels))

    def outputs(self, channels: dict[str, Array], density: Array, speed: Array, scalars: Sequence[str]) -> list[Array]:
        """The velocity over carriage speed in the probe's axes, then the `scalars`, with no errors added."""
        found = self.calibrated.equation(channels | {"density": density})
        return [*(found.get(axis, 0.0) / speed for axis in AXES), *(found[name] for name in scalars)]

    def reduce(self, biases: Biases) -> Reduced:
        calibrated = self.open_water.fitted(self.instrument, biases) if self.open_water else self.calibrated
        measured = calibrated.measure(self.channels_with_errors(biases) | {"density": self.density_with_errors(biases)})
        flags = self.with_transducer_flags(measured.flags)
        speed = self.speed_with_errors(biases) * np.where(flags == "", 1.0, np.nan)
        axial, starboard, top = (measured.results.get(axis, 0.0) / speed for axis in AXES)
        pitch, yaw = (-biases.error(on, self.readings) for on in ("pitch", "yaw"))
        velocity = self.with_velocity_errors(propagate(tilted, axial, starboard, top, pitch, yaw), biases)
        scalars = {name: x for name, x in measured.results.items() if name not in AXES}
        # These two restate the velocity, so they take its errors too.
        if "flow_angle_deg" in scalars:
            scalars["flow_angle_deg"] = scalars["flow_angle_deg"] + np.degrees(yaw)
        if "speed_mps" in scalars:
            scalars["speed_mps"] = velocity[0] * speed
        return Reduced(velocity, flags, scalars, measured.checks)


def load_open_water(probe: Probe, study: ProbeStudy, inputs: Inputs, transducers: Transducers) -> OpenWaterRuns | None:
    if not probe.calibration:
        return None
    path = inputs.find(probe.calibration, f'[[probe]] "{probe.name}"')
    table = _own_rows(read_probe_table(path, units_key="probe.units", **probe.table_options()), probe.name)
    fluid = probe.calibration_fluid or study.fluid
    pitch, yaw = (table.numbers(on, "angle") if on in table else np.zeros(len(table)) for on in ("pitch", "yaw"))
    pitch, yaw = angles(*direction(probe.pitch_sign * pitch, probe.yaw_sign * yaw, probe.order))
    identity = f"{inputs.checksums[probe.calibration]}/{probe.name}/{probe.instrument}"
    readings = calibration_readings(table, probe, study, fluid)
    return OpenWaterRuns(readings, fluid, transducers, pitch, yaw, path.name, identity)


def _own_rows(table: Table, probe: str) -> Table:
    """One table may hold the calibrations of a whole set of wheels."""
    if "probe" not in table:
        return table
    if not (own := table.labels("probe") == probe).any():
        raise InputError(f'{table.path}: the column "probe" has no row for "{probe}". Add its calibration runs.')
    return table.subset(own)
