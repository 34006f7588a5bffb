"""What raw samples add to a reading: the precision of its mean, and the effect of turbulence."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from wake_uq.study.survey.attitude import Attitude
from wake_uq.study.survey.five_hole import FiveHole
from wake_uq.study.survey.meter import Meter
from wake_uq.study.survey.sample_groups import MOST_LOST
from wake_uq.uncertainty.autodiff import Array, jacobian
from wake_uq.uncertainty.precision import Sampling
from wake_uq.uncertainty.samples import covariance_of_mean


def analyse_samples(probe: FiveHole | Meter, attitude: Attitude, scalars: Sequence[str]) -> tuple[Sampling, np.ndarray]:
    """The sampling covariance of each reading's components, and their turbulence effect (readings, 3).

    Pressure is quadratic in velocity, so the velocity of the mean pressures is not the mean velocity.
    The effect is the first less the second.
    """
    readings, samples = probe.readings, probe.readings.samples
    width = 3 + len(scalars)
    covariance, dof = np.full((len(readings), width, width), np.nan), np.full(len(readings), np.nan)
    if samples is None:
        return Sampling(covariance, dof), np.full((len(readings), 3), np.nan)
    reading = samples.reading
    mean, raw = probe.pressures(readings.channels), probe.pressures(samples.channels, reading)

    def components(rows: Array, speed: Array, *channels: Array) -> tuple[Array, ...]:
        named = dict(zip(mean, channels, strict=True))
        axial, starboard, top, *rest = probe.outputs(named, probe.density[rows], speed, scalars)
        return *attitude.to_disc(axial, starboard, top, attitude.turn[rows]), *rest

    means = [readings.speed, *mean.values()]
    departures = [x - m[reading] for x, m in zip([samples.speed, *raw.values()], means, strict=True)]
    series = np.column_stack(
        [
            sum(np.broadcast_to(slope, len(readings))[reading] * d for slope, d in zip(row, departures, strict=True))
            for row in jacobian(partial(components, slice(None)), *means)
        ]
    )
    for i, (start, stop) in enumerate(pairwise(samples.start)):
        if np.isfinite(series[start:stop]).all():
            covariance[i], dof[i] = covariance_of_mean(series[start:stop])

    with np.errstate(all="ignore"):
        each = np.column_stack(components(reading, readings.speed[reading], *raw.values())[:3])
        kept = np.add.reduceat(np.isfinite(each), samples.start[:-1], dtype=float)
        averaged = np.add.reduceat(np.nan_to_num(each), samples.start[:-1]) / kept
        effect = np.column_stack(components(slice(None), *means)[:3]) - averaged
    enough = (kept >= (1 - MOST_LOST) * np.diff(samples.start)[:, None]) & np.isfinite(dof)[:, None]
    return Sampling(covariance, dof), np.where(enough, effect, np.nan)
