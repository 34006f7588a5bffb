"""A result as an Excel workbook: a summary to read, then sheets of unrounded numbers."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Iterator
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from wake_uq.export.page_tables import headline_table
from wake_uq.export.subject import SIMULATED, Subject, one_line
from wake_uq.export.workbook.cells import Cells, number_format
from wake_uq.export.workbook.data_sheets import data_sheets
from wake_uq.export.workbook.sheet import Sheet, SheetColumn
from wake_uq.formats.output import Files
from wake_uq.formats.wording import marked_if_simulated
from wake_uq.report.document import Bullets, Headline, Notice, Paragraph

# Widths are in characters, and heights in points.
_SUMMARY_WIDTHS = (34, 20, 42)
_NUMBER_WIDTH, _NARROWEST_TEXT, _WIDEST_TEXT = 11, 16, 80
_LINE_HEIGHT, _TALLEST_ROW = 13.5, 409
_ON_A_PORTRAIT_PAGE, _ON_A_LANDSCAPE_PAGE, _WIDE_SCALE = 110, 190, 58
_SQUEEZE = 1.35
_HEADER_ROW = 3
_MOST_ROWS = 1_048_576 - _HEADER_ROW
_A4 = 9


def workbook_files(subject: Subject) -> Files:
    book = Workbook(write_only=True)
    book.properties.title, book.properties.creator = one_line(subject.document.title), "wake-uq"
    sheets = data_sheets(subject)
    try:
        _write_summary(_new_sheet(book, "Summary", subject), subject, sheets)
        for sheet in sheets:
            _write_data(_new_sheet(book, sheet.name, subject), subject, sheet)
    except Exception:
        # A sheet left open prints a traceback when it is collected.
        for unfinished in book.worksheets:
            unfinished.close()
        raise
    buffer = io.BytesIO()
    book.save(buffer)
    return {f"{subject.stem}.xlsx": buffer.getvalue()}


def _new_sheet(book: Workbook, name: str, subject: Subject) -> Any:
    page = book.create_sheet(name)
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    page.page_setup.paperSize, page.page_setup.fitToHeight = _A4, 0
    margins = page.page_margins
    margins.left = margins.right = 0.5
    margins.top = margins.bottom = 0.75
    margins.header = margins.footer = 0.35
    # In a page header & starts a code, and digits at the start would join a code before them.
    page.oddHeader.left.text = " " + one_line(subject.document.title)[:90].replace("&", "&&")
    page.oddHeader.right.text = "SIMULATED DATA" if subject.document.simulated else None
    page.oddFooter.left.text, page.oddFooter.right.text = "&A", "Page &P of &N"
    return page


def _write_summary(page: Any, subject: Subject, sheets: list[Sheet]) -> None:
    cells = Cells(page)
    page.sheet_view.showGridLines = False
    for letter, width in zip("ABC", _SUMMARY_WIDTHS, strict=True):
        page.column_dimensions[letter].width = width
    for number, (look, *texts) in enumerate(_summary_rows(subject, sheets), start=1):
        # The last cell of a row runs to the right edge. Excel does not fit the height of a merged cell itself.
        widths = [*_SUMMARY_WIDTHS[: len(texts) - 1], sum(_SUMMARY_WIDTHS[len(texts) - 1 :])]
        if len(texts) < len(_SUMMARY_WIDTHS):
            page.merged_cells.add(f"{get_column_letter(len(texts))}{number}:C{number}")
        size = {"title": 1.6, "heading": 1.2}.get(look, 1.0)
        lines = max(_line_count(text, width / size) for text, width in zip(texts, widths, strict=True))
        above = _LINE_HEIGHT if look == "heading" else 0.0
        page.row_dimensions[number].height = min(lines * size * _LINE_HEIGHT + above + 3, _TALLEST_ROW)
        page.append([cells.text(text, look) for text in texts])


def _summary_rows(subject: Subject, sheets: list[Sheet]) -> Iterator[tuple[str, ...]]:
    """The look of each row, then its cells."""
    document = subject.document
    yield "title", document.title
    yield "note", document.subtitle
    if document.simulated:
        yield "warning", SIMULATED
    yield "heading", document.sections[0].title
    for block in document.sections[0].blocks:
        if isinstance(block, Headline):
            columns = headline_table(block).columns
            yield "label", *(column.heading for column in columns)
            yield from (("text", *row) for row in zip(*(column.cells for column in columns), strict=True))
        elif isinstance(block, Paragraph):
            yield "text", block.text
        elif isinstance(block, Notice | Bullets):
            if isinstance(block, Notice):
                yield "warning" if block.level == "warning" else "strong", block.title
            yield from (("text", item) for item in block.items)
    if causes := subject.summary.get("causes"):
        yield "heading", "Likely causes"
        yield from (("text", cause["sentence"]) for cause in causes)
    for status, heading in (("fail", "Failed"), ("warn", "Warnings"), ("not assessed", "Not assessed")):
        if findings := [own for own in subject.summary.get("findings", []) if own["status"] == status]:
            yield "heading", heading
            for own in findings:
                waiver = f" Waived because: {own['waiver']}" if own["waiver"] else ""
                yield "text", own["title"] or own["rule"], own["message"] + waiver
    if subject.passages:
        yield "heading", "Methods"
        yield from (("text", passage) for passage in subject.passages)
    yield "heading", "Other sheets"
    yield "text", f"{', '.join(sheet.name for sheet in sheets)}."
    yield "note", f"Written by wake-uq {subject.summary['version']}. Numbers are shown rounded and stored in full."


def _write_data(page: Any, subject: Subject, sheet: Sheet) -> None:
    cells, columns = Cells(page), sheet.columns
    widths, count = _widths(columns), len(columns[0].values)
    for number, width in enumerate(widths, start=1):
        page.column_dimensions[get_column_letter(number)].width = width
    page.freeze_panes = f"{get_column_letter(sheet.labels + 1)}{_HEADER_ROW + 1}"
    page.auto_filter.ref = f"A{_HEADER_ROW}:{get_column_letter(len(columns))}{_HEADER_ROW + min(count, _MOST_ROWS)}"
    across = _set_up_printing(page, sheet, widths)
    note = sheet.note
    if count > _MOST_ROWS:
        note += f" Only the first {_MOST_ROWS} of {count} rows fit on a sheet."
    if across > 1:
        page.merged_cells.add(f"A1:{get_column_letter(across)}1")
        page.merged_cells.add(f"A2:{get_column_letter(across)}2")
    page.row_dimensions[2].height = _line_count(note, sum(widths[:across])) * _LINE_HEIGHT + 3
    headings = [column.heading for column in columns]
    # The last line is left to the filter buttons.
    page.row_dimensions[_HEADER_ROW].height = (max(map(_line_count, headings, widths)) + 1) * _LINE_HEIGHT + 3
    page.append([cells.text(marked_if_simulated(sheet.name, subject.document.simulated), "strong")])
    page.append([cells.text(note, "note")])
    page.append([cells.text(h, "label" if _is_text(c) else "unit") for h, c in zip(headings, columns, strict=True)])
    texts = [(column.values, width - 2) for column, width in zip(columns, widths, strict=True) if _is_text(column)]
    for row in range(min(count, _MOST_ROWS)):
        if (lines := max((_line_count(str(own[row] or ""), width) for own, width in texts), default=1)) > 1:
            page.row_dimensions[_HEADER_ROW + 1 + row].height = min(lines * _LINE_HEIGHT + 3, _TALLEST_ROW)
        page.append([cells.value(column.values[row], number_format(column, row)) for column in columns])


def _set_up_printing(page: Any, sheet: Sheet, widths: list[int]) -> int:
    """One page across where that is legible, else breaks between quantities. Returns the first page's columns."""
    page.print_title_rows = f"{_HEADER_ROW}:{_HEADER_ROW}"
    page.page_setup.orientation = "landscape" if sum(widths) > _ON_A_PORTRAIT_PAGE else "portrait"
    if sum(widths) <= _ON_A_LANDSCAPE_PAGE * _SQUEEZE:
        return len(widths)
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.scale = False, _WIDE_SCALE
    if sheet.labels:
        page.print_title_cols = f"A:{get_column_letter(sheet.labels)}"
    room, start, breaks = _ON_A_LANDSCAPE_PAGE - sum(widths[: sheet.labels]), sheet.labels, []
    starts = [n for n, column in enumerate(sheet.columns) if column.starts_group and n > sheet.labels]
    for begin, end in zip(starts, [*starts[1:], len(widths)], strict=True):
        if sum(widths[start:end]) > room:
            breaks.append(start := begin)
            page.col_breaks.append(Break(begin))
    return breaks[0] if breaks else len(widths)


def _is_text(column: SheetColumn) -> bool:
    return any(isinstance(value, str) for value in column.values)


def _widths(columns: list[SheetColumn]) -> list[int]:
    """Where a sheet is all text, its long columns wrap sooner so that it prints legibly on one page across."""
    widths = [_width(column) for column in columns]
    if not all(map(_is_text, columns)) or sum(widths) <= _ON_A_LANDSCAPE_PAGE:
        return widths
    weights = [math.sqrt(sum(len(text or "") for text in column.values)) for column in columns]
    shares = [round(_ON_A_LANDSCAPE_PAGE * weight / sum(weights)) for weight in weights]
    return [min(width, max(share, _NARROWEST_TEXT)) for width, share in zip(widths, shares, strict=True)]


def _width(column: SheetColumn) -> int:
    longest = max((len(value) for value in column.values if isinstance(value, str)), default=0)
    if column.style == "plain" and column.limits is None and not longest:
        longest = min(max(len(f"{value or 0:.10g}") for value in column.values), _NUMBER_WIDTH)
    longest = longest or _NUMBER_WIDTH - 2
    return min(max(longest, *map(len, column.heading.split() or [""])) + 2, _WIDEST_TEXT)


def _line_count(text: str, width: float) -> int:
    return sum(len(textwrap.wrap(line, math.floor(width))) or 1 for line in text.split("\n"))
