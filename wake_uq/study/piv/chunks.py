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

_MAPS_FOR_ORIGIN = 20
# In node spacings: files round their coordinates.
_SAME_PLACE = 0.01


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


def require_alike(frame: Frame, found: VectorMap, first: VectorMap, first_path: Path) -> VectorMap:
    for own, wanted in zip(_traits(found), _traits(first), strict=True):
        if own != wanted:
            raise InputError(f"{frame} has {own}, but the first map, {first_path}, has {wanted}.")
    for axis, wanted_axis in ((found.x, first.x), (found.y, first.y)):
        if abs(axis - wanted_axis).max() > _SAME_PLACE * np.ptp(wanted_axis) / len(wanted_axis):
            raise InputError(f"{frame} has its nodes in other places than the first map, {first_path}.")
    return found


def _traits(found: VectorMap) -> list[str]:
    traits = [
        f"a grid of {len(found.x)} x {len(found.y)} nodes",
        f"{len(found.components)} components",
        f"positions in {found.length_unit or 'no stated unit'}",
        f"vectors in {found.vector_unit or 'no stated unit'}",
        "y running down the image" if found.y_down else "no sign of y running down the image",
    ]
    # Displacements can be averaged only if they were made in the same time and at the same scale.
    timed = found.pulse_delay and found.vector_unit != "m/s"
    scaled = found.pixel_size and found.vector_unit == "px"
    return [
        *traits,
        f"a pulse delay of {found.pulse_delay:.4g} s" if timed else "no stated pulse delay",
        f"a pixel size of {found.pixel_size:.4g} m" if scaled else "no stated pixel size",
    ]


def _refusal(error: InputError) -> InputError:
    return InputError(f"{error} To go on without such maps, use --skip-corrupt.")
