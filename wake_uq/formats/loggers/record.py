"""What every logger's file comes down to: records of named traces against time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tables.header import normalise, parse_heading
from wake_uq.formats.units import common_unit, same_unit

LONGEST_PAUSE = 30.0
"""A logger that was silent for more seconds than this, and for many of its steps, was stopped between runs."""

_MANY_STEPS = 20


@dataclass(frozen=True)
class Trace:
    """One channel. `time` is in seconds. `values` is called only if the channel is used; empty cells are NaN."""

    name: str
    unit: str | None
    time: np.ndarray
    values: Callable[[], np.ndarray]


@dataclass(frozen=True)
class Record:
    """One run. `started` is the date and time of its first sample, and `labels` are columns of constant text."""

    traces: list[Trace]
    started: datetime | None = None
    problems: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)

    def named(self, name: str) -> list[Trace]:
        """The traces of this name, with or without its unit or, in TDMS, its group."""
        wanted = {normalise(name), parse_heading(name).name}
        return (
            [trace for trace in self.traces if normalise(trace.name) == normalise(name)]
            or [trace for trace in self.traces if parse_heading(trace.name).name in wanted]
            or [trace for trace in self.traces if parse_heading(trace.name.partition("/")[2]).name in wanted]
        )


def stated_unit(name: str, label: str) -> str | None:
    """A channel's unit from its label or its name. None where they disagree: LabVIEW labels all as volts unasked."""
    label, in_name = label.strip(), parse_heading(name).unit
    if not (in_name and common_unit(in_name)):
        return label or None
    return in_name if not label or same_unit(label, in_name) else None


def split_runs(time: np.ndarray, where: Callable[[int], str]) -> list[slice]:
    """The runs in a column of times: a new one begins when the clock starts again, or after a long pause."""
    steps = np.diff(time)
    forward = steps[steps > 0]
    usual = float(np.median(forward)) if len(forward) else 0.0
    starts = np.flatnonzero((steps < 0) | (steps > max(LONGEST_PAUSE, _MANY_STEPS * usual))) + 1
    runs = [slice(start, stop) for start, stop in pairwise([0, *starts.tolist(), len(time)])]
    for before, after in pairwise(runs):
        first, last, now = time[before.start], time[before.stop - 1], time[after.start]
        lone = 1 in (before.stop - before.start, after.stop - after.start)
        # Rows out of order must not pass for repeats.
        if now < last and (lone or now - first > (last - first) / 2):
            raise InputError(
                f"{where(after.start)}: the time goes back from {last:g} s to {now:g} s, but no new run starts "
                "there. Put the rows in the order in which they were recorded."
            )
    return runs


def even_time(count: int, rate: float | None, place: str) -> np.ndarray:
    """The times of samples that come without any."""
    if count > 1 and not rate:
        raise InputError(
            f'{place}: the samples have no times. Add a column like "time [s]" or, in the study\'s [driver], name '
            'one with time = "HEADER" or give the sampling rate with rate = "100 Hz".'
        )
    return np.arange(count) / (rate or 1.0)
