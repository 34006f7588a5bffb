"""One plane's statistics in ship axes and over carriage speed, with every error but that of position."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wake_uq.field.gradients import Gradients, gradient_operators
from wake_uq.field.points import Points
from wake_uq.piv.quantities import MEANS, in_other_axes
from wake_uq.piv.scaling import normal_stress_bias, scaled_velocity, shear_stress_bias
from wake_uq.piv.statistics import Statistics
from wake_uq.piv.vector_map import VectorMap
from wake_uq.study.piv.biases import PivBiases
from wake_uq.study.piv.scale import Scale
from wake_uq.study.schema.piv_study import PivStudy, Plane, Setup
from wake_uq.uncertainty.precision import average_repeats
from wake_uq.uncertainty.uncertain import Uncertain, propagate


@dataclass(frozen=True)
class Layout:
    """Where a plane's nodes lie. It is known from the first map, before any statistics."""

    plane: Plane
    setup: Setup
    scale: Scale
    first: VectorMap

    @cached_property
    def axes(self) -> list[tuple[int, int]]:
        """The ship axis and sign of each camera axis. The third completes a right-handed set unless stated."""
        vectors = [np.eye(3)["xyz".index(a[-1])] * (-1 if a[0] == "-" else 1) for a in self.setup.axes or []]
        vectors = [*vectors, np.cross(vectors[0], vectors[1])][:3]
        return [(int(np.argmax(abs(vector))), int(vector.sum())) for vector in vectors]

    @property
    def normal(self) -> int:
        return self.axes[2][0]

    @property
    def origin(self) -> np.ndarray:
        return np.array([self.plane.x, self.plane.y, self.plane.z])

    @cached_property
    def positions(self) -> np.ndarray:
        """Ship x, y and z of every node."""
        positions = np.repeat(self.origin[:, None], self.first.status.size, axis=1)
        for (axis, sign), grid in zip(self.axes, np.meshgrid(self.first.x, self.first.y), strict=False):
            positions[axis] += sign * self.scale.metres * grid.ravel()
        return positions

    @property
    def in_plane(self) -> list[int]:
        """The two ship axes in the plane, in right-handed order about its normal."""
        return [(self.normal + 1) % 3, (self.normal + 2) % 3]

    @cached_property
    def points(self) -> Points:
        return Points.cartesian(*self.positions[self.in_plane])


@dataclass(frozen=True)
class Block:
    layout: Layout
    repeats: Sequence[Statistics]
    study: PivStudy
    biases: PivBiases
    identity: str

    @cached_property
    def counts(self) -> dict[str, np.ndarray]:
        """Of the vectors at each node over all repeats: those used, and those left out for each reason."""
        each = [{"count": s.count} | s.tallies for s in self.repeats]
        return {name: np.sum([counts[name] for counts in each], axis=0) for name in each[0]}

    @cached_property
    def usable_repeats(self) -> np.ndarray:
        return np.array([s.count >= self.study.piv.minimum_count for s in self.repeats])

    @property
    def valid(self) -> np.ndarray:
        return np.asarray(self.usable_repeats.any(axis=0))

    @cached_property
    def gradients(self) -> Gradients:
        return gradient_operators(self.layout.points, self.valid)

    def fields(self, nodes: np.ndarray) -> dict[str, Uncertain]:
        """Means and stresses at some nodes, by their names in the ship's axes."""
        plane, setup, scale = self.layout.plane, self.layout.setup, self.layout.scale
        speed = plane.carriage_speed or self.study.piv.carriage_speed
        delay = self.biases.relative("pulse_delay", plane, scale.pulse_delay)
        carriage = speed * self.biases.relative("carriage_speed", plane, speed)
        gain = propagate(scaled_velocity, scale.speed, *self._lengths, delay, carriage)
        pixel = scale.pixel_speed and scale.pixel_speed / scale.speed
        tau, epsilon = setup.bias_gradient or 0.0, (setup.random_error or 0.0) * (pixel or 0.0)
        scaled = {}
        for name, x in self._measured(nodes).items():
            if name in MEANS:
                per_unit = {"pixels": pixel, "speed": 1 / scale.speed, "ratio": x.value}
                scaled[name] = (x + self.biases.error("displacement", plane, per_unit, MEANS.index(name))) * gain
                continue
            if tau or epsilon:
                is_normal = name[0] == name[1]
                limit = normal_stress_bias(x.value, tau, epsilon) if is_normal else shear_stress_bias(x.value, tau, tau)
                x = x + self.biases.stress_error(plane, limit)
            scaled[name] = x * gain**2
        return in_other_axes(scaled, self.layout.axes)

    def misplacement(self, positions: np.ndarray) -> list[Uncertain]:
        """How far the vectors said to be at these ship positions lie from them. A wrong scale stretches the grid."""
        stretch = self._lengths[0] / self._lengths[1] - 1
        return [
            self.biases.error(axis, self.layout.plane, {"length": 1.0, "ratio": along}) + stretch * (along - origin)
            for axis, along, origin in zip("xyz", positions, self.layout.origin, strict=True)
        ]

    @cached_property
    def _lengths(self) -> tuple[Uncertain, Uncertain]:
        plane, setup = self.layout.plane, self.layout.setup
        return (
            self.biases.relative("object_length", plane, setup.object_length),
            self.biases.relative("image_length", plane, setup.image_length),
        )

    def _measured(self, nodes: np.ndarray) -> dict[str, Uncertain]:
        """In the file's units and axes, with precision from the repeats if there are any, else from sampling."""
        blank = np.where(self.usable_repeats[:, nodes], 0.0, np.nan)
        if len(self.repeats) == 1:
            return {name: x + blank[0] for name, x in self.repeats[0].uncertain(nodes, self.identity).items()}
        names = list(self.repeats[0].values)
        values = [Uncertain.exact(([s.values[name][nodes] for s in self.repeats] + blank).ravel()) for name in names]
        run, point = np.divmod(np.arange(blank.size), len(nodes))
        options = self.study.uncertainty
        averaged = average_repeats(
            values, point, run, of=options.precision_of, pool=options.pool, identity=self.identity
        )
        return dict(zip(names, averaged.means, strict=True))
