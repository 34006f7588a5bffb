"""Loggers' files into a study's run store. All are read before any is stored."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import create_model

from wake_uq.acquisition.checks import Finding, Limits, RunMeans, check_run
from wake_uq.acquisition.importing import LogFormat, read_records, recording_of
from wake_uq.acquisition.plan import setting_key
from wake_uq.acquisition.recording import Order, Recording
from wake_uq.acquisition.steady import passes, rest_windows, stands, steady_part, steady_window
from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.stored_run import StoredRun
from wake_uq.acquisition.zeros import Zero
from wake_uq.errors import InputError
from wake_uq.formats.toml import validate
from wake_uq.study.acquire.calibrations import refuse_simulated_tables
from wake_uq.study.acquire.wording import tally
from wake_uq.study.inputs import checksum
from wake_uq.study.records.doubles import Doubles, same_samples
from wake_uq.study.records.listing import setting_text
from wake_uq.study.records.orders import order_of
from wake_uq.study.records.particulars import Particulars
from wake_uq.study.run import read_study, study_file
from wake_uq.study.schema.acquisition import Acquisition
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.stored_runs import store_path


@dataclass(frozen=True)
class _Arrival:
    label: str
    order: Order
    recording: Recording
    started: datetime | None
    temperature: float | None


def import_files(path: Path, entries: Sequence[Particulars], operator: str) -> Iterator[str]:
    """Yields lines for the user. A run is named only once it is on the disk."""
    path, study = study_file(path), read_study(path)
    if not isinstance(study, ProbeStudy):
        raise InputError(f"{path}: a PIV study reads its maps where they are. Name them in its [[plane]] sections.")
    target, how = store_path(study, path), _log_format(study, path)
    if not study.is_simulated:
        refuse_simulated_tables(study, path)
    by_file = defaultdict(list)
    for position, entry in enumerate(entries):
        by_file[entry.path].append((position, entry))
    placed = [pair for own in by_file.values() for pair in _read(study, path.parent, how, own)]
    arrivals = [arrival for _, arrival in sorted(placed, key=lambda pair: pair[0])]
    if all(arrival.started for arrival in arrivals):
        arrivals.sort(key=lambda arrival: arrival.started or datetime.min)
    limits = Limits((study.acquisition or Acquisition()).checks, how.channels.ranges() if how.channels else {})
    with RunStore.for_writing(target) as store:
        if any(run.simulated != study.is_simulated for run in store.runs()):
            raise InputError(f"{target}: measured and simulated runs cannot share a store. Name a new store.")
        first = store.next_number
        importer = _Importer(store, limits, operator)
        for arrival in arrivals:
            yield from importer.take(arrival)
        runs = store.runs()
    new = runs[first - 1 :]
    if new and any(arrival.started is None for arrival in arrivals):
        yield "Files that state no date count as recorded now, in the order above. The zeros go by that order."
    excluded = sum(bool(run.excluded) for run in new)
    yield f"Imported {tally([run.order for run in new])}" + (f"; {excluded} excluded." if excluded else ".")
    held = tally([run.order for run in runs if not run.excluded])
    yield f"{target} holds {held}" + (", marked as simulated like the study." if study.is_simulated else ".")


def _log_format(study: ProbeStudy, path: Path) -> LogFormat:
    """An instrument's channels say nothing about a file."""
    keys = study.driver if study.driver.get("kind") in (None, "folder") else {}
    if keys.get("kind"):
        keys = {key: value for key, value in keys.items() if key in LogFormat.model_fields}
    checked: Any = validate({"driver": keys}, create_model("Study", driver=(LogFormat, ...)), str(path))
    return checked.driver


def _read(
    study: ProbeStudy, folder: Path, how: LogFormat, entries: list[tuple[int, Particulars]]
) -> Iterator[tuple[int, _Arrival]]:
    """One file's runs, each with the position of its entry. One entry serves them all, or there is one for each."""
    path = entries[0][1].path
    records = read_records(path, how)
    if len(entries) not in (1, len(records)):
        raise InputError(
            f"{path}: the run log has {len(entries)} rows for this file, but its runs number {len(records)}. "
            "Give it one row, or one for each run."
        )
    whole, folder = path.resolve(), folder.resolve()
    files = {
        (whole.relative_to(folder) if whole.is_relative_to(folder) else Path(path.name)).as_posix(): checksum(path)
    }
    for index, record in enumerate(records):
        position, entry = entries[index % len(entries)]
        recording = recording_of(record, path, how.channels, [probe.name for probe in study.probe])
        recording = replace(recording, files=files, simulated=study.is_simulated, part=index + 1)
        label = path.name + (f", part {index + 1}" if len(records) > 1 else "")
        order = order_of(study, entry, record, recording)
        started = entry.started or record.started
        yield position, _Arrival(label, order, recording, started, entry.number("temperature"))


class _Importer:
    def __init__(self, store: RunStore, limits: Limits, operator: str) -> None:
        self._store, self._limits, self._operator = store, limits, operator
        self._doubles = Doubles(store)
        self._kept: list[RunMeans] = []
        damaged = store.damaged()
        for run in store.runs():
            if run.number not in damaged or not run.excluded:
                self._note(run.number, run.order, store.recording(run.number), bool(run.excluded))

    def take(self, arrival: _Arrival) -> Iterator[str]:
        order, recording = arrival.order, arrival.recording
        if refusal := self._why_not(arrival):
            yield f"{arrival.label}: {refusal}"
            return
        findings = self._findings(order, recording)
        fault = " ".join(str(finding) for finding in findings if finding.certain) or None
        number = self._store.add(
            order,
            recording,
            operator=self._operator,
            temperature=arrival.temperature,
            findings=[str(finding) for finding in findings if finding.message not in recording.problems],
            started=arrival.started,
            excluded=fault,
        )
        self._note(number, order, recording, bool(fault))
        yield f"Run {number}: {arrival.label}: {_account(order, recording)}"
        yield from (f"  Finding, {finding}" for finding in findings)
        if fault:
            yield f"  Run {number} is excluded and stays in the store."

    def _note(self, number: int, order: Order, recording: Recording, excluded: bool) -> None:
        self._doubles.note(number, recording)
        if not excluded:
            self._kept += [*_own_zero(order, recording), RunMeans.of(order, steady_part(recording))]

    def _why_not(self, arrival: _Arrival) -> str | None:
        """An excluded run gives way to a corrected one, but not to itself."""
        numbers = self._doubles.of(arrival.recording)
        stored = [run for run in self._store.runs() if run.number in numbers] if numbers else []
        for run in sorted(stored, key=lambda run: bool(run.excluded)):
            if self._is_unchanged(run, arrival):
                return f"already stored as run {run.number}{', which is excluded' if run.excluded else ''}."
            if not run.excluded:
                return (
                    f"already stored as run {run.number}, but with another position, speed, length or channels. "
                    f"To replace it, exclude run {run.number} and import again."
                )
        return None

    def _is_unchanged(self, run: StoredRun, arrival: _Arrival) -> bool:
        def essence(order: Order) -> tuple:
            places = {probe: setting_key(place) for probe, place in order.places.items()}
            return order.kind, places, round(order.speed, 6)

        same_time = not run.excluded or arrival.started in (None, run.time)
        same = essence(run.order) == essence(arrival.order) and run.temperature == arrival.temperature and same_time
        return same and same_samples(self._store.recording(run.number), arrival.recording)

    def _findings(self, order: Order, recording: Recording) -> list[Finding]:
        if order.kind == "zero" and not stands(recording):
            return [Finding("wrong speed", "the carriage moves during a zero.", certain=True)]
        if order.kind != "zero" and steady_window(recording) is None:
            return [Finding("unsteady speed", "no stretch of the record is at a steady speed.", certain=True)]
        findings = check_run(order, steady_part(recording), self._kept + _own_zero(order, recording), self._limits)
        if (count := passes(recording)) > 1:
            findings.append(Finding("recording", f"it holds {count} carriage runs, and only the longest is used."))
        return findings


def _own_zero(order: Order, recording: Recording) -> list[RunMeans]:
    """The rest with which a run's record begins, for the checks."""
    rests = [] if order.kind == "zero" else [window for window in rest_windows(recording) if not window.start]
    return [RunMeans(replace(order, kind="zero"), Zero.of("", 0.0, recording, window).means) for window in rests]


def _account(order: Order, recording: Recording) -> str:
    if order.kind == "zero":
        return f"zero, {order.seconds:.3g} s at rest"
    start = f"{order.kind} run at {setting_text(order)}"
    if "carriage_speed" not in recording.columns:
        return f"{start}; no speed channel, so all {order.seconds:.3g} s count as steady at {order.speed:.4g} m/s"
    if (window := steady_window(recording)) is None:
        return start
    time, speed = recording.time[window], abs(recording.columns["carriage_speed"][window].mean())
    rests = " and ".join("end" if rest.start else "start" for rest in rest_windows(recording))
    return f"{start}; {speed:.4g} m/s from {time[0]:.1f} to {time[-1]:.1f} s" + (
        f"; zero at its {rests}" if rests else ""
    )
