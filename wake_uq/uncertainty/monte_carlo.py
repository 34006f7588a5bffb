"""Propagation of distributions (JCGM 101): the whole computation is run again for every draw of the sources."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.uncertainty.draws import draw
from wake_uq.uncertainty.freedom import inverse_dof_terms
from wake_uq.uncertainty.parallel import Progress, spread
from wake_uq.uncertainty.recipe import Replay
from wake_uq.uncertainty.source import student_t
from wake_uq.uncertainty.tally import PILOT_DRAWS, Count, Tally
from wake_uq.uncertainty.uncertain import Uncertain

FEWEST_DRAWS = 100
_TAIL, _NORMAL = 0.025, 1.959964
# With more draws than this lost, the ends of the interval are no longer known.
_TOLERATED_INVALID = 0.001
# Counting has a cost per point, so a task gathers several chunks first.
_DRAWS_PER_TASK = 1000


@dataclass(frozen=True)
class Simulated:
    """What the draws gave at each point. Draws with no finite result are counted and left out of the rest.

    The linear result is valid if both ends of its interval lie within `tolerance` of `low` and `high`.
    """

    draws: int
    mean: np.ndarray
    standard_uncertainty: np.ndarray
    low: np.ndarray
    high: np.ndarray
    invalid_draws: np.ndarray
    linear_low: np.ndarray
    linear_high: np.ndarray
    tolerance: np.ndarray
    linear_is_valid: np.ndarray


def monte_carlo(
    outputs: Mapping[str, Uncertain],
    draws: int,
    *,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> dict[str, Simulated]:
    """The same `seed` gives the same numbers for any number of `workers`."""
    if not FEWEST_DRAWS <= draws <= limits.DRAWS:
        raise InputError(f"Monte Carlo takes {FEWEST_DRAWS} to {limits.DRAWS:,} draws, not {draws}. Try 100000.")
    replay = Replay([x.recipe for x in outputs.values()])
    per_task = max(_DRAWS_PER_TASK, replay.chunk)

    def chunks(first: int, last: int) -> Iterator[np.ndarray]:
        generator = np.random.Generator(np.random.SFC64([seed, first]))
        for start in range(first, last, replay.chunk):
            count = min(replay.chunk, last - start)
            yield replay(draw(replay.variables, count, generator), count)

    pilot = np.concatenate(list(chunks(0, min(PILOT_DRAWS, draws))))
    tally = Tally(pilot)
    total = tally.count(pilot)

    def task(first: int) -> Count:
        return tally.count(np.concatenate(list(chunks(first, min(first + per_task, draws)))))

    starts = range(len(pilot), draws, per_task)
    for first, count in zip(starts, spread(task, starts, workers), strict=True):
        total += count
        if progress:
            progress("Monte Carlo", min(first + per_task, draws), draws)

    mean, deviation = tally.mean_and_deviation(total)
    ends = tally.ends(total, _TAIL)
    # The ends are themselves drawn: their standard error, from the slope of the distribution across them.
    slope = np.abs(tally.ends(total, _TAIL + 0.01) - tally.ends(total, _TAIL - 0.01)).max(axis=0) / 0.02
    noise = slope * np.sqrt(_TAIL * (1 - _TAIL) / draws)
    columns = np.vstack([mean, deviation, *ends, draws - total.valid, noise])
    parts = np.split(columns, np.cumsum([x.value.size for x in outputs.values()])[:-1], axis=1)
    return {name: _judged(x, draws, *part) for (name, x), part in zip(outputs.items(), parts, strict=True)}


def _judged(x: Uncertain, draws: int, *columns: np.ndarray) -> Simulated:
    """JCGM 101 section 8, with the standard uncertainty meaningful to two digits."""
    mean, deviation, low, high, invalid, noise = columns
    value, u = x.value.ravel(), x.u.ravel()
    drawn_as_t = [term for term in x.variance_terms() if term[0].distribution == "t"]
    with np.errstate(all="ignore"):
        dof = np.nan_to_num(u**4 / sum(inverse_dof_terms(x, drawn_as_t).values()), nan=np.inf)
        half_width = student_t(dof) * u
        # Welch-Satterthwaite understates a sum with a t of few degrees; one t factor each is the other bound.
        widening = sum((student_t(a.dof) ** 2 - _NORMAL**2) * variance for a, _, variance in drawn_as_t)
        centre_to_end = np.clip(
            (high - low) / 2, half_width, np.fmax(half_width, np.sqrt((_NORMAL * u) ** 2 + widening))
        )
        half_width = np.where(np.isnan(centre_to_end), half_width, centre_to_end)
        last_digit = 10.0 ** (np.floor(np.log10(u / 0.995)) - 1)
    rounding = 1e-12 * np.abs(value)
    tolerance = last_digit / 2 + 3 * noise + rounding
    miss = np.maximum(np.abs(value - half_width - low), np.abs(value + half_width - high))
    valid = (miss <= tolerance) & (invalid <= _TOLERATED_INVALID * draws)
    return Simulated(
        draws, mean, deviation, low, high, invalid.astype(int), value - half_width, value + half_width, tolerance, valid
    )
