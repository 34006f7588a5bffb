"""The study file of a PIV campaign."""

from __future__ import annotations

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from wake_uq.formats.toml import Duration, Length, Section, Speed, of_sane_size
from wake_uq.formats.units import parse_quantity
from wake_uq.study.schema.acquisition import Acquisition
from wake_uq.study.schema.bias import BiasBase
from wake_uq.study.schema.common import DriverKeys, Fluid, HarmonicOrder, Name, Names, Size, StudyBase, require_distinct

Axis = Literal["x", "y", "z", "-x", "-y", "-z"]
FilterKind = Literal["normalised-median", "space-time-median", "both", "none"]
DEFAULT_SETUP = "camera"


def _pixels(value: Any) -> Any:
    return parse_quantity(value, "pixels") if isinstance(value, str) else value


Pixels = Annotated[float, BeforeValidator(_pixels), AfterValidator(of_sane_size), Field(gt=0)]
CarriageSpeed = Annotated[Speed, Field(gt=0)]


class Camera(Section):
    """What the vector files leave unsaid. Keys that a set-up leaves out come from [piv]."""

    axes: Annotated[list[Axis], Field(min_length=2, max_length=3)] | None = None
    length_unit: str | None = None
    vector_unit: str | None = None
    object_length: Size | None = None
    image_length: Pixels | None = None
    pixel_size: Size | None = None
    pulse_delay: Annotated[Duration, Field(gt=0)] | None = None
    bias_gradient: Annotated[float, Field(ge=0, lt=1)] | None = None
    random_error: Pixels | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.axes and len({axis[-1] for axis in self.axes}) < len(self.axes):
            raise ValueError('axes names one ship axis twice. Write it like axes = ["x", "-z"].')
        if self.pixel_size and self.object_length and self.image_length:
            raise ValueError("pixel_size is object_length over image_length. Give one or the other.")
        return self


class Setup(Camera):
    name: Name


class Piv(Camera):
    carriage_speed: CarriageSpeed
    cross_plane: Length | None = None
    filter: FilterKind = "normalised-median"
    threshold: Annotated[float, Field(gt=0)] = 2.0
    epsilon: Pixels = 0.1
    minimum_count: Annotated[int, Field(ge=2)] = 5
    skip_corrupt: bool = False
    harmonics: HarmonicOrder | None = None


class Plane(Section):
    """One light sheet in one place. x, y and z place the origin of the files' coordinates in the ship."""

    name: Name
    maps: Names
    setup: Name | None = None
    x: Length = 0.0
    y: Length = 0.0
    z: Length = 0.0
    carriage_speed: CarriageSpeed | None = None


class PivBias(BiasBase):
    KINDS: ClassVar[dict[str, tuple[str, ...]]] = {
        "object_length": ("length",),
        "image_length": ("pixels",),
        "pulse_delay": ("time",),
        "carriage_speed": ("speed",),
        "displacement": ("pixels", "speed"),
        "x": ("length",),
        "y": ("length",),
        "z": ("length",),
    }

    on: Literal["object_length", "image_length", "pulse_delay", "carriage_speed", "displacement", "x", "y", "z"]
    shared_by: Literal["survey", "setup", "plane"] | None = None
    setups: Names | None = None

    @property
    def sharing(self) -> str:
        return self.shared_by or ("survey" if self.on in ("carriage_speed", "pulse_delay") else "setup")


class PivStudy(StudyBase):
    piv: Piv
    fluid: Fluid | None = None
    setup: list[Setup] = Field(default_factory=list)
    plane: Annotated[list[Plane], Field(min_length=1)]
    bias: list[PivBias] = Field(default_factory=list)
    acquisition: Acquisition | None = None
    driver: DriverKeys = Field(default_factory=dict)

    @property
    def setup_names(self) -> list[str]:
        return [setup.name for setup in self.setup] or [DEFAULT_SETUP]

    def setup_of(self, plane: Plane) -> Setup:
        own = next((s for s in self.setup if plane.setup in (None, s.name)), Setup(name=DEFAULT_SETUP))
        inherited = {key: getattr(self.piv, key) for key in Camera.model_fields if getattr(own, key) is None}
        if own.object_length:
            inherited.pop("pixel_size", None)
        return own.model_copy(update=inherited)

    @model_validator(mode="after")
    def _names_fit_together(self) -> Self:
        require_distinct([setup.name for setup in self.setup], "[[setup]]")
        require_distinct([plane.name for plane in self.plane], "[[plane]]")
        require_distinct([bias.name for bias in self.bias], "[[bias]]")
        choice = f"Choose from: {', '.join(self.setup_names)}."
        for plane in self.plane:
            if plane.setup not in self.setup_names and (plane.setup or len(self.setup) > 1):
                raise ValueError(f'the plane "{plane.name}" needs the name of its setup. {choice}')
            if not self.setup_of(plane).axes:
                raise ValueError(
                    f'the plane "{plane.name}" has no axes. Say where the files\' x and y point in the ship (x aft, '
                    'y starboard, z up), like axes = ["x", "-z"], in [piv] or in its [[setup]].'
                )
        for bias in self.bias:
            if unknown := [name for name in bias.setups or [] if name not in self.setup_names]:
                raise ValueError(f'"{bias.name}" names the setup "{unknown[0]}". {choice}')
        return self
