"""A logger's file as recordings: delimited text, a workbook, LVM or TDMS, told apart by their content."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, field_validator

from wake_uq.acquisition.channel_map import Channel, ChannelMap, ChannelSource
from wake_uq.acquisition.recording import Recording
from wake_uq.errors import InputError
from wake_uq.formats.loggers.lvm import is_lvm, lvm_records
from wake_uq.formats.loggers.record import Record, Trace
from wake_uq.formats.loggers.table import table_records
from wake_uq.formats.loggers.tdms import is_tdms, tdms_records
from wake_uq.formats.tables.header import normalise, parse_heading
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.tables.workbook import is_workbook
from wake_uq.formats.text import decode, read_bytes
from wake_uq.formats.toml import Frequency, Section
from wake_uq.formats.wording import did_you_mean, quoted
from wake_uq.probe.channels import is_channel

# With more of its samples incomplete than this, a run is kept as it is, for the checks to refuse.
_MOST_INCOMPLETE = 0.05


class LogFormat(Section):
    """How to read a logger's files. `time` names the column of times, and `rate` stands in for it."""

    channels: ChannelMap | None = None
    time: str | None = None
    rate: Annotated[Frequency, Field(gt=0)] | None = None
    sheet: str | int | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None

    @field_validator("channels")
    @classmethod
    def _names_its_sources(cls, channels: ChannelMap) -> ChannelMap:
        if channels and channels.field_numbers:
            raise InputError('a file\'s channels are found by name. Write each like "1/p_top" = ["P4", "kPa"].')
        return channels


def read_records(path: Path, how: LogFormat) -> list[Record]:
    content, place = read_bytes(path), str(path)
    if is_tdms(content):
        return tdms_records(content, place, how.time, how.rate)
    if not is_workbook(content) and is_lvm(text := decode(content, place, how.encoding)):
        return lvm_records(text, place, how.rate)
    table = read_table(path, sheet=how.sheet, decimal=how.decimal, encoding=how.encoding)
    return table_records(table, how.time and parse_heading(how.time).name, how.rate)


def recording_of(record: Record, path: Path, channels: ChannelMap | None, probes: Sequence[str] = ()) -> Recording:
    """The record in SI. Without `channels`, its own names must be ours, for one of the `probes`."""
    channels = _with_speed(channels, record) if channels else _own_names(record, path, probes)
    traces = {source: _trace(record, path, str(source), column) for column, source in channels.sources.items()}
    holes = [source for column, source in channels.sources.items() if "/" in column]
    if not holes:
        raise InputError(f'{path}: [driver.channels] names no pressure. Add a line like "1/p_top" = ["P4", "kPa"].')
    time, raw, problems = _on_one_clock(traces, holes)
    if not len(time):
        raise InputError(f"{path}: the pressure channels have no samples at the same time. Check the file.")
    units = {source: trace.unit for source, trace in traces.items()}
    try:
        recording = channels.recording(time - time[0], raw, units)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return replace(recording, problems=[*record.problems, *problems])


def _with_speed(channels: ChannelMap, record: Record) -> ChannelMap:
    """A speed that is there is always read, or ramps would be averaged with the run."""
    if "carriage_speed" in channels.root or not record.named("carriage_speed"):
        return channels
    return ChannelMap.model_construct(channels.root | {"carriage_speed": Channel()})


def _own_names(record: Record, path: Path, probes: Sequence[str]) -> ChannelMap:
    by_name = {normalise(probe): probe for probe in probes}
    only = record.labels.get("probe") or (probes[0] if len(probes) == 1 else None)
    sources: dict[str, str] = {}
    for trace in record.traces:
        *owners, name = parse_heading(trace.name).name.split("/")
        probe = by_name.get(owners[-1]) if owners else None
        # What stands before the slash is the probe, or else a TDMS group, as long as it is the only one.
        if is_channel(name) and (probe := probe or only):
            column = f"{probe}/{name}"
        elif name in ("carriage_speed", "speed", "temperature"):
            column = "temperature" if name == "temperature" else "carriage_speed"
        else:
            continue
        if sources.setdefault(column, trace.name) != trace.name:
            raise InputError(
                f'{path}: both "{sources[column]}" and "{trace.name}" could be "{column}". '
                "Say which channel is which in the study's [driver.channels]."
            )
    if not any("/" in column for column in sources):
        raise InputError(
            f"{path}: none of the channels is named for a probe's hole: {quoted(t.name for t in record.traces)}. "
            "Say in the study which is which, with a line for each:\n[driver.channels]\n"
            f'"{probes[0] if probes else 1}/p_top" = ["{record.traces[-1].name}", "Pa"]'
        )
    return ChannelMap.model_validate(sources)


def _trace(record: Record, path: Path, source: str, column: str) -> Trace:
    found, names = record.named(source), [trace.name for trace in record.traces]
    if len(found) > 1:
        raise InputError(f'{path}: {len(found)} channels are named "{source}". Give the whole name, or rename them.')
    if not found:
        raise InputError(
            f'{path}: there is no "{source}" for the channel "{column}".{did_you_mean(source, names)} '
            f"The file has {quoted(names)}. Correct [driver.channels] in the study."
        )
    return found[0]


def _on_one_clock(
    traces: Mapping[ChannelSource, Trace], holes: list[ChannelSource]
) -> tuple[np.ndarray, dict[ChannelSource, np.ndarray], list[str]]:
    """At the times of the slowest pressure channel, as far as all of them reach. No pressure is made up."""
    values = {source: trace.values() for source, trace in traces.items()}
    clocks = [traces[source].time for source in holes]
    time = min(clocks, key=len)
    if not len(time):
        return time, {}, []
    slack = np.ptp(time) / max(len(time) - 1, 1) * 0.999
    reached = (time >= max(c[0] for c in clocks) - slack) & (time <= min(c[-1] for c in clocks) + slack)
    raw = {source: _at(time, traces[source].time, values[source], source in holes) for source in traces}
    whole = np.all([np.isfinite(raw[source]) for source in holes], axis=0)
    lost, problems = int((reached & ~whole).sum()), []
    if 0 < lost <= _MOST_INCOMPLETE * reached.sum():
        problems.append(f"{lost} of {reached.sum()} samples lack a pressure, and are left out.")
        reached &= whole
    return time[reached], {source: x[reached] for source, x in raw.items()}, problems


def _at(time: np.ndarray, own: np.ndarray, values: np.ndarray, is_pressure: bool) -> np.ndarray:
    """A pressure's nearest sample. Speed and temperature, often logged more slowly, are interpolated."""
    known = np.isfinite(values)
    if np.array_equal(own[: len(time)], time) and (is_pressure or known.all()):
        return values[: len(time)]
    if is_pressure:
        return values[np.rint(np.interp(time, own, np.arange(len(own)))).astype(int)]
    return np.interp(time, own[known], values[known]) if known.any() else np.full(len(time), np.nan)
