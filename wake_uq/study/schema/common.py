"""Sections that every kind of study has."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from wake_uq import limits
from wake_uq.fluid import STANDARD_SALINITY, water_density, water_viscosity
from wake_uq.formats.tables.header import normalise
from wake_uq.formats.toml import Angle, Density, Length, Salinity, Section, Temperature, Viscosity
from wake_uq.formats.toml_choices import as_choice
from wake_uq.formats.wording import quoted
from wake_uq.study.schema.audit import Audit, Circumstances
from wake_uq.uncertainty.autodiff import Array
from wake_uq.uncertainty.interval import Rule
from wake_uq.uncertainty.precision import Pooling, PrecisionOf

STUDY_FORMAT = 1
_KINDS = {
    "study": ({"survey", "probe", "piv", "plane"}, "run"),
    "model": ({"result", "input"}, "budget"),
    "comparison": ({"measurement"}, "compare"),
}
_OUR_DRIVERS = ("virtual", "visa", "stream", "folder", "typed")


def _known_format(version: Any) -> Any:
    if isinstance(version, int) and version > STUDY_FORMAT:
        raise ValueError(f"format {version} is newer than this wake-uq reads. Upgrade wake-uq.")
    return version


def _as_name(value: Any) -> Any:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f'{quoted([name])} is not an encoding. Use one like "utf-8" or "cp1252".') from None
    return name


def _kind_in_any_spelling(keys: dict[str, Any]) -> dict[str, Any]:
    """A plug-in's name keeps its letters."""
    kind = as_choice(keys.get("kind"), _OUR_DRIVERS)
    return keys | {"kind": kind} if kind else keys


Format = Annotated[Literal[1], BeforeValidator(_known_format)]
Name = Annotated[str, BeforeValidator(_as_name), Field(min_length=1)]
Names = Annotated[list[Name], BeforeValidator(_as_list), Field(min_length=1)]
# Channels and components are spelt as freely as in a table's header.
ColumnName = Annotated[Name, AfterValidator(normalise)]
ColumnNames = Annotated[list[ColumnName], BeforeValidator(_as_list), Field(min_length=1)]
DriverKeys = Annotated[dict[str, Any], AfterValidator(_kind_in_any_spelling)]
HarmonicOrder = Annotated[int, Field(ge=0, le=limits.HARMONIC_ORDER)]
Target = Annotated[float, Field(gt=0)]
Size = Annotated[Length, Field(gt=0)]


class TableOptions(Section):
    """How to read a table whose headers are not ours."""

    columns: dict[str, str] = Field(default_factory=dict)
    units: dict[str, str] = Field(default_factory=dict)
    sheet: str | int | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None

    def table_options(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in TableOptions.model_fields}


class ShipModel(Section):
    length: Size | None = None
    beam: Size | None = None
    draft: Size | None = None
    propeller_radius: Size | None = None
    hub_radius: Annotated[Length, Field(ge=0)] | None = None
    shaft_y: Length = 0.0
    shaft_z: Length = 0.0
    shaft_inclination: Angle = 0.0
    symmetric: bool | None = None

    @model_validator(mode="after")
    def _hub_inside_tip(self) -> Self:
        if self.hub_radius and self.propeller_radius and self.hub_radius >= self.propeller_radius:
            raise ValueError("hub_radius must be smaller than propeller_radius. Check both and their units.")
        return self


class Fluid(Section):
    kind: Literal["fresh water", "sea water"] | None = None
    temperature: Temperature | None = None
    salinity: Salinity | None = None
    density: Annotated[Density, Field(gt=0)] | None = None
    viscosity: Annotated[Viscosity, Field(gt=0)] | None = None

    @model_validator(mode="after")
    def _density_is_known(self) -> Self:
        if self.kind is None and self.density is None:
            raise ValueError('the density is unknown. Give kind = "fresh water" or "sea water", or a density.')
        return self

    @property
    def salt(self) -> float:
        if self.salinity is not None:
            return self.salinity
        return STANDARD_SALINITY if self.kind == "sea water" else 0.0

    def density_at(self, temperature: Array) -> Array:
        """A given density holds at every temperature."""
        return water_density(temperature, self.salt) if self.density is None else self.density

    def viscosity_at(self, temperature: float | None) -> float | None:
        if self.viscosity is not None or self.kind is None or temperature is None:
            return self.viscosity
        return float(water_viscosity(temperature, self.salt))


class Uncertainty(Section):
    rule: Rule = "t"
    precision_of: PrecisionOf = "mean"
    pool: Pooling = "unrepeated"
    target: Target | None = None
    point_target: Target | None = None


class Correlation(Section):
    between: Annotated[list[Name], Field(min_length=2, max_length=2)]
    r: Annotated[float, Field(ge=-1, le=1)]


class StudyBase(Section):
    format: Format = 1
    title: str = ""
    simulated: bool | None = None
    model: ShipModel = ShipModel()
    uncertainty: Uncertainty = Uncertainty()
    correlation: list[Correlation] = Field(default_factory=list)
    test: Circumstances = Circumstances()
    audit: Audit = Audit()

    @model_validator(mode="before")
    @classmethod
    def _is_a_study(cls, keys: Any) -> Any:
        return require_kind(keys, "study")

    @property
    def is_simulated(self) -> bool:
        return self.title.lower().startswith("simulated") if self.simulated is None else self.simulated


def require_kind(keys: Any, wanted: str) -> Any:
    """Says which command takes the file, if its sections are those of another kind alone."""
    kinds = [kind for kind, (sections, _) in _KINDS.items() if isinstance(keys, dict) and sections & keys.keys()]
    if kinds and wanted not in kinds:
        raise ValueError(f"this is a {kinds[0]} file, not a {wanted} file. Give it to wake-uq {_KINDS[kinds[0]][1]}.")
    return keys


def require_distinct(names: list[str], section: str) -> None:
    for position, name in enumerate(names):
        if name in names[:position]:
            raise ValueError(f'two {section} sections are named "{name}". Give each its own name.')
