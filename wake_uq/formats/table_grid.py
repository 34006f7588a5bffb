"""Text or workbook rows turned into a rectangular grid of cells under a header."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.table_header import (
    COMMENT_MARKS,
    Heading,
    find_header,
    has_numbers,
    headings_of,
    is_comment,
)
from wake_uq.formats.table_numbers import EMPTY_CELLS, decimal_marks, looks_numeric

# Every source is rewritten as records, one line per row with this character between unquoted cells.
_BETWEEN = "\1"
_DELIMITERS = ("\t", ";", ",", "|", " ")
_SAMPLE_ROWS = 300
_SPACED_CELL = re.compile(r'"[^"]*"|\[[^\]]*\]|\([^)]*\)|[^ \t]+')


@dataclass(frozen=True)
class Grid:
    """The data rows of a table, their row numbers in the file, and their usual decimal mark if known."""

    headings: list[Heading]
    row_numbers: np.ndarray
    records: bytes
    decimal: str | None

    def numbers(self, column: int) -> np.ndarray | None:
        """The column if pandas reads all of it as numbers or empty cells, else None."""
        values = self._parsed[column]
        kinds = "iuf" if self.decimal else "iu"
        return np.array(values, float) if values.dtype.kind in kinds else None

    def texts(self, column: int) -> tuple[np.ndarray, list[str]]:
        """A code for each row, and the distinct texts that the codes point to, in order of appearance."""
        codes, texts = pd.factorize(self._read(usecols=[column], dtype=object, na_filter=False)[column])
        return codes, [text.strip() for text in texts]

    def subset(self, keep: np.ndarray) -> "Grid":
        records = b"".join(record + b"\n" for record in compress(self.records.split(b"\n"), keep))
        return Grid(self.headings, self.row_numbers[keep], records, self.decimal)

    @cached_property
    def _parsed(self) -> pd.DataFrame:
        return self._read(
            decimal=self.decimal or ".",
            keep_default_na=False,
            na_values=list(EMPTY_CELLS),
        )

    def _read(self, **options: Any) -> pd.DataFrame:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            return pd.read_csv(
                io.BytesIO(self.records),
                sep=_BETWEEN,
                header=None,
                names=range(len(self.headings)),
                quoting=csv.QUOTE_NONE,
                skip_blank_lines=False,
                **options,
            )


def grid_of_text(text: str, place: str, decimal: str | None) -> Grid:
    """The table in delimited text."""
    declared = re.match(r'(?i)"?sep=(.)"?\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else _find_delimiter(text)
    records = _records(text, delimiter, place)
    # Where semicolons part the columns, 1.234 may well mean a thousand and more.
    return _grid(records, place, decimal, None if delimiter == ";" else ".")


def grid_of_rows(rows: Sequence[list[str]], place: str) -> Grid:
    """The table in a sheet. Its cells cannot slip into another column, so notes beside it do no harm."""
    header = find_header(rows[:_SAMPLE_ROWS])
    width = len(headings_of(rows, header)) if header else 1
    records = [_record((row + [""] * width)[:width]) for row in rows]
    return _grid(records, place, None, ".")


def grid_of_frame(frame: pd.DataFrame, headings: list[Heading]) -> Grid:
    columns = [frame.iloc[:, position].astype(object).fillna("").map(str) for position in range(frame.shape[1])]
    records = "\n".join(_record(row) for row in zip(*columns, strict=True))
    return Grid(headings, np.arange(1, len(frame) + 1), _encode([records]), ".")


def _record(cells: Iterable[str]) -> str:
    return _BETWEEN.join(cells).replace("\n", " ").replace("\r", " ")


def _encode(records: list[str]) -> bytes:
    return ("\n".join(records) + "\n").encode()


def _find_delimiter(text: str) -> str:
    """The delimiter that gives a header of several names, and the most digits in numbers below it."""
    lines = text[: 2**20].split("\n")[:_SAMPLE_ROWS]
    scores = {}
    for delimiter in _DELIMITERS:
        rows = [_split_line(line, delimiter) for line in lines]
        header = find_header(rows)
        if header and len(headings_of(rows, header)) > 1:
            data = [row for row in rows[header.data_row :] if len(row) > 1 and not is_comment(row)]
            cells = [cell.strip() for row in data for cell in row]
            scores[delimiter] = sum(len(cell) for cell in cells if _is_one_number(cell))
    if any(scores.values()):
        return max(scores, key=lambda delimiter: scores[delimiter])
    # One column, or no table at all: any delimiter in use still gives the clearest message.
    return next((mark for mark in "\t;," if mark in lines[0]), "\t")


def _is_one_number(cell: str) -> bool:
    """Not several with commas between them, as in what follows the space of "Gauge 1,0.5,2.0"."""
    several_marks = cell.count(".") + cell.count(",") > 1
    return looks_numeric(cell) and cell[-1] != "," and not (several_marks and not decimal_marks([cell]))


def _split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _split_at_spaces(line)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _split_at_spaces(line: str) -> list[str]:
    """Cells between spaces, with a unit in brackets kept beside its name."""
    if not re.search(r'["\[(#%]', line):
        return line.split()
    cells: list[str] = []
    for cell in _SPACED_CELL.findall(line):
        after_mark = len(cells) == 1 and cells[0] in COMMENT_MARKS
        after_name = cells and cell[0] in "[(" and cells[-1][-1:] not in "])-"
        if after_mark or after_name:
            cells[-1] += " " + cell
        else:
            cells.append(cell.strip('"'))
    return cells


def _records(text: str, delimiter: str, place: str) -> list[str]:
    if delimiter == " ":
        return [_record(_split_at_spaces(line)) for line in text.split("\n")]
    # Only the part up to the last quote, often just the header, needs the slower reader.
    end = (text.find("\n", text.rfind('"')) + 1 or len(text)) if '"' in text else 0
    quoted = list(_quoted_records(text[:end], delimiter, place))
    return quoted + text[end:].replace(delimiter, _BETWEEN).split("\n")


def _quoted_records(text: str, delimiter: str, place: str) -> Iterator[str]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    row = 1
    try:
        for cells in reader:
            swallowed = reader.line_num > row or (cells and cells[-1].endswith("\n"))
            if swallowed and _swallows_rows(cells, delimiter):
                raise csv.Error
            yield _record(cells)
            # Blank records keep the row numbers in step after a cell of several lines.
            yield from [""] * (reader.line_num - row)
            row = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{place}, row {row}: a quote is opened but not closed. Close or remove it.") from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    later_lines = [line.split(delimiter) for cell in cells for line in cell.split("\n")[1:]]
    return cells[-1].endswith("\n") or any(
        len(line) >= max(len(cells), 2) and has_numbers(line) for line in later_lines
    )


def _grid(records: list[str], place: str, decimal: str | None, fallback: str | None) -> Grid:
    top = [record.split(_BETWEEN) for record in records[:_SAMPLE_ROWS]]
    header = find_header(top)
    if header is None:
        raise InputError(f"{place}: no table was found. It needs a row of column names with rows of numbers below it.")
    headings = headings_of(top, header)
    if len(headings) > limits.TABLE_COLUMNS:
        raise InputError(f"{place}: there are more than {limits.TABLE_COLUMNS} columns. Give each reading a row.")
    rows = _data_rows(records, header.data_row, len(headings), place)
    body = [records[row] for row in rows]
    sample = [record.split(_BETWEEN) for record in body[:: len(body) // _SAMPLE_ROWS + 1]]
    _make_rectangular(body, rows, len(headings), sample, place)
    marks = decimal_marks(cell for row in sample for cell in row)
    usual = None if len(marks) > 1 else next(iter(marks), fallback)
    return Grid(headings, np.array(rows) + 1, _encode(body), decimal or usual)


def _data_rows(records: list[str], start: int, width: int, place: str) -> list[int]:
    """The indices of the records that are neither empty nor remarks."""
    rows, marked = [], []
    for index in range(start, len(records)):
        text = records[index].lstrip(_BETWEEN + " \t\xa0")
        if text.startswith(COMMENT_MARKS):
            cells = [cell for cell in text.split(_BETWEEN) if cell.strip()]
            if 2 * len(cells) > width and 2 * sum(map(looks_numeric, cells)) >= len(cells):
                marked.append(index)
        elif text:
            rows.append(index)
    if rows and marked:
        raise InputError(
            f"{place}, row {marked[0] + 1}: the row holds data but starts like a comment. "
            "Delete the row to leave it out, or remove the mark to use it."
        )
    if not rows and not marked:
        raise InputError(f"{place}: there are no rows below the header. Check that the file is complete.")
    return rows or marked


def _make_rectangular(body: list[str], rows: list[int], width: int, sample: list[list[str]], place: str) -> None:
    """Drop empty cells beyond the header and add omitted remarks; refuse any other difference."""
    numeric = [i for row in sample for i, cell in enumerate(row[:width]) if looks_numeric(cell)]
    counts = np.array([record.count(_BETWEEN) for record in body]) + 1
    # Only full rows can show that the last columns hold remarks, and that the names are not shifted.
    needed = max(numeric, default=0) + 1 if counts.max() >= width else width
    for index in np.flatnonzero(counts != width):
        cells = body[index].split(_BETWEEN)
        if len(cells) < needed or "".join(cells[width:]).strip():
            raise InputError(
                f"{place}, row {rows[index] + 1}: the row has {len(cells)} cells but the header names "
                f"{width} columns. Look for a missing cell or name, a stray separator, or decimal commas in "
                "a table that has commas between its columns."
            )
        body[index] = _BETWEEN.join(cells[:width] + [""] * (width - len(cells)))
