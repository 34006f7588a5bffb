"""The [[probe]] section: an instrument and its calibration."""

from __future__ import annotations

import math
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from wake_uq.errors import InputError
from wake_uq.formats.toml import Angle, Length, Section
from wake_uq.formats.toml_choices import as_choice
from wake_uq.formats.wording import did_you_mean
from wake_uq.instruments.catalogue import FIVE_HOLE, instrument_named
from wake_uq.instruments.instrument import DEFINED, Instrument
from wake_uq.study.schema.bias import ProbeBias
from wake_uq.study.schema.common import (
    Fluid,
    Name,
    Size,
    TableOptions,
)

Sign = Literal[1, -1]
Curves = Annotated[list[Annotated[list[float], Field(min_length=1)]], Field(min_length=4, max_length=4)]


class Quartics(Section):
    """A Kh-Kv calibration given as polynomials: four curves for each plane."""

    vertical: Curves
    horizontal: Curves
    limit: Annotated[Angle, Field(gt=0)] = math.radians(30)
    g_scale: Annotated[float, Field(gt=0)] = 1.0


class TheoryLimits(Section):
    """How far an uncalibrated sphere may be from theory.

    Janes's sphere met static pressure at 47.3° and not 41.8°, which is 10 % in speed. A Rake 4 tube's zero was 7° off.
    """

    speed: str = "10 %"
    angle: str = "7 deg"


_FIVE_HOLE_KEYS = {"quartics", "method", "curves", "constants", "tolerance", "hole_offset", "hole_offset_limit"}
_HoleAngle = Annotated[Angle, Field(ge=math.radians(10), le=math.radians(55))]


class Probe(TableOptions):
    name: Name
    instrument: str = FIVE_HOLE
    calibration: str = ""
    uncalibrated: bool = False
    theory_limits: TheoryLimits = TheoryLimits()
    hole_angle: _HoleAngle | None = None
    zero_pressure_angle: _HoleAngle | None = None
    quartics: Quartics | None = None
    method: Literal["kh-kv", "omni", "modified-omni"] | None = None
    order: Literal["pitch-yaw", "yaw-pitch"] = "pitch-yaw"
    pitch_sign: Sign = 1
    yaw_sign: Sign = 1
    curves: Literal["spline", "quartic"] = "spline"
    constants: tuple[float, float, float] | None = None
    tolerance: Annotated[float, Field(ge=1e-13, le=0.01)] = 1e-6
    calibration_fluid: Fluid | None = None
    radius: Size | None = None
    roll: Angle = 0.0
    diameter: Size | None = None
    hole_diameter: Size | None = None
    hole_offset: Size | None = None
    hole_offset_limit: Annotated[Length, Field(ge=0)] | None = None

    @field_validator("instrument")
    @classmethod
    def _in_any_spelling(cls, name: str) -> str:
        try:
            if name != FIVE_HOLE:
                instrument_named(name, {})
        except InputError as error:
            known = [FIVE_HOLE, *DEFINED]
            if (name := as_choice(name, known)) not in known:
                raise ValueError(f"{error}{did_you_mean(name, known)}") from None
        return name

    @property
    def relative_offset_limit(self) -> float:
        if self.hole_offset is None or self.hole_offset_limit is None:
            return 0.1
        return self.hole_offset_limit / self.hole_offset

    @property
    def other_instrument(self) -> Instrument | None:
        """None for a five-hole probe."""
        if self.instrument == FIVE_HOLE:
            return None
        settings = self.model_dump(include={"hole_angle", "zero_pressure_angle"}, exclude_none=True)
        return instrument_named(self.instrument, settings)

    def theory_sources(self) -> list[ProbeBias]:
        if not self.uncalibrated or self.instrument not in (FIVE_HOLE, "thirteen-hole"):
            return []
        limits = {"velocity": self.theory_limits.speed} | dict.fromkeys(("pitch", "yaw"), self.theory_limits.angle)
        return [
            ProbeBias.model_validate(
                {"name": f"sphere theory: {on} of probe {self.name}", "on": on, "limit": limit, "probes": self.name}
            )
            for on, limit in limits.items()
        ]

    @model_validator(mode="after")
    def _has_one_calibration(self) -> Self:
        if other := self.other_instrument:
            for key in sorted(self.model_fields_set & _FIVE_HOLE_KEYS):
                raise ValueError(f'{key} belongs to a five-hole probe, not to "{self.instrument}". Remove it.')
            if self.uncalibrated and other.theory() is None:
                raise ValueError(f'"{self.instrument}" has no theory to go by. Give its calibration.')
        elif self.uncalibrated and self.hole_angle is None:
            raise ValueError('sphere theory needs the side holes\' angle. Add a line like hole_angle = "20 deg".')
        if bool(self.calibration) + bool(self.quartics) + self.uncalibrated != 1:
            raise ValueError(
                'give one of: a file, like calibration = "calibration.csv"; [probe.quartics]; or uncalibrated = true.'
            )
        if self.quartics and self.method not in (None, "kh-kv"):
            raise ValueError('quartics belong to method = "kh-kv". Change the method or give a table.')
        return self
