"""Delimited text rewritten as records: a line for each row, with one reserved character between its cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tables.header import COMMENT_MARKS, TOP_ROWS, find_header, has_numbers, is_comment, names_of
from wake_uq.formats.tables.numbers import decimal_marks, looks_numeric

BETWEEN = "\1"

_DELIMITERS = ("\t", ";", ",", "|", " ")
_SCORED_ROWS = 30
_BRACKETS = r"\[[^\[\]]*\]|\([^()]*\)"
_SPACED_CELL = re.compile(rf'"[^"]*"|{_BRACKETS}|[^ \t]+')
_NOT_ONLY_SPACED = '"[(#%\xa0'


def record(cells: Iterable[str]) -> str:
    return BETWEEN.join(cells).replace("\n", " ").replace("\r", " ")


def encode(records: Iterable[str]) -> bytes:
    return "".join([line + "\n" for line in records]).encode(errors="replace")


def cell_ends(records: bytes, between: str = BETWEEN) -> np.ndarray:
    """The place of the separator or line end that follows each cell."""
    content = np.frombuffer(records, np.uint8)
    is_end = content == ord(between)
    is_end |= content == ord("\n")
    return np.flatnonzero(is_end)


def records_of_text(text: str, place: str) -> tuple[bytes, str]:
    """The records, each under the row number that it has in the text, and the delimiter that was found."""
    declared = re.match(r'(?i)"?sep=([\t -~])"?[,;\t]*\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared and declared[1] != '"' else _find_delimiter(text)
    text = text if text.endswith("\n") else text + "\n"
    # Only the part up to the last quote or bracket, often just the header, needs to be split line by line.
    last = max(text.rfind(mark) for mark in (_NOT_ONLY_SPACED if delimiter == " " else '"'))
    end = text.find("\n", last) + 1 if last >= 0 else 0
    rest = text[end:].encode(errors="replace")
    if delimiter == " ":
        return encode(record(_split_at_spaces(line)) for line in text[:end].split("\n")[:-1]) + _unspaced(rest), " "
    start = _unquoted(text[:end], delimiter) or encode(_quoted_records(text[:end], delimiter, place))
    return start + rest.translate(bytes.maketrans(delimiter.encode(), BETWEEN.encode())), delimiter


def _find_delimiter(text: str) -> str:
    lines = text[: 2**20].split("\n", TOP_ROWS)[:TOP_ROWS]
    top = "\n".join(lines)
    scores: dict[str, tuple[int, int]] = {}
    for delimiter in _DELIMITERS:
        # Names and labels hold spaces, so spaces part the columns only where nothing else does it well.
        is_settled = delimiter == " " and any(rank == 2 for rank, _ in scores.values())
        if delimiter in top and not is_settled and (score := _score(lines, delimiter)):
            scores[delimiter] = score
    if scores:
        return max(scores, key=lambda delimiter: scores[delimiter])
    # One column, or no table at all: any delimiter in use still gives the clearest message.
    return next((mark for mark in "\t;," if mark in lines[0]), "\t")


def _score(lines: list[str], delimiter: str) -> tuple[int, int] | None:
    """How well the rows fit a header of several names, from 0 to 2, and how many characters are in numbers."""
    rows = [_split_line(line, delimiter) for line in lines]
    header = find_header(rows)
    if header is None or len(names := names_of(rows, header)) < 2:
        return None
    data = [row for row in rows[header.data_row :] if "".join(row).strip() and not is_comment(row)][:_SCORED_ROWS]
    cells = [cell.strip() for row in data if len(row) > 1 for cell in row]
    others = [cell for cell in cells if not _is_one_number(cell)]
    digits = sum(map(len, cells)) - sum(map(len, others))
    if not digits:
        return None
    if delimiter == " ":
        return (0 if re.search(r"[,;|]", re.sub(_BRACKETS, "", "".join(names))) else 1), digits
    fits = [len(row) >= len(names) and not "".join(row[len(names) :]).strip() for row in data]
    run_together = any(all(map(looks_numeric, cell.split())) for cell in others if " " in cell or "\t" in cell)
    return (2 if fits[0] and 2 * sum(fits) > len(fits) and not run_together else 1), digits


def _is_one_number(cell: str) -> bool:
    """Not several with commas between them, as in what follows the space of "Gauge 1,0.5,2.0"."""
    several_marks = cell.count(".") + cell.count(",") > 1
    return looks_numeric(cell) and cell[-1] != "," and not (several_marks and not decimal_marks([cell]))


def _split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _split_at_spaces(line)
    if '"' not in line:
        return line.split(delimiter)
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


def _unspaced(lines: bytes) -> bytes:
    """One separator for each gap between cells."""
    content = np.frombuffer(lines.translate(bytes.maketrans(b" \t", 2 * BETWEEN.encode())), np.uint8)
    surplus = content == ord(BETWEEN)
    surplus[:-1] &= surplus[1:] | (content[1:] == ord("\n"))
    return content[~surplus].tobytes().replace(b"\n\1", b"\n").removeprefix(b"\1")


def _unquoted(text: str, delimiter: str) -> bytes | None:
    """The records, if every pair of quotes merely encloses one whole cell."""
    lines = text.encode(errors="replace")
    quotes = np.flatnonzero(np.frombuffer(lines, np.uint8) == ord('"'))
    if len(quotes) % 2:
        return None
    ends = np.append(-1, cell_ends(lines, delimiter))
    cell = np.searchsorted(ends, quotes[::2])
    if (ends[cell - 1] + 1 != quotes[::2]).any() or (ends[cell] - 1 != quotes[1::2]).any():
        return None
    return lines.translate(bytes.maketrans(delimiter.encode(), BETWEEN.encode()), b'"')


def _quoted_records(text: str, delimiter: str, place: str) -> Iterator[str]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    row = 1
    try:
        for cells in reader:
            swallowed = reader.line_num > row or (cells and cells[-1].endswith("\n"))
            if swallowed and _swallows_rows(cells, delimiter):
                raise csv.Error
            yield record(cells)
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
