import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy
import typer
from pytest import approx

from tests.piv_maps import write_map
from tests.surveys import bias, calibration, rake, write_study
from wake_uq import load_result, write_result
from wake_uq.cli.main import app
from wake_uq.study.inputs import checksum

SAMPLES = Path(__file__).parents[1] / "samples"
PIV_STUDY = """format = 1
[piv]
carriage_speed = "2 m/s"
axes = ["x", "z"]
[[plane]]
name = "A"
maps = ["maps/*.vec"]
"""
JOBS = {
    "run": ("run", "in/study.toml", "--monte-carlo", 200, "--seed", 7, "--workers", 1),
    "piv-study": ("run", "in/piv.toml", "--workers", 1),
    "budget": ("budget", "in/model-1.toml", "--monte-carlo", 1000, "--seed", 3, "--workers", 1),
    "calibrate": ("calibrate", "in/calibration.csv", "--method", "kh-kv", "--density", 1025),
    "piv": ("piv", "in/maps", "--no-filter", "--y-down", "--workers", 1),
    "compare": ("compare", "in/comparison.toml"),
    "strut": ("strut", "in/field.csv", "--from", "0mm", "0mm", "--to", "10mm", "20mm", "--rake", 5, "--stations", 3),
}


@pytest.fixture
def project(tmp_path, monkeypatch):
    folder = tmp_path / "project"
    write_study(folder / "in", rake(range(0, 360, 30), repeats=2, own=0.003), bias("carriage_speed", "1 %"))
    shutil.copytree(SAMPLES / "comparison-1", folder / "in", dirs_exist_ok=True)
    shutil.copy(SAMPLES / "model-1.toml", folder / "in")
    for number, noise in enumerate(np.random.default_rng(0).normal(1, 0.05, (5, 2, 4, 5))):
        write_map(folder / f"in/maps/{number}.vec", range(5), range(4), *noise)
    (folder / "in/piv.toml").write_text(PIV_STUDY)
    rows = "".join(f"{y},{z},0.8,{0.1 + z / 500},0,0.01,0.01,0.01\n" for y in (0, 10, 20) for z in (0, 10, 20))
    (folder / "in/field.csv").write_text("y [mm],z [mm],u,v,w,u_uncertainty,v_uncertainty,w_uncertainty\n" + rows)
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def make(command, project):
    def made(*arguments):
        status, printed = command(*(arguments or ("run", "in/study.toml")), "--no-report")
        assert status == 0, printed
        return printed

    return made


def edit(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new, 1), encoding="utf-8")


def reseal(name):
    """As if another machine had written the file."""
    record = json.loads(Path("out/provenance.json").read_text(encoding="utf-8"))
    record["results"]["summary.json"]["outputs"][name] = checksum(Path("out", name))
    Path("out/provenance.json").write_text(json.dumps(record))


def test_every_command_that_writes_a_result_can_be_verified(command, project):
    commands = typer.main.get_command(app).commands
    writers = {name for name, own in commands.items() if "no_report" in [option.name for option in own.params]}
    # A sheet only explains a point of a result, and checks itself against that.
    assert writers - {"sheet"} == {job[0] for job in JOBS.values()} | {"demo", "audit"}
    printed_budget = Path(__file__).parents[2] / "studies/printed-budgets/table-3.csv"
    for number, arguments in enumerate([["demo"], ["audit", "in/study.toml"], ["audit", printed_budget]]):
        command(*arguments, "-o", number, "--no-report")
        status, printed = command("verify", number)
        assert (status, "the numbers are the same" in printed) == (0, True), printed


@pytest.mark.parametrize("job", JOBS)
def test_every_job_holds_after_its_project_is_moved(job, make, command, project, monkeypatch):
    make(*JOBS[job])
    made = json.loads(Path("out/summary.json").read_text(encoding="utf-8"))["provenance"]
    assert made["versions"].items() >= {"NumPy": np.__version__, "SciPy": scipy.__version__}.items()
    monkeypatch.chdir(project.parent)
    moved = project.rename("moved")
    status, printed = command("verify", moved / "out")
    assert (status, "the numbers are the same" in printed) == (0, True), printed


@pytest.mark.parametrize("job", JOBS)
def test_inputs_moved_alone_are_missing_until_their_place_is_named(job, make, command):
    make(*JOBS[job])
    Path("in").rename("archive")
    status, printed = command("verify", "out")
    assert (status, "is missing" in printed, "--inputs" in printed) == (1, True, True)
    assert command("verify", "out", "--inputs", "archive")[0] == 0
    assert command("verify", "out", "--inputs", "out")[0] == 2


def test_a_result_moved_alone_finds_its_inputs(make, command, tmp_path):
    make()
    assert command("verify", Path("out").rename(tmp_path / "elsewhere"))[0] == 0


def test_a_changed_input_is_named_and_the_shift_is_set_against_u(make, command):
    make()
    stored = load_result("out").summary["results"]["wake_fraction"]
    runs = pd.read_csv("in/runs.csv")
    runs.assign(**{"carriage_speed [m/s]": 2.02}).to_csv("in/runs.csv", index=False)
    status, printed = command("verify", "out")
    assert (status, "runs.csv has changed" in printed, "calibration.csv" in printed) == (1, True, False)
    ratio = float(re.search(r"wake_fraction.value: .* difference of (\S+) times U", printed)[1])
    assert ratio == approx((1 - stored["value"]) * (1 - 2 / 2.02) / stored["uncertainty"], rel=0.06)


def test_a_changed_comment_is_told_from_changed_numbers(make, command):
    make()
    edit("in/study.toml", "format = 1", "format = 1  # checked")
    status, printed = command("verify", "out")
    assert (status, "study.toml has changed" in printed, "the numbers are the same" in printed) == (1, True, True)


def test_changed_and_added_maps_are_named(make, command):
    make(*JOBS["piv-study"])
    shutil.copy("in/maps/0.vec", "in/maps/9.vec")
    shutil.copy("in/maps/0.vec", "in/maps/3.vec")
    status, printed = command("verify", "out")
    assert (status, "3.vec has changed" in printed, "9.vec is new" in printed) == (1, True, True)
    assert "1.vec" not in printed


def test_a_comparison_follows_the_results_that_it_compared(make, command):
    for name in "ab":
        make("run", "in/study.toml", "-o", name)
    make("compare", "a", "b")
    assert command("verify", "out")[0] == 0
    edit("in/study.toml", "1 %", "2 %")
    make("run", "in/study.toml", "-o", "b")
    status, printed = command("verify", "out")
    assert (status, "b has changed" in printed) == (1, True)


@pytest.mark.parametrize("name", ["summary.json", "points.csv", "budget.csv", "result.npz"])
def test_an_edited_damaged_or_missing_output_is_named(name, make, command):
    make()
    path = Path("out", name)
    for content in (path.read_bytes() + b"\n", b"\xff", b"[]"):
        path.write_bytes(content)
        status, printed = command("verify", "out")
        assert (status, f"{name} was edited" in printed) == (1, True)
    path.unlink()
    status, printed = command("verify", "out")
    assert (status, f"{name} is missing" in printed) == (1, True)


@pytest.mark.parametrize(("part_of_u", "status"), [(1e-7, 0), (0.5, 1)])
def test_last_digits_pass_and_a_real_shift_fails_whatever_the_checksum_says(part_of_u, status, make, command):
    make()
    points = pd.read_csv("out/points.csv")
    points.loc[3, "vx"] += part_of_u * points.vx_uncertainty[3]
    points.to_csv("out/points.csv", index=False)
    pd.read_csv("out/budget.csv")[::-1].to_csv("out/budget.csv", index=False, float_format="%.9g")
    reseal("points.csv")
    reseal("budget.csv")
    found, printed = command("verify", "out")
    assert found == status, printed
    assert bool(re.search(r"vx in row 5: .* 0\.5 times U", printed)) == bool(status)


def test_other_versions_are_a_note(make, command):
    make()
    edit("out/provenance.json", f'"NumPy": "{np.__version__}"', '"NumPy": "1.0"')
    status, printed = command("verify", "out")
    assert (status, "NumPy 1.0 (now" in printed) == (0, True)


def test_a_study_is_verified_from_its_summary_alone(make, command):
    make()
    write_result(load_result("out"), "again", report=False)
    Path("out/provenance.json").unlink()
    assert [command("verify", name, "--inputs", "in")[0] for name in ("out", "again")] == [0, 0]
    assert "Recomputed from" in command("verify", SAMPLES / "survey-1")[1]


def test_the_stored_record_still_holds(command):
    assert command("verify", SAMPLES / "provenance-1")[0] == 0


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("{", "", "damaged"),
        ('"points.csv"', '"../in/runs.csv"', "damaged"),
        ('"format": 1', '"format": 99', "Upgrade"),
        ('"sobol"', '"colour"', 'does not know "colour"'),
        ('"monte_carlo": null', '"monte_carlo": "many"', "monte_carlo"),
    ],
)
def test_a_faulty_record_is_bad_input(old, new, words, make, command):
    make()
    edit("out/provenance.json", old, new)
    status, printed = command("verify", "out")
    assert (status, words in printed) == (2, True)


def test_a_folder_without_a_result_is_bad_input(command, tmp_path):
    assert [command("verify", folder)[0] for folder in (tmp_path, tmp_path / "absent")] == [2, 2]


def test_the_report_shows_the_record_and_no_place_on_the_disk(command, project):
    command(*JOBS["budget"])
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert checksum(Path("in/model-1.toml"))[:16] in page and f"pandas {pd.__version__}" in page
    assert str(project) not in page + Path("out/summary.json").read_text(encoding="utf-8")


def test_calibrate_and_run_share_a_folder_without_loss(make, command):
    make("calibrate", "in/calibration.csv", "--density", 1000)
    saved = Path("out/calibration.json").read_bytes()
    edit("in/study.toml", '"calibration.csv"', '"../out/calibration.json"')
    assert "Kept the earlier" in make()
    assert Path("out/calibration.json").read_bytes() == saved and not Path("out/check.csv").exists()
    assert [command("verify", folder)[0] for folder in ("out", "out/earlier/calibrate-1")] == [0, 0]
    assert "Kept" not in make()

    calibration(step=6).to_csv("in/other.csv", index=False)
    make("calibrate", "in/other.csv", "--density", 1000)
    assert Path("out/earlier/run-1/calibration.json").read_bytes() == saved
    assert Path("out/earlier/run-1/points.csv").exists() and not Path("out/points.csv").exists()


def test_a_second_probe_does_not_replace_the_first_calibration(make):
    make("calibrate", "in/calibration.csv", "--density", 1000)
    saved = Path("out/calibration.json").read_bytes()
    assert "Kept" not in make("calibrate", "in/calibration.csv", "--density", 1000)
    make(*JOBS["calibrate"])
    assert Path("out/earlier/calibrate-1/calibration.json").read_bytes() == saved


def test_the_users_own_files_survive(make, command):
    shutil.copy("in/calibration.csv", "in/check.csv")
    Path("in/budget.csv").write_text("mine")
    status, printed = command(*JOBS["calibrate"], "--check", "in/check.csv", "-o", "in")
    assert (status, "this is an input" in printed) == (2, True)
    make("run", "in/study.toml", "-o", "in")
    assert Path("in/check.csv").read_bytes() == Path("in/calibration.csv").read_bytes()
    assert Path("in/earlier/files-1/budget.csv").read_text() == "mine"


def test_an_audit_and_a_run_both_hold_in_one_folder(make, command):
    assert command("run", "in/study.toml")[0] == 0
    data = {path: path.read_bytes() for path in Path("out").glob("*.*") if path.stem not in ("report", "provenance")}
    assert "Kept" not in command("audit", "in/study.toml")[1]
    assert {path: path.read_bytes() for path in data} == data
    status, printed = command("verify", "out")
    assert (status, printed.count("holds.")) == (0, 2), printed


def test_an_edited_finding_on_a_printed_budget_is_found(command, project):
    Path("table.csv").write_text("Quantity,B,P,U\n<b>x</b>,3.00,4.00,7.00\n")
    assert command("audit", "table.csv")[0] == 1
    assert "<b>x</b>" not in Path("out/report.html").read_text(encoding="utf-8")
    assert command("verify", "out")[0] == 0
    edit("out/audit.json", '"status": "fail"', '"status": "pass"')
    status, printed = command("verify", "out")
    assert (status, "stored pass, recomputed fail" in printed) == (1, True)
