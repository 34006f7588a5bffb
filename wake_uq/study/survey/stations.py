"""The probes of a survey."""

from __future__ import annotations

from dataclasses import dataclass

from wake_uq.errors import InputError
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.probe import Probe
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.attitude import Attitude, attitude_of
from wake_uq.study.survey.calibrations import load_calibration
from wake_uq.study.survey.five_hole import FiveHole
from wake_uq.study.survey.meter import Meter, load_open_water
from wake_uq.study.survey.readings import Runs
from wake_uq.study.survey.transducers import Transducers


@dataclass(frozen=True)
class Station:
    """One probe of the survey: as declared, as calibrated and as held."""

    declared: Probe
    probe: FiveHole | Meter
    attitude: Attitude


def load_stations(study: ProbeStudy, runs: Runs, inputs: Inputs) -> list[Station]:
    transducers = Transducers(study.transducer, inputs)
    declared = {probe.name: probe for probe in study.probe}
    stations = []
    for readings in runs.probes:
        probe = declared[readings.probe]
        try:
            attitude = attitude_of(probe, study, runs.positions, readings)
        except InputError as error:
            raise InputError(f"{inputs.study}, {error}") from None
        recorded = readings, study.fluid, transducers
        if instrument := probe.other_instrument:
            meter = Meter(*recorded, instrument, load_open_water(probe, study, inputs, transducers))
            stations.append(Station(probe, meter, attitude))
        else:
            five_hole = FiveHole(*recorded, *load_calibration(probe, study, inputs, transducers))
            stations.append(Station(probe, five_hole, attitude))
    return stations
