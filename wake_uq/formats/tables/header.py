"""Finding a table's header below any title, and reading names and units from it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from wake_uq.formats.tables.numbers import EMPTY_CELLS, looks_numeric
from wake_uq.formats.units import common_unit

COMMENT_MARKS = ("#", "%", "//")
# The header must lie within this many rows.
TOP_ROWS = 300

_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))", re.DOTALL)
_UNIT_INSIDE = re.compile(r"([^\[\]]+)\[([^\[\]]+)\]([ _][^\[\]]+)")
_RULE = re.compile(r"\s*(?:[-=_:+|]{3}[-=_:+|\s]*|```\w*\s*)?")
_NO_VALUE = frozenset(cell for cell in EMPTY_CELLS if any(map(str.isalpha, cell)))


class Heading(NamedTuple):
    """A column's header as written, the name and unit in it, the unit below, and the label over its group."""

    text: str
    name: str
    unit: str | None
    unit_below: str | None
    group: str = ""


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
    if (inside := _UNIT_INSIDE.fullmatch(text)) and common_unit(inside[2]):
        return Heading(text, normalise(inside[1] + inside[3]), inside[2].strip(), below)
    match = _WITH_UNIT.fullmatch(text)
    if match and match[1]:
        return Heading(text, normalise(match[1]), (match[2] or match[3] or "").strip() or None, below)
    return Heading(text, normalise(text), None, below)


def names_of(rows: Sequence[list[str]], header: Header) -> list[str]:
    """The header's cells, up to the last one that is filled."""
    names = _names_in(rows, header.names_row)
    while names and not names[-1].strip():
        names.pop()
    return names


def headings_of(rows: Sequence[list[str]], header: Header) -> list[Heading]:
    names = names_of(rows, header)
    units = [] if header.units_row is None else _uncommented(rows[header.units_row])
    # A merged cell is saved in the first of its columns.
    groups: list[str] = []
    for label in _groups_above(rows, header.names_row):
        groups.append(label.strip() or "".join(groups[-1:]))
    units, groups = units + [""] * len(names), groups + (groups[-1:] or [""]) * len(names)
    return [parse_heading(name, units[i])._replace(group=groups[i]) for i, name in enumerate(names)]


def find_header(rows: Sequence[list[str]]) -> Header | None:
    """The first row of words that is as wide as the numbers below it or, failing that, the widest."""
    filled = [_filled(row) for row in rows]
    numeric = [has_numbers(row) for row in rows]
    widths = Counter(count for count, is_numeric in zip(filled, numeric, strict=True) if is_numeric)
    if not widths:
        return None
    width = max(widths, key=lambda count: count * widths[count])
    fits: dict[Header, tuple[int, bool]] = {}
    header, named = None, 0
    words: list[int] = []
    for index, row in enumerate(rows):
        if not numeric[index] or (words and _is_units(row)):
            if not (is_rule(row) or _NO_VALUE.intersection(row[1:])):
                words.append(index)
        elif filled[index] >= width or not is_comment(row):
            if words:
                header, words = _header_among(rows, words, width), []
                named = min(_filled(names_of(rows, header)), width)
            if header:
                fit = (named, filled[index] >= width)
                fits[header] = max(fit, fits.get(header, fit))
    return max(fits, key=lambda candidate: fits[candidate], default=None)


def has_numbers(row: Sequence[str]) -> bool:
    return any(map(looks_numeric, row))


def is_comment(row: Sequence[str]) -> bool:
    return bool(row) and row[0].lstrip().startswith(COMMENT_MARKS)


def is_rule(row: Sequence[str]) -> bool:
    """Whether the row is empty, a line of dashes or the like, or the fence of a code block."""
    return all(map(_RULE.fullmatch, row))


def _header_among(rows: Sequence[list[str]], words: list[int], width: int) -> Header:
    """The header among consecutive rows of words: a title may come before it, units and remarks after."""
    units = [i for i in words[1:] if _is_units(rows[i])]
    names = [i for i in words if i not in units]

    def merit(i: int) -> tuple[int, bool, bool, int]:
        has_units = any(common_unit(parse_heading(cell).unit or "") for cell in rows[i][:width])
        return min(_filled(_names_in(rows, i)), width), not is_comment(rows[i]), has_units, i

    names_row = max(names, key=merit) if len(names) > 1 else names[0]
    below = next((i for i in words if i > names_row), None)
    units_row = below if below in units else None
    return Header(names_row, units_row, (units_row or names_row) + 1)


def _names_in(rows: Sequence[list[str]], index: int) -> list[str]:
    """Beside groups of columns, a name may stand in the upper row, as a cell merged over both is saved."""
    names, above = _uncommented(rows[index]), _groups_above(rows, index)
    names += [""] * (len(above) - len(names))
    return [name if name.strip() or i >= len(above) else above[i] for i, name in enumerate(names)]


def _groups_above(rows: Sequence[list[str]], index: int) -> list[str]:
    """The row above, if this one repeats its names or leaves gaps that the one above has words for."""
    if not index or _filled(above := rows[index - 1]) < 2 or has_numbers(rows[index]):
        return []
    names = [cell.strip() for cell in rows[index] if cell.strip()]
    completes = len(names) > 1 and not rows[index][0].strip() and not has_numbers(above) and not is_comment(above)
    is_header = len(set(names)) < len(names) or (completes and not all(map(str.strip, above)))
    return _uncommented(above) if is_header and not _NO_VALUE.intersection(names) else []


def _filled(row: Sequence[str]) -> int:
    return len(row) - list(map(str.strip, row)).count("")


def _uncommented(row: list[str]) -> list[str]:
    return [re.sub(r"^\s*+(?:#+|%+|//)\s*+(?=\S)", "", cell) for cell in row[:1]] + row[1:]


def _is_units(row: list[str]) -> bool:
    """The only number in a row of units is the 1 of a ratio."""
    cells = [text for cell in _uncommented(row) if (text := cell.strip())]
    words = [cell for cell in cells if cell != "1"]
    if has_numbers([cell.strip("()") for cell in words if cell != "(1)"]) or (
        len(words) < len(cells) and set(words) <= {"-"}
    ):
        return False
    return 2 * sum(cell[0] in "[(" or common_unit(cell) is not None for cell in words) > len(cells)
