import json
import shutil

import openpyxl
import pytest

from wake_uq import InputError, write_result
from wake_uq.audit.finding import Finding
from wake_uq.audit.result import AuditResult
from wake_uq.export import job
from wake_uq.export.job import export_result


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("kind", ["survey", "quick_look", "pair", "facilities", "calibration", "budget"])
def test_a_folder_gives_what_the_result_itself_gives(request, tmp_path, kind):
    made = request.getfixturevalue(kind)
    formats = ["latex", "workbook"] + ["tecplot"] * hasattr(made.result, "points")
    export_result(made.result, tmp_path / "a", formats=formats)
    export_result(shutil.copytree(made.folder, tmp_path / "moved"), tmp_path / "b", formats=formats)
    first, second = ({k: v for k, v in contents(tmp_path / name).items() if ".xlsx" not in k} for name in "ab")
    assert len(first) > 3
    assert first == second


def test_by_default_every_format_that_applies_is_written(budget, pair, tmp_path):
    export_result(budget.folder, tmp_path / "a")
    export_result(pair.folder, tmp_path / "b")
    common = {"latex", "png", "svg", "pdf", "methods.txt"}
    assert {path.name for path in (tmp_path / "a").iterdir()} == common | {"budget.xlsx", "budget.docx"}
    fields = {f"comparison.{ending}" for ending in ("xlsx", "docx", "dat", "nc")}
    assert {path.name for path in (tmp_path / "b").iterdir()} == common | fields


@pytest.mark.parametrize(("name", "says"), [("tecplot", "holds no field"), ("wrod", 'Did you mean "word"')])
def test_a_format_that_cannot_be_had_stops_all(budget, tmp_path, name, says):
    with pytest.raises(InputError, match=says):
        export_result(budget.folder, tmp_path, formats=["methods", name])
    assert not contents(tmp_path)


def test_missing_netcdf_packages_are_named(pair, tmp_path, monkeypatch):
    monkeypatch.setattr(job, "find_spec", lambda name: None)
    monkeypatch.setattr(job, "FORMATS", ("tecplot", "netcdf"))
    with pytest.raises(InputError, match=r"wake-uq\[netcdf\]"):
        export_result(pair.folder, tmp_path, formats="netcdf")
    prepared = job.prepare_export(pair.folder, None)
    assert list(prepared.files) == ["comparison.dat"]
    assert "wake-uq[netcdf]" in prepared.notes[0]


def test_a_file_that_cannot_be_written_leaves_the_earlier_export(budget, tmp_path):
    (tmp_path / "methods.txt").write_text("earlier")
    (tmp_path / "budget.xlsx").mkdir()
    with pytest.raises(InputError, match=r"budget\.xlsx"):
        export_result(budget.folder, tmp_path, formats=["methods", "workbook"])
    assert contents(tmp_path) == {"methods.txt": b"earlier"}


def test_tables_of_an_earlier_export_go_and_the_users_own_stay(pair, budget, tmp_path):
    export_result(pair.folder, tmp_path, formats="latex")
    own = tmp_path / "latex" / "01-introduction.tex"
    own.write_text("mine")
    written = export_result(budget.folder, tmp_path, formats="latex")
    assert set((tmp_path / "latex").iterdir()) == {*written, own}


@pytest.mark.parametrize(
    ("name", "change", "says"),
    [
        ("summary.json", lambda text: text[:50], "damaged"),
        ("summary.json", lambda text: json.dumps(json.loads(text) | {"format": 99}), "later release"),
        ("summary.json", lambda text: json.dumps(json.loads(text) | {"components": {}}), "damaged"),
        ("points.csv", lambda text: text[:-9], "points.csv: this result is damaged"),
    ],
)
def test_a_damaged_folder_is_refused(pair, tmp_path, name, change, says):
    file = shutil.copytree(pair.folder, tmp_path / "copy") / name
    file.write_text(change(file.read_text("utf-8")), "utf-8")
    with pytest.raises(InputError, match=says):
        export_result(file.parent, tmp_path / "export", formats="methods")


def test_an_audit_beside_a_result_is_exported_too(budget, tmp_path):
    findings = [Finding("one", "pass", "Sound."), Finding("two", "fail", "=1+1", waiver="<b>x</b>")]
    folder = shutil.copytree(budget.folder, tmp_path / "both")
    write_result(AuditResult("Checked", findings, {}, "probe survey"), folder, report=False)
    written = export_result(folder, tmp_path, formats=["workbook", "word", "methods"])
    names = {path.relative_to(tmp_path).as_posix() for path in written}
    assert names == {"budget.xlsx", "budget.docx", "methods.txt", "audit/audit.xlsx", "audit/audit.docx"}
    sheet = openpyxl.load_workbook(tmp_path / "audit" / "audit.xlsx")["Findings"]
    assert [cell.value for cell in sheet[4]] == ["two", "fail", "=1+1", "<b>x</b>"]
    assert sheet["C4"].data_type == "s"
