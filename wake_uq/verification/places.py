"""Finding a result's inputs again, and saying which have changed."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.store_file import is_store
from wake_uq.errors import InputError
from wake_uq.formats.paths import resolve_path
from wake_uq.study.inputs import checksum
from wake_uq.study.outputs import ARCHIVE
from wake_uq.verification.record import Place

MISSING, CHANGED = "is missing", "has changed"


def locate(places: Sequence[Place], folder: Path, elsewhere: Sequence[Path]) -> list[Path]:
    """Each input: in the places `elsewhere`, or where it lay as seen from `folder`, or where it lay on the disk."""
    found: list[Path | None] = [None] * len(places)
    for new in elsewhere:
        here = [_within(new, place, only=len(places) == 1) for place in places]
        if not any(here):
            name = PurePosixPath(places[0].relative).name
            raise InputError(
                f'--inputs {new}: no input of this result, such as "{name}", is there. '
                "Give the folder that holds the inputs now, or the study file itself."
            )
        found = [first or second for first, second in zip(found, here, strict=True)]
    return [path or _as_recorded(place, folder) for path, place in zip(found, places, strict=True)]


def input_faults(places: Sequence[Place], paths: Sequence[Path]) -> Iterator[tuple[Path, str]]:
    """Each input that is not as recorded, and what became of it."""
    for place, path in zip(places, paths, strict=True):
        files = {path: place.sha256}
        if os.path.exists(path):
            files |= {resolve_path(path.parent, name): digest for name, digest in place.named.items()}
        for file, digest in files.items():
            if not os.path.exists(file):
                yield file, MISSING
            elif not _matches(file, digest):
                yield file, CHANGED


def _as_recorded(place: Place, folder: Path) -> Path:
    beside = Path(os.path.normpath(folder.resolve() / place.relative))
    moved_alone = place.absolute and not os.path.exists(beside) and os.path.exists(place.absolute)
    return Path(str(place.absolute)) if moved_alone else beside


def _within(new: Path, place: Place, *, only: bool) -> Path | None:
    """The longest end of the input's former path that `new` holds. A result's only input may have a new name."""
    parts = [part for part in PurePosixPath(place.absolute or place.relative).parts if part not in ("/", "..")]
    if os.path.isfile(new):
        return new if only or [new.name] == parts[-1:] else None
    ends = (new.joinpath(*parts[start:]) for start in range(len(parts)))
    itself = new if [new.name] == parts[-1:] and os.path.isdir(new) else None
    return next((path for path in ends if os.path.exists(path)), itself)


def _matches(path: Path, digest: str) -> bool:
    """A compared result counts by its archive, and a run store by its runs, whatever the layout of the file."""
    try:
        if is_store(path):
            with RunStore.for_reading(path) as store:
                return store.fingerprint() == digest
        return checksum(path / ARCHIVE if path.is_dir() else path) == digest
    except InputError:
        return False
