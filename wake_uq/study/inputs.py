"""The files that a study reads, and their checksums."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from wake_uq.errors import InputError
from wake_uq.formats.file_identity import name_from, sha256_of
from wake_uq.formats.paths import resolve_path
from wake_uq.study.provenance import Given


class Inputs:
    """Finds files beside the study file and remembers which were used."""

    def __init__(self, study: Path) -> None:
        self.study = study
        self.checksums = {study.name: checksum(study)}
        self._groups: dict[str, dict[Path, str]] = {}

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
        self._groups[name] = checksums_of(paths)
        self.checksums[name] = group_checksum(self._groups[name])

    def given(self) -> Given:
        """The study and every file used so far, each member of a group by its own name."""
        named = {name: digest for name, digest in self.checksums.items() if name not in self._groups}
        for group in self._groups.values():
            named |= {name_from(self.study.parent, path): digest for path, digest in group.items()}
        return Given("path", self.study, named.pop(self.study.name), named)

    def fingerprint(self) -> str:
        """Names this study's error sources: the same files give the same sources, and any others do not."""
        return hashlib.sha256("".join(self.checksums.values()).encode()).hexdigest()[:32]


def checksum(path: Path) -> str:
    try:
        return sha256_of(path)
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}). Check its name and rights.") from None


def checksums_of(paths: Iterable[Path]) -> dict[Path, str]:
    """Of the files that can be read. Whoever reads the others reports them."""
    found = {}
    for path in paths:
        with suppress(InputError):
            found[path] = checksum(path)
    return found


def group_checksum(checksums: Mapping[Path, str]) -> str:
    """One checksum for many files in order."""
    return hashlib.sha256("".join(checksums.values()).encode()).hexdigest()
