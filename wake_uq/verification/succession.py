"""A result written where others lie: it replaces only what the same job made, and keeps the rest."""

from __future__ import annotations

import os
import posixpath
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from wake_uq.errors import InputError
from wake_uq.formats.output import Files
from wake_uq.formats.paths import resolve_path
from wake_uq.study.inputs import checksum
from wake_uq.study.outputs import ARCHIVE, summary_in
from wake_uq.verification.record import (
    AUDIT,
    RECORD_FILE,
    REPORT,
    SUMMARY,
    Record,
    read_records,
    record_of,
    records_text,
)

EARLIER = "earlier"
# Studies name this file, so it stays until another calibration takes its place.
_CALIBRATION = "calibration.json"
_OF_FIELDS = ("points.csv", "budget.csv", "harmonics.csv", "harmonics-budget.csv", ARCHIVE)


def plan_writing(folder: Path, files: Files, provenance: Mapping[str, Any]) -> tuple[Files, list[str]]:
    """All that is to be written, with the record and what is kept under `EARLIER`, and all that is to be removed."""
    main = AUDIT if AUDIT in files else SUMMARY
    record = record_of(provenance, files, folder)
    records = _readable_records(folder)
    former = records.pop(main, None) or _unrecorded(folder, main)
    inputs = _inputs_among(folder, [*files, RECORD_FILE, *former.outputs], provenance)
    if clash := [name for name in inputs if name in (*files, RECORD_FILE)]:
        raise InputError(
            f"{folder / clash[0]}: this is an input, and the output of the same name would replace it. "
            "Choose another folder with -o, or rename the file."
        )
    stale = [name for name in former.outputs if name not in (*files, *inputs, _CALIBRATION)]
    lost = _present(folder, [*files, *stale])
    # An audit and the result that it audits take turns at the report, which either can make again.
    reports = {other.outputs.pop(REPORT, None) for other in records.values() if REPORT in files}
    lost = {name: digest for name, digest in lost.items() if digest not in (record.outputs.get(name), *reports)}
    if former.job == record.job and _CALIBRATION not in lost:
        kept = _kept(folder, "files", [name for name in lost if lost[name] != former.outputs.get(name)])
    else:
        kept = _kept_whole(folder, lost, main, former)
    return files | {RECORD_FILE: records_text(records | {main: record})} | kept, stale


def _readable_records(folder: Path) -> dict[str, Record]:
    """With a damaged record no file counts as ours to replace, so all are kept."""
    try:
        return read_records(folder)
    except InputError:
        return {}


def _unrecorded(folder: Path, main: str) -> Record:
    """A result without a record is known by its summary, and its files by their usual names."""
    kind = summary_in(folder).get("kind") if main == SUMMARY else None
    names = {None: (), "budget": (), "calibration": ("check.csv",)}.get(kind and str(kind), _OF_FIELDS)
    return Record(job="files", outputs=dict.fromkeys([SUMMARY, REPORT, *names] if kind else [], ""))


def _inputs_among(folder: Path, names: Iterable[str], provenance: Mapping[str, Any]) -> list[str]:
    read = []
    for given in getattr(provenance, "given", []):
        read += [given.path, *(resolve_path(given.path.parent, name) for name in given.named)]
    places = {os.path.normcase(os.path.realpath(path / ARCHIVE if path.is_dir() else path)) for path in read}
    return [name for name in names if os.path.normcase(os.path.realpath(folder / name)) in places]


def _present(folder: Path, names: Iterable[str]) -> dict[str, str]:
    return {name: checksum(folder / name) for name in names if os.path.isfile(folder / name)}


def _kept_whole(folder: Path, lost: Iterable[str], main: str, former: Record) -> Files:
    """The former result with a record of its own, so that it can still be verified."""
    kept = _kept(folder, former.job, dict.fromkeys([*lost, *_present(folder, former.outputs)]))
    if kept and former.inputs:
        places = [
            place.model_copy(update={"relative": posixpath.normpath(posixpath.join("../..", place.relative))})
            for place in former.inputs
        ]
        home = posixpath.dirname(next(iter(kept)))
        kept[f"{home}/{RECORD_FILE}"] = records_text({main: former.model_copy(update={"inputs": places})})
    return kept


def _kept(folder: Path, label: str, names: Iterable[str]) -> Files:
    home = next(name for number in count(1) if not os.path.lexists(folder / (name := f"{EARLIER}/{label}-{number}")))
    return {f"{home}/{name}": (folder / name).read_bytes() for name in names}
