"""Numbers as they are spelled in cells: decimal points and commas, thousands marks, empty cells."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

UNCALCULATED = "=…"
EMPTY_CELLS = ("", "nan", "NaN", "NAN", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "None", "-", "--", "---", "—")

_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = r"[1-9]\d{0,2}(?:[ '’\xa0\u202f\u2009]\d{3})+(?:[.,]\d*)?"
_SPACED_THOUSANDS = re.compile(f"[+-]?{_SPACED}")
_LOOKS_NUMERIC = re.compile(rf"\s*+[+\-−–‐‑－]?(?:[.,]?\d[\d.,．]*+(?:[eE][+\-−–]?\d+)?|{_SPACED})\s*")
_PLAIN_SIGNS = str.maketrans("−–‐‑－．，", "-----.,")
_OTHER = {".": ",", ",": "."}
_PLAIN = {mark: re.compile(rf"[+-]?(?:\d++[{mark}]?\d*+|[{mark}]\d+)(?:[eE][+-]?\d+)?") for mark in _OTHER}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+(?:[{mark}]\d*)?") for mark, other in _OTHER.items()
}


class BadCell(ValueError):
    """The cell at `index` is not a usable number; the text says why and what to do."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(reason)
        self.index = index


def looks_numeric(cell: str) -> bool:
    return _LOOKS_NUMERIC.fullmatch(cell) is not None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove. A cell such as 1,234 proves nothing."""
    listed = list(cells)
    return {mark for mark in _OTHER if any(_proves(_tidy(cell), mark) for cell in listed if mark in cell)}


def parse_cells(cells: Sequence[str], declared: str | None, usual: str | None) -> np.ndarray:
    """One column's numbers, NaN where empty. `usual` is the decimal mark of the rest of the table."""
    tidy = [_tidy(cell) for cell in cells]
    marks = decimal_marks(tidy)
    mark = declared or (marks.pop() if len(marks) == 1 else usual)
    # Thousands marks are believed only when declared, or when a cell shows both marks.
    grouped = bool(declared) or any("." in cell and "," in cell for cell in tidy)
    values = np.full(len(tidy), math.nan)
    for index, cell in enumerate(tidy):
        if cell in EMPTY_CELLS:
            continue
        if mark is None and ("." in cell or "," in cell):
            raise BadCell(index, _fault(cell))
        point = mark or "."
        if not (_PLAIN[point].fullmatch(cell) or (grouped and _GROUPED[point].fullmatch(cell))):
            raise BadCell(index, _fault(cell))
        values[index] = float(cell.replace(_OTHER[point], "").replace(point, "."))
    return values


def _proves(cell: str, mark: str) -> bool:
    return not _EITHER_MARK.fullmatch(cell) and bool(_PLAIN[mark].fullmatch(cell) or _GROUPED[mark].fullmatch(cell))


def _tidy(cell: str) -> str:
    cell = cell.strip().translate(_PLAIN_SIGNS)
    return re.sub(r"[^\d.,+-]", "", cell) if _SPACED_THOUSANDS.fullmatch(cell) else cell


def _fault(cell: str) -> str:
    if cell == UNCALCULATED:
        return "is a formula that was saved without its value. Open the workbook in a spreadsheet and save it again."
    if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", cell):
        return "is not a plain number. If it is negative, put the minus sign in front."
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}$", cell):
        return "is a date, not a number. A spreadsheet may have taken one for the other; type the number again."
    if _EITHER_MARK.fullmatch(cell):
        return (
            "is ambiguous: its mark could stand for decimals or thousands. Save the table with decimal "
            'points and commas between the columns, or declare decimal = "," or decimal = ".".'
        )
    if any(pattern.fullmatch(cell) for pattern in (*_PLAIN.values(), *_GROUPED.values())):
        return "does not have the decimal mark of the other numbers. Use one mark, and none for thousands."
    return "is not a finite number. Correct the cell or remove the row; a unit belongs in the header."
