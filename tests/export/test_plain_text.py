"""Titles, source names and labels that look like markup or formulas."""

import json
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import docx
import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import wake_uq
from tests import surveys
from wake_uq.export.job import export_result
from wake_uq.export.latex_text import escaped
from wake_uq.formats.tecplot import parse_tecplot

NAMES = ["<b>x</b>", "=1+1", "50%_a", "$x$", r"\input{x}", '[a] "q" & #N/A', "p_C -- ^~"]
TITLE = '=1+1 <b>x</b> 50%_a $x$ &P \\input{x} "q", I=3 bell\x07 line\nZONE θ ± 2° é 中 \\'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    runs = surveys.labelled([(0.8, 0.02, 0.03)] * len(NAMES), NAMES)
    biases = [f'[[bias]]\nname = {json.dumps(name)}\non = "carriage_speed"\nlimit = "1 %"\n' for name in NAMES]
    study = surveys.write_study(folder, runs, *biases, traverse="fixed")
    text = study.read_text().replace("title = 'Test'", f"simulated = true\ntitle = {json.dumps(TITLE)}")
    study.write_text(text)
    wake_uq.write_result(wake_uq.run_study(study), folder / "out", report=False)
    export_result(folder / "out", folder, formats=["workbook", "word", "latex", "svg"])
    return folder


def test_the_workbook_holds_them_unchanged_as_strings(folder):
    book = openpyxl.load_workbook(folder / "survey.xlsx")
    assert unescape(book["Summary"]["A1"].value) == TITLE
    for name in ("Sources", "Points"):
        assert sorted(cell.value for cell in book[name]["A"][3:]) == sorted(NAMES)
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} <= {"s", "n"}
    assert book["Sources"]["A5"].quotePrefix


def test_word_holds_them_as_text(folder):
    word = docx.Document(folder / "survey.docx")
    assert word.paragraphs[0].text == TITLE.replace("\x07", " ").replace("\n", " ")
    assert set(NAMES) <= {row.cells[0].text for table in word.tables for row in table.rows}
    (methods,) = (paragraph for paragraph in word.paragraphs if "declared bias limits" in paragraph.text)
    assert all(name in methods.text for name in NAMES)
    assert "SIMULATED" in word.sections[0].header.paragraphs[0].text


def test_figures_hold_them_as_text_and_say_simulated(folder):
    texts = [set(ElementTree.parse(path).getroot().itertext()) for path in (folder / "svg").glob("*.svg")]
    assert set(NAMES) <= set().union(*texts)
    assert all("SIMULATED" in own for own in texts)


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs pdflatex, pdftotext")
def test_latex_prints_them_literally(folder):
    def run(*command):
        return subprocess.run(command, cwd=folder / "latex", capture_output=True, check=True).stdout.decode()

    assert "Overfull" not in run("pdflatex", "-halt-on-error", "tables.tex")
    printed = "".join(run("pdftotext", "tables.pdf", "-").split())
    for text in [*NAMES, "θ±2", "[U+4E2D]", "Simulated data"]:
        assert text.replace(" ", "") in printed


def test_latex_is_ascii_whatever_the_letters():
    assert escaped("".join(map(chr, range(0x3000)))).isascii()
    assert escaped("m²/s² Å µ") == r"m\textsuperscript{2}/s\textsuperscript{2} \r{A} $\mu$"


def test_field_files_keep_a_title_in_its_place(survey, tmp_path):
    result = replace(survey.result, details=survey.result.details | {"title": TITLE})
    (path,) = export_result(result, tmp_path, formats="tecplot")
    text = path.read_text("utf-8")
    (zone,) = parse_tecplot(text)
    line = TITLE.replace("\x07", " ").replace("\n", " ")
    assert text.partition("\n")[0].removeprefix("TITLE = ").strip('" ') == "SIMULATED: " + line.replace('"', "'")
    assert zone.shape == (13, 3, 1)
    xarray = pytest.importorskip("xarray")
    assert xarray.load_dataset(*export_result(result, tmp_path, formats="netcdf")).title == line
