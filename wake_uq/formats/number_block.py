"""Large blocks of numbers in text, parsed fast, with cut-off files refused."""

import re
from collections.abc import Sequence

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.wording import shortened

_EXACT_DIGITS = 15
_LINES_TO_FIELDS = bytes.maketrans(b"\n", b",")
_FIXED_ROW = re.compile(r" *-?\d+(?:\.\d+)?(?:, *-?\d+(?:\.\d+)?)+")


def parse_rows(body: str, first_line: int = 1) -> np.ndarray:
    """`columns[k, row]` of lines that all hold the same count of numbers. `first_line` numbers the messages."""
    columns = fixed_point_columns(body)
    if columns is not None:
        return columns
    lines = blank_separated(body).split("\n")
    if not any(line.strip() for line in lines):
        raise InputError("it holds no rows of numbers. Export it again.")
    try:
        rows = np.loadtxt(lines, ndmin=2, comments=None)
    except ValueError:
        if (filled := _with_empty_cells(body)) is not None:
            return filled
        raise InputError(
            f"{_first_fault(lines, first_line)}. The file is damaged or cut short: copy it again."
        ) from None
    if not body[-1].isspace():
        require_whole_ending([line.split()[-1] for line in lines if line.strip()])
    return rows.T


def _with_empty_cells(body: str) -> np.ndarray | None:
    """The columns of whole rows in which a spreadsheet or pandas has left NaN empty; None for any other text."""
    separator = next((mark for mark in ";\t," if mark in body), None)
    if separator is None or not body.endswith("\n"):
        return None
    rows = [line.split(separator) for line in body.split("\n") if line.strip(f"{separator} ")]
    filled = "\n".join(separator.join(cell.strip() or "nan" for cell in cells) for cells in rows)
    try:
        return np.loadtxt(blank_separated(filled).split("\n"), ndmin=2, comments=None).T
    except ValueError:
        return None


def blank_separated(body: str) -> str:
    """The same numbers with decimal points, and with blanks between them and no quotes."""
    if '"' in body:
        body = re.sub(r'"([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)"', r"\1.\2", body)
        body = re.sub(r'"([^"\n]*)"', r"\1", body)
    if "," in body and "." not in body and _has_other_separator(body):
        body = re.sub(r",(?!\d)", " ", body).replace(",", ".")
    return body.replace(",", " ").replace(";", " ")


def require_whole_ending(column: Sequence[str]) -> None:
    """For a file with no final line end: refuses a last number with fewer digits than another of its column."""
    if column[-1].lower() != "nan" and _digits(column[-1]) < max(map(_digits, column)):
        raise InputError(
            f'it ends in "{shortened(column[-1])}" with no line end, so that number may be cut short. '
            "Copy the file again or, if it is whole, add a line end."
        )


def fixed_point_columns(body: str) -> np.ndarray | None:
    """The columns of comma-separated rows whose decimals are fixed in each column; None for any other text.

    Whole numbers parse several times faster than floats, and one division rounds exactly as parsing would.
    """
    first = body[: body.find("\n")]
    if not (body.endswith("\n") and body.isascii() and "." in first and _FIXED_ROW.fullmatch(first)):
        return None
    decimals = np.array([len(field.partition(".")[2]) for field in first.split(",")])
    content = body.encode()
    count = _count_fixed_fields(np.frombuffer(content, np.uint8), decimals)
    if not count:
        return None
    try:
        whole = np.fromstring(content.translate(_LINES_TO_FIELDS, b"."), np.int64, sep=",")
    except (ValueError, DeprecationWarning):
        return None
    if whole.size != count or max(int(whole.max()), -int(whole.min())) >= 10**_EXACT_DIGITS:
        return None
    return np.divide(whole.reshape(-1, decimals.size).T, 10.0 ** decimals[:, None], order="C")


def _count_fixed_fields(characters: np.ndarray, decimals: np.ndarray) -> int:
    """The number of fields if every row has its points and separators where the first row has them, else 0."""
    line_ends = characters == ord("\n")
    separators = np.flatnonzero(line_ends | (characters == ord(",")))
    rows = np.count_nonzero(line_ends)
    if separators.size != rows * decimals.size or decimals.max() > _EXACT_DIGITS:
        return 0
    ends = separators.reshape(rows, -1)
    pointed = np.flatnonzero(decimals)
    points = ends.T[pointed] - (decimals[pointed, None] + 1)
    starts = np.concatenate(([-1], separators[:-1])).reshape(rows, -1)
    regular = (
        (points > starts.T[pointed]).all()
        and line_ends[ends[:, -1]].all()
        and (characters.take(points) == ord(".")).all()
        and np.count_nonzero(characters == ord(".")) == points.size
        and (characters.take(separators - 1) - np.uint8(ord("0")) < 10).all()
        and characters.max() <= ord("9")
    )
    return ends.size if regular else 0


def _has_other_separator(body: str) -> bool:
    first = body.lstrip().partition("\n")[0]
    return ";" in first or len(first.split()) > 1


def _digits(number: str) -> tuple[int, int]:
    """Lengths of the exponent, and of the decimals or the whole number; any decimals outrank none."""
    mantissa, *exponent = re.split("[eEdD]", number)
    whole, point, decimals = mantissa.lstrip("+-").partition(".")
    if whole.isalpha():
        return (0, 0)
    return (len("".join(exponent).lstrip("+-")), 1000 + len(decimals) if point else len(whole))


def _first_fault(lines: list[str], first_line: int) -> str:
    width = 0
    for number, line in enumerate(lines, first_line):
        fields = line.split()
        width = width or len(fields)
        if word := first_word(fields):
            return f'line {number} holds "{word}", which is not a number'
        if fields and len(fields) != width:
            return f"line {number} holds {len(fields)} numbers where the first row has {width}"
    return "its rows are not plain numbers"


def first_word(fields: Sequence[str]) -> str | None:
    """The first field that is not a number, shortened for a message."""
    for field in fields:
        try:
            float(field)
        except ValueError:
            return shortened(field)
    return None
