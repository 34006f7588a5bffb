"""Units as people write them, converted to SI. Temperature stays in °C and salinity in g/kg."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.common_units import COMMON_UNITS, USUAL_UNITS, Unit
from wake_uq.formats.wording import shortened

_LONGEST = 60


# Here the letter case alone tells milli from mega, knots from kilonewtons, or German degrees from gradians.
_CASE_MATTERS = {"mpa", "mhz", "mn", "grad"}
_ANY_CASE = {name.lower(): unit for name, unit in COMMON_UNITS.items() if name not in ("N", "kN")}
_COLUMN = re.compile(r"(?P<length>mm|cm|m|in|ft)(?P<liquid>H2O|WC|WG|Aq|Hg)", re.IGNORECASE)

# To pint these have an offset or no dimension, so their units cannot be told apart by it.
_NOT_FROM_PINT = ("temperature", "salinity", "ratio", "pixels")
# pint evaluates arithmetic, so it sees only products of names with one-digit powers.
_TERM = r"[A-Za-z][A-Za-z_]*(?:2O)?(?:\^-?\d)?"
_PRODUCT = re.compile(rf"{_TERM}(?:[*/ ]{_TERM}){{0,5}}")
_QUANTITY = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)


def to_si(values: Any, unit: str, kind: str, *, difference: bool = False) -> Any:
    """`values`, a number or an array in `unit`, in SI. A `difference` of temperatures has no offset."""
    found = _require(unit, kind)
    if isinstance(values, list | tuple):
        values = np.asarray(values, float)
    return (values - found.zero if found.zero and not difference else values) * found.factor


def parse_quantity(text: str, kind: str, *, difference: bool = False) -> float:
    """A number with its unit, such as "6 m" or "0,3 mm", in SI."""
    example = f'"1.5 {USUAL_UNITS[kind][0]}"'
    shown = shortened(str(text))
    match = _QUANTITY.fullmatch(str(text).replace("−", "-").strip())
    if not match or re.match(r"[\d.,*^](?!/s)", match[2]):
        raise InputError(f'"{shown}" is not a number with a unit. Write it like {example}.')
    number, unit = match.groups()
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", number):
        raise InputError(
            f'The comma in "{shown}" could mark decimals or thousands. '
            f"Write {number.replace(',', '.')} or {number.replace(',', '')}."
        )
    if not unit:
        raise InputError(f'"{shown}" has no unit. Write it like "{shown} {USUAL_UNITS[kind][0]}".')
    value = float(to_si(float(number.replace(",", ".")), unit, kind, difference=difference))
    if not math.isfinite(value):
        raise InputError(f'"{shown}" is too large. Check its exponent.')
    return value


def kind_of(unit: str) -> str | None:
    """What `unit` measures, such as "pressure"; None if it is none of the kinds in USUAL_UNITS."""
    found = _look_up(unit)
    return found.kind if found else None


def column_height(unit: str) -> tuple[float, str | None] | None:
    """Metres per unit, and the liquid that it names, if the unit is a length or one like inH2O."""
    column = _COLUMN.fullmatch(_tidy(unit).replace(" ", ""))
    found = _look_up(column["length"] if column else unit)
    if found is None or found.kind != "length":
        return None
    return found.factor, column and ("mercury" if column["liquid"].lower() == "hg" else "water")


@lru_cache(maxsize=1024)
def common_unit(unit: str) -> Unit | None:
    """The unit if it is a common one. Never starts pint."""
    name = _tidy(unit[:_LONGEST]).replace(" ", "")
    if re.fullmatch(r"m +s", unit.strip()):
        return None
    return COMMON_UNITS.get(name) or (None if name.lower() in _CASE_MATTERS else _ANY_CASE.get(name.lower()))


def same_unit(first: str, second: str) -> bool:
    """Whether two spellings, such as "hPa" and "mbar", mean one unit."""
    if _tidy(first) == _tidy(second):
        return True
    a, b = _look_up(first), _look_up(second)
    return bool(a and b and (a.kind, a.zero) == (b.kind, b.zero) and math.isclose(a.factor, b.factor))


def _require(unit: str, kind: str) -> Unit:
    remedy = f"Use a unit of {kind}, such as {', '.join(USUAL_UNITS[kind])}."
    if not unit or not unit.strip():
        raise InputError(f"The unit is missing. {remedy}")
    found = _look_up(unit)
    if found is None and unit.strip().lower() == "grad":
        raise InputError(f'"{unit}" could mean degrees or gradians. Write deg, or gon for 400 to the circle.')
    if found is None and unit.strip().lower() in _CASE_MATTERS:
        raise InputError(f'"{unit}" could mean milli or mega. Write it like mPa or MPa, mHz or MHz.')
    if found is None:
        raise InputError(f'"{shortened(unit)}" is not a known unit of {kind}. {remedy}')
    if found.kind != kind:
        raise InputError(f'"{unit}" is a unit of {found.kind}, not of {kind}. {remedy}')
    return found


def _tidy(unit: str) -> str:
    """One spelling for degree signs, micro, powers and products."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", unit)).strip().rstrip(".")
    for written, plain in (("μ", "u"), ("−", "-"), ("–", "-"), ("—", "-"), ("**", "^"), ("·", " ")):
        text = text.replace(written, plain)
    text = re.sub(r"\s*([*/^])\s*", r"\1", " ".join(text.split()))
    text = re.sub(r"(?i)^(mm|cm|m|in|ft)(?:ch|ches)?\.?[ _](?:of[ _])?(water|mercury|H2O|Hg)$", _column_unit, text)
    text = re.sub(r"(?i)^deg(?:rees?)?[ ._]*(?=[CF])", "deg", text)
    text = re.sub(r"(?<=[A-Za-z])(-?\d)(?![\dOo])", r"^\1", text)
    return re.sub(r"[ *.]([A-Za-z]+)\^-(\d)$", r"/\1^\2", text).removesuffix("^1")


def _column_unit(words: re.Match[str]) -> str:
    return words[1] + ("Hg" if words[2].lower() in ("hg", "mercury") else "H2O")


def _look_up(unit: str) -> Unit | None:
    return common_unit(unit) or _ask_pint(_tidy(unit))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def _ask_pint(unit: str) -> Unit | None:
    if len(unit) > _LONGEST or unit.lower() in _CASE_MATTERS or not _PRODUCT.fullmatch(unit):
        return None
    import pint

    try:
        factor, root = _registry().get_root_units(unit)
    except (pint.PintError, ValueError, KeyError, ArithmeticError):
        return None
    for kind in (kind for kind in USUAL_UNITS if kind not in _NOT_FROM_PINT):
        si_factor, si_root = _registry().get_root_units("rad" if kind == "angle" else USUAL_UNITS[kind][0])
        if root == si_root:
            return Unit(kind, float(factor / si_factor))
    return None
