import json

from tests.audit.campaigns import runs, survey

WAIVER = '[audit.waive]\nwall-clearance = "<b>Agreed</b> with the client."'


def test_a_sound_study_exits_with_0(tmp_path, command):
    status, printed = command("audit", survey(tmp_path), "-o", tmp_path / "out", "--no-report")
    assert (status, "Fail: 0" in printed) == (0, True)
    findings = json.loads((tmp_path / "out/audit.json").read_text(encoding="utf-8"))["findings"]
    assert {finding["status"] for finding in findings} == {"pass"}
    assert not (tmp_path / "out/report.html").exists()


def test_a_failure_exits_with_1_and_the_report_shows_it_and_the_waiver(tmp_path, command):
    path = survey(tmp_path, {'"9 mm"': '"3 mm"'}, runs(theta_deg=range(0, 360, 15)), more=WAIVER, title="<i>x</i>")
    status, printed = command("audit", path, "-o", tmp_path / "out")
    assert (status, "FAIL, angular-spacing" in printed) == (1, True)
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    for words in ("1 fails", "is 15°", "at most 10°", "(2011) §4.5", "Measure every 10°", "&lt;b&gt;Agreed"):
        assert words in page
    assert "<i>x" not in page


def test_a_table_is_audited_as_a_printed_budget(tmp_path, command):
    (tmp_path / "budget.csv").write_text("quantity,B,P,U\nu,0.300,0.400,0.700\n")
    status, printed = command("audit", tmp_path / "budget.csv", "-o", tmp_path / "out")
    assert (status, "gives 0.5" in printed) == (1, True)
    assert (tmp_path / "out/report.html").read_text(encoding="utf-8").count("Rounding allows") == 1


def test_a_bad_study_exits_with_2(tmp_path, command):
    status, printed = command("audit", survey(tmp_path, {"2025-03-14": '"14.3.2025"'}), "-o", tmp_path / "out")
    assert (status, "is not a date" in printed, (tmp_path / "out").exists()) == (2, True, False)


def test_an_audit_and_a_run_share_a_folder(tmp_path, command):
    path, out = survey(tmp_path), tmp_path / "out"
    command("run", path, "-o", out, "--no-report")
    of_run = {name: (out / name).read_bytes() for name in ("points.csv", "summary.json", "result.npz")}
    assert command("audit", path, "-o", out)[0] == 0
    assert {name: (out / name).read_bytes() for name in of_run} == of_run
    assert "Audit of a probe survey" in (out / "report.html").read_text(encoding="utf-8")
    command("run", path, "-o", out, "--no-report")
    assert (out / "audit.json").exists()
