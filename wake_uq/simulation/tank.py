"""A virtual towing tank, which records what real instruments would."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wake_uq.fluid import water_density
from wake_uq.simulation.errors import DrawnBiases, Noise, PlantedBias, autocorrelated, generator_for
from wake_uq.simulation.sphere_probe import HOLE_NAMES, SphereProbe
from wake_uq.simulation.wake import Flow


@dataclass(frozen=True)
class VirtualTank:
    """`speed` and `temperature` are what the instruments show; the biases set the truth apart from them.

    `scatter` scales the run-to-run noise over the plane, as a function of y and z.
    """

    flow: Flow
    probes: Mapping[str, SphereProbe]
    speed: float = 1.5
    temperature: float = 15.0
    salinity: float = 0.0
    biases: Sequence[PlantedBias] = ()
    noise: Noise = field(default_factory=Noise)
    scatter: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None
    seed: int = 0

    def calibrate(self, probe: str, pitch: np.ndarray, yaw: np.ndarray) -> dict[str, np.ndarray]:
        """Carriage speed and pressures in still water, a run for each pair of angles (pitch-yaw order)."""
        drawn = DrawnBiases(self.biases, self.seed, "calibration", probe, np.arange(len(pitch)))
        generator = generator_for(self.seed, "calibration", probe)
        shown = self.speed * (1 + self.noise.speed * generator.standard_normal(len(pitch)))
        return self._in_still_water(probe, pitch, yaw, shown, drawn, generator)

    def calibration_run(self, probe: str, run: int, pitch: float, yaw: float, samples: int) -> dict[str, np.ndarray]:
        """The samples of one run in still water, numbered from 0."""
        drawn = DrawnBiases(self.biases, self.seed, "calibration", probe, np.full(samples, run))
        shown = self.speed * (1 + self.noise.speed * generator_for(self.seed, "calibration", run).standard_normal())
        generator = generator_for(self.seed, "calibration", probe, run)
        steady = np.ones(samples)
        return self._in_still_water(probe, pitch * steady, yaw * steady, shown * steady, drawn, generator)

    def at_rest(self, probe: str, run: int, samples: int) -> dict[str, np.ndarray]:
        """The samples of a zero reading. The declared biases are what subtracting it leaves, so it has none."""
        unbiased = DrawnBiases((), self.seed, "survey", probe, np.array(run))
        generator = generator_for(self.seed, "rest", probe, run)
        return self._recorded(np.zeros(samples), np.zeros((len(HOLE_NAMES), samples)), unbiased, generator)

    def measure(
        self,
        probe: str,
        run: np.ndarray,
        y: np.ndarray,
        z: np.ndarray,
        *,
        on_rake: bool,
        roll: float = 0.0,
        samples: int | None = None,
        rate: float = 100.0,
    ) -> dict[str, np.ndarray]:
        """Carriage speed and pressures for runs numbered from 0: means, or (readings, samples) at `rate` Hz."""
        run, y, z = (np.asarray(x)[:, None] for x in (run, y, z))
        drawn = DrawnBiases(self.biases, self.seed, "survey", probe, run)
        generator = generator_for(self.seed, "survey", probe, run.tolist(), y.tolist(), z.tolist())
        of_runs = generator_for(self.seed, "runs").standard_normal((int(run.max()) + 1, 4))[run[:, 0]].T[..., None]
        shown = self.speed * (1 + self.noise.speed * of_runs[3])
        own = self.noise.reading * generator.standard_normal((3, len(run), 1))
        disturbance = self.noise.current * of_runs[:3] + own * (self.scatter(y, z) if self.scatter else 1.0)
        if samples:
            series = autocorrelated(generator, (3, len(run), samples), 1 / rate, self.noise.time_scale)
            disturbance = disturbance + self.noise.turbulence * series

        radius, theta = np.hypot(y, z), np.arctan2(-y, z) + drawn.error("theta")
        radius = radius + drawn.error("radius", radius)
        y, z = -radius * np.sin(theta) + drawn.error("y", y), radius * np.cos(theta) + drawn.error("z", z)
        turn = roll + (theta if on_rake else 0.0)
        cos, sin = np.cos(turn), np.sin(turn)
        true_speed = shown - drawn.error("carriage_speed", shown)

        def flow_at(starboard: float, top: float) -> np.ndarray:
            u, v, w = self.flow(y + starboard * cos - top * sin, z + starboard * sin + top * cos) + disturbance
            return true_speed * _seen_by_misaligned(np.array([u, v * cos + w * sin, w * cos - v * sin]), drawn)

        pressures = self.probes[probe].pressures(flow_at, self._density(drawn))
        recorded = self._recorded(np.broadcast_to(shown, pressures.shape[1:]), pressures, drawn, generator)
        return recorded if samples else {name: values[:, 0] for name, values in recorded.items()}

    def _in_still_water(
        self,
        probe: str,
        pitch: np.ndarray,
        yaw: np.ndarray,
        shown: np.ndarray,
        drawn: DrawnBiases,
        generator: np.random.Generator,
    ) -> dict[str, np.ndarray]:
        along = np.array([np.cos(pitch) * np.cos(yaw), np.cos(pitch) * np.sin(yaw), np.sin(pitch)])
        velocity = _seen_by_misaligned(along, drawn) * (shown - drawn.error("carriage_speed", shown))
        pressures = self.probes[probe].pressures(lambda *_: velocity, self._density(drawn))
        return self._recorded(shown, pressures, drawn, generator)

    def _density(self, drawn: DrawnBiases) -> Any:
        density = water_density(self.temperature - drawn.error("temperature"), self.salinity)
        return density - drawn.error("density", density)

    def _recorded(
        self, speed: np.ndarray, pressures: np.ndarray, drawn: DrawnBiases, generator: np.random.Generator
    ) -> dict[str, np.ndarray]:
        recorded = {"carriage_speed": speed}
        for hole, true in zip(HOLE_NAMES, pressures, strict=True):
            hiss = self.noise.pressure * generator.standard_normal(true.shape)
            recorded[f"p_{hole}"] = true + drawn.error("pressure", true, f"p_{hole}") + hiss
        return recorded


def _seen_by_misaligned(velocity: np.ndarray, drawn: DrawnBiases) -> np.ndarray:
    """As complex numbers, a turn in a plane is a product."""
    vertical = (velocity[0] + 1j * velocity[2]) * np.exp(1j * drawn.error("pitch"))
    horizontal = (vertical.real + 1j * velocity[1]) * np.exp(1j * drawn.error("yaw"))
    return np.array([horizontal.real, horizontal.imag, vertical.imag])
