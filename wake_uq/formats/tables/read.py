"""The one reader of tables: CSV and other delimited text, workbooks and Tecplot files."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from wake_uq.errors import InputError
from wake_uq.formats.tables.grid import grid_of_rows, grid_of_text
from wake_uq.formats.tables.table import Table
from wake_uq.formats.tables.tecplot import grid_of_tecplot
from wake_uq.formats.tables.workbook import is_workbook, read_sheet, refuse_markup
from wake_uq.formats.tecplot_header import is_tecplot
from wake_uq.formats.text import decode, read_bytes


def read_table(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    units_key: str | None = None,
    as_shown: bool = False,
) -> Table:
    """The table in a file.

    `columns` maps our names to the file's headers and `units` maps our names to units. `units_key` is the
    study section that `units` comes from, such as "survey.units", for the message about a missing unit.
    With `as_shown`, a workbook's numbers have the digits that its cells display, and rows of totals are kept.
    """
    place = str(path)
    if decimal not in (None, ".", ","):
        raise InputError(f'{place}: "{decimal}" is not a decimal mark. Use "." or ",".')
    content = read_bytes(path)
    if is_workbook(content):
        grid, decimal = grid_of_rows(read_sheet(content, place, sheet, as_shown), place, with_totals=as_shown), None
    elif is_tecplot(text := decode(content, place, encoding)):
        grid, decimal = grid_of_tecplot(text, place, sheet), None
    else:
        refuse_markup(text, place)
        grid = grid_of_text(text, place, decimal, with_totals=as_shown)
    return Table(Path(path), grid, columns=columns, units=units, decimal=decimal, units_key=units_key)
