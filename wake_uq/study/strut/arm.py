"""A strut arm as the user places it in a field."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.field.frames import SHIP
from wake_uq.field.points import ROUNDING
from wake_uq.instruments.strut import section_flow
from wake_uq.study.strut.flow import StrutField
from wake_uq.study.typed_numbers import plain_number, quantity

Figure = float | str


@dataclass(frozen=True)
class Arm:
    """The ends are (y, z) in the measured plane, whose top leans aft by `inclination`."""

    start: np.ndarray
    end: np.ndarray
    rake: float
    inclination: float

    @property
    def heading(self) -> float:
        """Seen along the ship's x axis, which shortens the z of an inclined plane."""
        dy, dz = self.end - self.start
        return float(np.arctan2(0.0 - dy, dz * np.cos(self.inclination)))

    @property
    def rake_of_plane(self) -> float:
        """The rake of an arm that lies in the measured plane."""
        step = self.end - self.start
        return float(np.arcsin(step[1] * np.sin(self.inclination) / np.hypot(*step)))

    @property
    def leaves_plane(self) -> bool:
        return bool(abs(self.rake - self.rake_of_plane) > np.radians(0.01))

    @property
    def components(self) -> list[str]:
        """The velocities that the twist depends on: an upright arm without rake needs no w."""
        u, v, w = np.eye(3)
        weights = np.hypot(*section_flow(u, v, w, self.heading, self.rake))
        return [name for name, weight in zip(SHIP, weights, strict=True) if weight > ROUNDING]

    def places(self, fractions: np.ndarray) -> np.ndarray:
        return self.start + np.outer(fractions, self.end - self.start)


def placed_arm(start: Sequence[Figure], end: Sequence[Figure], rake: Figure, field: StrutField) -> Arm:
    ends = _place(start, "--from", field), _place(end, "--to", field)
    arm = Arm(*ends, acute_angle(rake, "--rake"), field.inclination)
    if np.hypot(*(arm.end - arm.start)) < ROUNDING:
        raise InputError("--from and --to are the same point. Give the two ends of the arm.")
    return arm


def acute_angle(figure: Figure, option: str) -> float:
    """A plain number is in degrees."""
    number = plain_number(str(figure))
    angle = quantity(str(figure), "angle", option) if number is None else float(np.radians(number))
    if abs(angle) >= np.pi / 2:
        raise InputError(f"{option}: {figure} is a right angle or more. Give an angle between -90° and 90°.")
    return angle


def _place(figures: Sequence[Figure], option: str, field: StrutField) -> np.ndarray:
    if isinstance(figures, str) or len(figures) != 2:
        raise InputError(f'{option}: give y and z, like "0 mm" and "30 mm".')
    place = np.array([_length(str(figure), option, field) for figure in figures])
    if np.abs(place).max() > limits.MAGNITUDE:
        raise InputError(f"{option}: the position is far too large. Give a point inside the field.")
    return place


def _length(figure: str, option: str, field: StrutField) -> float:
    if (number := plain_number(figure)) is not None:
        return number
    length = quantity(figure, "length", option)
    if field.unit != "m":
        raise InputError(
            f'{option}: "{figure}" has a unit of length, but the positions of {field.path} have none. '
            "Give plain numbers, counted as those are."
        )
    return length
