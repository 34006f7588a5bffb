"""The directions in which a calibration may be used."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull

# How far past the usable range the equations carry on, for derivatives and Monte Carlo draws.
OVERRUN = np.radians(6.0)


@dataclass(frozen=True, eq=False)
class Region:
    """A polygon in (pitch, yaw), given by its distance from a centre at each bearing."""

    centre: np.ndarray
    bearings: np.ndarray
    radii: np.ndarray

    @classmethod
    def around(cls, pitch: np.ndarray, yaw: np.ndarray) -> Region:
        """The convex hull of some directions."""
        hull = ConvexHull(np.c_[pitch, yaw])
        corners = hull.points[hull.vertices]
        centre = hull.points.mean(axis=0)
        to_corners = np.arctan2(*(corners - centre).T[::-1])
        bearings = np.unique(np.r_[np.linspace(-np.pi, np.pi, 121), to_corners].round(12))
        normals, offsets = hull.equations[:, :2], hull.equations[:, 2]
        approach = np.c_[np.cos(bearings), np.sin(bearings)] @ normals.T
        return cls(centre, bearings, 1 / (approach / -(normals @ centre + offsets)).max(axis=1))

    def where(self, holds: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Region:
        """The part that is reached from the centre without meeting a direction where `holds` is false."""
        shares = np.linspace(0, 1, 33)
        reached = np.logical_and.accumulate(holds(*self.points(shares)), axis=0)
        return Region(self.centre, self.bearings, self.radii * (reached * shares[:, None]).max(axis=0))

    def widened(self, by: float) -> Region:
        return Region(self.centre, self.bearings, self.radii + by)

    def points(self, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(pitch, yaw)[share, bearing] at these shares of the way from the centre to the rim."""
        radius = shares[:, None] * self.radii
        return self.centre[0] + radius * np.cos(self.bearings), self.centre[1] + radius * np.sin(self.bearings)

    def outline(self) -> tuple[np.ndarray, np.ndarray]:
        pitch, yaw = self.points(np.ones(1))
        return np.r_[pitch[0, :-1], pitch[0, 0]], np.r_[yaw[0, :-1], yaw[0, 0]]

    @property
    def area(self) -> float:
        return float(np.sum(self.radii[1:] * self.radii[:-1] * np.sin(np.diff(self.bearings))) / 2)

    def excess(self, pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
        """How far each direction lies outside: zero inside, NaN for NaN."""
        x, y = np.broadcast_arrays(pitch - self.centre[0], yaw - self.centre[1])
        radius = np.asarray(np.sqrt(x * x + y * y))
        excess = np.asarray(0 * radius)
        far = radius > self.radii.min()
        rim = np.interp(np.arctan2(y[far], x[far]), self.bearings, self.radii)
        excess[far] = np.maximum(radius[far] - rim, 0)
        return excess

    def nearest_inside(self, pitch: np.ndarray, yaw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The directions, with those outside drawn towards the centre as far as the rim."""
        x, y = pitch - self.centre[0], yaw - self.centre[1]
        share = self.excess(pitch, yaw) / np.maximum(np.hypot(x, y), 1e-12)
        return pitch - share * x, yaw - share * y
