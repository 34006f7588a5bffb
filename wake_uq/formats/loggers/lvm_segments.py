"""The lines of an .lvm file, sorted into segments: a header, a line of names, and rows of cells."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.wording import quoted

_CLOCK = "X_Value"
_STARTS_LIKE_A_NUMBER = re.compile(r"(?i)[-+]?(?:[.,]?\d|nan$|inf$)")
_SEPARATORS = {"tab": "\t", "comma": ",", "semicolon": ";"}


@dataclass
class Segment:
    """`header` holds each line's cells by its key, and `lines` the number of each row in the file."""

    place: str
    header: dict[str, list[str]]
    names: list[str]
    decimal: str | None
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    _numbers: dict[int, np.ndarray] = field(default_factory=dict)

    def where(self, row: int) -> str:
        return f"{self.place}, line {self.lines[row]}"

    def channels(self) -> dict[int, int]:
        """The column of each channel's times, by its own column."""
        found, clock = {}, 0
        for column, name in enumerate(self.names if self.rows else []):
            if name == _CLOCK:
                clock = column
            elif name != "Comment":
                found[column] = clock
        return found

    def of_channel(self, key: str, column: int) -> str:
        cells = self.header.get(key, [])
        return cells[column].strip() if column < len(cells) else ""

    def header_number(self, key: str, column: int) -> float:
        """Zero if there is none."""
        text = self.of_channel(key, column).replace(",", ".")
        with suppress(ValueError):
            return float(np.nan_to_num(float(text), posinf=0.0, neginf=0.0))
        return 0.0

    def numbers(self, column: int) -> np.ndarray:
        """NaN where a cell is empty or not finite."""
        if column not in self._numbers:
            values = np.array([self._number(row, column) for row in range(len(self.rows))])
            self._numbers[column] = np.where(np.isfinite(values), values, np.nan)
        return self._numbers[column]

    def _number(self, row: int, column: int) -> float:
        cells = self.rows[row]
        text = cells[column].strip() if column < len(cells) else ""
        # LabVIEW writes no thousands marks, so where no decimal mark is declared, either is one.
        if not (self.decimal == "." and "," in text) and "_" not in text:
            with suppress(ValueError):
                return float(text.replace(",", ".") or "nan")
        raise InputError(
            f'{self.where(row)}, channel "{self.names[column]}": {quoted([text])} is not a number as the header '
            "declares them. Correct it, or remove the line."
        )


def read_segments(text: str, place: str) -> tuple[list[Segment], list[str]]:
    """The segments, and what is wrong with the end of the file."""
    separator = _separator(text)
    declared = re.search(r"(?m)^Decimal_Separator.([.,])", text)
    lines = text.split("\n")
    problems = []
    if _is_cut_off(lines, separator):
        problems.append(f"The file is cut off in line {len(lines)}, which is left out.")
        lines.pop()
    segments: list[Segment] = []
    header: dict[str, list[str]] = {}
    in_header, in_special = True, False
    for number, line in enumerate(lines, 1):
        cells = line.split(separator)
        key = cells[0].strip()
        if in_special or key == "***Start_Special***":
            in_special = key != "***End_Special***"
        elif key == _CLOCK:
            names = [cell.strip() for cell in line.rstrip(separator + " ").split(separator)]
            header = header or (segments[-1].header if segments else {})
            segments.append(Segment(place, header, names, declared[1] if declared else None))
            header, in_header = {}, False
        elif key == "Channels" or (key == "Notes" and not in_header):
            header, in_header = {}, key == "Channels"
        elif in_header:
            header[key] = cells
        elif line.strip(separator + " "):
            _add_row(segments[-1], cells, number)
    if not segments:
        raise InputError(f'{place}: no line of names starts with "{_CLOCK}". Check that the file is complete.')
    if in_header:
        problems.append("The file ends in a header, and may be cut off.")
    return segments, problems


def _add_row(segment: Segment, cells: list[str], number: int) -> None:
    segment.rows.append(cells)
    segment.lines.append(number)
    if cells[0].strip() and not _STARTS_LIKE_A_NUMBER.match(cells[0].strip()):
        raise InputError(f"{segment.where(-1)}: {quoted(cells[:1])} is not a time. Correct it, or remove the line.")
    extra = [cell.strip() for cell in cells[len(segment.names) :] if cell.strip()]
    if extra and all(map(_STARTS_LIKE_A_NUMBER.match, extra)):
        raise InputError(
            f"{segment.where(-1)}: there are more numbers than names. Look for two lines run together, or for "
            "decimal commas in a file that has commas between its columns."
        )


def _separator(text: str) -> str:
    declared = re.search(r"(?mi)^Separator.(tab|comma|semicolon)", text)
    used = re.search(rf"(?m)^{_CLOCK}([\t,;])", text)
    return used[1] if used else _SEPARATORS[declared[1].lower()] if declared else "\t"


def _is_cut_off(lines: list[str], separator: str) -> bool:
    """Whether the last line has no end, and fewer cells or decimals than the one before."""
    if len(lines) < 2 or not lines[-1].strip() or lines[-2].startswith(_CLOCK):
        return False
    before, last = (line.rstrip().split(separator) for line in lines[-2:])
    if len(before) != len(last):
        return len(last) < sum(not cell or bool(_STARTS_LIKE_A_NUMBER.match(cell)) for cell in before)
    whole, maybe = (cells[-1].replace(",", ".").partition(".")[2] for cells in (before, last))
    return bool(_STARTS_LIKE_A_NUMBER.match(before[-1])) and len(maybe) < len(whole)
