"""Units as people write them, converted to SI. Temperature stays in °C and salinity in g/kg."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from wake_uq.errors import InputError
from wake_uq.fluid import STANDARD_SALINITY
from wake_uq.formats.wording import shortened


class Unit(NamedTuple):
    """A reading x in this unit is (x - zero) * factor inside the program."""

    kind: str
    factor: float
    zero: float = 0.0


USUAL_UNITS = {
    "pressure": ("Pa", "kPa", "mbar", "psi", "mmH2O"),
    "length": ("m", "mm", "in"),
    "speed": ("m/s", "knots", "ft/s"),
    "angle": ("deg", "rad"),
    "temperature": ("degC", "degF", "K"),
    "density": ("kg/m^3", "g/cm^3"),
    "time": ("s", "ms", "min"),
    "frequency": ("Hz", "kHz"),
    "voltage": ("V", "mV"),
    "force": ("N", "lbf", "kgf"),
    "salinity": ("g/kg", "psu"),
    "viscosity": ("m^2/s", "cSt"),
    "ratio": ("-", "%"),
    "pixels": ("px",),
}

_LONGEST = 60
_GRAVITY = 9.80665
_INCH = 0.0254
_MM_MERCURY = 13.5951 * _GRAVITY

# Starting pint takes half a second, so it is asked only about units that are not listed here.
_FACTORS: dict[str, dict[str, float]] = {
    "pressure": {
        "Pa pascal pascals N/m^2": 1.0,
        "mPa": 1e-3,
        "hPa mbar mb millibar": 1e2,
        "kPa kN/m^2": 1e3,
        "bar": 1e5,
        "MPa": 1e6,
        "atm": 101325.0,
        "Torr": 101325 / 760,
        "psi psia psid psig": 0.45359237 * _GRAVITY / _INCH**2,
        "psf lbf/ft^2": 0.45359237 * _GRAVITY / 0.3048**2,
        "mmH2O mmWC mmWG mmWS mmAq kgf/m^2 kp/m^2": _GRAVITY,
        "cmH2O": 10 * _GRAVITY,
        "mH2O mWC mWS": 1000 * _GRAVITY,
        "inH2O inWC inWG": 25.4 * _GRAVITY,
        "ftH2O": 304.8 * _GRAVITY,
        "mmHg": _MM_MERCURY,
        "inHg": 25.4 * _MM_MERCURY,
    },
    "length": {
        "m metre metres meter meters": 1.0,
        "cm": 1e-2,
        "mm": 1e-3,
        "um": 1e-6,
        "in inch inches": _INCH,
        "ft foot feet": 0.3048,
    },
    "speed": {
        "m/s m/sec mps ms^-1": 1.0,
        "cm/s": 1e-2,
        "mm/s": 1e-3,
        "km/h": 1 / 3.6,
        "knot knots kn kt kts": 1852 / 3600,
        "ft/s ft/sec fps": 0.3048,
    },
    "angle": {
        "rad radian radians": 1.0,
        "mrad": 1e-3,
        "deg degree degrees degs ° Grad": math.pi / 180,
        "gon": math.pi / 200,
    },
    "density": {"kg/m^3": 1.0, "g/cm^3 kg/l": 1e3},
    "time": {"s sec second seconds": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0},
    "frequency": {"Hz 1/s rps rev/s": 1.0, "mHz": 1e-3, "kHz": 1e3, "MHz": 1e6, "rpm U/min 1/min rev/min": 1 / 60},
    "voltage": {"V volt volts": 1.0, "mV": 1e-3, "uV": 1e-6},
    "force": {"N newton newtons": 1.0, "mN": 1e-3, "kN": 1e3, "kgf kp": _GRAVITY, "lbf": 0.45359237 * _GRAVITY},
    "salinity": {"g/kg ppt ‰": 1.0, "psu": STANDARD_SALINITY / 35},
    "viscosity": {"m^2/s": 1.0, "mm^2/s cSt": 1e-6},
    "ratio": {"- 1 dimensionless": 1.0, "% percent": 1e-2, "ppm": 1e-6},
    "pixels": {"px pixel pixels pix": 1.0},
}
_TEMPERATURES = {
    "degC °C oC C celsius": Unit("temperature", 1.0),
    "degF °F F fahrenheit": Unit("temperature", 5 / 9, 32.0),
    "K kelvin": Unit("temperature", 1.0, 273.15),
}
COMMON_UNITS = {
    name: Unit(kind, factor)
    for kind, factors in _FACTORS.items()
    for names, factor in factors.items()
    for name in names.split()
} | {name: unit for names, unit in _TEMPERATURES.items() for name in names.split()}

# Here the letter case alone tells milli from mega, knots from kilonewtons, or German degrees from gradians.
_CASE_MATTERS = {"mpa", "mhz", "mn", "grad"}
_ANY_CASE = {name.lower(): unit for name, unit in COMMON_UNITS.items() if name not in ("N", "kN")}
_COLUMN = re.compile(r"(?P<length>mm|cm|m|in|ft)(?P<liquid>H2O|WC|WG|Aq|Hg)", re.IGNORECASE)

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
    for kind in (
        "pressure",
        "length",
        "speed",
        "angle",
        "density",
        "time",
        "frequency",
        "voltage",
        "force",
        "viscosity",
    ):
        si_factor, si_root = _registry().get_root_units("rad" if kind == "angle" else USUAL_UNITS[kind][0])
        if root == si_root:
            return Unit(kind, float(factor / si_factor))
    return None
