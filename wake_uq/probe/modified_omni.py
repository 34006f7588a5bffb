"""The modified omni-directional method: three differences, and an iteration on the dynamic pressure."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from wake_uq.probe.angles import Flow
from wake_uq.probe.channels import CENTRE_HEAD, HORIZONTAL, VERTICAL
from wake_uq.probe.region import OVERRUN, Region
from wake_uq.probe.response import combinations, newton_step, orientation, solve_pair
from wake_uq.probe.surface import Surface
from wake_uq.uncertainty.autodiff import Array, plain, with_slopes

_MOST_PASSES = 40
# Later passes change q by half as much, which breaks a cycle.
_FULL_PASSES = 3
_LONGEST_STEP = np.radians(12)
# The remaining change, in radians or as a share of q, below which the charts count as straight.
_NEAR = 0.3
_BLOCK = 32768


@dataclass(frozen=True, eq=False)
class ModifiedOmni:
    """`signals` holds P_BT, P_PS and P_NS over q; `constants` are K_φ, K_θ and K_q."""

    name: ClassVar[str] = "modified-omni"
    weights: ClassVar[np.ndarray] = np.array([VERTICAL, HORIZONTAL, CENTRE_HEAD])

    signals: Surface
    constants: np.ndarray
    tolerance: float
    reach: Region

    @classmethod
    def fit(
        cls,
        response: Surface,
        support: Region,
        constants: tuple[float, float, float] | None,
        tolerance: float,
    ) -> tuple[ModifiedOmni, Region]:
        signals = combinations(response, cls.weights)
        region = support.where(lambda p, y: orientation(signals, p, y) > 0)
        chosen = _best_constants(signals, region) if constants is None else np.array(constants, float)
        method = cls(signals, chosen, tolerance, region.widened(1.5 * OVERRUN))
        return method, region.where(lambda p, y: _speed_factor(chosen, s := signals(p, y), _signs(s)) > 0)

    def reduce(self, signals: tuple[Array, ...], first_guess: Array) -> Flow:
        *columns, guess = np.broadcast_arrays(*(plain(x) for x in (*signals, first_guess)))
        measured = np.array(columns, float).reshape(3, -1)
        found, converged = self.iterate(measured, guess.ravel())
        root, inverse = newton_step(self.signals, measured, np.where(converged, found, np.nan))
        results = zip(root.reshape(3, *guess.shape), inverse.reshape(3, 3, *guess.shape), strict=True)
        return Flow(*(with_slopes(value, zip(signals, row, strict=True)) for value, row in results))

    def iterate(self, measured: np.ndarray, guess: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The last (pitch, yaw, q) of the iteration for measured[signal, reading], and which converged."""
        numerator = _speed_factor(self.constants, measured, _signs(measured))
        found = np.empty_like(measured)
        found[:2] = self.reach.centre[:, None]
        found[2] = np.where(np.isfinite(guess) & (guess > 0), guess, numerator)
        forward = np.isfinite(numerator) & (numerator > 0)
        found[:, ~forward] = np.nan
        converged = np.zeros(len(guess), bool)
        for start in range(0, len(guess), _BLOCK):
            active = start + np.flatnonzero(forward[start : start + _BLOCK])
            for number in range(_MOST_PASSES):
                relaxation = 1.0 if number < _FULL_PASSES else 0.5
                found[:, active], change = self._next(measured[:, active], found[:, active], relaxation)
                converged[active] = change < self.tolerance
                active = active[change >= self.tolerance]
                if not active.size:
                    break
        return found, converged

    def chart(self, heads: np.ndarray) -> dict[str, np.ndarray]:
        signals = np.tensordot(self.weights[:, :5], heads, 1)
        signs, deficit = _signs(signals), abs(1 - signals[2])
        return {
            "C_pitch": signals[0] + self.constants[0] * signs[0] * deficit,
            "C_yaw": signals[1] + self.constants[1] * signs[1] * deficit,
            "C_q": _speed_factor(self.constants, signals, signs),
        }

    def _next(self, measured: np.ndarray, state: np.ndarray, relaxation: float) -> tuple[np.ndarray, np.ndarray]:
        """One pass: angles from C_pitch and C_yaw at the assumed q, then q from C_q. Returns its size too."""
        pitch, yaw, q = state
        fitted = self.signals(pitch, yaw)
        branch = _Branch(self.constants, _signs(measured), *self.signals.slopes(pitch, yaw))
        turn = branch.turn(measured / q - fitted)
        numerator = _speed_factor(self.constants, measured, branch.signs)
        c_q = _speed_factor(self.constants, fitted, branch.signs)

        # Near the answer, the chart's C_q and the reading's are both straight lines in 1/q. Going to where
        # they meet ends the iteration in a few passes, also where it would otherwise oscillate.
        turn_per_gain = branch.turn(measured / q)
        gap = c_q + branch.speed_factor_change(turn) - numerator / q
        gain = gap / (numerator / q - branch.speed_factor_change(turn_per_gain))
        direct_turn = turn + gain * turn_per_gain
        change = np.maximum(np.hypot(*direct_turn), abs(gain))
        is_near = change < _NEAR

        turn *= np.minimum(1, _LONGEST_STEP / np.hypot(*turn))
        calculated_q = numerator / np.maximum(c_q + branch.speed_factor_change(turn), c_q / 2)
        next_q = q * (calculated_q / q) ** relaxation
        pitch, yaw = self.reach.nearest_inside(*(state[:2] + np.where(is_near, direct_turn, turn)))
        return np.array([pitch, yaw, np.where(is_near, q / (1 + gain), next_q)]), change


@dataclass(frozen=True, eq=False)
class _Branch:
    """The charts near given directions, with the signs held at the reading's own so that nothing jumps."""

    constants: np.ndarray
    signs: np.ndarray
    by_pitch: np.ndarray
    by_yaw: np.ndarray

    def angle_factor_change(self, change: np.ndarray) -> np.ndarray:
        return change[:2] - self.constants[:2, None] * self.signs * change[2]

    def turn(self, change: np.ndarray) -> np.ndarray:
        """The change of (pitch, yaw) that C_pitch and C_yaw show for a change of the signals over q."""
        return solve_pair(*(self.angle_factor_change(x) for x in (self.by_pitch, self.by_yaw, change)))

    def speed_factor_change(self, turn: np.ndarray) -> np.ndarray:
        return _speed_factor(self.constants, self.by_pitch * turn[0] + self.by_yaw * turn[1], self.signs)


def _signs(signals: np.ndarray) -> np.ndarray:
    return np.where(signals[:2] < 0, -1.0, 1.0)


def _speed_factor(constants: np.ndarray, signals: np.ndarray, signs: np.ndarray) -> np.ndarray:
    return signals[2] + constants[2] * (signs * signals[:2]).sum(axis=0)


def _best_constants(signals: Surface, region: Region) -> np.ndarray:
    """The constants whose charts hold over most of the region, and then converge fastest at their worst."""
    pitch, yaw = (x[:, ::3].ravel() for x in region.points(np.linspace(0.1, 1, 7)))
    fitted, slopes = signals(pitch, yaw), signals.slopes(pitch, yaw)
    signs = _signs(fitted)

    def badness(constants: np.ndarray) -> tuple[int, float]:
        branch = _Branch(constants, signs, *slopes)
        by_pitch, by_yaw = (branch.angle_factor_change(slope) for slope in slopes)
        c_q = _speed_factor(constants, fitted, signs)
        failing = (by_pitch[0] * by_yaw[1] <= by_pitch[1] * by_yaw[0]) | (c_q <= 0)
        error_kept_per_pass = abs(branch.speed_factor_change(branch.turn(fitted)) / c_q)
        return int(failing.sum()), float(error_kept_per_pass.max())

    angle_constants = (0.0, 0.2, 0.4, 0.6, 0.9, 1.3)
    trials = itertools.product(angle_constants, angle_constants, (0.1, 0.2, 0.3, 0.45, 0.65, 0.9, 1.3))
    return min(np.array(list(trials)), key=badness)
