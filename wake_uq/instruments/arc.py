"""The curve through the seven holes of one great circle of a sphere, as a draughtsman would draw it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from wake_uq.uncertainty.autodiff import Array, plain

_ORDERS = (1, 2, 3)
# The curve is steepest about this far from its peak, so its flanks there place the axis best.
_FLANK = np.radians(40)


class Arc:
    """Three harmonics pass through seven readings, and hold the potential flow's cos 2φ exactly."""

    def __init__(self, pressures: Sequence[Array], spacing: float) -> None:
        """`pressures` run from the hole at -3 `spacing` to the one at +3 `spacing`."""
        phase = np.outer(spacing * np.arange(-3, 4), _ORDERS)
        weights = np.linalg.inv(np.column_stack([np.ones(7), np.cos(phase), np.sin(phase)]))
        self._level, *terms = (sum(w * p for w, p in zip(row, pressures, strict=True)) for row in weights)
        self._terms = list(zip(_ORDERS, terms[:3], terms[3:], strict=True))
        # On a sphere, the three middle holes give the axis in closed form.
        left, centre, right = (plain(p) for p in pressures[2:5])
        start = np.arctan2(np.tan(spacing) * (right - left), 2 * centre - left - right) / 2
        self.axis = _root(lambda angle: self(angle + _FLANK) - self(angle - _FLANK), start)

    def __call__(self, angle: Array) -> Array:
        return self._level + sum(a * np.cos(k * angle) + b * np.sin(k * angle) for k, a, b in self._terms)

    def level(self, offset: Array) -> Array:
        """The mean of the curve at `offset` on either side of its axis."""
        return (self(self.axis + offset) + self(self.axis - offset)) / 2

    def offset_of(self, level: Array) -> Array:
        return _root(lambda offset: self.level(offset) - level, _FLANK)


def _root(function: Callable[[Array], Array], start: Array) -> Array:
    """Newton's method on plain numbers. Only the last step carries derivatives, which are then the root's own."""
    x, nudge = start, 1e-6
    for _ in range(8):
        slope = (plain(function(x + nudge)) - plain(function(x - nudge))) / (2 * nudge)
        step = plain(function(x)) / slope
        x = x - np.clip(step, -0.3, 0.3)
        if not (np.abs(step) > 1e-9).any():
            break
    return np.where(np.abs(step) < 1e-6, x, np.nan) - function(x) / slope
