"""The shear error of a survey, estimated from its own gradients, and the three ways to treat it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from wake_uq.field.gradients import Gradients
from wake_uq.probe.channels import channel_of
from wake_uq.probe.shear import SIDE_HOLES, excess_pressures
from wake_uq.study.survey.five_hole import FiveHole
from wake_uq.study.survey.stations import Station
from wake_uq.uncertainty.autodiff import Array
from wake_uq.uncertainty.precision import averaging_operator
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain, as_one_step, propagate


@dataclass(frozen=True)
class Shear:
    """`error` is measured less true, a row per component. `incomplete` marks points it is not whole for."""

    means: list[Uncertain]
    error: np.ndarray
    incomplete: np.ndarray


def treat_shear(
    treatment: str,
    means: Sequence[Uncertain],
    stations: Sequence[Station],
    usable: Sequence[np.ndarray],
    repeats: np.ndarray,
    gradients: Gradients,
    identity: str,
) -> Shear:
    """`means` are the velocity in the disc's axes, then cp if measured; `usable` marks each probe's readings."""
    visits = [_Visits(s, kept, repeats, len(means) > 3) for s, kept in zip(stations, usable, strict=True) if kept.any()]
    measured = [Uncertain.exact(x.value) for x in means]
    offsets = Source("shear correction: hole offset", len(visits), identity=f"{identity}/shear/offset")
    stretch = [1 + offsets.errors(v.offset_uncertainty, k) for k, v in enumerate(visits)]
    correcting = treatment == "correct"
    correction = as_one_step(
        lambda *field: _error(field, visits, gradients.dy, gradients.dz, stretch), *(means if correcting else measured)
    )
    error = np.array([x.value for x in correction])
    treated = list(means)
    if correcting:
        rough = _error(measured, visits, gradients.dy_rough, gradients.dz_rough, [1.0] * len(visits))
        spacing = Source("shear correction: grid spacing", identity=f"{identity}/shear/spacing")
        treated = [
            x - c + spacing.errors(np.nan_to_num(c.value - r.value) / 2)
            for x, c, r in zip(means, correction, rough, strict=True)
        ]
    elif treatment == "bias":
        shear = Source("shear", identity=f"{identity}/shear/bias")
        treated = [x + shear.errors(np.nan_to_num(size) / 2) for x, size in zip(means, error, strict=True)]
    incomplete = ~(gradients.known_y & gradients.known_z)
    for visit in visits:
        incomplete[visit.points[visit.out_of_range]] = True
    return Shear(treated, np.where(repeats > 0, error, np.nan), incomplete & (repeats > 0))


def _error(
    measured: Sequence[Uncertain], visits: Sequence[_Visits], dy: Any, dz: Any, stretch: Sequence[Any]
) -> list[Uncertain]:
    # Kh-Kv's own error changes as the rake turns, and would pass for a gradient.
    own = sum(visit.method_error for visit in visits)
    field = [x - error for x, error in zip(measured[:3], np.transpose(own), strict=True)]
    parts = [v.error(field, dy, dz, s) for v, s in zip(visits, stretch, strict=True)]
    return [sum(shares[1:], shares[0]) for shares in zip(*parts, strict=True)]


class _Visits:
    """The points that one probe measured, with its mean pressures there over the carriage's dynamic pressure."""

    def __init__(self, station: Station, usable: np.ndarray, repeats: np.ndarray, with_cp: bool) -> None:
        assert isinstance(station.probe, FiveHole)
        self._probe, self._attitude, self._with_cp = station.probe, station.attitude, with_cp
        self._offset = station.declared.hole_offset or 0.0
        self.offset_uncertainty = station.declared.relative_offset_limit / 2
        # Pressures average only between readings with the probe turned alike.
        places, visit = np.unique(station.probe.readings.point + 1j * station.attitude.turn, return_inverse=True)
        made, counts = np.unique(visit[usable], return_counts=True)
        self.points, self._turn = places[made].real.astype(int), places[made].imag
        average = averaging_operator(visit, usable, len(places))[made]
        pressures = station.probe.pressures(station.probe.readings.channels)
        self._pressures = {name: average @ (x / station.probe.reference) for name, x in pressures.items()}
        self._uncorrected = self._reduced(self._pressures)
        # Where two probes or attitudes measured a point, each answers for its share of the readings.
        shares = counts / repeats[self.points], (self.points, np.arange(len(counts)))
        self._to_points = sparse.csr_array(shares, shape=(len(repeats), len(counts)))
        self.out_of_range = np.zeros(len(counts), bool)

    @cached_property
    def method_error(self) -> np.ndarray:
        """This probe's part, at every point, of what its method gets wrong in a uniform flow like the measured."""
        x, y, z = velocity = self._uncorrected[:3]
        heads = self._probe.calibration.heads(*self._attitude.to_probe(x, y, z, self._turn))
        again = self._reduced({name: channel_of(name, heads) for name in self._pressures})
        return self._to_points @ np.nan_to_num(np.subtract(again[:3], velocity)).T

    def error(self, field: Sequence[Uncertain], dy: Any, dz: Any, stretch: Any) -> list[Uncertain]:
        """This probe's part of the error at every point of the survey, if the true velocity is `field`."""
        cos, sin, dy, dz = np.cos(self._turn), np.sin(self._turn), dy[self.points], dz[self.points]
        inputs = [x[self.points] for x in field]
        for y, z in ((cos, sin), (-sin, cos)):
            along = sparse.diags_array(self._offset * y) @ dy + sparse.diags_array(self._offset * z) @ dz
            inputs += [x.transform(along) for x in field]
        inputs.append(Uncertain.exact(stretch))
        with np.errstate(all="ignore"):
            failed = np.isnan(sum(self._shift(False, *(x.value for x in inputs))))
        self.out_of_range |= failed
        return [x.transform(self._to_points) for x in propagate(partial(self._shift, failed), *inputs)]

    def _shift(self, failed: Array, *values: Array) -> tuple[Array, ...]:
        """The reading as it is, less the reading with each hole's excess taken off before the calibration."""
        *vectors, stretch = values
        on_axis, across, upward = (
            self._attitude.to_probe(x, y, z, self._turn) for x, y, z in (vectors[:3], vectors[3:6], vectors[6:])
        )
        at_holes = {
            hole: [x + stretch * (starboard * s + top * t) for x, s, t in zip(on_axis, across, upward, strict=True)]
            for hole, (starboard, top) in SIDE_HOLES.items()
        }
        excess = excess_pressures(self._probe.calibration, self._pressures, on_axis, at_holes)
        corrected = self._reduced({name: x - excess[name] for name, x in self._pressures.items()})
        return tuple(np.where(failed, 0.0, a - b) for a, b in zip(self._uncorrected, corrected, strict=True))

    def _reduced(self, pressures: dict[str, Array]) -> tuple[Array, ...]:
        axial, starboard, top, *cp = self._probe.components(pressures, np.ones(len(self.points)), self._with_cp)
        return *self._attitude.to_disc(axial, starboard, top, self._turn), *cp
