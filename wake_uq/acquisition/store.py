"""The run store: every run's raw samples and circumstances, only ever added to."""

from __future__ import annotations

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from wake_uq.acquisition import store_file
from wake_uq.acquisition.recording import Order, Recording, RunKind
from wake_uq.acquisition.stored_run import (
    Decision,
    StoredRun,
    description_of,
    run_checksum,
    samples_of,
    storable,
    timestamp,
)
from wake_uq.errors import InputError

_START_ANEW = "record the survey in a new store"


class RunStore:
    """Open it with `for_writing` or `for_reading`, in a `with` block."""

    def __init__(self, path: str | Path, *, writing: bool) -> None:
        self.path = Path(path)
        self._writing = writing
        with ExitStack() as resources:
            opener = store_file.open_for_writing if writing else store_file.open_for_reading
            self._connection = opener(self.path, resources)
            self._last_run, self._last_decision = self._ends()
            self._resources = resources.pop_all()

    @classmethod
    def for_writing(cls, path: str | Path) -> Self:
        """Creates the store if need be. There is one writer at a time."""
        return cls(path, writing=True)

    @classmethod
    def for_reading(cls, path: str | Path) -> Self:
        """The store as it is now, whatever a writer adds meanwhile."""
        return cls(path, writing=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._resources.close()

    @property
    def next_number(self) -> int:
        return self._last_run + 1

    def add(
        self,
        order: Order,
        recording: Recording,
        *,
        operator: str,
        temperature: float | None = None,
        findings: Iterable[str] = (),
        started: datetime | None = None,
        excluded: str | None = None,
    ) -> int:
        """Store a run under `next_number`, and return that once the run is on the disk.

        With `excluded`, a reason, the run is left out from the start.
        """
        number = self.next_number
        description = description_of(replace(order, number=number), recording, operator, temperature, findings, started)
        data = samples_of(recording)
        with self._write(f"run {number}"):
            run = number, description, run_checksum(description, data)
            self._connection.execute("INSERT INTO runs VALUES (?, ?, ?)", run)
            self._connection.execute("INSERT INTO samples VALUES (?, ?)", (number, data))
            if excluded is not None:
                self._insert_decision(number, True, excluded, operator)
        return number

    def runs(self, kind: RunKind | None = None) -> list[StoredRun]:
        """In the order of their numbers, the excluded ones too."""
        reasons = {decision.run: decision.reason if decision.excluded else None for decision in self.history()}
        rows = self._read("SELECT * FROM runs WHERE number <= ? ORDER BY number", self._last_run)
        if lost := set(range(1, self.next_number)) - {row[0] for row in rows}:
            raise self._damage(min(lost), _START_ANEW)
        runs = [self._described(number, text, checksum, reasons.get(number)) for number, text, checksum in rows]
        return [run for run in runs if kind in (None, run.kind)]

    def recording(self, number: int) -> Recording:
        self._require(number)
        rows = self._read(
            "SELECT description, checksum, CAST(data AS BLOB) FROM runs JOIN samples ON run = number "
            "WHERE number = ? AND typeof(description) = 'text' AND typeof(data) != 'null'",
            number,
        )
        if not rows or run_checksum(rows[0][0], rows[0][2]) != rows[0][1]:
            raise self._damage(number, f'exclude it with wake-uq runs STUDY --exclude {number} --reason "damaged"')
        description, checksum, data = rows[0]
        return self._described(number, description, checksum, None).with_samples(data)

    def exclude(self, number: int, reason: str, operator: str) -> None:
        self._decide(number, True, reason, operator)

    def include(self, number: int, reason: str, operator: str) -> None:
        self._decide(number, False, reason, operator)

    def history(self) -> list[Decision]:
        rows = self._read("SELECT * FROM decisions WHERE number <= ? ORDER BY number", self._last_decision)
        try:
            return [
                Decision(run, bool(excluded), reason, operator, datetime.fromisoformat(time))
                for _, run, excluded, reason, operator, time in rows
            ]
        except (ValueError, TypeError):
            raise InputError(
                f"{self.path}: the list of exclusions is damaged. Restore the store from a copy."
            ) from None

    def damaged(self) -> list[int]:
        """The runs that cannot be read or no longer match their checksums."""
        found = []
        for number in range(1, self.next_number):
            try:
                self.recording(number)
            except InputError:
                found.append(number)
        return found

    def known_files(self) -> set[str]:
        """The checksums of all files that runs came from."""
        return {checksum for run in self.runs() for checksum in run.files.values()}

    def fingerprint(self) -> str:
        """A checksum of the runs and of which are excluded, whatever the layout of the file."""
        return hashlib.sha256(json.dumps([(run.checksum, run.excluded) for run in self.runs()]).encode()).hexdigest()

    def _decide(self, number: int, excluded: bool, reason: str, operator: str) -> None:
        self._require(number)
        with self._write(f"the decision on run {number}"):
            self._insert_decision(number, excluded, reason, operator)

    def _insert_decision(self, number: int, excluded: bool, reason: str, operator: str) -> None:
        if not reason.strip():
            raise InputError(f"{self.path}, run {number}: the decision has no reason. Say why, for the record.")
        decision = number, excluded, storable(reason.strip()), storable(operator), timestamp(None)
        self._connection.execute("INSERT INTO decisions VALUES (NULL, ?, ?, ?, ?, ?)", decision)

    def _require(self, number: int) -> None:
        if not 1 <= number <= self._last_run:
            raise InputError(f"{self.path}: there is no run {number}. List the runs with wake-uq runs.")

    def _described(self, number: int, description: str, checksum: str, excluded: str | None) -> StoredRun:
        try:
            return StoredRun.from_description(description, checksum, excluded)
        except (ValueError, TypeError, KeyError):
            raise self._damage(number, _START_ANEW) from None

    def _damage(self, number: int, otherwise: str) -> InputError:
        return InputError(
            f"{self.path}: run {number} is damaged; it is missing or no longer matches its checksum. "
            f"Restore the store from a copy, or {otherwise}."
        )

    def _ends(self) -> tuple[int, int]:
        last = "SELECT coalesce(max(number), 0) FROM"
        return self._read(f"SELECT ({last} runs), ({last} decisions)")[0]

    def _read(self, query: str, *values: int) -> list[Any]:
        try:
            return self._connection.execute(query, values).fetchall()
        except (sqlite3.Error, UnicodeError) as error:
            raise store_file.unusable(self.path, error) from None

    @contextmanager
    def _write(self, what: str) -> Iterator[None]:
        if not self._writing:
            raise ValueError("the store was opened for reading")
        try:
            with store_file.transaction(self._connection):
                yield
                ends = self._ends()
        except sqlite3.Error as error:
            raise InputError(
                f"{self.path}: {what} could not be written ({error}). All that was stored before is whole. "
                "Free some disk space, check your rights to the folder, and start again."
            ) from None
        self._last_run, self._last_decision = ends
