"""Which of the records below a header hold data, and the check that each has a cell for every column."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tables.delimiters import BETWEEN, cell_ends, encode
from wake_uq.formats.tables.header import COMMENT_MARKS, TOP_ROWS, has_numbers, is_rule
from wake_uq.formats.tables.numbers import looks_numeric

# Unlike the others, these are no likely names for a point.
_STATISTICS = "mean|average|avg|median|std|stdev|standard dev|mittelwert|moyenne"
_SUMMARIES = f"{_STATISTICS}|sd|min|max|sum|total|count"
_STATISTIC = re.compile(rf"(?i)(?:{_STATISTICS})(?:iation|dev|s)?\b.*")
_SUMMARY = re.compile(rf"{_STATISTIC.pattern}|(?:{_SUMMARIES})(?:imum|s| values?)?[ .:=]*")
_LABELS = re.compile(r"(?i)\s*(?:run|point|probe)")
_BLANKS = BETWEEN + " \t\xa0\ufeff"


class Body:
    """The records below the header, from which those without data are taken out."""

    def __init__(self, records: bytes, first_row: int, width: int, place: str) -> None:
        """`records` starts with the line end before row `first_row`, as an editor numbers it."""
        self._records, self._first_row, self._width, self._place = records, first_row, width, place
        ends = cell_ends(records)
        last_cells = np.flatnonzero(np.frombuffer(records, np.uint8)[ends] == ord("\n"))
        self._ends, self._counts = ends[last_cells], np.diff(last_cells)
        self._keep = np.ones(len(self._counts), bool)

    def sample(self) -> list[list[str]]:
        """The cells of rows from all through the table."""
        rows = np.flatnonzero(self._keep)
        return [self._cells(row) for row in rows[:: len(rows) // TOP_ROWS + 1].tolist()]

    def pass_over_remarks(self, header: Sequence[list[str]], *, summaries: bool) -> None:
        """Leave out empty rows, comments, a repeated header, closing notes and, if asked, rows such as "mean"."""
        repeated = {_filled(row) for row in header}
        marked, summing = [], []
        for row in self._unusual_rows([cells[0] for cells in repeated if cells]):
            cells = _filled(self._cells(row))
            if cells in repeated and cells:
                self._require_same_table(row, header)
            elif cells and cells[0].startswith(COMMENT_MARKS):
                if 2 * len(cells) > self._width and 2 * sum(map(looks_numeric, cells)) >= len(cells):
                    marked.append(row)
            elif not is_rule(cells):
                if summaries and _SUMMARY.fullmatch(cells[0]):
                    summing.append(row)
                continue
            self._keep[row] = False
        if marked and self._keep.any():
            raise InputError(
                f"{self._where(marked[0])}: the row holds data but starts like a comment. "
                "Delete the row to leave it out, or remove the mark to use it."
            )
        self._keep[marked] = True
        if not self._keep.any():
            raise InputError(f"{self._place}: there are no rows below the header. Check that the file is complete.")
        self._pass_over_footer(summing, header[0])

    def rectangle(self) -> tuple[np.ndarray, bytes]:
        """The row numbers and records. Empty cells beyond the header go, omitted remarks are added."""
        rows = np.flatnonzero(self._keep)
        counts = self._counts[rows]
        # Only full rows can show that the last columns hold remarks, and that the names are not shifted.
        needed = self._width
        if counts.min() < self._width <= counts.max():
            numeric = (i for row in self.sample() for i, cell in enumerate(row[:needed]) if looks_numeric(cell))
            needed = max(numeric, default=0) + 1
        breaks = [0, *(np.flatnonzero(np.diff(rows) > 1) + 1).tolist(), len(rows)]
        records = b"".join(
            self._records[self._ends[rows[start]] + 1 : self._ends[rows[stop - 1] + 1] + 1]
            for start, stop in pairwise(breaks)
        )
        trailing = b"\1" * int(counts[0] - self._width) + b"\n"
        if counts.min() == counts.max() > self._width and records.count(trailing) == len(rows):
            records = records.replace(trailing, b"\n")
        elif (counts != self._width).any():
            lines = records.decode().split("\n")[:-1]
            for index in np.flatnonzero(counts != self._width).tolist():
                lines[index] = self._fitted(lines[index].split(BETWEEN), needed, rows[index])
            records = encode(lines)
        return rows + self._first_row, records

    def _cells(self, row: int) -> list[str]:
        return self._records[self._ends[row] + 1 : self._ends[row + 1]].decode().split(BETWEEN)

    def _where(self, row: int) -> str:
        return f"{self._place}, row {row + self._first_row}"

    def _unusual_rows(self, header_starts: list[str]) -> list[int]:
        """The rows that may be no data, by how they start. One search spares a long table a look at each row."""
        starts = "|".join(re.escape(start[:20]) for start in (*COMMENT_MARKS, *header_starts, "\xa0", "\ufeff"))
        pattern = rf"\n(?![0-9])(?=[ \t\x01]*+(?:\n|[-=_:+`]{{3}}|{starts}|(?i:{_SUMMARIES})))"
        places = [found.start() for found in re.finditer(pattern.encode(), self._records)]
        return np.searchsorted(self._ends, places).tolist()

    def _require_same_table(self, row: int, header: Sequence[list[str]]) -> None:
        """Files that were joined end to end repeat their header with nothing before it."""
        if row and not self._keep[row - 1] and _filled(self._cells(row)) == _filled(header[0]):
            raise InputError(
                f"{self._where(row)}: a second table starts here. Give it a file of its own or, if it continues "
                "the first, delete its header."
            )

    def _kinds(self) -> list[str]:
        """What most cells of each column hold: "number", "text", or "" for nothing."""
        rows = [row + [""] * self._width for row in self.sample() if has_numbers(row)]
        columns = ([row[i] for row in rows if row[i].strip()] for i in range(self._width))
        return ["number" if 2 * sum(map(looks_numeric, c)) > len(c) else "text" if c else "" for c in columns]

    def _pass_over_footer(self, summing: list[int], names: list[str]) -> None:
        """Words among numbers, or below an empty row, are no data. Among labels they might be."""
        rows, is_summary = np.flatnonzero(self._keep), set(summing)
        footer: list[int] = []
        for row in rows[:0:-1][:TOP_ROWS].tolist():
            cells = self._cells(row)
            if row not in is_summary and (has_numbers(cells) or 2 * len(_filled(cells)) > self._width):
                break
            footer.insert(0, row)
        doubtful = sorted({*summing, *footer})
        if not doubtful or len(doubtful) == len(rows):
            return
        self._keep[doubtful] = False
        kinds, last = self._kinds(), int(np.flatnonzero(self._keep)[-1])
        above = last
        for row in doubtful:
            column, word = next((i, cell) for i, cell in enumerate(self._cells(row)) if cell.strip(_BLANKS))
            if row == above + 1:
                above = row
            self._keep[row] = kinds[column : column + 1] == ["text"] and row <= above
            is_out_of_place = row > last or _LABELS.match("".join(names[column : column + 1]))
            if self._keep[row] and is_out_of_place and row in is_summary and _STATISTIC.fullmatch(word.strip()):
                raise InputError(
                    f'{self._where(row)}: "{word.strip()}" could be a label or a summary of the rows above. '
                    "Delete a summary, or move it to the end below an empty row. Spell a label another way."
                )

    def _fitted(self, cells: list[str], needed: int, row: int) -> str:
        if len(cells) < needed or "".join(cells[self._width :]).strip():
            raise InputError(
                f"{self._where(row)}: the row has {len(cells)} cells but the header names {self._width} columns. "
                "Look for a missing cell or name, a stray separator, or decimal commas in a table that has commas "
                "between its columns."
            )
        return BETWEEN.join(cells[: self._width] + [""] * (self._width - len(cells)))


def _filled(cells: list[str]) -> tuple[str, ...]:
    return tuple(text for cell in cells if (text := cell.strip(_BLANKS)))
