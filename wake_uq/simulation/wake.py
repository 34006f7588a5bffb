"""Simulated flows in the propeller plane, over carriage speed. y and z count from the shaft, in metres."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike


class Flow(Protocol):
    def __call__(self, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        """u, v and w, stacked along a new first axis."""


@dataclass(frozen=True)
class UniformFlow:
    u: float = 1.0
    v: float = 0.0
    w: float = 0.0

    def __call__(self, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        return np.multiply.outer([self.u, self.v, self.w], np.ones(np.broadcast(y, z).shape))


@dataclass(frozen=True)
class ShipWake:
    """Behind a single-screw hull: a boundary layer, the shadow of the skeg, and two bilge vortices.

    Widths and positions are in propeller radii. `drift` moves the whole wake to starboard.
    """

    radius: float = 0.1
    boundary_layer: float = 0.26
    skeg: float = 0.36
    skeg_width: float = 0.42
    swirl: float = 0.1
    upflow: float = 0.09
    drift: float = 0.0

    @classmethod
    def varied(cls, generator: np.random.Generator, radius: float = 0.1) -> ShipWake:
        """Another hull: each feature up to a quarter weaker or stronger, and the wake a little off centre."""
        features = ("boundary_layer", "skeg", "skeg_width", "swirl", "upflow")
        sizes = {name: getattr(cls, name) * generator.uniform(0.75, 1.25) for name in features}
        return cls(radius, **sizes, drift=generator.uniform(-0.1, 0.1))

    def __call__(self, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        y, z = np.broadcast_arrays(np.divide(y, self.radius) - self.drift, np.divide(z, self.radius))
        layer = self.boundary_layer * np.exp(-((y / 0.95) ** 2) - ((z - 0.25) / 1.1) ** 2)
        shadow = self.skeg * np.exp(-((y / self.skeg_width) ** 2)) * (0.6 + 0.4 * np.tanh(z / 0.6))
        u, v, w = 1 - layer - shadow, -0.04 * y, np.full(y.shape, self.upflow)
        for side in (-1, 1):
            across, up = y - 0.45 * side, z - 0.3
            core = np.exp(-(across**2 + up**2) / 0.45**2)
            spin = side * self.swirl * core / 0.3
            u, v, w = u - 0.07 * core, v - spin * up, w + spin * across
        return np.array([u, v, w])


def disc_velocity(flow: Flow, radius: ArrayLike, theta: ArrayLike) -> np.ndarray:
    """The true vx, vt and vr."""
    sin, cos = np.sin(theta), np.cos(theta)
    u, v, w = flow(-np.multiply(radius, sin), np.multiply(radius, cos))
    return np.array([u, -v * cos - w * sin, -v * sin + w * cos])


def true_coefficients(flow: Flow, radius: ArrayLike, order: int) -> np.ndarray:
    """The true a + ib of vx, vt and vr at each radius. Order 0 is the circumferential mean."""
    theta = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    wave = np.exp(1j * order * theta) * (2 if order else 1)
    return (disc_velocity(flow, np.asarray(radius)[..., None], theta) * wave).mean(axis=-1)


def true_wake_fraction(flow: Flow, hub: float, tip: float) -> float:
    node, weight = np.polynomial.legendre.leggauss(40)
    radius = hub + (tip - hub) * (node + 1) / 2
    return float(1 - np.average(true_coefficients(flow, radius, 0)[0].real, weights=weight * radius))
