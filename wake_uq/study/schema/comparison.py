"""The comparison file: what to compare, and how to read other people's tables."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from wake_uq.formats.toml import Length, Section
from wake_uq.study.schema.common import (
    ColumnName,
    ColumnNames,
    Format,
    Name,
    Names,
    Size,
    TableOptions,
    require_distinct,
    require_kind,
)
from wake_uq.study.schema.probe_study import Conventions
from wake_uq.uncertainty.interval import Rule

# A number, a number with its unit, or a word; what it means is known only once the table has been read.
Figure = Annotated[str, BeforeValidator(lambda x: str(x) if isinstance(x, int | float) else x), Field(min_length=1)]
AnyFloat = Annotated[float, Field(allow_inf_nan=True)]


def _as_selection(value: Any) -> Any:
    return value if isinstance(value, dict) else {"values": value if isinstance(value, list) else [value]}


class Selection(Section):
    """The rows in which a column has one of `values`, or lies in a range that includes its ends."""

    values: list[float | str] | None = None
    min: AnyFloat | None = None
    max: AnyFloat | None = None

    @model_validator(mode="after")
    def _values_or_range(self) -> Self:
        if (self.values is None) == (self.min is None and self.max is None):
            raise ValueError("give a value, a list of values, or a range like { min = 32, max = 301 }.")
        return self


class AnyMeasurement(Section):
    """What can be declared of a result folder as well as of a table."""

    name: Name | None = None
    file: str | None = None
    simulated: bool | None = None
    propeller_radius: Size | None = None
    hub_radius: Annotated[Length, Field(ge=0)] | None = None


class Declaration(AnyMeasurement, TableOptions, Conventions):
    """One [[measurement]]."""

    select: dict[str, Annotated[Selection, BeforeValidator(_as_selection)]] = Field(default_factory=dict)
    missing: Annotated[list[AnyFloat], BeforeValidator(lambda x: x if isinstance(x, list) else [x])] = Field(
        default_factory=list
    )
    x_positive: Literal["aft", "forward"] = "aft"
    reverse: ColumnNames = Field(default_factory=list)
    length_scale: Figure | None = None
    shaft_y: Figure | None = None
    shaft_z: Figure | None = None
    speed: Figure | None = None
    uncertainty: dict[ColumnName, Figure] = Field(default_factory=dict)
    uncertainty_level: Literal["95 %", "standard"] = "95 %"
    correlation: Literal["unknown", "common", "independent"] = "unknown"


class Shared(Section):
    """One error that several measurements have in common. `limit` is its part in the tables among them."""

    name: Name
    measurements: Names | None = None
    sources: dict[str, Name] = Field(default_factory=dict)
    limit: Figure | None = None
    components: ColumnNames | None = None


class ComparisonFile(Section):
    format: Format = 1
    title: str = ""
    rule: Rule = "t"
    reference: Literal["mean", "weighted", "dersimonian-laird"] = "mean"
    form: Literal["exact", "towing-tank"] = "exact"
    grid: Name | None = None
    components: ColumnNames | None = None
    measurement: list[Declaration] = Field(default_factory=list)
    shared: list[Shared] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _is_a_comparison(cls, keys: Any) -> Any:
        return require_kind(keys, "comparison")

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        require_distinct([entry.name for entry in self.measurement if entry.name], "[[measurement]]")
        require_distinct([entry.name for entry in self.shared], "[[shared]]")
        return self
