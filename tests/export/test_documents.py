import shutil
import subprocess

import docx
import openpyxl
import pytest

from wake_uq.export.job import export_result
from wake_uq.export.page_tables import fitted, with_minus_signs
from wake_uq.export.workbook.cells import number_format
from wake_uq.export.workbook.sheet import SheetColumn
from wake_uq.report.document import Column, Figure, Table
from wake_uq.writing import document_of


@pytest.fixture(scope="module")
def book(survey, tmp_path_factory):
    return openpyxl.load_workbook(*export_result(survey.folder, tmp_path_factory.mktemp("book"), formats="workbook"))


def columns_of(sheet):
    return {column[0].value: column[1:] for column in sheet.iter_cols(min_row=3)}


def test_the_workbook_stores_every_digit_and_shows_those_of_the_uncertainty(book, survey):
    columns, points = columns_of(book["Points"]), survey.result.points
    assert {"radius [m]", "theta_deg [deg]", "vx_uncertainty [-]"} <= set(columns)
    for cell, value, limit in zip(columns["vx [-]"], points["vx"], points["vx_uncertainty"], strict=True):
        if cell.value is None:
            assert value != value
        else:
            assert cell.value == pytest.approx(value, rel=1e-15)
            assert 9.5 <= limit * 10 ** len(cell.number_format.partition(".")[2]) < 99.5


def test_the_sources_of_a_point_add_up_to_its_uncertainty(book, survey):
    rows = [row for row in book["Point budgets"].iter_rows(min_row=4, values_only=True) if row[3] == "vt"]
    totals = [sum(amount**2 for amount in row[4:] if amount) ** 0.5 for row in rows]
    assert totals == pytest.approx(list(survey.result.points["vt_uncertainty"].dropna()))


def test_every_sheet_says_simulated_and_keeps_its_header_in_view(book):
    assert book.sheetnames[0] == "Summary"
    assert all(sheet.oddHeader.right.text == "SIMULATED DATA" for sheet in book)
    for sheet in book.worksheets[1:]:
        assert "simulated" in sheet["A1"].value
        assert sheet.freeze_panes.endswith("4")
        assert sheet.print_title_rows == "$3:$3"


@pytest.mark.parametrize(
    ("value", "limit", "shown"),
    [(0.99626, 0.0996, "0.00"), (1234.5, 56.0, "0"), (1.234e-9, 5e-11, "0.000E+00"), (0.012345, None, "0.0000")],
)
def test_number_formats(value, limit, shown):
    assert number_format(SheetColumn("x", [value], [limit]), 0) == shown


def test_word_has_real_styles_fields_and_repeating_headers(pair, tmp_path):
    word = docx.Document(*export_result(pair.folder, tmp_path, formats="word"))
    document, (page,) = document_of(pair.result), word.sections
    headings = [paragraph.text for paragraph in word.paragraphs if paragraph.style.name == "Heading 1"]
    assert set(headings) >= {section.title for section in document.sections}
    assert len(word.inline_shapes) == sum(isinstance(block, Figure) for block in document.blocks())
    captions = [paragraph._p.xml for paragraph in word.paragraphs if paragraph.style.name == "Caption"]
    assert sum("SEQ Table" in caption for caption in captions) == len(word.tables)
    assert sum("SEQ Figure" in caption for caption in captions) == len(word.inline_shapes)
    assert "NUMPAGES" in page.footer._element.xml
    for table in word.tables:
        assert "tblHeader" in table.rows[0]._tr.xml
        room = page.page_width - page.left_margin - page.right_margin
        assert sum(column.width for column in table.columns) == pytest.approx(room, rel=0.002)


def test_long_text_wraps_before_a_number_does():
    table = Table("", [Column("Why", ["word " * 80], numeric=False), Column("vx", ["0.12345 ± 0.00012"])])
    fit = fitted(table, 300.0, 0.5)
    assert sum(fit.widths) == pytest.approx(300)
    assert fit.widths[1] >= 17 * 0.5 * fit.size


def test_figures_are_named_captioned_and_of_their_format(budget, tmp_path):
    written = export_result(budget.folder, tmp_path, formats="figures")
    starts = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}
    assert len(written) == 6
    for ending, start in starts.items():
        name = f"01-budgets-uncertainty.{ending}"
        assert (tmp_path / ending / name).read_bytes().startswith(start)
        assert (tmp_path / ending / "captions.txt").read_text() == f"{name}\tWhat the uncertainty is made of.\n"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_a_latex_table_needs_only_the_packages_it_names(survey, tmp_path):
    export_result(survey.folder, tmp_path, formats="latex")
    inputs = "".join(rf"\input{{{path.name}}}" for path in (tmp_path / "latex").glob("[0-9m]*.tex"))
    start = r"\documentclass[a4paper]{article}\usepackage{array,booktabs,longtable}\begin{document}"
    (tmp_path / "latex" / "own.tex").write_text(start + inputs + r"\end{document}")
    run = subprocess.run(["pdflatex", "-halt-on-error", "own.tex"], cwd=tmp_path / "latex", capture_output=True)
    assert run.returncode == 0, run.stdout[-800:]


def test_no_line_can_break_between_a_number_and_its_sign():
    column = with_minus_signs(Column("", ["-0.2 to -0.1", "(-1.2 ± 0.1)e-09", "1e-09", "well-known"]))
    assert column.cells == ["−0.2 to −0.1", "(−1.2 ± 0.1)e−09", "1e−09", "well-known"]
