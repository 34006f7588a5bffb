"""From a runs table to the mean velocity at each point, in the disc's axes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.field.gradients import Gradients, gradient_operators
from wake_uq.field.position_error import at_intended_position
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.bias import POSITIONS
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.biases import Biases
from wake_uq.study.survey.misplacement import displacement
from wake_uq.study.survey.raw_samples import analyse_samples
from wake_uq.study.survey.readings import Runs
from wake_uq.study.survey.recorded import Reduced
from wake_uq.study.survey.shear import Shear, treat_shear
from wake_uq.study.survey.stations import Station, load_stations
from wake_uq.uncertainty.precision import Sampling, average_repeats, averaging_operator
from wake_uq.uncertainty.uncertain import Uncertain, concatenate, propagate


@dataclass(frozen=True)
class Reduction:
    """`velocity` is along the shaft, to starboard and up the disc. `readings` has a row per reading."""

    runs: Runs
    stations: list[Station]
    readings: pd.DataFrame
    velocity: list[Uncertain]
    scalars: dict[str, Uncertain]
    checks: dict[str, np.ndarray]
    turbulence: np.ndarray | None
    repeats: np.ndarray
    basis: np.ndarray
    gradients: Gradients | None
    shear: Shear | None
    idle_sources: list[str]


def reduce_runs(study: ProbeStudy, runs: Runs, inputs: Inputs) -> Reduction:
    stations = load_stations(study, runs, inputs)
    identity = inputs.fingerprint()
    try:
        biases = Biases(study, runs, {s.declared.name: s.probe.calibration_size or (1, []) for s in stations}, identity)
    except InputError as error:
        raise InputError(f"{inputs.study}: {error}") from None
    reduced = [_reduce(station, biases, inputs) for station in stations]
    in_disc_axes = [_in_disc_axes(s, r, biases) for s, r in zip(stations, reduced, strict=True)]
    scalars = [name for name in reduced[0].scalars if all(name in r.scalars for r in reduced)]
    components = [concatenate(parts) for parts in zip(*in_disc_axes, strict=True)]
    components += [concatenate([r.scalars[name] for r in reduced]) for name in scalars]

    point, run, count = runs.joined("point"), runs.joined("run"), len(runs.positions.frame)
    sampling, turbulence = _from_samples(stations, scalars)
    options = study.uncertainty
    averaged = average_repeats(
        components, point, run, points=count, of=options.precision_of, pool=options.pool, sampling=sampling,
        identity=identity,
    )  # fmt: skip
    usable = np.isfinite(sum(x.value for x in components))
    operator = averaging_operator(point, usable, count)
    means, points, gradients, shear = averaged.means, runs.positions.points, None, None
    if points is None and study.survey.shear != "none":
        raise InputError(
            f'{inputs.study}, [survey]: shear = "{study.survey.shear}" needs gradients, but the runs have only '
            'labels. Add their positions, or set shear = "none".'
        )
    if points is not None:
        gradients = gradient_operators(points, averaged.repeats > 0)
        if usable.any() and all(station.declared.hole_offset for station in stations):
            kept = np.split(usable, np.cumsum([len(readings) for readings in runs.probes])[:-1])
            shear = treat_shear(study.survey.shear, means, stations, kept, averaged.repeats, gradients, identity)
            means = shear.means
        if any(biases.declares(on) for on in POSITIONS):
            shifts = zip(*(displacement(readings, points, study, biases) for readings in runs.probes), strict=True)
            dy, dz = (concatenate(parts).transform(operator) for parts in shifts)
            means = [at_intended_position(x, gradients, dy, dz) for x in means]

    def per_point(values: np.ndarray) -> np.ndarray:
        return np.where(averaged.repeats > 0, (operator @ values).T, np.nan).T

    checks = {
        name: per_point(np.concatenate([r.checks.get(name, np.full(len(r.flags), np.nan)) for r in reduced]))
        for name in dict.fromkeys(name for r in reduced for name in r.checks)
    }
    return Reduction(
        runs=runs,
        stations=stations,
        readings=_reading_frame(runs, reduced, components[:3], usable),
        velocity=means[:3],
        scalars=dict(zip(scalars, means[3:], strict=True)),
        checks=checks,
        turbulence=None if turbulence is None else per_point(turbulence),
        repeats=averaged.repeats,
        basis=averaged.basis,
        gradients=gradients,
        shear=shear,
        idle_sources=biases.idle,
    )


def _reduce(station: Station, biases: Biases, inputs: Inputs) -> Reduced:
    try:
        return station.probe.reduce(biases)
    except InputError as error:
        if str(inputs.study) in str(error):
            raise
        raise InputError(f'{inputs.study}, probe "{station.declared.name}": {error}') from None


def _in_disc_axes(station: Station, reduced: Reduced, biases: Biases) -> tuple[Uncertain, ...]:
    attitude = station.attitude
    turn = attitude.turn + (biases.error("theta", station.probe.readings) if attitude.on_rake else 0.0)
    return propagate(attitude.to_disc, *reduced.velocity, turn)


def _from_samples(stations: list[Station], scalars: list[str]) -> tuple[Sampling | None, np.ndarray | None]:
    if all(station.probe.readings.samples is None for station in stations):
        return None, None
    parts, effects = zip(*(analyse_samples(s.probe, s.attitude, scalars) for s in stations), strict=True)
    joined = Sampling(np.concatenate([p.covariance for p in parts]), np.concatenate([p.dof for p in parts]))
    return joined, np.concatenate(effects)


def _reading_frame(runs: Runs, reduced: list[Reduced], velocity: list[Uncertain], usable: np.ndarray) -> pd.DataFrame:
    flags = np.concatenate([r.flags for r in reduced])
    return pd.DataFrame(
        {
            "position": runs.joined("point"),
            "run": np.array(runs.names)[runs.joined("run")],
            "probe": np.repeat([r.probe for r in runs.probes], [len(r) for r in runs.probes]),
            "carriage_speed": runs.joined("speed"),
            **{name: x.value for name, x in zip("uvw", velocity, strict=True)},
            "flags": np.where(~usable & (flags == ""), "no solution", flags),
        }
    )
