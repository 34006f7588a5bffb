"""The sections that only an audit reads: [test], [audit], and a facility's file of limits."""

from __future__ import annotations

import datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from wake_uq.formats.toml import Duration, Length, Pressure, Section


def _as_day(value: Any) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(str(value)).date()
    except ValueError:
        raise ValueError(f'"{value}" is not a date. Write year, month and day, like 2025-03-14.') from None


def _says_why(reason: str) -> str:
    if not reason.strip():
        raise ValueError("a waiver needs a reason. Say why, for the record.")
    return reason.strip()


Day = Annotated[datetime.date, BeforeValidator(_as_day)]
Label = Annotated[str, BeforeValidator(str), Field(min_length=1)]
Distance = Annotated[Length, Field(ge=0)]
Time = Annotated[Duration, Field(ge=0)]


class Circumstances(Section):
    """What the operator declares of the test. An audit takes it only where the data are silent."""

    date: Day | None = None
    transducers_calibrated: Day | None = None
    rake: Label | None = None
    calibration_rake: Label | None = None
    rake_length: Distance | None = None
    calibration_depth: Distance | None = None
    traverse_width: Distance | None = None
    traverse_height: Distance | None = None
    wall_clearance: Distance | None = None
    sampling_time: Time | None = None
    long_samples: list[Time] | None = None
    waiting_time: Time | None = None
    zero_drift: Pressure | None = None


class Policy(Section):
    """Tighter limits and the reasons for waivers, each by the name of its rule."""

    limits: dict[str, Label] = Field(default_factory=dict)
    waive: dict[str, Annotated[str, AfterValidator(_says_why)]] = Field(default_factory=dict)


class FacilityFile(Policy):
    format: Literal[1] = 1


class Audit(Policy):
    facility: Label | None = None
