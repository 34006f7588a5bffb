"""Numbers as text, with no more digits than their uncertainty supports.

None and NaN both mean "not assessed".
"""

import math

NOT_ASSESSED = "not assessed"
# Shown where there is no uncertainty to round to.
_DEFAULT_DIGITS = 6
# Past these, plain decimals are mostly zeros to count.
_MOST_DECIMALS = 7
_LARGEST_PLAIN = 1e9


def is_assessed(number: float | None) -> bool:
    return number is not None and not math.isnan(number)


def decimal_places(uncertainty: float, digits: int = 2) -> int:
    """The decimals that leave `digits` significant ones; negative for tens, hundreds and so on."""
    # The exponent is read after rounding, because 0.0996 becomes 0.10 and so loses a decimal.
    return digits - 1 - int(f"{uncertainty:.{digits - 1}e}".partition("e")[2])


def format_number(number: float | None, digits: int = 2) -> str:
    """A number to `digits` significant digits, trailing zeros kept: 0.0996 gives "0.10"."""
    if number is None or math.isnan(number):
        return NOT_ASSESSED
    if math.isinf(number):
        return "∞" if number > 0 else "-∞"
    if number == 0:
        return "0"
    places = decimal_places(number, digits)
    if places > _MOST_DECIMALS or abs(number) >= _LARGEST_PLAIN:
        return f"{number:.{digits - 1}e}"
    return format_fixed(number, places)


def format_with_unit(number: float | None, unit: str, digits: int = 2) -> str:
    """As `format_number`, then the unit; only a degree sign follows without a space."""
    if not is_assessed(number):
        return NOT_ASSESSED
    return format_number(number, digits) + ("" if unit == "°" else " ") + unit


def format_fixed(number: float | None, places: int) -> str:
    """A number to a set decimal place, never as a negative zero."""
    if number is None or not math.isfinite(number):
        return format_number(number)
    return f"{round(float(number), places):z.{max(places, 0)}f}"


def format_interval(value: float | None, uncertainty: float | None, digits: int = 2) -> str:
    """A value and its uncertainty, rounded to the same place: (0.99626, 0.0996) gives "1.00 ± 0.10"."""
    if value is None or not math.isfinite(value):
        return format_number(value)
    if uncertainty is None or math.isnan(uncertainty):
        return f"{value:z.{_DEFAULT_DIGITS}g} (uncertainty {NOT_ASSESSED})"
    if uncertainty == 0 or math.isinf(uncertainty):
        return f"{value:z.{_DEFAULT_DIGITS}g} ± {format_number(uncertainty)}"
    places = decimal_places(uncertainty, digits)
    largest = max(abs(value), uncertainty)
    if (places > _MOST_DECIMALS and largest < 1e-3) or (places < 0 and largest >= _LARGEST_PLAIN):
        power = math.floor(math.log10(largest))
        mantissas = (format_fixed(number / 10.0**power, places + power) for number in (value, uncertainty))
        return f"({' ± '.join(mantissas)})e{power:+03d}"
    return f"{format_fixed(value, places)} ± {format_fixed(uncertainty, places)}"


def format_to(value: float | None, uncertainty: float | None) -> str:
    """A value alone, to the place that its uncertainty supports."""
    if value is None or not uncertainty or not math.isfinite(value + uncertainty):
        return format_number(value, _DEFAULT_DIGITS)
    places = decimal_places(uncertainty)
    if places <= _MOST_DECIMALS and abs(value) < _LARGEST_PLAIN:
        return format_fixed(value, places)
    return f"{value:.{min(max(places - decimal_places(value or uncertainty, 1), 1), 16)}e}"


def format_share(share: float | None) -> str:
    """A fraction as per cent. One that is small but not zero does not read as zero."""
    if share is None or math.isnan(share):
        return NOT_ASSESSED
    return "< 0.1 %" if 0 < share < 0.0005 else f"{format_fixed(100 * share, 1)} %"


def format_dof(dof: float | None) -> str:
    """Degrees of freedom. None stands for infinitely many, as it does in summary.json."""
    if dof is None or dof >= 1e4:
        return "∞"
    return NOT_ASSESSED if math.isnan(dof) else f"{round(dof, 1 if dof < 100 else 0):g}"
