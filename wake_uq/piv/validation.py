"""Finding spurious vectors by comparing each with the median of its neighbours."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Literal, get_args

import numpy as np

from wake_uq.errors import InputError

Kind = Literal["normalised-median", "space-time-median", "both", "none"]

# For each test of a filter, how many maps before and after its own it looks at.
_REACHES = {"normalised-median": (0,), "space-time-median": (1,), "both": (0, 1), "none": ()}
_FEWEST_NEIGHBOURS = 3
_VALUES_IN_CACHE = 16_000


@dataclass(frozen=True)
class Filter:
    """`epsilon` is the noise of a good vector, in the maps' vector unit: the default suits pixels only."""

    kind: Kind
    threshold: float = 2.0
    epsilon: float = 0.1

    def __post_init__(self) -> None:
        if self.kind not in _REACHES:
            raise InputError(f'there is no filter "{self.kind}". Choose from: {", ".join(get_args(Kind))}.')
        for name, value in (("threshold", self.threshold), ("epsilon", self.epsilon)):
            if self.kind != "none" and not 0 < value < math.inf:
                raise InputError(f"the filter's {name} is {value}. Give a number above zero.")

    @property
    def reach(self) -> int:
        """How many maps before and after a map are needed to judge it."""
        return max(_REACHES[self.kind], default=0)

    def spurious(self, maps: np.ndarray) -> np.ndarray:
        """Which vectors of one run fail: `maps[time, component, y, x]` gives a mask `[time, y, x]`."""
        failed = np.zeros(maps[:, 0].shape, bool)
        for reach in _REACHES[self.kind]:
            failed |= residuals(maps, self.epsilon, reach) > self.threshold
        return failed


def residuals(maps: np.ndarray, epsilon: float, reach: int = 0) -> np.ndarray:
    """Each vector's normalised distance from its neighbours' median; NaN where it cannot be judged."""
    times, _, rows, columns = maps.shape
    result = np.empty((times, rows, columns), np.float32)
    offsets = [offset for offset in product(range(2 * reach + 1), range(3), range(3)) if offset != (reach, 1, 1)]
    step = max(1, _VALUES_IN_CACHE // maps[0].size)
    with np.errstate(invalid="ignore", over="ignore"):
        for start in range(0, times, step):
            stop = min(start + step, times)
            padded = _padded(maps, start - reach, stop + reach)
            around = np.stack([padded[t : t + stop - start, :, j : j + rows, i : i + columns] for t, j, i in offsets])
            result[start:stop] = _residuals(maps[start:stop].astype(np.float32), around, epsilon)
    return result


def _padded(maps: np.ndarray, start: int, stop: int) -> np.ndarray:
    """These maps within a border. What is missing is infinite, so that it sorts last."""
    times, components, rows, columns = maps.shape
    padded = np.full((stop - start, components, rows + 2, columns + 2), np.inf, np.float32)
    part = maps[max(start, 0) : stop]
    whole = np.isfinite(part).all(axis=1, keepdims=True)
    padded[max(-start, 0) : min(stop, times) - start, :, 1:-1, 1:-1] = np.where(whole, part, np.inf)
    return padded


def _residuals(centre: np.ndarray, around: np.ndarray, epsilon: float) -> np.ndarray:
    present = np.isfinite(around[:, :, :1]).sum(axis=0, dtype=np.int8).astype(np.intp)
    lower, upper = np.maximum(present - 1, 0) // 2, present // 2
    median = _mean_of_ranks(around, lower, upper)
    np.abs(np.subtract(around, median, out=around), out=around)
    # Beside an edge or a mask most neighbours lie in one row. Their median distance would then miss
    # a gradient across that row and condemn the whole edge, so the upper quartile is taken.
    one_sided, quartile = 4 * present < 3 * len(around), 3 * present // 4
    usual = _mean_of_ranks(around, np.where(one_sided, quartile, lower), np.where(one_sided, quartile, upper))
    distance = np.sqrt((((centre - median) / (usual + epsilon)) ** 2).sum(axis=1))
    return np.where(present[:, 0] >= _FEWEST_NEIGHBOURS, distance, np.nan)


def _mean_of_ranks(values: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """The mean of two order statistics along the first axis. Sorts `values` in place."""
    layers, spare = list(values), np.empty_like(values[0])
    for i, j in _sorting_network(len(values)):
        np.minimum(layers[i], layers[j], out=spare)
        np.maximum(layers[i], layers[j], out=layers[j])
        layers[i][...] = spare
    place = np.arange(spare.size).reshape(spare.shape)
    return (values.take(lower * spare.size + place) + values.take(upper * spare.size + place)) / 2


@cache
def _sorting_network(size: int) -> list[tuple[int, int]]:
    """The pairs that Batcher's odd-even merge sort compares."""
    powers = [2**exponent for exponent in range((size - 1).bit_length())]
    return [
        (i, i + gap)
        for level, merged in enumerate(powers)
        for gap in powers[level::-1]
        for start in range(gap % merged, size - gap, 2 * gap)
        for i in range(start, min(start + gap, size - gap))
        if i // (2 * merged) == (i + gap) // (2 * merged)
    ]
