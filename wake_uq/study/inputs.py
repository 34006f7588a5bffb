"""The files that a study reads, and their checksums."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from wake_uq.errors import InputError
from wake_uq.formats.toml import resolve_path


class Inputs:
    """Finds files beside the study file and remembers which were used."""

    def __init__(self, study: Path) -> None:
        self.study = study
        self.checksums = {study.name: checksum(study)}

    def find(self, text: str, key: str) -> Path:
        path = resolve_path(self.study.parent, text)
        if not path.is_file():
            raise InputError(
                f'{self.study}, {key}: there is no file "{path}". Correct the name; it counts from the '
                "study file's folder."
            )
        if text not in self.checksums:
            self.checksums[text] = checksum(path)
        return path

    def add_group(self, name: str, paths: Iterable[Path]) -> None:
        self.checksums[name] = group_checksum(paths)

    def fingerprint(self) -> str:
        """Names this study's error sources: the same files give the same sources, and any others do not."""
        return hashlib.sha256("".join(self.checksums.values()).encode()).hexdigest()[:32]


def checksum(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}). Check its name and rights.") from None


def group_checksum(paths: Iterable[Path]) -> str:
    """One checksum for many files in order. Whoever reads a file reports that it cannot be read."""
    digest = hashlib.sha256()
    for path in paths:
        with suppress(InputError):
            digest.update(checksum(path).encode())
    return digest.hexdigest()
