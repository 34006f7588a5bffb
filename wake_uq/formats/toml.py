"""TOML files read into pydantic models, with quantities in units."""

import os
import tomllib
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, ValidationInfo, field_validator

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.text import read_text
from wake_uq.formats.toml_choices import allowed_by, as_choice, choices_of
from wake_uq.formats.toml_messages import explain_invalid, explain_syntax
from wake_uq.formats.toml_repairs import repaired
from wake_uq.formats.units import parse_quantity

Model = TypeVar("Model", bound=BaseModel)


class Section(BaseModel):
    """A part of a TOML file. A key that it does not know is an error."""

    model_config = ConfigDict(frozen=True, defer_build=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        annotation = cls.model_fields[str(info.field_name)].annotation
        # pydantic would take `harmonics = true` for one harmonic.
        if isinstance(value, bool) and not {bool, Any} & set(allowed_by(annotation)):
            raise ValueError("this key is not a switch, so true and false mean nothing here. Give it a value.")
        choices = choices_of(annotation)
        return as_choice(value, choices) if choices else value


def _quantity(kind: str) -> BeforeValidator:
    return BeforeValidator(partial(_parse, kind))


def _parse(kind: str, value: Any) -> float:
    return of_sane_size(parse_quantity(str(value), kind))


def of_sane_size(value: float) -> float:
    """Beyond these sizes, squares and quotients would leave the range of floating-point numbers."""
    if abs(value) > limits.MAGNITUDE:
        raise InputError(f"{value:g} in SI units is too large for any test. Check its exponent and its unit.")
    return value if abs(value) * limits.MAGNITUDE >= 1 else 0.0


Length = Annotated[float, _quantity("length")]
Angle = Annotated[float, _quantity("angle")]
Speed = Annotated[float, _quantity("speed")]
Pressure = Annotated[float, _quantity("pressure")]
Temperature = Annotated[float, _quantity("temperature")]
Density = Annotated[float, _quantity("density")]
Duration = Annotated[float, _quantity("time")]
Salinity = Annotated[float, _quantity("salinity")]
Viscosity = Annotated[float, _quantity("viscosity")]
Frequency = Annotated[float, _quantity("frequency")]


def read_model(path: str | Path, model: type[Model]) -> Model:
    """The TOML file at `path` as a `model`. Every failure is one InputError."""
    return validate(read_toml(path), model, str(path))


def read_toml(path: str | Path) -> dict[str, Any]:
    """The keys and values of a TOML file, unchecked."""
    if os.path.isfile(path) and os.path.getsize(path) > limits.TOML_MEGABYTES * limits.MEGABYTE:
        raise InputError(
            f"{path}: at more than {limits.TOML_MEGABYTES} MB this is no study, model or comparison file. "
            "Give the TOML file, and keep readings in the tables that it names."
        )
    text = read_text(path, every_letter=True)
    strict = repaired(text, str(path))
    try:
        return tomllib.loads(strict)
    except ValueError as error:
        raise InputError(explain_syntax(str(error), text, str(path))) from None
    except RecursionError:
        raise InputError(f"{path}: brackets are nested too deeply. Check that each one is closed.") from None


def validate(data: dict[str, Any], model: type[Model], place: str) -> Model:
    """`data` as a `model`; `place` names its origin in the message if it does not fit."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(explain_invalid(error, data, model, place)) from None
