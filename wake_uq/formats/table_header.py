"""Finding a table's header below any title, and reading names and units from it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from wake_uq.formats.table_numbers import looks_numeric
from wake_uq.formats.units import common_unit

COMMENT_MARKS = ("#", "%", "//")

_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))", re.DOTALL)


class Heading(NamedTuple):
    """A column's header as written, the name and unit in it, and the unit on the row below."""

    text: str
    name: str
    unit: str | None
    unit_below: str | None


class Header(NamedTuple):
    """Which rows hold the names and the units, and where the data starts."""

    names_row: int
    units_row: int | None
    data_row: int


def normalise(name: str) -> str:
    """A name in lower case, with underscores for spaces and hyphens, and "centre" for "center"."""
    text = unicodedata.normalize("NFKC", name).replace("\u200b", "").replace("\ufeff", "").strip().lower()
    return re.sub(r"[\s_\-–−]+", "_", text).replace("center", "centre")


def parse_heading(text: str, second_row: str = "") -> Heading:
    text = " ".join(text.split())
    below = second_row.strip().strip("[]()").strip() or None
    match = _WITH_UNIT.fullmatch(text)
    if match and match[1]:
        return Heading(text, normalise(match[1]), (match[2] or match[3] or "").strip() or None, below)
    return Heading(text, normalise(text), None, below)


def headings_of(rows: Sequence[list[str]], header: Header) -> list[Heading]:
    """One heading per column, up to the last one that has a name."""
    units = [] if header.units_row is None else _uncommented(rows[header.units_row])
    names = _uncommented(rows[header.names_row])
    headings = [parse_heading(*pair) for pair in zip_longest(names, units, fillvalue="")]
    while headings and not headings[-1].text:
        headings.pop()
    return headings


def find_header(rows: Sequence[list[str]]) -> Header | None:
    """The first row of words that is as wide as the numbers below it or, failing that, the widest."""
    widths = Counter(_filled(row) for row in rows if has_numbers(row))
    if not widths:
        return None
    width = max(widths, key=lambda count: count * widths[count])
    fits: dict[Header, tuple[int, bool]] = {}
    header = None
    words: list[int] = []
    for index, row in enumerate(rows):
        if not has_numbers(row):
            words += [index] if _filled(row) else []
        elif _filled(row) >= width or not is_comment(row):
            header = _header_among(rows, words, width) if words else header
            words = []
            if header:
                fit = (min(_filled(rows[header.names_row]), width), _filled(row) >= width)
                fits[header] = max(fit, fits.get(header, fit))
    return max(fits, key=lambda candidate: fits[candidate], default=None)


def _header_among(rows: Sequence[list[str]], words: list[int], width: int) -> Header:
    """The header among consecutive rows of words: a title may come before it, units and remarks after."""
    units = [i for i in words[1:] if _is_units(rows[i])]
    names = [i for i in words if i not in units]
    names_row = max(names, key=lambda i: (min(_filled(rows[i]), width), not is_comment(rows[i]), i))
    below = next((i for i in words if i > names_row), None)
    units_row = below if below in units else None
    return Header(names_row, units_row, (units_row or names_row) + 1)


def has_numbers(row: Sequence[str]) -> bool:
    return any(looks_numeric(cell) for cell in row)


def is_comment(row: Sequence[str]) -> bool:
    return bool(row) and row[0].lstrip().startswith(COMMENT_MARKS)


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _uncommented(row: list[str]) -> list[str]:
    first = re.sub(r"^\s*(?:#+|%+|//)\s*(?=\S)", "", row[0])
    return [first, *row[1:]]


def _is_units(row: list[str]) -> bool:
    cells = [cell.strip() for cell in _uncommented(row) if cell.strip()]
    return 2 * sum(cell[0] in "[(" or common_unit(cell) is not None for cell in cells) > len(cells)
