"""Loggers' files into a study's run store. All are read before any is stored."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from wake_uq.acquisition.checks import Limits
from wake_uq.acquisition.drivers.base import checked_settings
from wake_uq.acquisition.importing import LogFormat, read_records, recording_of
from wake_uq.acquisition.store import RunStore
from wake_uq.errors import InputError
from wake_uq.study.acquire.calibrations import refuse_simulated_tables
from wake_uq.study.acquire.wording import tally
from wake_uq.study.inputs import checksum
from wake_uq.study.records.importer import Arrival, Importer
from wake_uq.study.records.orders import order_of
from wake_uq.study.records.particulars import Particulars
from wake_uq.study.run import read_study, study_file
from wake_uq.study.schema.acquisition import Acquisition
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.stored_runs import store_path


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
        importer = Importer(store, limits, operator)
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
    return checked_settings(keys, LogFormat, str(path))


def _read(
    study: ProbeStudy, folder: Path, how: LogFormat, entries: list[tuple[int, Particulars]]
) -> Iterator[tuple[int, Arrival]]:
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
        yield position, Arrival(label, order, recording, started, entry.number("temperature"))
