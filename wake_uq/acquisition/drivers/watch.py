"""The files that another program writes to a folder: which are new, and when they are finished."""

from __future__ import annotations

import hashlib
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

_NOT_DATA = re.compile(r"(?i)[.~].*|.*\.(tmp|part|partial|lock|bak|ini|db|tdms_index|tiff?|png|bmp|jpe?g|im7)")
_POLL = 0.25
_BLOCK = 512


class FileState(NamedTuple):
    """A file as it was at one moment; written to again, it is another. States sort by age."""

    modified: int
    path: Path
    size: int


class Watch:
    def __init__(self, folder: Path, pattern: str) -> None:
        self._folder, self._pattern = folder, pattern
        self._dealt_with: set[FileState] = set()

    def new_files(self) -> list[FileState]:
        """Those not yet dealt with, oldest first."""
        states = []
        for path in self._folder.glob(self._pattern):
            # A file may be renamed between the listing and this look at it.
            with suppress(FileNotFoundError):
                if path.is_file() and not _NOT_DATA.fullmatch(path.name) and (status := path.stat()).st_size:
                    states.append(FileState(status.st_mtime_ns, path, status.st_size))
        return sorted(set(states) - self._dealt_with)

    def pass_over(self, states: Iterable[FileState]) -> None:
        self._dealt_with.update(states)

    def finished_files(self, quiet: float, deadline: float, at_least: int = 1) -> list[FileState]:
        """The new files once none has changed for `quiet` seconds; none if that is not so by `deadline`."""
        states, since = self.new_files(), time.monotonic()
        while len(states) < at_least or time.monotonic() - since < quiet:
            if time.monotonic() > deadline:
                return []
            time.sleep(min(_POLL, quiet / 4))
            if (latest := self.new_files()) != states:
                states, since = latest, time.monotonic()
        return states


def continues(path: Path, checksums: set[str]) -> bool:
    """Whether the file starts with one of those files: a logger that paused, at the end of a line or a block."""
    digest = hashlib.sha256()
    with path.open("rb") as file:
        for block in iter(partial(file.read, _BLOCK), b""):
            for piece in block.splitlines(keepends=True):
                digest.update(piece)
                if digest.hexdigest() in checksums:
                    return True
    return False
