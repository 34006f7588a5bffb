"""Mean, spread and 95 % interval of a stream of draws, in memory that does not grow with their number."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

PILOT_DRAWS = 1000
_BINS = 128
# Among the pilot draws, these ranks miss the 2.5 % point less than once in a million times.
_BRACKET = np.array([0.003, 0.07])


@dataclass(frozen=True)
class Count:
    """Sums over some draws, a column per point. `tails` counts draws in the bins of both brackets."""

    valid: np.ndarray
    total: np.ndarray
    squares: np.ndarray
    tails: np.ndarray

    def __add__(self, other: Count) -> Count:
        return Count(*(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True)))


class Tally:
    """The first draws bracket each end of the interval; after that only a fine histogram of each bracket grows."""

    def __init__(self, pilot: np.ndarray) -> None:
        ordered = np.sort(np.where(np.isfinite(pilot), pilot, np.nan), axis=0)
        last = np.maximum(np.isfinite(ordered).sum(axis=0) - 1, 0)
        ranks = np.rint(np.outer([*_BRACKET, *(1 - _BRACKET), 0.5], last)).astype(int)
        levels = np.nan_to_num(np.take_along_axis(ordered, ranks, axis=0))
        self._outer, self._inner, self._centre = levels[[0, 2]], levels[[1, 3]], levels[4]
        self._step = (self._inner - self._outer) / _BINS

    def count(self, draws: np.ndarray) -> Count:
        points = draws.shape[1]
        departure = draws - self._centre
        total, valid = departure.sum(axis=0), np.full(points, len(draws))
        if not np.isfinite(total).all():
            finite = np.isfinite(draws)
            draws, departure = np.where(finite, draws, np.nan), np.where(finite, departure, 0.0)
            total, valid = departure.sum(axis=0), finite.sum(axis=0)
        tails = []
        for side, beyond in enumerate((draws < self._inner[0], draws > self._inner[1])):
            row, point = np.divmod(np.flatnonzero(beyond), points)
            with np.errstate(all="ignore"):
                place = (draws[row, point] - self._outer[side, point]) / self._step[side, point]
            # Bin 0 holds all that lies outside the bracket.
            slot = np.where(self._step[side, point] == 0, 0, np.clip(place + 1, 0, _BINS)).astype(int)
            tails.append(np.bincount(slot * points + point, minlength=(_BINS + 1) * points).reshape(-1, points))
        return Count(valid, total, np.einsum("ij,ij->j", departure, departure), np.array(tails))

    def mean_and_deviation(self, count: Count) -> tuple[np.ndarray, np.ndarray]:
        with np.errstate(all="ignore"):
            shift = count.total / count.valid
            return self._centre + shift, np.sqrt((count.squares - count.total * shift).clip(min=0) / (count.valid - 1))

    def ends(self, count: Count, tail: float | np.ndarray) -> np.ndarray:
        """The values (2, points) that leave the fraction `tail` of the valid draws below, and above."""
        wanted, running = tail * count.valid, count.tails.cumsum(axis=1)
        slot = np.clip((running < wanted).sum(axis=1, keepdims=True), 1, _BINS)
        before, after = (np.take_along_axis(running, s, axis=1)[:, 0] for s in (slot - 1, slot))
        place = slot[:, 0] - 1 + np.clip((wanted - before) / np.maximum(after - before, 1), 0, 1)
        return np.where(count.valid > 0, self._outer + place * self._step, np.nan)
