"""Tables on a page of fixed width, for Word and LaTeX."""

import re
from dataclasses import dataclass, replace

import numpy as np

from wake_uq.report.document import Column, Headline, Table

_BREAKS = re.compile(r" |(?<=[a-z]-)(?=[a-z])")
_SIGN = re.compile(r"(?:(?<![^ (])|(?<=\de)|(?<=\)e))-(?=[\d∞])")
_BOLD = 1.2
_SIZES = (9.0, 8.0, 7.0)
_LONGEST_WORD = 16
_LONGEST_NUMBER = 24
_LINES_PER_CELL, _PROSE = 4, 36
"""Smaller type is taken before a cell gets more lines than this, unless they are this many letters long."""
_ROWS_KEPT_WHOLE, _LETTERS_KEPT_WHOLE = 38, 3000
PADDING = 4.0
"""Points on each side of a cell."""


@dataclass(frozen=True)
class Fit:
    """The type size and each column's width with its padding, in points."""

    size: float
    widths: list[float]


def fitted(table: Table, page_width: float, letter: float) -> Fit:
    """The largest type at which no number and no ordinary word breaks. Longer text gets what room is left.

    `letter` is the width of a digit, in units of the type size.
    """
    words, least, wanted = np.transpose([_letters(column) for column in table.columns])
    room = page_width - min(2 * PADDING * len(least), page_width / 2)
    needed = np.maximum(least, np.minimum(wanted / _LINES_PER_CELL, _PROSE)).sum()
    size = next((size for size in _SIZES if needed * size * letter <= room), _SIZES[-1])
    letters = room / (size * letter)
    # In a table too wide even for the smallest type, an interval may wrap between its numbers.
    widths = (least if least.sum() <= letters else words).astype(float)
    # Short columns get all they want first; the long ones then share the rest.
    while (short := widths < wanted).any() and (spare := letters - widths.sum()) > 0.01:
        weight = np.minimum(wanted, _LINES_PER_CELL * _PROSE) * short
        widths = np.minimum(wanted, widths + spare * weight / weight.sum())
    return Fit(size, (widths * room / widths.sum() + (page_width - room) / len(least)).tolist())


def _letters(column: Column) -> tuple[int, int, int]:
    """The letters that a column needs to keep its words whole, its numbers too, and all its cells."""
    longest = max(map(len, column.cells), default=0)
    words = [len(word) for text in column.cells for word in _BREAKS.split(text)]
    words += [round(_BOLD * len(word)) for word in column.heading.split()]
    word = min(max(words, default=1) + 1, _LONGEST_WORD)
    least = max(word, min(longest, _LONGEST_NUMBER)) if column.numeric else word
    return word, least, max(least, longest, len(column.heading) + 1)


def is_kept_whole(table: Table) -> bool:
    """Whether it is short enough to move to the next page rather than be split."""
    letters = sum(len(cell) for column in table.columns for cell in column.cells)
    wraps = any(len(cell) > 60 for column in table.columns for cell in column.cells)
    return table.row_count <= _ROWS_KEPT_WHOLE and letters <= _LETTERS_KEPT_WHOLE / (4 if wraps else 1)


def headline_table(headline: Headline) -> Table:
    results = headline.results
    remarks = [" ".join(f"{note.rstrip('.')}." for note in result.notes) for result in results]
    columns = [
        Column("Result", [result.label for result in results], numeric=False),
        Column("Value", [result.value for result in results]),
        Column("Remarks", remarks, numeric=False),
    ]
    return Table("Main results", columns if any(remarks) else columns[:2])


def with_minus_signs(column: Column) -> Column:
    """A hyphen is short, and lets a line break between a number and its sign."""
    if not column.numeric:
        return column
    return replace(column, cells=[_SIGN.sub("−", cell) for cell in column.cells])
