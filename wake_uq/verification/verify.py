"""Whether the results in a folder still hold: same inputs, unedited files, and the same numbers again."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from wake_uq.errors import InputError
from wake_uq.formats.output import as_bytes
from wake_uq.study.inputs import checksum
from wake_uq.study.outputs import ARCHIVE, load_result, summary_in
from wake_uq.study.provenance import versions
from wake_uq.verification.differences import Difference, summary_differences, table_differences
from wake_uq.verification.jobs import recompute, require_known
from wake_uq.verification.places import MISSING, input_faults, locate
from wake_uq.verification.record import RECORD_FILE, REPORT, SUMMARY, Place, Record, read_records

_JOB_OF_KIND = {"probe": "run", "piv": "run", "budget": "budget"}


@dataclass
class Verdict:
    """`differences` is None if the result could not be recomputed."""

    name: str
    job: str
    inputs: list[Path]
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    differences: list[Difference] | None = None

    @property
    def holds(self) -> bool:
        return not self.faults and self.differences == []


def verify(folder: Path, elsewhere: Sequence[Path] = ()) -> list[Verdict]:
    """A verdict on each result in the folder. `elsewhere` says where inputs lie now. Nothing is written."""
    if not os.path.exists(folder):
        raise InputError(f"{folder}: there is no such folder. Give the folder that a wake-uq command wrote.")
    folder = folder if folder.is_dir() else folder.parent
    records = read_records(folder)
    known = records.get(SUMMARY)
    if not records or (known and not known.inputs) or (not known and summary_in(folder)):
        records[SUMMARY] = _from_summary(folder, known)
    return [_verdict(folder, name, record, elsewhere) for name, record in records.items()]


def _from_summary(folder: Path, record: Record | None) -> Record:
    """Without a record of places, a study is looked for in the folder and above it."""
    summary = summary_in(folder)
    try:
        (study, digest), *others = summary["inputs"].items()
        made = {"job": _JOB_OF_KIND[summary["kind"]], "choices": summary["analysis"]} | summary.get("provenance", {})
        near = [f"{home}{study}" for home in ("", "../", "demo-study/") if os.path.isfile(folder / f"{home}{study}")]
        named = {name: other for name, other in others if not name.startswith("maps of ")}
        place = Place(argument="path", relative=[*near, study][0], sha256=digest, named=named)
        made = {"versions": {"wake-uq": summary["version"]}} | made
        return Record(**made, inputs=[place], outputs=record.outputs if record else {})
    except (LookupError, ValueError, TypeError, AttributeError):
        raise InputError(
            f"{folder}: there is no {RECORD_FILE} that says how a result here was made. "
            "Give the folder that a wake-uq command wrote, or run that command again."
        ) from None


def _verdict(folder: Path, name: str, record: Record, elsewhere: Sequence[Path]) -> Verdict:
    require_known(record, folder / RECORD_FILE)
    verdict = Verdict(name, record.job, locate(record.inputs, folder, elsewhere))
    faults = list(input_faults(record.inputs, verdict.inputs))
    verdict.faults += [f"Input {path} {what}." for path, what in faults]
    _check_outputs(folder, record, verdict)
    now = versions()
    if others := [f"{key} {was} (now {now[key]})" for key, was in record.versions.items() if now.get(key, was) != was]:
        verdict.notes.append(f"The result was made with {', '.join(others)}.")
    if any(what == MISSING for _, what in faults):
        verdict.notes.append("If the inputs were moved, name their new place with --inputs.")
        return verdict
    try:
        result = recompute(record, verdict.inputs)
    except InputError as error:
        verdict.faults.append(f"The result cannot be recomputed: {error}")
        return verdict
    if record.outputs:
        for place, given in zip(record.inputs, result.summary["provenance"].given, strict=False):
            verdict.faults += [f"Input {new} is new." for new in given.named if new not in place.named and place.named]
    found: dict[str, Difference] = {}
    for each in _differences(folder, name, result.files(), verdict):
        # The archive holds the points again; what both files show is said once.
        found.setdefault(str(each).replace(ARCHIVE, "points.csv", 1), each)
    verdict.differences = list(found.values())
    return verdict


def _check_outputs(folder: Path, record: Record, verdict: Verdict) -> None:
    if not record.outputs:
        verdict.notes.append(f"There is no {RECORD_FILE}, so an edit of an output shows only where it moves a number.")
    for name, digest in record.outputs.items():
        if not os.path.isfile(folder / name):
            (verdict.notes if name == REPORT else verdict.faults).append(f"Output {name} is missing.")
        elif checksum(folder / name) != digest:
            verdict.faults.append(f"Output {name} was edited after it was written.")


def _differences(folder: Path, main: str, files: Mapping[str, Any], verdict: Verdict) -> Iterator[Difference]:
    for name in sorted(files, key=lambda name: name != main):
        path, fresh = folder / name, as_bytes(files[name])
        if not os.path.isfile(path) or path.read_bytes() == fresh:
            continue
        try:
            if name == main:
                yield from summary_differences(name, json.loads(path.read_bytes()), json.loads(fresh))
            elif name == ARCHIVE:
                yield from table_differences(name, load_result(path).points, _table(as_bytes(files["points.csv"])))
            elif name.endswith(".csv"):
                yield from table_differences(name, _table(path.read_bytes()), _table(fresh))
        except (InputError, ValueError, TypeError, LookupError, OverflowError, RecursionError):
            verdict.faults.append(f"Output {name} cannot be read, so its numbers were not compared.")


def _table(content: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), low_memory=False)
