"""What the rules can learn about a probe survey."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq.acquisition.store_file import is_store
from wake_uq.audit.evidence import Evidence, attempt, available
from wake_uq.audit.verdict import NoData, NotApplicable, declared
from wake_uq.errors import InputError
from wake_uq.field.points import Points
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.tables.table import Table
from wake_uq.instruments.catalogue import FIVE_HOLE
from wake_uq.probe.angles import angles
from wake_uq.probe.calibration import Calibration
from wake_uq.probe.mounting import shaft_to_ship
from wake_uq.study.result import Result
from wake_uq.study.schema.probe import Probe
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.stored_runs import survey_table
from wake_uq.study.survey.attitude import attitude_of
from wake_uq.study.survey.calibrations import load_calibration
from wake_uq.study.survey.readings import Readings, Runs, read_runs
from wake_uq.study.survey.result import run_survey
from wake_uq.study.survey.transducers import Transducers

RUNS = "the runs"
CALIBRATION = "the calibration"
THIRTEEN_HOLE = "thirteen-hole"


@dataclass
class SurveyEvidence(Evidence[ProbeStudy]):
    _calibrations: dict[str, Calibration | InputError] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # With no table to read there is nothing to audit, but an unreadable store is itself a finding.
        if self.store_path is None and isinstance(self._recorded, InputError):
            raise self._recorded

    def reduce(self) -> Result:
        return run_survey(self.study, self.inputs)

    @cached_property
    def store_path(self) -> Path | None:
        path = resolve_path(self.inputs.study.parent, self.study.survey.runs)
        return path if is_store(path) else None

    @property
    def table(self) -> Table | None:
        return None if isinstance(self._recorded, InputError) else self._recorded[0]

    @property
    def runs(self) -> Runs:
        return available(self._recorded, "No runs could be read.")[1]

    @cached_property
    def probes(self) -> list[Probe]:
        """Those that have readings; all of them while no runs can be read."""
        used = {readings.probe for readings in self.runs.probes} if self.table else None
        return [probe for probe in self.study.probe if used is None or probe.name in used]

    @property
    def five_hole_probes(self) -> list[Probe]:
        """Raises NotApplicable if there is none."""
        self.require(FIVE_HOLE)
        return self.probes

    def placed_points(self) -> Points:
        """Raises NoData if the points have only labels."""
        if (points := self.runs.positions.points) is None:
            remedy = 'Add "radius" and "theta", or "y" and "z", to the runs.'
            raise NoData("The points have labels but no positions.", remedy)
        return points

    def require(self, *instruments: str) -> None:
        if self.study.probe[0].instrument not in instruments:
            raise NotApplicable(f"It is for {' and '.join(instruments)} probes.")

    @property
    def pressure_probes(self) -> list[Probe]:
        """Raises NotApplicable if the instrument records no pressures."""
        if not all(self.pressures(self.readings(probe)) for probe in self.probes):
            raise NotApplicable("The instrument records no pressures.")
        return self.probes

    def pressures(self, readings: Readings) -> list[str]:
        return [name for name in readings.channels if readings.kinds[name] in ("pressure", "voltage")]

    def readings(self, probe: Probe) -> Readings:
        return next(readings for readings in self.runs.probes if readings.probe == probe.name)

    def calibration(self, probe: Probe) -> Calibration:
        if probe.uncalibrated:
            raise NoData("The probe was not calibrated.", "See the rule probe-calibrated.")
        if probe.name not in self._calibrations:
            self._calibrations[probe.name] = attempt(
                lambda: load_calibration(probe, self.study, self.inputs, self.transducers)[0]
            )
        if isinstance(found := self._calibrations[probe.name], InputError):
            raise NoData("The calibration could not be read.", str(found))
        return found

    @cached_property
    def transducers(self) -> Transducers:
        return available(
            attempt(lambda: Transducers(self.study.transducer, self.inputs)), "A transducer is unreadable."
        )

    def in_pascal(self, readings: Readings, channel: str, values: np.ndarray) -> np.ndarray:
        if channel not in readings.in_volts:
            return values
        fit = available(attempt(lambda: self.transducers.fit(readings.probe, channel)), "The volts have no transducer.")
        return fit.nominal(values)

    def dynamic_pressure(self, readings: Readings) -> np.ndarray:
        """Of the carriage, at each reading."""
        density = self.study.fluid.density_at(readings.temperature) if readings.density is None else readings.density
        return density * readings.speed**2 / 2

    def viscosity(self, probe: Probe) -> float:
        """At the probe's coldest reading."""
        fluid = self.study.fluid
        temperature = fluid.temperature
        if self.table and np.isfinite(measured := self.readings(probe).temperature).any():
            temperature = float(np.nanmin(measured))
        return declared(fluid.viscosity_at(temperature), "The viscosity", 'viscosity = "1.14e-6 m^2/s"', "[fluid]")

    def reduced(self, probe: Probe) -> pd.DataFrame:
        """A row for each of the probe's readings, with its velocity over carriage speed and its flags."""
        readings = self.result.readings
        if readings is None:
            raise NotApplicable("The instrument gives no velocity for each reading.")
        return readings[readings["probe"] == probe.name]

    def flow_angles(self, probe: Probe) -> tuple[np.ndarray, np.ndarray]:
        """Pitch and yaw of the probe's sound readings."""
        u, v, w = self.reduced(probe)[["u", "v", "w"]].to_numpy().T
        attitude = attitude_of(probe, self.study, self.runs.positions, self.readings(probe))
        along_shaft = shaft_to_ship(u, v, w, -self.study.model.shaft_inclination)
        pitch, yaw = np.array(angles(*attitude.to_probe(*along_shaft, attitude.turn)))
        return pitch[np.isfinite(pitch)], yaw[np.isfinite(pitch)]

    @cached_property
    def _recorded(self) -> tuple[Table, Runs] | InputError:
        def read() -> tuple[Table, Runs]:
            table = survey_table(self.study, self.inputs)
            return table, read_runs(table, self.study)

        return attempt(read)
