"""LabVIEW measurement files (.lvm)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.loggers.clock import moment
from wake_uq.formats.loggers.lvm_segments import Segment, read_segments
from wake_uq.formats.loggers.record import Record, Trace, even_time, split_runs, stated_unit

# Blocks of one acquisition follow each other within this many seconds, given the jitter of their time stamps.
_SEAM = 0.5


def is_lvm(text: str) -> bool:
    return bool(re.match(r'\s*"?LabVIEW Measurement', text))


def lvm_records(text: str, place: str, rate: float | None = None) -> list[Record]:
    """The runs in the file. `rate` in Hz serves where it has no column of times, in place of its `Delta_X`."""
    segments, problems = read_segments(text, place)
    pieces = [piece for segment in segments for piece in _pieces(segment, rate)]
    if not pieces:
        raise InputError(f"{place}: there are no samples below the header. Check that the file is complete.")
    chains = [[pieces[0][0]]]
    for piece, opens_segment in pieces[1:]:
        if opens_segment and (following := _continuing(chains[-1], piece)):
            chains[-1].append(following)
        else:
            chains.append([piece])
    records = [_joined(chain) for chain in chains]
    return [*records[:-1], replace(records[-1], problems=problems)]


def _pieces(segment: Segment, rate: float | None) -> Iterator[tuple[Record, bool]]:
    """The segment's runs, each with whether it is the first."""
    channels = segment.channels()
    if not channels:
        return
    times = {column: _time(segment, column, clock, rate) for column, clock in channels.items()}
    lead = max(times.values(), key=lambda time: np.isfinite(time).sum())
    if np.isnan(lead).any():
        raise InputError(f"{segment.where(int(np.isnan(lead).argmax()))}: the time is missing. Remove the line.")
    first = next(iter(channels))
    stamp = moment(f"{segment.of_channel('Date', first)} {segment.of_channel('Time', first)}")
    for rows in split_runs(lead, segment.where):
        traces = []
        for column, time in times.items():
            kept = np.flatnonzero(np.isfinite(time[rows])) + rows.start
            name = segment.names[column]
            unit = stated_unit(name, segment.of_channel("Y_Unit_Label", column))
            traces.append(Trace(name, unit, time[kept], partial(_values, segment, column, kept)))
        yield Record(traces, _started(stamp, lead, rows.start)), rows.start == 0


def _started(stamp: datetime | None, time: np.ndarray, row: int) -> datetime | None:
    """After a reset the true start is unknown; the earliest possible one keeps the runs in order."""
    try:
        return stamp and stamp + timedelta(seconds=float(np.diff(time[: row + 1]).clip(0).sum()))
    except OverflowError:
        return None


def _values(segment: Segment, column: int, rows: np.ndarray) -> np.ndarray:
    return segment.numbers(column)[rows]


def _time(segment: Segment, column: int, clock: int, rate: float | None) -> np.ndarray:
    time = segment.numbers(clock)
    if not np.isfinite(time).any():
        step, start = (segment.header_number(key, column) for key in ("Delta_X", "X0"))
        with np.errstate(over="ignore"):
            time = start + even_time(len(time), rate or (1 / step if step > 0 else None), segment.place)
    if (wild := np.abs(time) > limits.MAGNITUDE).any():
        raise InputError(
            f"{segment.where(int(wild.argmax()))}: {time[wild][0]:g} s is no time of a test. "
            "Correct it, or X0 and Delta_X in the header."
        )
    return time


def _span(record: Record) -> tuple[float, float, float]:
    """The first and last time, and the step."""
    time = max((trace.time for trace in record.traces), key=len)
    return time[0], time[-1], (time[-1] - time[0]) / max(len(time) - 1, 1)


def _continuing(chain: list[Record], piece: Record) -> Record | None:
    """`piece` on the clock of `chain` if it carries on from there: LabVIEW may head every block that it writes."""
    last = chain[-1]
    if [(t.name, t.unit) for t in last.traces] != [(t.name, t.unit) for t in piece.traces]:
        return None
    (begin, end, step), start = _span(last), _span(piece)[0]
    apart = (piece.started - last.started).total_seconds() if piece.started and last.started else 0.0
    # Blocks of one sample are paced by the program's loop, whose step they do not show.
    seam = 2 * step + _SEAM if step else 10 * _SEAM
    if apart > 0:
        if not (end - begin) / 2 <= apart <= end - begin + seam:
            return None
        shift = max(begin + apart, end + step) - start
    elif 0 < start - end <= seam:
        shift = 0.0
    else:
        return None
    return replace(piece, traces=[replace(trace, time=trace.time + shift) for trace in piece.traces])


def _joined(chain: list[Record]) -> Record:
    def values(parts: tuple[Trace, ...]) -> np.ndarray:
        return np.concatenate([part.values() for part in parts])

    traces = [
        replace(parts[0], time=np.concatenate([part.time for part in parts]), values=partial(values, parts))
        for parts in zip(*(record.traces for record in chain), strict=True)
    ]
    return replace(chain[0], traces=traces)
