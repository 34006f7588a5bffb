"""The cells of one sheet of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from typing import Any

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.tables.header import TOP_ROWS
from wake_uq.formats.tables.numbers import UNCALCULATED, looks_numeric
from wake_uq.formats.text import MAX_BYTES
from wake_uq.formats.wording import did_you_mean, quoted

_NUMBER_FORMAT = re.compile(r"[#,]*0(?:\.(0+))?(E[+-]0+)?[\\ ]*(%)?(?:_.)?(?:;.*)?")
# openpyxl's quick mode shows neither of these. A formula that gives text may rightly be empty.
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_NO_RESULT = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?![^<>]*t="str")[^<>]*><f(?:[^<>]*/>|[^<>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_OTHER_KINDS = {
    "content.xml": "an OpenDocument file (.ods)",
    "xl/workbook.bin": "a binary workbook (.xlsb)",
    "Index/Document.iwa": "a Numbers document",
    "word/document.xml": "a Word document",
}


def is_workbook(content: bytes) -> bool:
    """Whether the content starts like a zip archive or an older Office file."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheet(content: bytes, place: str, sheet: str | int | None, as_shown: bool = False) -> list[list[str]]:
    """The rows of the sheet with this name or number (from 1), or of the only sheet that holds numbers."""
    import openpyxl

    if not content.startswith(b"PK"):
        is_locked = "EncryptedPackage".encode("utf-16-le") in content
        raise _not_read(place, "a workbook with a password" if is_locked else "a workbook in the older .xls format")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise InputError(f"{place}: the workbook is too large. Save the table as CSV.")
            if kind := next((kind for name, kind in _OTHER_KINDS.items() if name in archive.namelist()), None):
                raise _not_read(place, kind)
        with warnings.catch_warnings():
            # openpyxl warns about styles and extensions, which hold no data.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen = _choose(book.worksheets, place, sheet)
            with chosen._get_source() as source:
                return _completed(_rows(chosen, place, as_shown), source.read())
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in many ways, deep in the zip and XML readers.
        raise InputError(
            f"{place}: the file is damaged, or a zip archive that is not an .xlsx workbook. "
            "Save the table as .xlsx or CSV."
        ) from error


def refuse_markup(text: str, place: str) -> None:
    """Some programs export a web page or XML under the name of a workbook."""
    if re.match(r"(?i)\s*<(?:\?xml|!doctype|html|table)", text):
        raise _not_read(place, "a web page or an XML file")


def _not_read(place: str, kind: str) -> InputError:
    return InputError(f"{place}: this is {kind}, which cannot be read. Open it and save the table as .xlsx or CSV.")


def _choose(sheets: list[Any], place: str, wanted: str | int | None) -> Any:
    titles = [sheet.title for sheet in sheets]
    for sheet in sheets:
        # Some programs record a wrong size, which would cut the table short.
        sheet.reset_dimensions()
    if wanted is None:
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
        widths = [_numbers_abreast(sheet) for sheet in visible]
        # A cover sheet with a speed and a temperature below each other is no rival to a table.
        filled = [sheet for sheet, width in zip(visible, widths, strict=True) if width == max(widths) > 0]
        if len(filled) > 1:
            raise InputError(
                f"{place}: several sheets hold numbers ({quoted(sheet.title for sheet in filled)}). "
                f'Choose one with sheet = "{filled[0].title}", or save it as a file of its own.'
            )
        return (filled or visible)[0]
    for number, sheet in enumerate(sheets, 1):
        if wanted == number or (isinstance(wanted, str) and wanted.casefold() == sheet.title.casefold()):
            return sheet
    hint = did_you_mean(str(wanted), titles)
    raise InputError(f'{place}: there is no sheet "{wanted}".{hint} Choose one of {quoted(titles)}.')


def _numbers_abreast(sheet: Any) -> int:
    """The most numbers in a row, counted up to two."""
    most = 0
    for row in sheet.iter_rows(max_row=TOP_ROWS, values_only=True):
        if (most := max(most, sum(looks_numeric(_text(value)) for value in row))) >= 2:
            return 2
    return most


def _completed(rows: list[list[str]], xml: bytes) -> list[list[str]]:
    """Formulas without a value are marked, and a cell merged down over rows of numbers holds for each of them."""
    from openpyxl.utils import column_index_from_string

    for letters, number in _NO_RESULT.findall(xml) if b"<f" in xml else []:
        rows[int(number) - 1][column_index_from_string(letters.decode()) - 1] = UNCALCULATED
    for letters, first, last in _MERGED.findall(xml):
        column, merged = column_index_from_string(letters.decode()) - 1, rows[int(first) - 1 : int(last)]
        for row in merged[1:]:
            if column < len(merged[0]) and any(map(looks_numeric, row)):
                row += [""] * (column + 1 - len(row))
                row[column] = merged[0][column]
    return rows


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
    return "" if value is None else str(value).replace("\1", " ")
