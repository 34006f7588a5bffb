"""provenance.json: for each result in a folder, where its inputs lie and the checksums of all its files."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, StringConstraints

from wake_uq.errors import InputError
from wake_uq.formats.output import as_bytes, json_text
from wake_uq.study.provenance import Given

RECORD_FILE = "provenance.json"
RECORD_FORMAT = 1
SUMMARY, AUDIT, REPORT = "summary.json", "audit.json", "report.html"

# Writing a result removes files that the record lists, so it can name none outside its own folder.
_FileName = Annotated[str, StringConstraints(pattern=r"^\w[\w. -]*$")]


class Place(BaseModel):
    """An input that the job was given. `relative` counts from the result's folder."""

    argument: str
    relative: str
    absolute: str | None = None
    sha256: str
    named: dict[str, str] = {}


class Record(BaseModel):
    job: _FileName
    versions: dict[str, str] = {}
    seed: int | None = None
    choices: dict[str, Any] = {}
    inputs: list[Place] = []
    outputs: dict[_FileName, str] = {}


class _RecordFile(BaseModel):
    format: int
    results: dict[_FileName, Record]


def record_of(provenance: Mapping[str, Any], files: Mapping[str, str | bytes], folder: Path) -> Record:
    """A result that was loaded and is written again no longer knows where its inputs lie."""
    home = folder.resolve()
    places = [_place(each, home) for each in getattr(provenance, "given", [])]
    outputs = {name: hashlib.sha256(as_bytes(content)).hexdigest() for name, content in files.items()}
    return Record(**provenance, inputs=places, outputs=outputs)


def records_text(records: Mapping[str, Record]) -> str:
    return json_text({"format": RECORD_FORMAT, "results": {name: each.model_dump() for name, each in records.items()}})


def read_records(folder: Path) -> dict[str, Record]:
    """The records by the main file of their result; none if the folder keeps none."""
    path = folder / RECORD_FILE
    if not os.path.isfile(path):
        return {}
    try:
        content = json.loads(path.read_bytes())
        if content["format"] <= RECORD_FORMAT:
            return _RecordFile.model_validate(content).results
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        raise InputError(f"{path}: the record is damaged. Restore it from a copy, or make the result again.") from None
    raise InputError(f"{path}: format {content['format']} is newer than this wake-uq reads. Upgrade wake-uq.")


def _place(given: Given, home: Path) -> Place:
    try:
        relative = Path(os.path.relpath(given.path, home))
    except ValueError:  # On another drive.
        relative = given.path
    return Place(
        argument=given.argument,
        relative=relative.as_posix(),
        absolute=None if given.path.is_relative_to(home) else given.path.as_posix(),
        sha256=given.checksum,
        named=dict(given.named),
    )
