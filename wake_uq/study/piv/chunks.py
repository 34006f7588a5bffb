"""The work on a few maps at a time, which any process or machine can do."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wake_uq.errors import InputError
from wake_uq.piv.moments import Moments, origin_of
from wake_uq.piv.validation import Filter
from wake_uq.piv.vector_map import Status, VectorMap
from wake_uq.study.piv.frames import Frame, file_of, frame_reader, maps_in
from wake_uq.study.piv.likeness import require_alike

_MAPS_FOR_ORIGIN = 20


@dataclass(frozen=True)
class Reference:
    """The map that all others of a series must match, and the origin of the series' moments."""

    path: Path
    first: VectorMap
    origin: np.ndarray


@dataclass(frozen=True)
class Chunk:
    """Consecutive maps of one run. Those outside `own` serve only as neighbours in time."""

    frames: list[Frame]
    own: slice
    batch: np.ndarray
    reference: Reference
    filter: Filter
    skip_corrupt: bool


@dataclass
class Summed:
    moments: Moments
    tallies: dict[str, np.ndarray]
    skipped: list[str]

    def add(self, other: Summed) -> Summed:
        self.moments.add(other.moments)
        self.tallies = {name: count + other.tallies[name] for name, count in self.tallies.items()}
        self.skipped += other.skipped
        return self


def find_first(paths: Sequence[Path], skip_corrupt: bool) -> tuple[Path, VectorMap]:
    if not paths:
        raise InputError("there are no vector maps to average. Check the folder and the pattern of the file names.")
    reasons = []
    for path in paths:
        try:
            return path, maps_in(path)[0]
        except InputError as error:
            if not skip_corrupt:
                raise _refusal(error) from None
            reasons.append(str(error))
    raise InputError(f"none of the {len(paths)} vector maps can be read. The first: {reasons[0]}")


def find_reference(frames: Sequence[Frame], skip_corrupt: bool) -> Reference:
    first_path, first = find_first([file_of(frame) for frame in frames], skip_corrupt)
    sample, read = [first.components], frame_reader()
    for position in np.unique(np.linspace(0, len(frames) - 1, _MAPS_FOR_ORIGIN).astype(int))[1:]:
        # The chunk that holds a corrupt map reports it.
        with suppress(InputError):
            sample.append(require_alike(frames[position], read(frames[position]), first, first_path).components)
    return Reference(first_path, first, origin_of(np.reshape(sample, (len(sample), len(first.components), -1))))


def sum_chunk(chunk: Chunk) -> Summed:
    maps, status, skipped = _read_chunk(chunk)
    spurious = chunk.filter.spurious(maps)[chunk.own]
    maps, status = maps[chunk.own], status[chunk.own]
    np.copyto(maps, np.nan, where=spurious[:, None])
    flags = {kind.name.lower(): status == kind.value for kind in (Status.REJECTED, Status.REPLACED, Status.MASKED)}
    tallies = {name: flag.sum(axis=0).ravel() for name, flag in {"spurious": spurious, **flags}.items()}
    moments = Moments.of(maps.reshape(*maps.shape[:2], -1), chunk.reference.origin, chunk.batch)
    return Summed(moments, tallies, skipped)


def _read_chunk(chunk: Chunk) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """A skipped map keeps its place in time, with no vectors."""
    first = chunk.reference.first
    maps = np.full((len(chunk.frames), *first.components.shape), np.nan)
    status = np.full(maps[:, 0].shape, Status.MEASURED, np.int8)
    skipped, read = [], frame_reader()
    for position, frame in enumerate(chunk.frames):
        try:
            found = require_alike(frame, read(frame), first, chunk.reference.path)
        except InputError as error:
            if not chunk.skip_corrupt:
                raise _refusal(error) from None
            if chunk.own.start <= position < chunk.own.stop:
                skipped.append(str(error))
        else:
            maps[position], status[position] = found.components, found.status
    return maps, status, skipped


def _refusal(error: InputError) -> InputError:
    return InputError(f"{error} To go on without such maps, use --skip-corrupt.")
