"""One run as the store keeps it: a description in JSON, its samples as bytes, and a checksum of both."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import datetime

import numpy as np

from wake_uq.acquisition.recording import Order, Recording, RunKind
from wake_uq.formats.output import json_text


@dataclass(frozen=True)
class StoredRun:
    """A run without its samples. `time` is when it started, and `excluded` the reason if it is left out."""

    order: Order
    time: datetime
    operator: str
    temperature: float | None
    instruments: list[str]
    files: dict[str, str]
    problems: list[str]
    findings: list[str]
    units: dict[str, str]
    samples: int
    simulated: bool
    checksum: str
    excluded: str | None
    part: int = 1

    @classmethod
    def from_description(cls, description: str, checksum: str, excluded: str | None) -> StoredRun:
        fields = json.loads(description)
        fields |= {"order": Order(**fields["order"]), "time": datetime.fromisoformat(fields["time"])}
        return cls(**fields, checksum=checksum, excluded=excluded)

    @property
    def number(self) -> int:
        return self.order.number

    @property
    def kind(self) -> RunKind:
        return self.order.kind

    @property
    def remarks(self) -> list[str]:
        return list(dict.fromkeys([*self.problems, *self.findings]))

    def with_samples(self, data: bytes) -> Recording:
        time, *values = np.frombuffer(data, "<f8").reshape(len(self.units) + 1, self.samples).copy()
        columns = dict(zip(self.units, values, strict=True))
        return Recording(
            time, columns, self.units, self.instruments, self.files, self.problems, self.simulated, self.part
        )


@dataclass(frozen=True)
class Decision:
    """That a run was excluded, or included again."""

    run: int
    excluded: bool
    reason: str
    operator: str
    time: datetime


def description_of(
    order: Order,
    recording: Recording,
    operator: str,
    temperature: float | None,
    findings: Iterable[str],
    started: datetime | None,
) -> str:
    fields = {
        "order": asdict(order),
        "time": timestamp(started),
        "operator": operator,
        "temperature": temperature,
        "instruments": recording.instruments,
        "files": recording.files,
        "problems": recording.problems,
        "findings": [str(finding) for finding in findings],
        "units": {name: recording.units[name] for name in recording.columns},
        "samples": len(recording.time),
        "simulated": recording.simulated,
        "part": recording.part,
    }
    return storable(json_text(fields))


def samples_of(recording: Recording) -> bytes:
    return np.array([recording.time, *recording.columns.values()], "<f8").tobytes()


def timestamp(time: datetime | None) -> str:
    """With its offset from UTC. A time that has none is local."""
    time = time or datetime.now()
    return (time if time.tzinfo else time.astimezone()).isoformat()


def storable(text: str) -> str:
    """Names from the system may hold bytes that are no text."""
    return text.encode("utf-8", "replace").decode()


def run_checksum(description: str, data: bytes) -> str:
    return hashlib.sha256(description.encode() + data).hexdigest()
