"""The name and the unit in a column's label, as Tecplot and the PIV programs write it."""

import re
from functools import lru_cache

from wake_uq.formats.units import common_unit

_BRACKETED = re.compile(r"(.*?)\s*(?:\([^()]*\)\s*)?\[([^\[\]]*)\]|(.+?)\s*\(([^()]*)\)")
_PIXELS = re.compile(r"(?:px|pix|pixels?)(?:/\w+)?", re.IGNORECASE)


@lru_cache(maxsize=256)
def split_unit(label: str) -> tuple[str, str | None]:
    """The name and the unit in a label such as "X mm", "u [m/s]", "p (Pa)" or "X (mm)[mm]"."""
    label = label.strip()
    if len(label) > 200:
        return label, None
    if match := _BRACKETED.fullmatch(label):
        name, unit = (match[1], match[2]) if match[2] is not None else (match[3], match[4])
        return name, unit.strip() or None
    name, _, unit = label.rpartition(" ")
    # A lone capital, as in "Velocity V", is a component and not volts.
    if name and (is_pixels(unit) or (common_unit(unit) and not re.fullmatch(r"[A-Zv\d]", unit))):
        return name.rstrip(" ,"), unit
    return label, None


def is_pixels(unit: str) -> bool:
    """Whether `unit` is pixels, or pixels per something."""
    return bool(_PIXELS.fullmatch(unit))
