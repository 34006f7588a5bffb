"""Statistics of any number of vector maps, in the memory that a few of them need."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from wake_uq.piv.moments import batch_of
from wake_uq.piv.statistics import Statistics
from wake_uq.piv.validation import Filter
from wake_uq.piv.vector_map import VectorMap
from wake_uq.study.piv.chunks import Chunk, Reference, Summed, find_first, find_reference, sum_chunk
from wake_uq.study.piv.frames import Frame, frames_of
from wake_uq.uncertainty.parallel import Progress, mapper

# Chunks depend on the data alone, never on the workers, so the same sums are made in the same order.
_LONGEST_CHUNK, _SHORTEST_CHUNK, _VALUES_PER_CHUNK = 100, 32, 8_000_000
_BYTES_WORTH_PROCESSES = 50_000_000


@dataclass(frozen=True)
class Series:
    """One realisation of one plane: carriage runs, each with its maps in time order."""

    runs: list[list[Path]]
    filter: Filter

    @property
    def paths(self) -> list[Path]:
        return [path for run in self.runs for path in run]

    @cached_property
    def frames_by_run(self) -> list[list[Frame]]:
        return frames_of(self.runs)

    @property
    def frames(self) -> list[Frame]:
        return [frame for run in self.frames_by_run for frame in run]


@dataclass(frozen=True)
class Gathered:
    """`skipped` names each map that was left out, with the reason."""

    first: VectorMap
    statistics: Statistics
    skipped: list[str]


def first_readable(paths: Sequence[Path], skip_corrupt: bool) -> VectorMap:
    return find_first(paths, skip_corrupt)[1]


def gather(
    series: Sequence[Series],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    skip_corrupt: bool = False,
    progress: Progress | None = None,
) -> Iterator[Gathered]:
    """The statistics of each series in turn, on this machine's cores or on the Dask cluster at `scheduler`."""
    if scheduler is not None:
        series = [Series([[path.absolute() for path in run] for run in one.runs], one.filter) for one in series]
    if workers is None and sum(map(_rough_bytes, series)) < _BYTES_WORTH_PROCESSES:
        workers = 1
    done, total = 0, sum(len(one.frames) for one in series)
    with mapper(workers, scheduler) as each:
        references = each(partial(find_reference, skip_corrupt=skip_corrupt), (one.frames for one in series))
        # The chunks of the next series are handed out while this one is still being summed.
        handed_out: deque[Chunk] = deque()
        parts = each(sum_chunk, _all_chunks(series, references, skip_corrupt, handed_out))
        for one in series:
            whole, end = None, done + len(one.frames)
            while whole is None or done < end:
                part, chunk = next(parts), handed_out.popleft()
                whole = part if whole is None else whole.add(part)
                done += len(chunk.batch)
                if progress:
                    progress("Averaging vector maps", done, total)
            yield _gathered(one, chunk.reference.first, whole)


def _all_chunks(
    series: Sequence[Series], references: Iterator[Reference], skip_corrupt: bool, handed_out: deque[Chunk]
) -> Iterator[Chunk]:
    for one, reference in zip(series, references, strict=True):
        for chunk in _chunks(one, reference, skip_corrupt):
            handed_out.append(chunk)
            yield chunk


def _chunks(series: Series, reference: Reference, skip_corrupt: bool) -> Iterator[Chunk]:
    length = min(max(_VALUES_PER_CHUNK // reference.origin.size, _SHORTEST_CHUNK), _LONGEST_CHUNK)
    earlier, maps, reach = 0, len(series.frames), series.filter.reach
    for run in series.frames_by_run:
        for start in range(0, len(run), length):
            stop, low = min(start + length, len(run)), max(start - reach, 0)
            batch = batch_of(earlier + np.arange(start, stop), maps)
            own = slice(start - low, stop - low)
            yield Chunk(run[low : stop + reach], own, batch, reference, series.filter, skip_corrupt)
        earlier += len(run)


def _gathered(series: Series, first: VectorMap, whole: Summed) -> Gathered:
    shape, runs = (len(first.y), len(first.x)), [len(run) for run in series.frames_by_run]
    return Gathered(first, Statistics(whole.moments, whole.tallies, shape, runs, len(whole.skipped)), whole.skipped)


def _rough_bytes(series: Series) -> int:
    paths = series.paths
    with suppress(OSError, IndexError):
        return paths[len(paths) // 2].stat().st_size * len(paths)
    return 0
