import io
import json
import os
import subprocess
import sys

import pytest

from tests.tank_campaigns import stored, write_campaign
from wake_uq import run_study
from wake_uq.simulation.wake import ShipWake, true_wake_fraction

TYPED = 'kind = "typed"\nchannels = { "1/p_centre" = "Pa" }'


@pytest.mark.parametrize("template", [[], ["--template", "traverse"], ["--template", "piv"]], ids=["rake", "yz", "piv"])
def test_a_template_works_as_it_stands(command, tmp_path, template):
    study = tmp_path / "new" / "study.toml"
    assert command("init", study.parent, *template)[0] == 0
    status, printed = command("acquire", study, "--yes")
    assert status == 0
    assert "tank hours" in printed and "Finding" not in printed

    runs = stored(study)
    assert command("acquire", study, "--yes")[0] == 0
    assert stored(study) == runs

    assert command("run", study, "-o", tmp_path / "out", "--no-report")[0] == 0
    summary = json.loads((tmp_path / "out" / "summary.json").read_text(encoding="utf-8"))
    wake = summary["results"]["wake_fraction"]
    assert summary["simulated"] and not summary["warnings"]
    assert abs(wake["value"] - true_wake_fraction(ShipWake(0.1), 0.018, 0.1)) < wake["uncertainty"] < 0.01
    assert command("audit", study, "-o", tmp_path / "audit", "--no-report")[0] == 0


def test_the_maps_of_an_excluded_piv_run_are_left_out(command, tmp_path):
    study = tmp_path / "study.toml"
    command("init", tmp_path, "--template", "piv")
    command("acquire", study, "--yes")
    maps = run_study(study, workers=1).summary["maps"]
    assert command("runs", study, "--exclude", "1", "--reason", "laser off")[0] == 0
    summary = run_study(study, workers=1).summary
    assert summary["maps"] == maps - len(stored(study)[0].files)
    assert summary["excluded_runs"] == [{"run": 1, "reason": "laser off"}]


def test_init_never_replaces_a_study(command, tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    status, printed = command("init", tmp_path)
    assert (status, (tmp_path / "study.toml").read_text()) == (2, "mine")
    assert "exists already" in printed


def test_a_sweep_gives_a_table_for_calibrate(command, tmp_path):
    study = write_campaign(tmp_path, places="", sweep='pattern = "grid"', method="omni")
    assert command("acquire", study, "--operator", "day shift")[0] == 0
    assert {run.operator for run in stored(study)} == {"day shift"}
    status, printed = command("calibrate", tmp_path / "probe-1.csv", "-o", tmp_path / "fit", "--no-report")
    assert status == 0
    assert "Over 50 residuals" in printed


def test_max_runs_ends_with_a_zero_and_the_plan_shows_the_rest(command, tmp_path):
    study = write_campaign(tmp_path)
    assert command("acquire", study, "--max-runs", 3)[0] == 0
    assert [run.kind[0] for run in stored(study)] == list("zcccz")
    assert "Still planned: 11 calibration runs, 36 survey runs" in command("acquire", study, "--plan")[1]


@pytest.mark.parametrize("keyboard", [io.StringIO(""), None], ids=["empty", "closed"])
def test_real_instruments_wait_for_an_operator_even_with_yes(command, tmp_path, monkeypatch, keyboard):
    study = write_campaign(tmp_path, driver=TYPED)
    study.write_text(study.read_text().replace("simulated = true", ""))
    monkeypatch.setattr(sys, "stdin", keyboard)
    status, printed = command("acquire", study, "--yes")
    assert (status, stored(study)) == (2, [])
    assert "is at rest" in printed and "needs the operator's answer" in printed and "Pa]" not in printed


def test_a_rehearsal_with_yes_confirms_nothing(command, tmp_path, monkeypatch):
    study = write_campaign(tmp_path, "zero_every = 0", driver=TYPED)
    monkeypatch.setattr(sys, "stdin", io.StringIO("812\nyes\n"))
    assert command("acquire", study, "--yes", "--max-runs", 1)[0] == 0
    assert len(stored(study)) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_prompts_on_a_terminal(tmp_path):
    import signal

    study = write_campaign(tmp_path, "zero_every = 0", driver=TYPED)
    ours, theirs = os.openpty()
    start = [sys.executable, "-c", "from wake_uq.cli.main import main; main()", "acquire", study]
    # Under a shell's "&", Ctrl-C is ignored, and the command would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(start, stdin=theirs, stdout=theirs, stderr=theirs)
    signal.signal(signal.SIGINT, inherited)
    os.close(theirs)

    def await_text(text):
        shown = ""
        while text not in shown:
            shown += os.read(ours, 1).decode(errors="replace")

    try:
        dialogue = {"Set pitch to -30 deg and yaw to 0 deg. Press Enter.": "", "runs at 2 m/s. Press Enter.": ""}
        for prompt, answer in (dialogue | {"1/p_centre [Pa]:": "812", "a line to correct:": "yes"}).items():
            await_text(prompt)
            os.write(ours, f"{answer}\n".encode())
        for text in ("Recorded run 1", "Let the water rest until", "Press Enter."):
            await_text(text)
        process.send_signal(signal.SIGINT)
        await_text("Every run shown as recorded is stored")
        assert process.wait() == 130
    finally:
        process.kill()
        os.close(ours)
    assert len(stored(study)) == 1
