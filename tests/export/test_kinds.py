"""What each kind of result brings to its report and its exports."""

from pathlib import Path

import openpyxl
import pytest

import wake_uq
from wake_uq.audit.printed_budget.run import audit_budget_table
from wake_uq.export.columns import meaning_of
from wake_uq.report.document import Paragraph
from wake_uq.writing import document_of

STUDIES = Path(__file__).parents[2] / "studies"


def rows_of(path, sheet):
    headings, *rows = openpyxl.load_workbook(path)[sheet].iter_rows(min_row=3, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.mark.parametrize("kind", ["survey", "quick_look", "pair", "budget"])
def test_the_report_holds_each_paragraph_of_the_methods_text_once(request, tmp_path, kind):
    made = request.getfixturevalue(kind)
    (file,) = wake_uq.export_result(made.folder, tmp_path, formats="methods")
    passages = file.read_text("utf-8").strip().split("\n\n")
    shown = [block.text for block in document_of(made.result).blocks() if isinstance(block, Paragraph)]
    assert len(passages) > 2
    assert [text for text in shown if text in passages] == passages


def test_a_strut_is_exported_in_degrees(survey, tmp_path):
    twist = wake_uq.strut_twist(survey.folder, ("0 mm", "40 mm"), ("30 mm", "70 mm"), stations=3)
    wake_uq.write_result(twist, tmp_path, report=False)
    wake_uq.export_result(tmp_path, tmp_path, formats=["workbook", "methods"])
    stations = rows_of(tmp_path / "strut.xlsx", "Points")
    assert [row["twist_deg [deg]"] for row in stations] == pytest.approx(list(twist.points["twist_deg"]))
    assert "tan(twist)" in (tmp_path / "methods.txt").read_text("utf-8")
    with pytest.raises(wake_uq.InputError, match="holds no field"):
        wake_uq.export_result(tmp_path, tmp_path, formats="tecplot")


def test_the_audit_of_a_printed_budget_lists_its_entries(tmp_path):
    (tmp_path / "budget.csv").write_text("quantity,B,P,U\nu,0.300,0.400,0.700\n")
    wake_uq.write_result(audit_budget_table(tmp_path / "budget.csv"), tmp_path / "out", report=False)
    wake_uq.export_result(tmp_path / "out", tmp_path)
    (row,) = rows_of(tmp_path / "audit.xlsx", "Recomputed")
    assert (row["Printed"], float(row["Recomputed"]), row["Outcome"]) == ("0.700", 0.5, "differs")


def test_the_workbook_holds_the_sobol_indices(tmp_path):
    inputs = "a = { value = 1.0, limit = 0.3 }\nb = { value = 1.0, limit = 0.4 }\n"
    (tmp_path / "model.toml").write_text(f'format = 1\n[result]\ny = "a + b"\n[input]\n{inputs}')
    (file,) = wake_uq.export_result(wake_uq.run_budget(tmp_path / "model.toml", sobol=True), tmp_path, formats="xlsx")
    totals = {row["Source"]: row["Total share"] for row in rows_of(file, "Sobol indices")}
    assert totals == pytest.approx({"a": 0.36, "b": 0.64}, abs=0.02)


@pytest.mark.parametrize(("name", "unit"), [("speed_mps_bias", "m/s"), ("flow_angle_deg", "deg")])
def test_an_instruments_own_results_are_not_over_carriage_speed(survey, name, unit):
    meaning = meaning_of(name, survey.result.summary)
    assert (meaning.unit, "carriage" in meaning.text) == (unit, False)


def test_rings_are_called_rings_and_the_carriage_speed_is_stated():
    document = document_of(wake_uq.run_study(STUDIES / "vane-wheels"))
    text = " ".join(block.text for block in document.blocks() if isinstance(block, Paragraph))
    assert "surveyed at 7 rings" in text
    assert "carriage speed, which was 2.000 m/s" in text
    assert "[[bias]]" not in text
