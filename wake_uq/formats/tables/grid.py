"""Text or workbook rows turned into a rectangular grid of cells under a header."""

import csv
import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.tables.delimiters import BETWEEN, cell_ends, encode, record, records_of_text
from wake_uq.formats.tables.header import TOP_ROWS, Heading, find_header, headings_of, names_of
from wake_uq.formats.tables.numbers import EMPTY_CELLS, decimal_marks
from wake_uq.formats.tables.rows import Body

_KEY_BYTES = 8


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
        width = len(self.headings)
        starts, stops = self._edges[column:-1:width] + 1, self._edges[column + 1 :: width]
        if (lengths := stops - starts).max(initial=0) > _KEY_BYTES:
            cells = [self.records[start:stop] for start, stop in zip(starts.tolist(), stops.tolist(), strict=True)]
            codes, texts = pd.factorize(np.array(cells, object))
        else:
            # Short cells fit into one integer each, which spares a long table an object per row.
            content, keys = np.frombuffer(self.records, np.uint8), np.zeros((len(starts), _KEY_BYTES), np.uint8)
            for k in range(lengths.max(initial=0)):
                keys[:, k] = content.take(starts + k, mode="clip") * (k < lengths)
            codes, distinct = pd.factorize(keys.view(np.uint64).ravel())
            texts = distinct.view(f"S{_KEY_BYTES}")
        return codes, [text.decode().strip() for text in texts]

    def is_filled(self, column: int) -> np.ndarray:
        if (values := self.numbers(column)) is not None:
            return ~np.isnan(values)
        codes, texts = self.texts(column)
        return np.array([text not in EMPTY_CELLS for text in texts])[codes]

    def subset(self, keep: np.ndarray) -> "Grid":
        records = b"".join(record + b"\n" for record in compress(self.records.split(b"\n"), keep))
        return Grid(self.headings, self.row_numbers[keep], records, self.decimal)

    @cached_property
    def _edges(self) -> np.ndarray:
        return np.append(-1, cell_ends(self.records))

    @cached_property
    def _parsed(self) -> pd.DataFrame:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            return pd.read_csv(
                io.BytesIO(self.records),
                sep=BETWEEN,
                header=None,
                names=range(len(self.headings)),
                quoting=csv.QUOTE_NONE,
                skip_blank_lines=False,
                decimal=self.decimal or ".",
                keep_default_na=False,
                na_values=list(EMPTY_CELLS),
            )


def grid_of_text(text: str, place: str, decimal: str | None, *, with_totals: bool = False) -> Grid:
    """The table in delimited text. `with_totals` keeps rows such as "mean" and "total"."""
    records, delimiter = records_of_text(text, place)
    # Where semicolons part the columns, 1.234 may well mean a thousand and more.
    return _grid(records, place, decimal, None if delimiter == ";" else ".", with_totals)


def grid_of_rows(rows: Sequence[list[str]], place: str, *, with_totals: bool = False) -> Grid:
    """The table in a sheet. Its cells cannot slip into another column, so notes beside it do no harm."""
    header = find_header(rows[:TOP_ROWS])
    width = min(len(names_of(rows, header)), limits.TABLE_COLUMNS + 1) if header else 1
    records = encode(record((row + [""] * width)[:width] if row else ()) for row in rows)
    return _grid(records, place, None, ".", with_totals)


def grid_of_frame(frame: pd.DataFrame, headings: list[Heading]) -> Grid:
    columns = [frame.iloc[:, position].astype(object).fillna("").map(str) for position in range(frame.shape[1])]
    records = encode(record(cell.replace(BETWEEN, " ") for cell in row) for row in zip(*columns, strict=True))
    return Grid(headings, np.arange(1, len(frame) + 1), records, ".")


def _grid(records: bytes, place: str, decimal: str | None, fallback: str | None, with_totals: bool) -> Grid:
    lines = io.BytesIO(records)
    top_lines = [line for _ in range(TOP_ROWS) if (line := lines.readline())]
    top = [line[:-1].decode().split(BETWEEN) for line in top_lines]
    header = find_header(top)
    if header is None or not (width := len(names_of(top, header))):
        raise InputError(f"{place}: no table was found. It needs a row of column names with rows of numbers below it.")
    if width > limits.TABLE_COLUMNS:
        raise InputError(f"{place}: there are more than {limits.TABLE_COLUMNS} columns. Give each reading a row.")
    body = Body(records[sum(map(len, top_lines[: header.data_row])) - 1 :], header.data_row + 1, width, place)
    body.pass_over_remarks(top[header.names_row : header.data_row], summaries=not with_totals)
    marks = decimal_marks(cell for row in body.sample() for cell in row)
    usual = None if len(marks) > 1 else next(iter(marks), fallback)
    return Grid(headings_of(top, header), *body.rectangle(), decimal or usual)
