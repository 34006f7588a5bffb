"""Polynomial stencils along lines of unevenly spaced points, for many lines and targets at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wake_uq.field.frames import TURN
from wake_uq.field.points import ROUNDING

_WIDTH = 5
# A neighbourhood lists the nodes up to this many places before and after its centre.
CENTRE = _WIDTH - 1
# In local steps: a stencil spans one missing point but not two.
_WIDEST_GAP = 2.5
_WIDEST_ANGLE = TURN / 4 + 0.01


@dataclass(frozen=True)
class Neighbourhood:
    """For each target, the nodes round the nearest one. Every array is targets x (2 CENTRE + 1)."""

    node: np.ndarray
    offset: np.ndarray
    usable: np.ndarray

    def restricted(self, allowed: np.ndarray) -> Neighbourhood:
        """Without the nodes that are not allowed, nor those beyond them."""
        usable = self.usable & allowed
        usable[:, CENTRE:] = np.logical_and.accumulate(usable[:, CENTRE:], axis=1)
        usable[:, CENTRE::-1] = np.logical_and.accumulate(usable[:, CENTRE::-1], axis=1)
        return Neighbourhood(self.node, self.offset, usable)

    @property
    def inside(self) -> np.ndarray:
        """Whether each target lies on a node or between two usable ones."""
        return _bracketed(self.offset[:, CENTRE], *self.usable[:, CENTRE - 1 : CENTRE + 2].T)

    @property
    def has_slope(self) -> np.ndarray:
        return self.inside & (self.usable.sum(axis=1) > 1)

    def weights(self, *, slope: bool, rough: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(target, node, weight) entries that give the value or the slope at each target inside."""
        before, after = self.usable[:, :CENTRE].sum(axis=1), self.usable[:, CENTRE + 1 :].sum(axis=1)
        # At an edge a fifth point would amplify the noise by half as much again, for little gain.
        count = np.minimum(before + after + 1, np.where(np.minimum(before, after) == 0, _WIDTH - 1, _WIDTH))
        if rough:
            count = np.clip(count - 1, 1, 3)
        nearest = self.offset[:, CENTRE]
        if not slope:
            count = np.where(np.abs(nearest) <= ROUNDING, 1, count)
        start = CENTRE + np.clip(-((count - (nearest < 0)) // 2), -before, after - count + 1)
        count = np.where(self.inside, count, 0)
        entries = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
        for size in np.unique(count[count > 0]):
            target = np.flatnonzero(count == size)
            chosen = target[:, None], start[target, None] + np.arange(size)
            weight = _lagrange(self.offset[chosen], slope)
            entries.append((np.repeat(target, size), self.node[chosen].ravel(), weight.ravel()))
        targets, nodes, weights = zip(*entries, strict=True)
        return np.concatenate(targets), np.concatenate(nodes), np.concatenate(weights)

    def operator(self, columns: int, *, slope: bool, rough: bool) -> sparse.csr_array:
        target, node, weight = self.weights(slope=slope, rough=rough)
        return sparse.csr_array((weight, (target, node)), shape=(len(self.node), columns))


class Lines:
    """Points on numbered lines or rings. Valid neighbours are linked unless a wide gap parts them."""

    def __init__(
        self,
        line: np.ndarray,
        coordinate: np.ndarray,
        valid: np.ndarray,
        *,
        periodic: bool = False,
        widest_gap: float = _WIDEST_GAP,
    ) -> None:
        order = np.lexsort((coordinate, line))
        usual = usual_steps(line[order], coordinate[order], periodic)[valid[order]]
        self._point = order[valid[order]]
        self._line, self._coordinate = line[self._point], coordinate[self._point]
        self._periodic = periodic
        self._next, self._step = _steps(self._line, self._coordinate, periodic)
        self._previous = np.argsort(self._next)
        limit = widest_gap * np.maximum(usual, usual[self._next])
        self._linked = (self._step > 0) & (self._step <= (np.minimum(limit, _WIDEST_ANGLE) if periodic else limit))
        # Complex numbers sort by their real part first, so one search serves all lines.
        self._key = self._line + 1j * self._coordinate

    def covers(self, line: np.ndarray, coordinate: np.ndarray) -> np.ndarray:
        """Whether each target lies on a valid point or between two linked ones."""
        node, offset, found = self._nearest(line, coordinate)
        return _bracketed(offset, self._linked[self._previous[node]], found, self._linked[node])

    def around(self, line: np.ndarray, coordinate: np.ndarray) -> Neighbourhood:
        shape = 2 * CENTRE + 1, len(line)
        node, offset, usable = np.empty(shape, int), np.empty(shape), np.empty(shape, bool)
        node[CENTRE], offset[CENTRE], usable[CENTRE] = self._nearest(line, coordinate)
        for distance in range(1, CENTRE + 1):
            up, down = CENTRE + distance, CENTRE - distance
            node[up], node[down] = self._next[node[up - 1]], self._previous[node[down + 1]]
            offset[up] = offset[up - 1] + self._step[node[up - 1]]
            offset[down] = offset[down + 1] - self._step[node[down]]
            usable[up] = usable[up - 1] & self._linked[node[up - 1]]
            usable[down] = usable[down + 1] & self._linked[node[down]]
        return Neighbourhood(self._point[node.T], offset.T, usable.T)

    def _nearest(self, line: np.ndarray, coordinate: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The nearest node on each target's line, its offset, and whether the line has a node at all."""
        last = len(self._key) - 1
        above = np.minimum(np.searchsorted(self._key, line + 1j * coordinate), last)
        above = np.where(self._line[above] == line, above, self._next[np.maximum(above - 1, 0)])
        past_end = (above == last) & (self._coordinate[last] < coordinate)
        above = np.where(past_end, self._next[last], above)
        pair = np.array([self._previous[above], above])
        offsets = self._coordinate[pair] - coordinate
        if self._periodic:
            offsets = (offsets + np.pi) % TURN - np.pi
        upper = np.abs(offsets[1]) < np.abs(offsets[0]) - ROUNDING
        node = np.where(upper, pair[1], pair[0])
        return node, np.where(upper, offsets[1], offsets[0]), self._line[node] == line


def usual_steps(line: np.ndarray, coordinate: np.ndarray, periodic: bool) -> np.ndarray:
    """The median of the five steps round the one that follows each point, for sorted points."""
    _, step = _steps(line, coordinate, periodic)
    first = np.searchsorted(line, line)[:, None]
    count = np.searchsorted(line, line, side="right")[:, None] - first - (not periodic)
    place = np.arange(len(line))[:, None] - first - 2
    if not periodic:
        place = np.clip(place, 0, np.maximum(count - 5, 0))
    usual = np.median(step[first + (place + np.arange(5)) % np.maximum(count, 1)], axis=1)
    # A line of two or three points cannot tell a step from a gap, but the other lines can.
    overall = np.median(step[step > 0]) if (step > 0).any() else 0.0
    return np.where(count[:, 0] < 3, overall, usual)


def _steps(line: np.ndarray, coordinate: np.ndarray, periodic: bool) -> tuple[np.ndarray, np.ndarray]:
    """The next point (a line's last is followed by its first) and the step to it, for sorted points."""
    is_last = np.diff(line, append=-1) != 0
    following = np.where(is_last, np.searchsorted(line, line), np.arange(len(line)) + 1)
    return following, coordinate[following] - coordinate + TURN * (is_last & periodic)


def _bracketed(offset: np.ndarray, before: np.ndarray, nearest: np.ndarray, after: np.ndarray) -> np.ndarray:
    return nearest & ((np.abs(offset) <= ROUNDING) | np.where(offset > 0, before, after))


def _lagrange(offset: np.ndarray, slope: bool) -> np.ndarray:
    """Weights for the value or slope at zero of the polynomial through each row of offsets."""
    weights = np.empty_like(offset)
    for own in range(offset.shape[1]):
        value, derivative = np.ones(len(offset)), np.zeros(len(offset))
        for other in np.delete(offset, own, axis=1).T:
            span = offset[:, own] - other
            value, derivative = -value * other / span, (value - derivative * other) / span
        weights[:, own] = derivative if slope else value
    return weights
