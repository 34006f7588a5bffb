"""A simulated five-hole sphere. Each hole reads the potential-flow pressure of the flow at its own place."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

HOLE_NAMES = ("centre", "top", "bottom", "port", "starboard")
# Which way each hole lies from the axis, as (starboard, top).
_SIDES = np.array([[0, 0], [0, 1], [0, -1], [-1, 0], [1, 0]], float)


@dataclass(frozen=True)
class SphereProbe:
    """`hole_angle` is in radians and `hole_offset`, the side holes' distance from the axis, in metres.

    `drilling` moves each hole's normal (starboard, top), and `suction` is each hole's factor in
    Cp = 1 - suction sin²γ, which is 9/4 on a perfect sphere.
    """

    hole_angle: float = np.radians(30)
    hole_offset: float = 1.5e-3
    drilling: np.ndarray = field(default_factory=lambda: np.zeros((5, 2)))
    suction: np.ndarray = field(default_factory=lambda: np.full(5, 2.25))

    @classmethod
    def imperfect(
        cls, generator: np.random.Generator, hole_angle: float = np.radians(30), hole_offset: float = 1.5e-3
    ) -> SphereProbe:
        """A probe as a workshop makes it: bent by a degree or two, and no hole quite like another."""
        drilling = np.radians(generator.normal(0, 1.2, 2) + generator.normal(0, 0.7, (5, 2)))
        return cls(hole_angle, hole_offset, drilling, 2.25 * generator.normal(0.97, 0.02, 5))

    def pressures(self, flow_at: Callable[[float, float], np.ndarray], density: float | np.ndarray) -> np.ndarray:
        """Pa above static, a row per hole.

        `flow_at(starboard, top)` is the velocity in m/s and in the probe's axes, that far from its axis.
        """
        sideways = np.sin(self.hole_angle) * _SIDES + self.drilling
        normals = np.column_stack([-np.sqrt(1 - (sideways**2).sum(axis=1)), sideways])
        rows = []
        for side, normal, suction in zip(_SIDES, normals, self.suction, strict=True):
            velocity = flow_at(*(self.hole_offset * side))
            squared, head_on = (velocity**2).sum(axis=0), np.tensordot(normal, velocity, 1)
            rows.append(0.5 * density * (squared - suction * (squared - head_on**2)))
        return np.array(rows)
