"""What a user types for a number, in a file or an option: a plain one, a quantity, a percentage or a column's name."""

from __future__ import annotations

import math
import re

from wake_uq.errors import InputError
from wake_uq.formats.units import parse_quantity

_PERCENTAGE = re.compile(r"(\d*\.?\d+)\s*%\s*(?:of\s+(range|reading))?")


def names_a_column(figure: str) -> bool:
    return not re.match(r"\s*[+\-−]?[.,]?\d", figure)


def plain_number(figure: str) -> float | None:
    try:
        number = float(figure)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def percentage(figure: str) -> tuple[float, str | None] | None:
    """The fraction in "2 % of range", and what it is a fraction of."""
    match = _PERCENTAGE.fullmatch(figure.strip())
    return (float(match[1]) / 100, match[2]) if match else None


def quantity(figure: str, kind: str, place: str) -> float:
    try:
        return parse_quantity(figure, kind)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
