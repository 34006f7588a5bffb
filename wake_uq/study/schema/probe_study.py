"""The study file of a probe survey."""

from __future__ import annotations

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wake_uq.errors import InputError
from wake_uq.formats.toml import Section, Speed
from wake_uq.instruments.instrument import Instrument
from wake_uq.study.schema.acquisition import Acquisition, Mount
from wake_uq.study.schema.audit import Day
from wake_uq.study.schema.bias import ProbeBias
from wake_uq.study.schema.common import (
    ColumnNames,
    DriverKeys,
    Fluid,
    HarmonicOrder,
    Name,
    Names,
    Size,
    StudyBase,
    TableOptions,
    require_distinct,
)
from wake_uq.study.schema.manometer import Manometer
from wake_uq.study.schema.probe import Probe


class Survey(TableOptions):
    runs: str
    traverse: Literal["rake", "fixed"] | None = None
    shear: Literal["none", "correct", "bias"] = "none"
    probe_axis: Literal["shaft", "ship"] = "shaft"
    carriage_speed: Annotated[Speed, Field(gt=0)] | None = None
    position_tolerance: Size | None = None
    harmonics: HarmonicOrder | None = None


class Conventions(Section):
    """How the runs table counts positions. Results always use the defaults."""

    theta_zero: Literal["top", "port", "bottom", "starboard"] = "top"
    theta_direction: Literal["anticlockwise", "clockwise"] = "anticlockwise"
    y_positive: Literal["starboard", "port"] = "starboard"
    z_positive: Literal["up", "down"] = "up"


class Transducer(TableOptions):
    """A table of volts against pressure, for the channels that were recorded in volts."""

    name: Name
    calibration: str
    calibrated: Day | None = None
    degree: Annotated[int, Field(ge=1, le=5)] = 1
    probes: Names | None = None
    channels: ColumnNames | None = None

    def serves(self, probe: str, channel: str) -> bool:
        return probe in (self.probes or [probe]) and channel in (self.channels or [channel])


class ProbeStudy(StudyBase):
    fluid: Fluid
    survey: Survey
    conventions: Conventions = Conventions()
    probe: Annotated[list[Probe], Field(min_length=1)]
    transducer: list[Transducer] = Field(default_factory=list)
    manometer: list[Manometer] = Field(default_factory=list)
    bias: list[ProbeBias] = Field(default_factory=list)
    acquisition: Acquisition | None = None
    driver: DriverKeys = Field(default_factory=dict)

    @property
    def other_instrument(self) -> Instrument | None:
        return self.probe[0].other_instrument

    @property
    def mounts(self) -> dict[str, Mount]:
        """Where each probe sits, from [acquisition.mounts] and from its own `radius`."""
        given = self.acquisition.mounts if self.acquisition else {}
        mounts = {}
        for probe in self.probe:
            mount = given.get(probe.name, Mount())
            if probe.radius and mount.radius and not math.isclose(probe.radius, mount.radius):
                raise InputError(
                    f'[[probe]] "{probe.name}": its radius differs from that in [acquisition.mounts]. Remove one.'
                )
            mounts[probe.name] = mount.model_copy(update={"radius": probe.radius or mount.radius})
        return mounts

    def manometer_of(self, probe: str, column: str) -> Manometer | None:
        channel = column.removesuffix("_zero").removesuffix("_drift")
        serving = [manometer for manometer in self.manometer if manometer.serves(probe, channel)]
        if len(serving) > 1:
            raise InputError(
                f'both "{serving[0].name}" and "{serving[1].name}" serve {channel} of probe "{probe}". '
                "Narrow them down with the keys probes and channels."
            )
        return serving[0] if serving else None

    @model_validator(mode="after")
    def _has_one_instrument(self) -> Self:
        if len(kinds := dict.fromkeys(probe.instrument for probe in self.probe)) > 1:
            raise ValueError(
                f"the probes are different instruments ({', '.join(kinds)}). Give each [[probe]] the same "
                "instrument, or write a study for each and compare the results."
            )
        if self.other_instrument and self.survey.shear != "none":
            raise ValueError('only a five-hole probe has a shear treatment. Set shear = "none".')
        for bias in self.bias:
            if self.other_instrument and self.other_instrument.on_rings and bias.on in ("theta", "y", "z"):
                raise ValueError(f'"{bias.name}" is on {bias.on}, but a ring has only a radius. Remove it.')
        return self

    @model_validator(mode="after")
    def _names_fit_together(self) -> Self:
        require_distinct([manometer.name for manometer in self.manometer], "[[manometer]]")
        # Sources that come unasked join the declared ones, so that whatever lists sources lists these too.
        implied = [*(m.sources(self.fluid) for m in self.manometer), *(probe.theory_sources() for probe in self.probe)]
        self.bias.extend(source for sources in implied for source in sources if source not in self.bias)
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
