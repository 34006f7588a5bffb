"""Runs that the tank's own logger or the PIV program writes to a watched folder."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PureWindowsPath

import numpy as np
from pydantic import PositiveInt, field_validator

from wake_uq.acquisition.drivers.base import Surroundings, Wait
from wake_uq.acquisition.drivers.positioning import PositionedDriver, PositionedSettings
from wake_uq.acquisition.drivers.watch import FileState, Watch, continues
from wake_uq.acquisition.importing import LogFormat, read_records, recording_of
from wake_uq.acquisition.recording import Order, Recording, RunFailed
from wake_uq.errors import InputError
from wake_uq.formats.file_identity import name_from, sha256_of
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.vectors.read import read_vector_maps
from wake_uq.formats.wording import natural_order, quoted


class FolderSettings(LogFormat, PositionedSettings):
    """A run is finished once nothing has changed for `quiet` and, for PIV, at least `maps` files are there."""

    path: str
    pattern: str = "*"
    quiet: Wait = 5.0
    timeout: Wait = 1800.0
    maps: PositiveInt = 1

    @field_validator("pattern")
    @classmethod
    def _stays_in_the_folder(cls, pattern: str) -> str:
        path = PureWindowsPath(pattern)
        if (
            not path.parts
            or path.anchor
            or ".." in path.parts
            or any("**" in part for part in set(path.parts) - {"**"})
        ):
            raise InputError('write a pattern of names inside the folder, like "*.csv" or "**/*.vec".')
        return path.as_posix()


class FolderDriver(PositionedDriver):
    Settings = FolderSettings
    settings: FolderSettings

    def __init__(self, settings: FolderSettings, surroundings: Surroundings) -> None:
        super().__init__(settings, surroundings)
        self._folder = resolve_path(surroundings.folder, settings.path)
        self._watch = Watch(self._folder, settings.pattern)
        self._announced = False

    def open(self) -> None:
        if not self._folder.is_dir():
            raise InputError(
                f'{self.surroundings.place}, [driver], key "path": there is no folder {self._folder}. '
                "Create it, or correct the path."
            )

    def position(self, order: Order) -> None:
        self._announce(order)
        super().position(order)

    def record(self, order: Order) -> Recording:
        self._announce(order)
        self._announced = False
        speed = "at rest" if order.kind == "zero" else f"at {order.speed:g} m/s"
        if not self._watch.new_files():
            self.surroundings.operator.tell(f"Record {order.seconds:g} s {speed}. Waiting for files in {self._folder}.")
        deadline = time.monotonic() + self.settings.timeout
        least, take = (self.settings.maps, self._take_maps) if order.kind == "piv" else (1, self._take_log)
        with _reading_files():
            while states := self._watch.finished_files(self.settings.quiet, deadline, least):
                if recording := take(states):
                    return recording
        raise RunFailed(
            f"No finished run came to {self._folder} within {self.settings.timeout:g} s. "
            "Check where the files are written, and `pattern`, `maps` and `timeout` in [driver]."
        )

    def _announce(self, order: Order) -> None:
        if order.kind != "piv" and not self.settings.channels:
            raise InputError(f"{self.surroundings.place}: a logger's files need [driver.channels]. Add it.")
        if not self._announced:
            with _reading_files():
                self._settle_earlier_files(order)
            self._announced = True

    def _settle_earlier_files(self, order: Order) -> None:
        """Only the operator knows whether a file from before this run, say from before a restart, belongs to it."""
        states, known = self._watch.new_files(), self.surroundings.known_files()
        offered: list[FileState] = []
        for state in reversed(states):
            if sha256_of(state.path) in known or (offered and order.kind != "piv"):
                break
            offered.insert(0, state)
        if not offered or not self._belong_to(order, offered):
            offered = []
        self._watch.pass_over(set(states) - set(offered))

    def _belong_to(self, order: Order, states: list[FileState]) -> bool:
        names = quoted((state.path.name for state in states), 3)
        question = f"Already in the folder, and not stored: {names}. Take as run {order.number}? Type yes or no"
        answer = ""
        while answer not in ("y", "yes", "n", "no"):
            answer = self.surroundings.operator.ask(question).strip().lower()
        return answer.startswith("y")

    def _take_log(self, states: list[FileState]) -> Recording | None:
        known = self.surroundings.known_files()
        stored = [state for state in states if continues(state.path, known)]
        self._watch.pass_over(stored)
        for state in stored:
            self.surroundings.operator.tell(f"{state.path.name} repeats or continues a stored file, and is not taken.")
        fresh = [state for state in states if state not in stored]
        if len(fresh) > 1:
            raise RunFailed(
                f"Several files came for one run: {quoted((state.path.name for state in fresh), 5)}. "
                "Move away those that do not belong, or narrow `pattern` in [driver]."
            )
        return self._read_log(fresh[0]) if fresh else None

    def _read_log(self, state: FileState) -> Recording | None:
        files = {name_from(self.surroundings.folder, state.path): sha256_of(state.path)}
        records = read_records(state.path, self.settings)
        if state not in self._watch.new_files():
            return None  # The logger went on writing.
        self._watch.pass_over([state])
        if len(records) != 1:
            raise RunFailed(f"{state.path} holds {len(records)} runs. Set the logger to write one file per run.")
        return replace(recording_of(records[0], state.path, self.settings.channels), files=files)

    def _take_maps(self, states: list[FileState]) -> Recording | None:
        seen = set(self.surroundings.known_files())
        files, doubles = {}, []
        paths = sorted((state.path for state in states), key=lambda path: natural_order(str(path)))
        for path in paths:
            if (content := sha256_of(path)) in seen:
                doubles.append(path.name)
            else:
                files[name_from(self.surroundings.folder, path)] = content
                seen.add(content)
        self._watch.pass_over(states)
        if not files:
            self.surroundings.operator.tell(f"Already stored, and not taken again: {quoted(doubles, 3)}.")
            return None
        problems = [f"Left out as copies of other maps: {quoted(doubles, 3)}."] if doubles else []
        try:
            # An export that was cut off shows in its last file. The rest are read when the study is reduced.
            read_vector_maps(states[-1].path)
        except InputError as error:
            problems.append(str(error))
        return Recording(np.empty(0), {}, {}, files=files, problems=problems)


@contextmanager
def _reading_files() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunFailed(f"A file cannot be read ({error}). Check that the logger has closed it.") from None
