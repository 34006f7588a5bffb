"""National Instruments TDMS files, read with nptdms."""

from __future__ import annotations

import io
import logging
from collections import Counter
from datetime import UTC, datetime
from functools import partial
from typing import Any

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.loggers.record import Record, Trace, even_time, split_runs, stated_unit
from wake_uq.formats.tables.header import normalise, parse_heading
from wake_uq.formats.units import to_si

_CUT_OFF = "The file is cut off, or was never closed. Only the samples that it holds are used."
_LEAD_IN = 28
_BIG_ENDIAN = 0x40


def is_tdms(content: bytes) -> bool:
    return content.startswith((b"TDSm", b"TDSh"))


def tdms_records(
    content: bytes, place: str, time_channel: str | None = None, rate: float | None = None
) -> list[Record]:
    """Groups that repeat each other's channel names are runs. Otherwise all groups make one, as "group/channel"."""
    groups, cut_off = _read(content, place)
    if not groups:
        raise InputError(f"{place}: the file holds no samples. Check that it is complete, and not a .tdms_index.")
    clock = normalise(time_channel or "time")
    uses = Counter(c.name for channels in groups.values() for c in channels if not _is_named(c, clock))
    if len(groups) == 1 or max(uses.values(), default=0) > 1:
        runs = [{"": channels} for channels in groups.values()]
    else:
        runs = [{f"{name}/": channels for name, channels in groups.items()}]
    records = [record for run in runs for record in _records(run, place, clock, rate)]
    if not records:
        raise InputError(f"{place}: no channel holds numbers. Check that it is the right file.")
    if cut_off:
        records[-1].problems.append(_CUT_OFF)
    return records


def _read(content: bytes, place: str) -> tuple[dict[str, list[Any]], bool]:
    try:
        from nptdms import TdmsFile
        from nptdms.log import log_manager
    except ImportError:
        raise InputError(
            f'{place}: TDMS files need a package that is missing. Run: pip install "wake-uq[tdms]"'
        ) from None
    log_manager.set_level(logging.ERROR)
    try:
        file = TdmsFile.read(io.BytesIO(content))
        groups = {group.name: [c for c in group.channels() if len(c[:])] for group in file.groups()}
        cut_off = file.file_status.incomplete_final_segment or not _ends_with_a_segment(content)
    except Exception as error:  # A damaged file fails in many ways inside nptdms.
        raise InputError(
            f"{place}: the TDMS file is damaged, or is only an index. Copy the .tdms file again."
        ) from error
    return {name: channels for name, channels in groups.items() if channels}, cut_off


def _ends_with_a_segment(content: bytes) -> bool:
    """nptdms says nothing of a file that is cut off within a segment's header."""
    position = 0
    while position + _LEAD_IN <= len(content):
        length = content[position + 12 : position + 20]
        position += _LEAD_IN + int.from_bytes(length, "big" if content[position + 4] & _BIG_ENDIAN else "little")
    return position == len(content)


def _is_named(channel: Any, name: str) -> bool:
    return name in (normalise(channel.name), parse_heading(channel.name).name)


def _unit(channel: Any) -> str | None:
    return stated_unit(channel.name, str(channel.properties.get("unit_string", "")))


def _records(groups: dict[str, list[Any]], place: str, clock: str, rate: float | None) -> list[Record]:
    starts = [start for channels in groups.values() for c in channels if (start := _start(c)) is not None]
    origin = min(starts, default=None)
    traces = []
    for prefix, channels in groups.items():
        ticks = next((c for c in channels if _is_named(c, clock) and not rate), None)
        for channel in channels:
            if channel is not ticks and channel[:].dtype.kind in "iuf":
                with np.errstate(all="ignore"):
                    time = _time(channel, ticks, origin, rate, place)
                if (np.abs(time) > limits.MAGNITUDE).any():
                    raise InputError(
                        f'{place}, channel "{channel.name}": its times are not those of a test. Copy the file again.'
                    )
                values = partial(np.array, channel[:][: len(time)], float)
                traces.append(Trace(prefix + channel.name, _unit(channel), time, values))
    if not traces:
        return []
    started = None if origin is None else origin.astype(datetime).replace(tzinfo=UTC)
    lead = max((trace.time for trace in traces), key=len)
    runs = split_runs(lead, lambda index: f"{place}, sample {index + 1}")
    if len(runs) > 1 and any(not np.array_equal(t.time, lead[: len(t.time)]) for t in traces if len(t.time) > 1):
        raise InputError(f"{place}: the file holds several runs, in groups with different clocks. Split it by run.")
    return [Record([_part(trace, rows) for trace in traces] if len(runs) > 1 else traces, started) for rows in runs]


def _part(trace: Trace, rows: slice) -> Trace:
    rows = rows if len(trace.time) > 1 else slice(None)
    return Trace(trace.name, trace.unit, trace.time[rows], lambda: trace.values()[rows])


def _start(channel: Any) -> np.datetime64 | None:
    """In UTC. A start that was never set is 1904."""
    start = channel[:][0] if channel[:].dtype.kind == "M" else channel.properties.get("wf_start_time")
    is_set = isinstance(start, np.datetime64) and np.datetime64("1971") < start < np.datetime64("2200")
    return start.astype("M8[us]") if is_set else None


def _time(channel: Any, ticks: Any, origin: np.datetime64 | None, rate: float | None, place: str) -> np.ndarray:
    second = np.timedelta64(1, "s")
    if ticks is not None and ticks[:].dtype.kind in "Miuf":
        written = ticks[:][: len(channel)]
        if written.dtype.kind == "M":
            return (written - (written[0] if origin is None else origin)) / second
        try:
            return to_si(written.astype(float), _unit(ticks) or "s", "time")
        except InputError as error:
            raise InputError(f'{place}, channel "{ticks.name}": {error}') from None
    step, start = _number(channel, "wf_increment"), _start(channel)
    offset = 0.0 if start is None or origin is None else (start - origin) / second
    time = even_time(len(channel), rate or (1 / step if step > 0 else None), f'{place}, channel "{channel.name}"')
    return time + offset + _number(channel, "wf_start_offset")


def _number(channel: Any, name: str) -> float:
    """Zero if the property is absent or is no number."""
    try:
        return float(np.nan_to_num(float(channel.properties.get(name, 0))))
    except (TypeError, ValueError):
        return 0.0
