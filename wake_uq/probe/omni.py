"""The omni-directional method: the K-L chart, inverted once into a bicubic table."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.spatial import KDTree

from wake_uq.probe.angles import Flow
from wake_uq.probe.bicubic import Bicubic
from wake_uq.probe.channels import CENTRAL, HORIZONTAL, VERTICAL
from wake_uq.probe.region import OVERRUN, Region
from wake_uq.probe.response import combinations, orientation, solve_pair
from wake_uq.probe.surface import Surface
from wake_uq.uncertainty.autodiff import Array, is_traced, plain, with_slopes

# A cell of the table is used only if its middle returns to its own direction within this angle.
_WORST_ROUND_TRIP = np.radians(0.1)


@dataclass(frozen=True, eq=False)
class Omni:
    """`inverse` gives pitch, yaw and the signals' length over q; `trusted` marks its usable cells."""

    name: ClassVar[str] = "omni"
    weights: ClassVar[np.ndarray] = np.array([VERTICAL, HORIZONTAL, CENTRAL])

    scales: np.ndarray
    inverse: Bicubic
    trusted: np.ndarray

    @classmethod
    def fit(cls, response: Surface, support: Region) -> tuple[Omni, Region]:
        signals = combinations(response, cls.weights)
        region = support.where(lambda p, y: (signals(p, y)[2] > 0) & (orientation(signals, p, y) > 0))
        # These scales make a sphere's chart nearly the same whatever its holes' angle.
        by_pitch, by_yaw = signals.slopes(*region.centre)
        scales = np.array([2 / by_pitch[0], 2 / by_yaw[1], 1 / signals(*region.centre)[2]])
        scaled = signals.mixed(np.diag(scales))
        reach = region.widened(1.5 * OVERRUN).where(lambda p, y: orientation(signals, p, y) > 0)
        nodes = max(41, 3 * len(response.spline.x_knots) - 36)
        method = cls(scales, *_invert(scaled, reach, nodes))
        return method, region.where(lambda p, y: np.isfinite(method.reduce(tuple(signals(p, y)), 1.0).pitch))

    def reduce(self, signals: tuple[Array, ...], first_guess: Array) -> Flow:
        x, y, length = _project(*(scale * signal for scale, signal in zip(self.scales, signals, strict=True)))
        at = plain(x), plain(y)
        found = list(np.where(self._is_trusted(*at), self.inverse(*at), np.nan))
        if is_traced(x, y):
            slopes = zip(found, *self.inverse.slopes(*at), strict=True)
            found = [with_slopes(value, [(x, by_x), (y, by_y)]) for value, by_x, by_y in slopes]
        return Flow(found[0], found[1], length / found[2])

    def chart(self, heads: np.ndarray) -> dict[str, np.ndarray]:
        vertical, horizontal, central = np.tensordot(self.weights[:, :5], heads, 1)
        return {"K": -vertical / central, "L": -horizontal / central, "M": central, "P": heads[0]}

    def _is_trusted(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        bordered, cells = self._bordered, []
        for value, knots in ((x, self.inverse.x_knots), (y, self.inverse.y_knots)):
            cell = 1 + (value - knots[0]) * (len(self.trusted) / (knots[-1] - knots[0]))
            cells.append(np.fmin(np.fmax(cell, 0), len(bordered) - 1).astype(int))
        return bordered.take(cells[0] * len(bordered) + cells[1])

    @cached_property
    def _bordered(self) -> np.ndarray:
        return np.pad(self.trusted, 1)


def _project(vertical: Array, horizontal: Array, central: Array) -> tuple[Array, Array, Array]:
    """Stereographic coordinates and length of the signals: K and L without their pole at central = 0."""
    length = np.sqrt(vertical * vertical + horizontal * horizontal + central * central)
    denominator = length + central
    return vertical / denominator, horizontal / denominator, length


def _invert(scaled: Surface, reach: Region, nodes: int) -> tuple[Bicubic, np.ndarray]:
    seeds = np.reshape(reach.points(np.linspace(0.02, 1, 16)), (2, -1))
    seen = np.array(_project(*scaled(*seeds))[:2])
    x, y = (np.linspace(row.min(), row.max(), nodes) for row in seen)
    targets = np.reshape(np.meshgrid(x, y, indexing="ij"), (2, -1))
    found, solved = _newton(scaled, targets, seeds[:, KDTree(seen.T).query(targets.T)[1]])
    solved &= orientation(scaled, *found) > 0
    values = np.c_[found.T, _project(*scaled(*found))[2]]
    if solved.any():
        node = np.indices((nodes, nodes)).reshape(2, -1).T
        values[~solved] = values[solved][KDTree(node[solved]).query(node[~solved])[1]]
    inverse = Bicubic.through(x, y, values.reshape(nodes, nodes, 3))
    solved = solved.reshape(nodes, nodes)

    middles = np.array(np.meshgrid((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, indexing="ij"))
    round_trip = np.hypot(*_newton_step(scaled, middles, inverse(*middles)[:2]))
    corners_solved = solved[1:, 1:] & solved[1:, :-1] & solved[:-1, 1:] & solved[:-1, :-1]
    return inverse, corners_solved & (round_trip < _WORST_ROUND_TRIP)


def _newton(scaled: Surface, targets: np.ndarray, found: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The directions whose coordinates are `targets`, refined from `found`, and which of them converged."""
    active = np.arange(targets.shape[1])
    for _ in range(12):
        step = np.nan_to_num(_newton_step(scaled, targets[:, active], found[:, active]), nan=1.0)
        found[:, active] += np.clip(step, -0.1, 0.1)
        active = active[np.hypot(*step) > 1e-5]
        if not active.size:
            break
    return found, ~np.isin(np.arange(targets.shape[1]), active)


def _newton_step(scaled: Surface, targets: np.ndarray, found: np.ndarray) -> np.ndarray:
    signals = scaled(*found)
    x, y, length = _project(*signals)
    here = np.array([x, y])
    slopes = [
        (slope[:2] - here * ((signals * slope).sum(axis=0) / length + slope[2])) / (length + signals[2])
        for slope in scaled.slopes(*found)
    ]
    return solve_pair(slopes[0], slopes[1], targets - here)
