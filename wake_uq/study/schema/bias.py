"""A declared bias source and its limit."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from wake_uq.errors import InputError
from wake_uq.formats.toml import Section, of_sane_size
from wake_uq.formats.units import parse_quantity
from wake_uq.study.schema.common import ColumnNames, Name, Names
from wake_uq.uncertainty.source import LIMIT_OVER_STANDARD, Shape, Source

_PER_CENT = re.compile(r"(?P<number>[^%]+%)\s*(?:of\s+)?(?:the\s+)?(?P<base>.*)", re.IGNORECASE)
_OF_READING = ("", "reading", "rdg", "value")
_OF_FULL_SCALE = ("full scale", "full-scale", "full_scale", "fs", "f.s.", "fso", "span")


@dataclass(frozen=True)
class Limit:
    """A standard uncertainty: a fraction of the reading if `kind` is "ratio", else an amount in SI."""

    standard: float
    kind: str


class BiasBase(Section):
    """What the bias sources of all studies have in common. `KINDS` says what each `on` measures."""

    KINDS: ClassVar[dict[str, tuple[str, ...]]] = {}

    name: Name
    on: str
    limit: str
    full_scale: str | None = None
    distribution: Shape = "normal"
    dof: Annotated[float, Field(gt=0, allow_inf_nan=True)] = math.inf

    @model_validator(mode="after")
    def _limit_can_be_read(self) -> Self:
        if of_sane_size(self.amount.standard) < 0:
            raise ValueError(f'the limit "{self.limit}" is negative. Give its size alone.')
        return self

    @cached_property
    def amount(self) -> Limit:
        text = self.limit.strip().removeprefix("±").removeprefix("+/-").removeprefix("+-")
        divisor = LIMIT_OVER_STANDARD[self.distribution]
        match = _PER_CENT.fullmatch(text)
        if not match:
            size, kind = self._absolute(text)
            return Limit(size / divisor, kind)
        fraction, base = parse_quantity(match["number"], "ratio") / divisor, match["base"].strip()
        if base.lower() in _OF_READING:
            if self.full_scale:
                raise ValueError(
                    f'"{self.limit}" is a per cent of the reading, yet full_scale is given. '
                    f'Write "{match["number"].strip()} of full scale", or remove full_scale.'
                )
            if self.on == "temperature":
                raise ValueError('a per cent of a temperature is ambiguous. Give the limit like "0.2 K".')
            return Limit(fraction, "ratio")
        if base.lower() in _OF_FULL_SCALE:
            if not self.full_scale:
                raise ValueError(f'"{self.limit}" needs the range. Add a line like full_scale = "2500 Pa".')
            base = self.full_scale
        size, kind = self._absolute(base)
        return Limit(fraction * size, kind)

    def source(self, size: int, identity: str) -> Source:
        return Source(self.name, size, distribution=self.distribution, dof=self.dof, identity=identity)

    def _absolute(self, text: str) -> tuple[float, str]:
        failures = []
        for kind in self.KINDS[self.on]:
            try:
                return parse_quantity(text, kind, difference=True), kind
            except InputError as error:
                failures.append(error)
        raise ValueError(f"the limit on {self.on}: {failures[0]}")


Sharing = Literal["survey", "probe", "channel", "run", "reading"]
ON_CHANNELS = ("pressure", "signal")
POSITIONS = ("radius", "theta", "y", "z")
_USUAL_SHARING: dict[str, Sharing] = {
    "pressure": "channel",
    "signal": "channel",
    "velocity": "probe",
    "radius": "probe",
    "pitch": "probe",
    "yaw": "probe",
}


class ProbeBias(BiasBase):
    KINDS: ClassVar[dict[str, tuple[str, ...]]] = {
        "pressure": ("pressure", "voltage"),
        "signal": ("frequency", "angle", "time", "force"),
        "velocity": ("speed",),
        "carriage_speed": ("speed",),
        "temperature": ("temperature",),
        "density": ("density",),
        "radius": ("length",),
        "theta": ("angle",),
        "y": ("length",),
        "z": ("length",),
        "pitch": ("angle",),
        "yaw": ("angle",),
    }

    on: Literal[
        "pressure",
        "signal",
        "velocity",
        "carriage_speed",
        "temperature",
        "density",
        "radius",
        "theta",
        "y",
        "z",
        "pitch",
        "yaw",
    ]
    shared_by: Sharing | None = None
    during: Literal["survey", "calibration", "both"] = "survey"
    probes: Names | None = None
    channels: ColumnNames | None = None

    @property
    def sharing(self) -> Sharing:
        return self.shared_by or _USUAL_SHARING.get(self.on, "survey")

    def acts(self, on: str, during: str, probe: str, channel: str | None = None) -> bool:
        return (
            self.on == on
            and self.during in (during, "both")
            and (self.probes is None or probe in self.probes)
            and (self.channels is None or channel in self.channels)
        )

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        if self.on not in ON_CHANNELS and (self.shared_by == "channel" or self.channels):
            raise ValueError(f'{self.on} has no channels. Use shared_by = "probe" or "survey".')
        if self.on in (*POSITIONS, "velocity") and self.during != "survey":
            raise ValueError(f'{self.on} plays no part in a calibration. Remove during = "{self.during}".')
        if self.on in ("theta", "pitch", "yaw") and self.amount.kind == "ratio":
            raise ValueError('an alignment is no per cent of a reading. Give the limit like "0.2 deg".')
        if self.during == "both" and self.sharing in ("run", "reading"):
            raise ValueError(
                f"calibration and survey have no {self.sharing} in common, so this error cannot be the same in "
                'both. Declare two sources, one with during = "calibration".'
            )
        return self
