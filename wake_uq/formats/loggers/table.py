"""A logger's samples in a table: delimited text or a workbook, with a column for each channel."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta
from functools import cache, partial
from itertools import pairwise

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.loggers.clock import moment, seconds_of_day
from wake_uq.formats.loggers.record import Record, Trace, even_time, split_runs
from wake_uq.formats.tables.table import Table

_TIME_NAMES = ("time", "timestamp", "time_stamp", "datetime", "date_time", "elapsed_time", "t")
_LABELS = ("point", "probe")
_DAY = 86400.0
# Seconds since 1970, from 2001 to 2065. LabVIEW counts from 1904, which gives larger numbers.
_UNIX_TIMES = (1e9, 3e9)


def table_records(table: Table, time_column: str | None = None, rate: float | None = None) -> list[Record]:
    """`rate` in Hz overrules the table's times. A change in a column `run` or `point` also starts a new record."""
    if "zeros" in table or ("probe" in table and len(set(table.labels("probe"))) > 1):
        raise InputError(
            f"{table.path}: this is a runs table, with a row for each probe, and needs no import. "
            f'Name it in the study: [survey] runs = "{table.path.name}".'
        )
    clock = None if rate else time_column or _time_column(table)
    time, stamps = _times(table, clock) if clock else (None, None)
    column = cache(partial(table.numbers, kind=None, allow_empty=True))
    labels = {name: table.labels(name) for name in ("run", *_LABELS) if name in table}
    if "run" in labels:
        _require_unbroken(table, labels["run"])
    units = {name: _unit(table, name) for name in table.names}

    def values(name: str, rows: slice) -> np.ndarray:
        return column(name)[rows]

    records = []
    for rows in _runs(table, time, list(labels.values())):
        own = even_time(rows.stop - rows.start, rate, str(table.path)) if time is None else time[rows]
        traces = [Trace(name, unit, own, partial(values, name, rows)) for name, unit in units.items()]
        started = _from_unix(own[0]) if stamps is None else moment(stamps[rows.start])
        records.append(Record(traces, started, [], {n: str(labels[n][rows.start]) for n in _LABELS if n in labels}))
    return records


def _require_unbroken(table: Table, runs: np.ndarray) -> None:
    """Scattered rows of one run would pass for repeats."""
    seen = set()
    for row in [0, *(np.flatnonzero(runs[1:] != runs[:-1]) + 1).tolist()]:
        if runs[row] in seen:
            raise InputError(f'{table.where(row)}: run "{runs[row]}" comes up again. Sort the rows by run and time.')
        seen.add(runs[row])


def _time_column(table: Table) -> str | None:
    # A column T in degrees is a temperature.
    return next((name for name in _TIME_NAMES if name in table and (name != "t" or _unit(table, name) == "s")), None)


def _unit(table: Table, name: str) -> str | None:
    """None for a doubled name, which is refused only if its column is used."""
    try:
        return table.unit(name)
    except InputError:
        return None


def _times(table: Table, name: str) -> tuple[np.ndarray, np.ndarray | None]:
    """In seconds, and as written if they are times of day."""
    if seconds_of_day(table.subset(np.arange(len(table)) == 0).labels(name)[0]) is None:
        return table.numbers(name, "time"), None
    stamps = table.labels(name)
    seconds = np.array([seconds_of_day(stamp) for stamp in stamps], float)
    if np.isnan(seconds).any():
        row = int(np.isnan(seconds).argmax())
        raise InputError(f'{table.where(row)}: "{stamps[row]}" is not a time. Write it like 14:05:09.25.')
    if "date" in table and name != "date":
        stamps = np.char.add(np.char.add(table.labels("date"), " "), stamps)
    return np.unwrap(seconds, period=_DAY), stamps


def _from_unix(seconds: float) -> datetime | None:
    is_unix = _UNIX_TIMES[0] < seconds < _UNIX_TIMES[1]
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds) if is_unix else None


def _runs(table: Table, time: np.ndarray | None, labels: list[np.ndarray]) -> list[slice]:
    changes = {int(row) + 1 for column in labels for row in np.flatnonzero(column[1:] != column[:-1])}
    runs = []
    for start, stop in pairwise([0, *sorted(changes), len(table)]):
        if time is None:
            runs.append(slice(start, stop))
        else:
            parts = split_runs(time[start:stop], partial(_where, table, start))
            runs += [slice(start + part.start, start + part.stop) for part in parts]
    return runs


def _where(table: Table, start: int, index: int) -> str:
    return table.where(start + index)
