"""Cells of a workbook: text that stays text, and numbers stored in full and shown rounded."""

import math
import re
from copy import copy
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from wake_uq.export.workbook.sheet import SheetColumn
from wake_uq.formats.output import inert
from wake_uq.uncertainty.rounding import decimal_places

# XML cannot hold these, so a workbook writes them as _x0007_, and marks text that only looks like that.
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_MOST_DECIMALS = 8
_LARGEST_PLAIN = 1e8
_RULED = {"border": Border(bottom=Side("thin", "D9E0E5"))}
_SHADE = PatternFill("solid", fgColor="E4EAEF")


def _look(horizontal: str = "left", vertical: str = "top", size: float = 10, **font: Any) -> dict[str, Any]:
    alignment = Alignment(horizontal, vertical, wrap_text=horizontal != "general", indent=int(horizontal == "left"))
    return {"font": Font("Arial", size, **font), "alignment": alignment}


_LOOKS = {
    "title": _look(size=15, bold=True),
    "heading": _look(vertical="bottom", size=12, bold=True),
    "strong": _look(bold=True),
    "warning": _look(bold=True, color="A33C00"),
    "note": _look(color="56646F"),
    "label": _look(bold=True) | {"fill": _SHADE},
    "unit": _look("right", bold=True) | {"fill": _SHADE},
    "text": _look(),
    "entry": _look() | _RULED,
    "infinity": _look("right") | _RULED,
    "number": _look("general") | _RULED,
}


class Cells:
    """Makes the cells of one sheet. Each style is worked out once, as openpyxl is slow at that."""

    def __init__(self, page: Any) -> None:
        self._page = page
        self._styles: dict[tuple[str, str, bool], Any] = {}

    def text(self, text: str, look: str = "text") -> Any:
        # The quote prefix keeps the cell from turning into a formula when someone edits it.
        cell = self._cell(look, "General", quoted=inert(text).startswith("'"))
        cell.value = _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
        cell.data_type = "s"
        return cell

    def value(self, value: Any, shown_as: str) -> Any:
        if isinstance(value, str):
            return self.text(value, "entry") if value else self._cell("number", "General")
        if value is None or math.isnan(value):
            return self._cell("number", "General")
        if math.isinf(value):
            return self.text("∞" if value > 0 else "−∞", "infinity")
        cell = self._cell("number", shown_as)
        cell.value = value
        return cell

    def _cell(self, look: str, shown_as: str, *, quoted: bool = False) -> Any:
        cell, key = WriteOnlyCell(self._page), (look, shown_as, quoted)
        if key not in self._styles:
            for name, value in (_LOOKS[look] | {"number_format": shown_as, "quotePrefix": quoted}).items():
                setattr(cell, name, value)
            self._styles[key] = cell._style
        cell._style = copy(self._styles[key])
        return cell


def number_format(column: SheetColumn, row: int) -> str:
    value = column.values[row]
    if not isinstance(value, float) or not math.isfinite(value):
        return "General"
    limit = None if column.limits is None else column.limits[row]
    if column.style == "share":
        return "0.0%"
    if limit and math.isfinite(limit):
        places = decimal_places(limit)
    elif column.style == "plain" or value == 0:
        return "General"
    else:
        places = decimal_places(value, 3)
    if places > _MOST_DECIMALS or abs(value) >= _LARGEST_PLAIN:
        decimals = min(max(places - decimal_places(value or 1.0, 1), 1), 14)
        return f"0.{'0' * decimals}E+00"
    return f"0.{'0' * places}" if places > 0 else "0"
