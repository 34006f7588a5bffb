"""Analytic wakes (simulated) and survey layouts for the tests of the field package."""

from dataclasses import dataclass

import numpy as np

from wake_uq.field.frames import to_polar
from wake_uq.field.points import Points

HUB, TIP = 0.02, 0.1
RADII = np.array([0.03, 0.05, 0.07, 0.09, 0.11])


@dataclass
class Wake:
    """A deficit round the shaft, a peak behind the hull and the ring-shaped dent of a bilge vortex."""

    core: float = 0.25
    core_radius: float = 0.06
    core_shape: float = 2.0
    peak: float = 0.4
    peak_width: float = np.radians(18)
    peak_angle: float = 0.0
    dent: float = 0.05
    dent_radius: float = 0.05
    dent_width: float = 0.025

    @classmethod
    def family(cls, count, seed=1):
        low = [0.1, 0.035, 1.0, 0.15, np.radians(8), -0.1, 0.0, 0.035, 0.018]
        high = [0.5, 0.09, 3.0, 0.5, np.radians(35), 0.1, 0.12, 0.08, 0.04]
        return [cls(*row) for row in np.random.default_rng(seed).uniform(low, high, (count, len(low)))]

    def polar(self, radius, theta):
        peak = np.exp((np.cos(theta - self.peak_angle) - 1) / self.peak_width**2)
        dent = np.exp(-(((radius - self.dent_radius) / self.dent_width) ** 2)) * np.sin(theta) ** 2
        core = np.exp(-((radius / self.core_radius) ** self.core_shape))
        return 0.97 - self.core * core - self.peak * np.tanh(radius / 0.04) * peak - self.dent * dent

    def __call__(self, y, z):
        return self.polar(*to_polar(y, z))

    def ring_means(self, radii):
        return self.polar(np.asarray(radii)[:, None], np.radians(np.arange(360))).mean(axis=1)

    def area_mean(self, hub=HUB, tip=TIP):
        node, weight = np.polynomial.legendre.leggauss(40)
        radius = hub + (tip - hub) * (node + 1) / 2
        return np.average(self.ring_means(radius), weights=weight * radius)


def rake(degrees=range(0, 360, 10), radii=RADII):
    radius, theta = np.meshgrid(radii, np.radians(degrees), indexing="ij")
    return Points.polar(radius.ravel(), theta.ravel())


def staggered_rake(counts=(24, 30, 36, 45, 60)):
    theta = [np.linspace(0, 2 * np.pi, count, endpoint=False) + 1 / count for count in counts]
    return Points.polar(np.repeat(RADII, counts), np.concatenate(theta))


def grid(step=0.01, keep=lambda y, z: np.isfinite(y)):
    axis = step * np.arange(-round(0.12 / step), round(0.12 / step) + 1)
    y, z = (coordinate.ravel() for coordinate in np.meshgrid(axis, axis))
    return Points.cartesian(y[keep(y, z)], z[keep(y, z)])


def scattered(count=1500, keep=lambda y, z: np.isfinite(y)):
    y, z = np.random.default_rng(3).uniform(-0.12, 0.12, (2, count))
    return Points.cartesian(y[keep(y, z)], z[keep(y, z)])


def outside_hub(y, z):
    return np.hypot(y, z) >= HUB - 1e-9


def everywhere(points):
    return np.ones(len(points), bool)
