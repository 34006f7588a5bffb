"""Where each map of a series is kept: in a file of its own, or in one zone of a Tecplot file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from wake_uq.errors import InputError
from wake_uq.formats.vectors.read import read_vector_map, read_vector_maps
from wake_uq.piv.vector_map import VectorMap

_Read = TypeVar("_Read")


@dataclass(frozen=True, slots=True)
class ZoneOf:
    """`index` counts from 0."""

    path: Path
    index: int

    def __str__(self) -> str:
        return f"{self.path}, zone {self.index + 1}"


Frame = Path | ZoneOf


def file_of(frame: Frame) -> Path:
    return frame.path if isinstance(frame, ZoneOf) else frame


def maps_in(path: Path) -> list[VectorMap]:
    return _opened(read_vector_maps, path)


def frames_of(runs: Sequence[Sequence[Path]]) -> list[list[Frame]]:
    """The maps of each run. Only if the first readable file has several zones is every file opened to count them."""
    first = next((found for run in runs for path in run if (found := _zones(path))), [])
    if len(first) < 2:
        return [list(run) for run in runs]
    return [[frame for path in run for frame in _zones(path) or [path]] for run in runs]


def frame_reader() -> Callable[[Frame], VectorMap]:
    """A reader that parses a file once for all its consecutive zones."""
    latest = lru_cache(maxsize=1)(maps_in)

    def read(frame: Frame) -> VectorMap:
        return latest(frame.path)[frame.index] if isinstance(frame, ZoneOf) else _opened(read_vector_map, frame)

    return read


def _opened(read: Callable[[Path], _Read], path: Path) -> _Read:
    try:
        return read(path)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def _zones(path: Path) -> list[Frame]:
    """Empty for a corrupt file, which is reported when its turn comes."""
    try:
        return [ZoneOf(path, index) for index in range(len(maps_in(path)))]
    except InputError:
        return []
