"""Sums over vector maps, from which every statistic follows, and which merge by addition.

All parts of a series measure velocity from one origin near each node's mean, so that powers keep their digits.
A *signal* is a velocity component or a product of two, in the order of `quantities`.
"""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

BATCHES = 24
LAGS = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48])
_PAIRS = {2: ((0, 0), (1, 1), (0, 1)), 3: ((0, 0), (1, 1), (0, 1), (2, 2), (0, 2), (1, 2))}
_NODES_IN_CACHE = 256


def factors(components: int) -> tuple[np.ndarray, np.ndarray]:
    """The first and the second component of each stress."""
    first, second = np.array(_PAIRS[components]).T
    return first, second


def quantities(components: int) -> list[str]:
    return [*"uvw"[:components], *("uvw"[a] + "uvw"[b] for a, b in _PAIRS[components])]


def batch_of(position: np.ndarray, maps: int) -> np.ndarray:
    """Which stretch of a series of `maps` each position lies in."""
    return position * min(BATCHES, maps) // maps


def origin_of(maps: np.ndarray) -> np.ndarray:
    """Each node's median over a few `maps[time, component, node]`; the field's where a node has none."""
    present = np.isfinite(maps)
    count = present.sum(axis=0)
    ordered = np.sort(np.where(present, maps, np.nan), axis=0)
    origin = np.take_along_axis(ordered, np.stack([(count - 1) // 2, count // 2]), axis=0).mean(axis=0)
    for component, known in zip(origin, count > 0, strict=True):
        component[~known] = np.median(component[known]) if known.any() else 0.0
    return origin


@dataclass
class Sums:
    """Sums over time. The last axis runs over the nodes."""

    powers: np.ndarray  # [power - 1, signal]: the first to fourth powers
    mixed: np.ndarray  # [factor, stress]: each product times its first and its second factor
    changes: np.ndarray  # [lag, signal]: squared changes over each of LAGS
    pairs: np.ndarray  # [lag]: how many changes were summed

    def add(self, other: Sums) -> None:
        for part in fields(self):
            getattr(self, part.name)[...] += getattr(other, part.name)


@dataclass
class Moments:
    """`batches[b]` holds the count and then each signal's sum. `spans` counts the pairs of maps at each lag."""

    origin: np.ndarray
    sums: Sums
    batches: dict[int, np.ndarray]
    spans: np.ndarray

    @classmethod
    def of(cls, maps: np.ndarray, origin: np.ndarray, batch: np.ndarray) -> Moments:
        """Of consecutive `maps[time, component, node]` of one run. A vector that holds a NaN is left out."""
        labels, starts = np.unique(batch, return_index=True)
        blocks = [slice(start, start + _NODES_IN_CACHE) for start in range(0, maps.shape[-1], _NODES_IN_CACHE)]
        parts = [_sum_block(maps[..., block] - origin[:, block], starts) for block in blocks]
        by_batch, *sums = (np.concatenate(pieces, axis=-1) for pieces in zip(*parts, strict=True))
        batches = dict(zip(labels.tolist(), by_batch, strict=True))
        return cls(origin, Sums(*sums), batches, np.maximum(len(maps) - LAGS, 0))

    def add(self, other: Moments) -> None:
        """Take in another part of the same series."""
        self.sums.add(other.sums)
        self.spans = self.spans + other.spans
        for label, sums in other.batches.items():
            self.batches[label] = self.batches.get(label, 0) + sums


def _sum_block(velocity: np.ndarray, batch_starts: np.ndarray) -> tuple[np.ndarray, ...]:
    valid = np.isfinite(velocity).all(axis=1, keepdims=True)
    velocity = np.where(valid, velocity, 0.0)
    first, second = (velocity[:, factor] for factor in factors(velocity.shape[1]))
    products = first * second
    signals = np.concatenate([velocity, products], axis=1)
    by_batch = [
        np.vstack([present.sum(axis=0), part.sum(axis=0)])
        for present, part in zip(np.split(valid, batch_starts[1:]), np.split(signals, batch_starts[1:]), strict=True)
    ]
    squares = signals * signals
    powers = [signals.sum(axis=0), squares.sum(axis=0), _dot(squares, signals), _dot(squares, squares)]
    mixed = [_dot(products, first), _dot(products, second)]
    return np.stack(by_batch), np.stack(powers), np.stack(mixed), *_changes(signals, squares, valid[:, 0])


def _changes(signals: np.ndarray, squares: np.ndarray, valid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    changes, pairs = np.zeros((len(LAGS), *signals.shape[1:])), np.zeros((len(LAGS), valid.shape[1]))
    for row, lag in enumerate(LAGS[len(signals) > LAGS]):
        partners = np.zeros(valid.shape)
        partners[:-lag] = valid[lag:]
        partners[lag:] += valid[:-lag]
        changes[row] = np.einsum("tsn,tn->sn", squares, partners) - 2 * _dot(signals[lag:], signals[:-lag])
        pairs[row] = (valid[lag:] & valid[:-lag]).sum(axis=0)
    return changes, pairs


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("tsn,tsn->sn", first, second)
