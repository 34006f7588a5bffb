"""Whether a recording is in the store already. Taken twice, it would pass for a repeat without scatter."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from wake_uq.acquisition.recording import Recording
from wake_uq.acquisition.store import RunStore

# Quieter records than this, such as typed readings, can be equal by chance.
_FEWEST_LEVELS = 10


class Doubles:
    """Knows a run by its file's checksum, and by its samples: a file may be saved anew, or added to."""

    def __init__(self, store: RunStore) -> None:
        self._store = store
        self._by_mark: dict[object, list[int]] = defaultdict(list)

    def note(self, number: int, recording: Recording) -> None:
        for mark in _marks(recording):
            self._by_mark[mark].append(number)

    def of(self, recording: Recording) -> list[int]:
        """The numbers of the noted runs that hold the same record."""
        numbers = sorted({number for mark in _marks(recording) for number in self._by_mark[mark]})
        return [number for number in numbers if _same_record(self._store.recording(number), recording)]


def same_samples(first: Recording, second: Recording, count: int | None = None) -> bool:
    """Whether the first `count` samples, or all, are equal in every column."""
    return first.units == second.units and all(
        x[:count].shape == second.columns[name][:count].shape
        and np.allclose(x[:count], second.columns[name][:count], rtol=1e-9, atol=0, equal_nan=True)
        for name, x in first.columns.items()
    )


def _marks(recording: Recording) -> Iterator[object]:
    yield from ((checksum, recording.part) for checksum in recording.files.values())
    yield tuple(f"{x[0]:.5g}" for name, x in sorted(recording.columns.items()) if "/" in name and len(x))


def _same_record(first: Recording, second: Recording) -> bool:
    if set(first.files.values()) & set(second.files.values()):
        return first.part == second.part
    count = min(len(first.time), len(second.time))
    levels = max((len(np.unique(x[:count])) for name, x in first.columns.items() if "/" in name), default=0)
    return levels >= _FEWEST_LEVELS and same_samples(first, second, count)
