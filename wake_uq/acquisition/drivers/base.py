"""What every driver offers, and what it is given."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any, ClassVar, Protocol, Self

from pydantic import Field, create_model

from wake_uq.acquisition.recording import Order, Recording, RunFailed, Setting
from wake_uq.errors import InputError
from wake_uq.formats.toml import Duration, Model, Section, validate

Wait = Annotated[Duration, Field(gt=0, le=86400)]
Command = Annotated[str, Field(pattern=r"^[\x00-\x7f]+$")]

_ANGLES = ("theta", "pitch", "yaw", "roll")
_LENGTHS = ("radius", "x", "y", "z")


class Operator(Protocol):
    """The person at the tank. To end the session, `ask` and `confirm` raise."""

    def tell(self, text: str) -> None: ...

    def ask(self, question: str) -> str: ...

    def confirm(self, text: str) -> None:
        """Return once the operator has done what `text` says."""


@dataclass(frozen=True)
class Surroundings:
    """`folder` holds the study and `place` names it. `known_files` gives the SHA-256 sums of the stored files."""

    folder: Path
    place: str
    operator: Operator
    known_files: Callable[[], set[str]]


class Driver(ABC):
    """Records runs, inside a `with` block. `Settings` is the model of its `[driver]` table, less `kind`.

    `position` and `record` raise RunFailed if the run can be made again, and InputError if a setting is wrong.
    """

    Settings: ClassVar[type[Section]] = Section

    def __init__(self, settings: Any, surroundings: Surroundings) -> None:
        self.settings = settings
        self.surroundings = surroundings

    def __enter__(self) -> Self:
        self.open()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def open(self) -> None:  # noqa: B027
        """Reach the instruments, so that a wrong setting shows before the first run."""

    def close(self) -> None:  # noqa: B027
        """Let the instruments go."""

    def position(self, order: Order) -> None:
        """Return once the probes are in place. The carriage is the operator's alone."""
        if order.setting:
            steps = (f"{name} to {value}" for name, value in setting_in_words(order.setting).items())
            self.surroundings.operator.confirm(f"Set {' and '.join(steps)}.")

    @abstractmethod
    def record(self, order: Order) -> Recording:
        """One whole run."""

    def ranges(self) -> dict[str, tuple[float, float]]:
        """The limits of the sensors in SI, by column, where the study states them."""
        channels = getattr(self.settings, "channels", None)
        return channels.ranges() if channels else {}

    def await_carriage(self, order: Order) -> None:
        state = f"runs at {order.speed:g} m/s" if order.speed and order.kind != "zero" else "is at rest in still water"
        self.surroundings.operator.confirm(f"Recording starts when you confirm that the carriage {state}.")


@contextmanager
def before_the_first_run(place: str) -> Iterator[None]:
    """A failure at the start points to the settings, so that trying again would not help."""
    try:
        yield
    except RunFailed as failure:
        raise InputError(f"{place}, [driver]: {failure}") from None


def in_workshop_units(name: str, value: float) -> tuple[float, str]:
    """A number of a setting in degrees or millimetres, as scales are marked, and its unit."""
    if name in _ANGLES:
        return math.degrees(value), "deg"
    return (value * 1000, "mm") if name in _LENGTHS else (value, "")


def setting_in_words(setting: Setting) -> dict[str, str]:
    """Such as {"theta": "30 deg"}."""
    words = {}
    for name, value in setting.items():
        if not isinstance(value, str):
            number, unit = in_workshop_units(name, value)
            value = f"{round(number, 6) + 0:g} {unit}".strip()
        words[name] = value
    return words


def checked_settings(keys: Mapping[str, Any], model: type[Model], place: str) -> Model:
    """A study's `[driver]` table, less `kind`. It is checked under its own name, so that messages say [driver]."""
    settings = {key: value for key, value in keys.items() if key != "kind"}
    study: Any = validate({"driver": settings}, create_model("Study", driver=(model, ...)), place)
    return study.driver


def import_extra(module: str, extra: str, place: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'{place}: this driver needs a package that is not installed. Run: pip install "wake-uq[{extra}]"'
        ) from None
