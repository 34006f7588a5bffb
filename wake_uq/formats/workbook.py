"""The cells of one sheet of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from typing import Any

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.text import MAX_BYTES
from wake_uq.formats.wording import did_you_mean, quoted

_NUMBER_FORMAT = re.compile(r"[#,]*0(?:\.(0+))?(E[+-]0+)?[\\ ]*(%)?(?:_.)?(?:;.*)?")


def is_workbook(content: bytes) -> bool:
    """Whether the content starts like a zip archive or an older Office file."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheet(content: bytes, place: str, sheet: str | int | None, as_shown: bool = False) -> list[list[str]]:
    """The rows of the sheet with this name or number (from 1), or of the only sheet that holds numbers."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise InputError(f"{place}: the workbook is too large. Save the table as CSV.")
        with warnings.catch_warnings():
            # openpyxl warns about styles and extensions, which hold no data.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return _rows(_choose(book.worksheets, place, sheet), place, as_shown)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in many ways, deep in the zip and XML readers.
        raise InputError(
            f"{place}: the file is damaged, protected by a password, or not an .xlsx workbook. "
            "Save the table as .xlsx or CSV."
        ) from error


def _choose(sheets: list[Any], place: str, wanted: str | int | None) -> Any:
    titles = [sheet.title for sheet in sheets]
    for sheet in sheets:
        # Some programs record a wrong size, which would cut the table short.
        sheet.reset_dimensions()
    if wanted is None:
        filled = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _has_numbers(sheet)]
        if len(filled) > 1:
            raise InputError(
                f"{place}: several sheets hold numbers ({quoted(sheet.title for sheet in filled)}). "
                f'Choose one with sheet = "{filled[0].title}", or save it as a file of its own.'
            )
        return (filled or sheets)[0]
    for number, sheet in enumerate(sheets, 1):
        if wanted == number or (isinstance(wanted, str) and wanted.casefold() == sheet.title.casefold()):
            return sheet
    hint = did_you_mean(str(wanted), titles)
    raise InputError(f'{place}: there is no sheet "{wanted}".{hint} Choose one of {quoted(titles)}.')


def _has_numbers(sheet: Any) -> bool:
    rows = sheet.iter_rows(max_row=200, values_only=True)
    return any(isinstance(value, int | float) for row in rows for value in row)


def _rows(sheet: Any, place: str, as_shown: bool) -> list[list[str]]:
    rows, cells = [], 0
    for row in sheet.iter_rows(values_only=not as_shown):
        cells += len(row) + 1
        if cells > limits.WORKBOOK_CELLS:
            raise InputError(f"{place}: the sheet has more than {limits.WORKBOOK_CELLS} cells. Save the table as CSV.")
        rows.append([_shown(cell) if as_shown else _text(cell) for cell in row])
    return rows


def _shown(cell: Any) -> str:
    """A cell with the decimals of its number format, which keeps the zeros of 1.2900."""
    form = _NUMBER_FORMAT.fullmatch(cell.number_format) if type(cell.value) in (int, float) else None
    if form is None:
        return _text(cell.value)
    return f"{cell.value:.{len(form[1] or '')}{'%' if form[3] else 'e' if form[2] else 'f'}}"


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)
