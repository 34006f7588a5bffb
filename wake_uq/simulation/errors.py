"""The errors of a simulated campaign. Everything follows from the seed, in whatever order it is asked for."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class PlantedBias:
    """A bias with a standard deviation in SI, or as a fraction of the true value if `relative`."""

    name: str
    on: str
    standard: float
    relative: bool = False
    shared_by: str = "survey"
    during: str = "survey"
    distribution: str = "normal"
    probes: Sequence[str] | None = None
    channels: Sequence[str] | None = None


@dataclass(frozen=True)
class Noise:
    """Standard deviations. Velocities are over carriage speed.

    `current` is left in the tank by the run before and is the same for all probes; `reading` is each
    probe's own departure in a run. `turbulence` fluctuates within a run over `time_scale` seconds.
    """

    current: float = 0.002
    reading: float = 0.002
    turbulence: float = 0.02
    time_scale: float = 0.05
    pressure: float = 0.3
    speed: float = 0.0004

    @classmethod
    def none(cls) -> Noise:
        return cls(0.0, 0.0, 0.0, 0.05, 0.0, 0.0)


def generator_for(seed: int, *keys: object) -> np.random.Generator:
    return np.random.default_rng([seed, *(zlib.crc32(str(key).encode()) for key in keys)])


def unit_draws(generator: np.random.Generator, distribution: str, count: int) -> np.ndarray:
    if distribution == "normal":
        return generator.standard_normal(count)
    if distribution == "triangular":
        return generator.triangular(-np.sqrt(6), 0, np.sqrt(6), count)
    uniform = generator.uniform(-1, 1, count)
    return np.sqrt(3) * uniform if distribution == "rectangular" else np.sqrt(2) * np.sin(np.pi * uniform)


def autocorrelated(
    generator: np.random.Generator, shape: tuple[int, ...], step: float, time_scale: float
) -> np.ndarray:
    """Unit-variance noise along the last axis, with ρ(lag) = exp(-lag / time_scale)."""
    from scipy.signal import lfilter

    memory = np.exp(-step / time_scale)
    shocks = generator.standard_normal(shape)
    shocks[..., 1:] *= np.sqrt(1 - memory**2)
    return lfilter([1.0], [1.0, -memory], shocks, axis=-1)


@dataclass(frozen=True)
class DrawnBiases:
    """The values that the biases took in one campaign, as one probe meets them in some of its runs."""

    biases: Sequence[PlantedBias]
    seed: int
    during: str
    probe: str
    run: np.ndarray

    def error(self, on: str, true: Any = 0.0, channel: str = "") -> Any:
        """What the instrument adds to the true value, or how far the rig is from where it should be."""
        total: Any = 0.0
        for bias in self.biases:
            if (
                bias.on == on
                and bias.during in (self.during, "both")
                and self.probe in (bias.probes or [self.probe])
                and channel in (bias.channels or [channel])
            ):
                total = total + bias.standard * (true if bias.relative else 1.0) * self._value(bias, channel)
        return total

    def _value(self, bias: PlantedBias, channel: str) -> np.ndarray:
        owner = {"survey": (), "probe": (self.probe,), "run": ()}.get(bias.shared_by, (self.probe, channel))
        index = self.run if bias.shared_by in ("run", "reading") else np.zeros_like(self.run)
        generator = generator_for(self.seed, "bias", bias.name, *owner)
        return unit_draws(generator, bias.distribution, int(index.max()) + 1)[index]
