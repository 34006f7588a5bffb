"""TOML files read into pydantic models, with quantities in units and paths as Windows users type them."""

import re
import tomllib
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from wake_uq.errors import InputError
from wake_uq.formats.text import read_text
from wake_uq.formats.toml_messages import explain_invalid, explain_syntax
from wake_uq.formats.units import parse_quantity

Model = TypeVar("Model", bound=BaseModel)


class Section(BaseModel):
    """A part of a TOML file. A key that it does not know is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid")


def _quantity(kind: str) -> BeforeValidator:
    return BeforeValidator(partial(_parse, kind))


def _parse(kind: str, value: Any) -> float:
    return parse_quantity(str(value), kind)


Length = Annotated[float, _quantity("length")]
Angle = Annotated[float, _quantity("angle")]
Speed = Annotated[float, _quantity("speed")]
Pressure = Annotated[float, _quantity("pressure")]
Temperature = Annotated[float, _quantity("temperature")]
Density = Annotated[float, _quantity("density")]
Duration = Annotated[float, _quantity("time")]
Salinity = Annotated[float, _quantity("salinity")]
Viscosity = Annotated[float, _quantity("viscosity")]
Voltage = Annotated[float, _quantity("voltage")]
Frequency = Annotated[float, _quantity("frequency")]

# Comments and the other kinds of string are matched only so that quotes inside them are passed over.
_STRINGS = re.compile(
    r'#[^\n]*|"""(?:\\.|[^\\])*?"{3,5}|' r"'''.*?'{3,5}|'[^'\n]*'|"
    r'"(?P<basic>(?:\\[^\n]|[^"\\\n])*|[^"\n]*\\)"',
    re.DOTALL,
)  # fmt: skip
_DELIBERATE_ESCAPE = re.compile(r'\\(?:[\\"]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})')
_SIGN_OF_A_PATH = re.compile(r"\\(?![nt])|^[A-Za-z]:\\|\.[A-Za-z]\w{0,4}$")


def read_model(path: str | Path, model: type[Model]) -> Model:
    """The TOML file at `path` as a `model`. Every failure is one InputError."""
    return validate(read_toml(path), model, str(path))


def read_toml(path: str | Path) -> dict[str, Any]:
    """The keys and values of a TOML file, unchecked."""
    # No-break spaces come with lines copied from a web page.
    text = read_text(path, every_letter=True).replace("\xa0", " ")
    try:
        return tomllib.loads(_STRINGS.sub(_keep_backslashes, text))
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


def resolve_path(folder: Path, text: str) -> Path:
    """The path that `text` names from `folder`, with either slash and, if need be, in any letter case."""
    # In a path such as "data\new", TOML has taken \n for a line end.
    typed = text.replace("\n", "/n").replace("\t", "/t").replace("\\", "/")
    path = Path(folder) / typed
    try:
        return path if path.exists() else _in_any_case(path) or path
    except OSError:
        return path


def _in_any_case(path: Path) -> Path | None:
    if path.exists():
        return path
    parent = _in_any_case(path.parent) if path.parent != path else None
    if parent is None:
        return None
    if (parent / path.name).exists():
        return parent / path.name
    matches = [other for other in parent.iterdir() if other.name.casefold() == path.name.casefold()]
    return matches[0] if len(matches) == 1 else None


def _keep_backslashes(string: re.Match[str]) -> str:
    """Double the backslashes of a Windows path in double quotes; leave true escapes alone."""
    content = string["basic"] or ""
    rest = _DELIBERATE_ESCAPE.sub("", content)
    if "\\" in rest and '"' not in content and _SIGN_OF_A_PATH.search(rest):
        return string[0].replace("\\", "\\\\")
    return string[0]
