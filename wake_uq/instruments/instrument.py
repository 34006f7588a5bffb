"""What an instrument must say about itself. Propagation, flags and reports follow from that."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, ClassVar, Protocol

import numpy as np

from wake_uq.errors import InputError
from wake_uq.uncertainty.autodiff import Array

AXES = ("axial", "starboard", "top")
Reading = Mapping[str, Array]
Curves = Mapping[str, Callable[..., Array]]
DEFINED: dict[str, type[Instrument]] = {}


class Fit(Protocol):
    def __call__(
        self, name: str, y: Array, *arguments: Array, degrees: tuple[int, int] = (1, 3), where: Any = None
    ) -> Callable[..., Array]:
        """Fit the curve `name` to the calibration's rows, or to those `where` is true, and return it."""


class Instrument(ABC):
    """A data-reduction equation with its calibration, in SI units. A subclass with a `name` can be used at once."""

    name: ClassVar[str]
    # Column names with what they measure. The first set that a table holds in full is used.
    channels: ClassVar[Sequence[Mapping[str, str]]]
    measures: ClassVar[tuple[str, ...]] = ("axial",)
    # Whether a reading is the mean round a ring, and not the flow at a point.
    on_rings: ClassVar[bool] = False
    # Results of `reduce` that are reported without an uncertainty.
    checks: ClassVar[tuple[str, ...]] = ()
    # Sentences for the report: how it works, and what it cannot know.
    method: ClassVar[str] = ""
    unassessed: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            DEFINED[cls.name] = cls

    @abstractmethod
    def calibrate(self, run: Reading, fit: Fit) -> None:
        """Fit the curves. `run` holds the channels, `density`, and the true `speed`, `pitch` and `yaw`."""

    @abstractmethod
    def reduce(self, reading: Reading, curves: Curves) -> Reading:
        """The components that it `measures`, in m/s, from the channels and `density`. Further results may follow."""

    def theory(self) -> Curves | None:
        """Curves that stand in for a calibration, if there are any."""
        return None

    def faults(self, reading: Reading, result: Reading) -> Mapping[str, Array]:
        """Reasons to distrust a reading, each with where it holds."""
        return {}

    def channels_among(self, present: Callable[[str], bool], found: Collection[str]) -> Mapping[str, str]:
        for channels in self.channels:
            if all(map(present, channels)):
                return channels
        wanted = "; or ".join(", ".join(channels) for channels in self.channels)
        raise InputError(f'the instrument "{self.name}" needs the columns {wanted}. There are: {", ".join(found)}.')


class SpeedMeter(Instrument):
    """An instrument whose one `signal` rises with the axial speed."""

    @abstractmethod
    def signal(self, reading: Reading) -> Array:
        """Nearly proportional to speed, so that a curve of low degree will do."""

    def calibrate(self, run: Reading, fit: Fit) -> None:
        fit("speed", run["speed"], self.signal(run))

    def reduce(self, reading: Reading, curves: Curves) -> Reading:
        return {"axial": curves["speed"](self.signal(reading))}


def bernoulli_speed(head: Array, density: Array) -> Array:
    """The speed whose dynamic pressure is `head`."""
    return np.sqrt(2 * head / density)
