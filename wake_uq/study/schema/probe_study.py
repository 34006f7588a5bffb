"""The study file of a probe survey."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from wake_uq.formats.toml import Angle, Length, Section, Speed
from wake_uq.study.schema.acquisition import Acquisition
from wake_uq.study.schema.bias import ProbeBias
from wake_uq.study.schema.common import Fluid, Name, Names, Size, StudyBase, TableOptions, require_distinct

Sign = Literal[1, -1]


class Survey(TableOptions):
    runs: str
    traverse: Literal["rake", "fixed"] | None = None
    shear: Literal["none", "correct", "bias"] = "none"
    probe_axis: Literal["shaft", "ship"] = "shaft"
    carriage_speed: Annotated[Speed, Field(gt=0)] | None = None
    position_tolerance: Size | None = None
    harmonics: Annotated[int, Field(ge=0)] | None = None


class Conventions(Section):
    """How the runs table counts positions. Results always use the defaults."""

    theta_zero: Literal["top", "port", "bottom", "starboard"] = "top"
    theta_direction: Literal["anticlockwise", "clockwise"] = "anticlockwise"
    y_positive: Literal["starboard", "port"] = "starboard"
    z_positive: Literal["up", "down"] = "up"


Curves = Annotated[list[Annotated[list[float], Field(min_length=1)]], Field(min_length=4, max_length=4)]


class Quartics(Section):
    """A Kh-Kv calibration given as polynomials: four curves for each plane."""

    vertical: Curves
    horizontal: Curves
    limit: Annotated[Angle, Field(gt=0)] = math.radians(30)
    g_scale: Annotated[float, Field(gt=0)] = 1.0


class Probe(TableOptions):
    name: Name
    calibration: str = ""
    quartics: Quartics | None = None
    method: Literal["kh-kv", "omni", "modified-omni"] | None = None
    order: Literal["pitch-yaw", "yaw-pitch"] = "pitch-yaw"
    pitch_sign: Sign = 1
    yaw_sign: Sign = 1
    curves: Literal["spline", "quartic"] = "spline"
    constants: tuple[float, float, float] | None = None
    tolerance: Annotated[float, Field(ge=1e-13, le=0.01)] = 1e-6
    calibration_fluid: Fluid | None = None
    roll: Angle = 0.0
    diameter: Size | None = None
    hole_diameter: Size | None = None
    hole_offset: Size | None = None
    hole_offset_limit: Annotated[Length, Field(ge=0)] | None = None

    @property
    def relative_offset_limit(self) -> float:
        if self.hole_offset is None or self.hole_offset_limit is None:
            return 0.1
        return self.hole_offset_limit / self.hole_offset

    @model_validator(mode="after")
    def _has_one_calibration(self) -> Self:
        if bool(self.calibration) == bool(self.quartics):
            raise ValueError('give either a file, like calibration = "calibration.csv", or [probe.quartics].')
        if self.quartics and self.method not in (None, "kh-kv"):
            raise ValueError('quartics belong to method = "kh-kv". Change the method or give a table.')
        return self


class Transducer(TableOptions):
    """A table of volts against pressure, for the channels that were recorded in volts."""

    name: Name
    calibration: str
    degree: Annotated[int, Field(ge=1, le=5)] = 1
    probes: Names | None = None
    channels: Names | None = None

    def serves(self, probe: str, channel: str) -> bool:
        return probe in (self.probes or [probe]) and channel in (self.channels or [channel])


class ProbeStudy(StudyBase):
    fluid: Fluid
    survey: Survey
    conventions: Conventions = Conventions()
    probe: Annotated[list[Probe], Field(min_length=1)]
    transducer: list[Transducer] = Field(default_factory=list)
    bias: list[ProbeBias] = Field(default_factory=list)
    acquisition: Acquisition | None = None
    driver: dict[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _names_fit_together(self) -> Self:
        probes = [probe.name for probe in self.probe]
        require_distinct(probes, "[[probe]]")
        require_distinct([transducer.name for transducer in self.transducer], "[[transducer]]")
        require_distinct([bias.name for bias in self.bias], "[[bias]]")
        for probe in self.probe:
            if self.survey.shear != "none" and probe.hole_offset is None:
                raise ValueError(
                    f'shear = "{self.survey.shear}" needs the side holes\' distance from the axis of probe '
                    f'"{probe.name}". Add a line like hole_offset = "1.5 mm" to its [[probe]] section.'
                )
        users: list[ProbeBias | Transducer] = [*self.bias, *self.transducer]
        for user in users:
            for name in user.probes or []:
                if name not in probes:
                    raise ValueError(f'"{user.name}" names the probe "{name}". Choose from: {", ".join(probes)}.')
        return self
