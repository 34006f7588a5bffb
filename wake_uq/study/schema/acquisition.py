"""The [acquisition] section: which runs to make."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from wake_uq import limits
from wake_uq.acquisition.checks import Tolerances
from wake_uq.formats.toml import Angle, Duration, Length, Section, Speed
from wake_uq.formats.units import parse_quantity
from wake_uq.study.schema.common import Name, Size


def _steps(kind: str) -> BeforeValidator:
    """Lets a list be written as one value, or as { from = ..., to = ..., step = ... } with both ends included."""

    def listed(given: Any) -> Any:
        if not isinstance(given, dict):
            return [parse_quantity(str(value), kind) for value in (given if isinstance(given, list) else [given])]
        if set(given) != {"from", "to", "step"}:
            raise ValueError('give a list, or a range with the three keys "from", "to" and "step".')
        first, last, step = (parse_quantity(str(given[key]), kind) for key in ("from", "to", "step"))
        if not step or abs((last - first) / step) > limits.PLAN_SETTINGS:
            raise ValueError(f'the step "{given["step"]}" is too small for this range. Check it and its unit.')
        step = math.copysign(step, last - first)
        return [first + number * step for number in range(math.floor((last - first) / step + 1e-9) + 1)]

    return BeforeValidator(listed)


Angles = Annotated[list[float], _steps("angle"), Field(min_length=1)]
Lengths = Annotated[list[float], _steps("length"), Field(min_length=1)]
SamplingTime = Annotated[Duration, Field(gt=0, le=limits.SAMPLING_SECONDS)]
Pause = Annotated[Duration, Field(ge=0)]
TowingSpeed = Annotated[Speed, Field(gt=0)]
Count = Annotated[int, Field(ge=1, le=limits.PLAN_REPEATS)]


class Mount(Section):
    """Where a probe sits: on a rake at `radius` on the arm at `angle`, on a traverse `y` and `z` from its reading."""

    radius: Size | None = None
    angle: Angle = 0.0
    y: Length = 0.0
    z: Length = 0.0

    def place_at(self, setting: Mapping[str, float | str]) -> dict[str, float | str]:
        """Where a setting of the rig puts the probe. A radius in the setting is a traverse's, and overrules ours."""
        if "theta" in setting:
            radius = setting.get("radius", self.radius)
            theta = (float(setting["theta"]) + self.angle) % math.tau
            return {"theta": theta} if radius is None else {"radius": radius, "theta": theta}
        if "y" in setting:
            return {"y": float(setting["y"]) + self.y, "z": float(setting["z"]) + self.z}
        return dict(setting)


class Place(Section):
    """One setting of the rig."""

    theta: Angle | None = None
    y: Length | None = None
    z: Length | None = None
    point: Name | None = None

    @property
    def setting(self) -> dict[str, float | str]:
        return self.model_dump(exclude_none=True)

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if set(self.setting) not in ({"theta"}, {"y", "z"}, {"point"}):
            raise ValueError('give { theta = "0 deg" }, or { y = "0 mm", z = "50 mm" }, or { point = "A3" }.')
        return self


class Sweep(Section):
    """Calibration runs. Keys that are left out come from [acquisition]."""

    pattern: Literal["grid", "cross"] = "grid"
    limit: Annotated[Angle, Field(gt=0, lt=math.pi / 2)] = math.radians(30)
    step: Annotated[Angle, Field(gt=0)] = math.radians(5)
    speed: TowingSpeed | None = None
    sampling_time: SamplingTime | None = None
    waiting_time: Pause | None = None

    @model_validator(mode="after")
    def _has_enough_angles(self) -> Self:
        if not 2 - 1e-9 <= self.limit / self.step <= 100:
            raise ValueError(
                'the limit must be between 2 and 100 steps. Write it like limit = "30 deg", step = "5 deg".'
            )
        return self


class Acquisition(Section):
    speed: TowingSpeed | None = None
    angles: Angles | None = None
    y: Lengths | None = None
    z: Lengths | None = None
    points: Annotated[list[Place], Field(min_length=1)] | None = None
    mounts: dict[str, Mount] = Field(default_factory=dict)
    repeats: Count = 3
    max_repeats: Count = 10
    max_added_runs: Annotated[int, Field(ge=0)] | None = None
    sampling_time: SamplingTime = 10.0
    long_sampling_time: SamplingTime = 30.0
    long_at: list[Place] = Field(default_factory=list)
    settling_time: Pause = 0.0
    waiting_time: Pause = 600.0
    handling_time: Pause = 120.0
    zero_every: Annotated[int, Field(ge=0)] = 10
    calibration: Sweep = Sweep()
    checks: Tolerances = Tolerances()
    store: Name | None = None

    @model_validator(mode="after")
    def _has_one_layout(self) -> Self:
        if (self.y is None) != (self.z is None):
            raise ValueError("a grid needs both y and z. Add the one that is missing.")
        if sum(given is not None for given in (self.angles, self.y, self.points)) > 1:
            raise ValueError("give only one of: angles for a rake, y and z for a grid, points for a list.")
        if len({tuple(place.setting) for place in self.points or []}) > 1:
            raise ValueError("the points are given in different ways. Use the same keys for all of them.")
        return self

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        settings = len(self.angles or self.points or []) or len(self.y or []) * len(self.z or [])
        if settings > limits.PLAN_SETTINGS or settings * self.repeats > limits.PLAN_RUNS:
            raise ValueError(
                f"the plan has {settings:,} settings and {settings * self.repeats:,} runs, and the limits are "
                f"{limits.PLAN_SETTINGS:,} and {limits.PLAN_RUNS:,}. Check the steps and their units."
            )
        return self
