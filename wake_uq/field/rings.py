"""One ring of a survey: whether it can be assessed, and its Fourier coefficients as a linear operator."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from wake_uq.field.frames import TURN
from wake_uq.field.stencils import usual_steps

# Angles are compared with this much slack, which allows for rounded and jittered settings.
_SLACK = np.radians(0.5)
_WIDEST_STEP = np.radians(90)
_WIDEST_TRUSTED_STEP = np.radians(30)
_WIDEST_BRIDGE = np.radians(40)
_WIDEST_BRIDGE_OF_ONE_POINT = np.radians(60)
_MOST_BRIDGED = 0.3


@dataclass(frozen=True)
class Ring:
    """Valid readings round a ring, by growing `theta`. A `mirrored` one is the image of its `point`."""

    point: np.ndarray
    theta: np.ndarray
    mirrored: np.ndarray

    @classmethod
    def of(cls, point: np.ndarray, theta: np.ndarray, *, mirror: bool) -> Ring:
        """With `mirror`, gaps too wide to bridge are filled from the other side of the centre plane."""
        order = np.argsort(theta)
        ring = cls(point[order], theta[order], np.zeros(len(point), bool))
        if not mirror or ring.refusal is None or len(point) < 2:
            return ring
        image = (TURN - ring.theta) % TURN
        gap = np.searchsorted(ring.theta, image, side="right") - 1
        past = (image - ring.theta[gap]) % TURN
        clear = np.minimum(past, ring.steps[gap] - past) > 0.25 * ring.steps.min()
        added = clear & (ring.steps[gap] > _WIDEST_BRIDGE)
        theta = np.append(ring.theta, image[added])
        order = np.argsort(theta)
        return cls(np.append(ring.point, ring.point[added])[order], theta[order], order >= len(point))

    @cached_property
    def steps(self) -> np.ndarray:
        return _steps(self.theta)

    @cached_property
    def missing(self) -> np.ndarray:
        """How many points are missing after each reading, judged by the spacing on both sides."""
        usual = usual_steps(np.zeros(len(self.theta), int), self.theta, periodic=True)
        return np.maximum(np.floor(self.steps / usual + 0.3).astype(int) - 1, 0)

    @cached_property
    def refusal(self) -> str | None:
        """Why the ring cannot be assessed, as the end of a sentence."""
        if len(self.theta) < 4:
            return "it has fewer than four valid points"
        widest = np.select(
            [self.missing == 0, self.missing == 1],
            [_WIDEST_STEP, _WIDEST_BRIDGE_OF_ONE_POINT],
            _WIDEST_BRIDGE,
        )
        worst = np.argmax(self.steps - widest)
        if self.steps[worst] > widest[worst] + _SLACK:
            start, end = np.degrees([self.theta[worst], (self.theta[worst] + self.steps[worst]) % TURN])
            return f"it has no valid point from {start:.4g}° to {end:.4g}°"
        if np.sum(self.steps * self.missing / (self.missing + 1)) > _MOST_BRIDGED * TURN:
            return f"more than {100 * _MOST_BRIDGED:.0f} % of its points are flagged or missing"
        return None

    @property
    def is_coarse(self) -> bool:
        """Whether a wake peak could hide between the readings without a trace in them."""
        return bool(np.max(self.steps / (self.missing + 1)) > _WIDEST_TRUSTED_STEP + _SLACK)

    @cached_property
    def _gap(self) -> np.ndarray:
        """For each bridged point, the reading before it."""
        return np.repeat(np.arange(len(self.theta)), self.missing)

    @cached_property
    def bridged(self) -> np.ndarray:
        """The angles of the missing points."""
        gap = self._gap
        place = np.arange(len(gap)) - np.searchsorted(gap, gap) + 1
        return (self.theta[gap] + self.steps[gap] * place / (self.missing[gap] + 1)) % TURN

    @cached_property
    def gap_centres(self) -> np.ndarray:
        """For each bridged point, the middle of its gap."""
        return (self.theta + self.steps / 2)[self._gap] % TURN

    @cached_property
    def _nodes(self) -> np.ndarray:
        return np.append(self.theta, self.bridged)

    @cached_property
    def highest_order(self) -> int:
        """The last harmonic with more than two points per wave everywhere on the ring."""
        widest = np.max(self.steps / (self.missing + 1))
        return min(int(np.ceil(np.pi / widest - 1e-6)) - 1, (len(self._nodes) - 1) // 2)

    @cached_property
    def _analysis(self) -> np.ndarray:
        """Rows mean, a1, b1, a2, b2... on readings and bridged points: the DFT when they are even."""
        order = np.argsort(self._nodes)
        weights = np.empty(len(order))
        weights[order] = _quadrature(self._nodes[order])
        waves = _waves(self._nodes, self.highest_order)
        return np.linalg.solve((waves * weights) @ waves.T, waves * weights)

    @cached_property
    def coefficients(self) -> np.ndarray:
        """Rows mean, a1, b1, a2, b2... on the readings."""
        on_readings = self._analysis[:, : len(self.theta)]
        if not len(self.bridged):
            return on_readings
        return on_readings + self.of_bridged @ _spline(self.theta, np.eye(len(self.theta)), 3)(self.bridged)

    @property
    def of_bridged(self) -> np.ndarray:
        """How much each bridged value weighs in each coefficient."""
        return self._analysis[:, len(self.theta) :]

    def bridging_errors(self, values: np.ndarray) -> np.ndarray:
        """The standard error of each bridged value, signed as the bulge of the curve across its gap."""
        if not len(self.bridged):
            return np.zeros(0)
        line, cubic, quintic = (_spline(self.theta, values, degree)(self.bridged) for degree in (1, 3, 5))
        return np.copysign(np.hypot(2 * (quintic - cubic), (cubic - line) * self.missing[self._gap] / 5), cubic - line)

    def spacing_errors(self, values: np.ndarray, noise: np.ndarray) -> np.ndarray:
        """The standard error of each coefficient from what lies between the readings.

        `noise` is the first coefficients' standard uncertainty so far, which must not be counted twice.
        """
        coefficients = self.coefficients @ values
        # Noise is white, so the remaining coefficients have as much as the last ones that are known.
        noise = np.append(noise, np.full(len(coefficients) - len(noise), np.sqrt(np.mean(noise[-10:] ** 2))))
        order = (np.arange(len(coefficients)) + 1) // 2
        folded = _spectrum_beyond(coefficients, noise, len(self._nodes) - order)
        if np.ptp(_steps(np.sort(self._nodes))) < 1e-3 * self.steps.min():
            return folded
        fine = np.linspace(0, TURN, 8 * len(self._nodes), endpoint=False)
        integrals = _waves(fine, self.highest_order) @ _spline(self.theta, values, 5)(fine)
        other = np.where(order == 0, 1, 2) * integrals / len(fine)
        return np.hypot(folded, other - coefficients)


def _steps(theta: np.ndarray) -> np.ndarray:
    return np.diff(theta, append=theta[0] + TURN)


def _waves(theta: np.ndarray, highest_order: int) -> np.ndarray:
    angle = np.outer(np.arange(1, highest_order + 1), theta)
    pairs = np.stack([np.cos(angle), np.sin(angle)], axis=1).reshape(-1, len(theta))
    return np.vstack([np.ones(len(theta)), pairs])


def _spline(theta: np.ndarray, values: np.ndarray, degree: int) -> BSpline:
    closed = np.append(theta, theta[0] + TURN), np.concatenate([values, values[:1]])
    spline = make_interp_spline(*closed, k=degree, bc_type="periodic" if degree > 1 else None)
    return BSpline(spline.t, spline.c, degree, extrapolate="periodic")


def _quadrature(theta: np.ndarray) -> np.ndarray:
    """Trapezoid weights with an end correction where the step changes, kept positive."""
    after = _steps(theta)
    before = np.roll(after, 1)
    trapezoid = (before + after) / 2
    # Euler-Maclaurin: each point adds (after² - before²) / 12 times its three-point slope.
    factor = (after**2 - before**2) / 12 / (before + after)
    ahead, behind = factor * before / after, factor * after / before
    corrected = trapezoid + behind - ahead + np.roll(ahead, 1) - np.roll(behind, -1)
    return corrected if (corrected > 0).all() else trapezoid


def _spectrum_beyond(coefficients: np.ndarray, noise: np.ndarray, orders: np.ndarray) -> np.ndarray:
    """The likely size of unresolved harmonics, by continuing the decay of the resolved ones."""
    power, noise_power = (np.square(x[1:]).reshape(-1, 2).sum(axis=1) for x in (coefficients, noise))
    band = max(len(power) // 4, min(len(power), 2))
    last = max(power[-band:].mean() - 3 * noise_power[-band:].mean(), 0.0)
    last_order = len(power) - (band - 1) / 2
    # A continuous wake's harmonics fall at least as fast as those of a kink.
    fraction = (last_order / orders) ** 2
    if last > 0 and len(power) >= 2 * band:
        fall = max(power[-2 * band : -band].mean() / power[-band:].mean(), 1.0)
        fraction = np.minimum(fraction, fall ** ((last_order - orders) / (2 * band)))
    return np.sqrt(last) * fraction
