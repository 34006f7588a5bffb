import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from tests.surveys import bias, rake, write_study
from wake_uq import load_result, run_study
from wake_uq.simulation.wake import ShipWake, true_wake_fraction

SAMPLES = Path(__file__).parents[1] / "samples"


def test_demo_holds_the_true_wake_fraction(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, printed = command("demo")
    summary = json.loads(Path("out/summary.json").read_text(encoding="utf-8"))
    entry = summary["results"]["wake_fraction"]
    assert (status, summary["simulated"]) == (0, True)
    assert "simulated" in printed
    assert abs(entry["value"] - true_wake_fraction(ShipWake(), 0.018, 0.1)) < entry["uncertainty"] < 0.005
    assert sum(line["share"] for line in entry["budget"]) == approx(1)
    assert sum(line["contribution"] ** 2 for line in entry["budget"]) == approx(entry["uncertainty"] ** 2)
    assert "Simulated" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_result_loads_as_it_was_saved(command, tmp_path):
    study = write_study(tmp_path, rake(repeats=3, own=0.003), bias("pressure", "1 Pa"))
    assert command("run", study, "-o", tmp_path / "out", "--no-report")[0] == 0
    loaded, fresh = load_result(tmp_path / "out"), run_study(study)
    for name in ("points.csv", "budget.csv", "harmonics.csv", "summary.json"):
        assert loaded.files()[name] == fresh.files()[name]
    difference = loaded["wake_fraction"] - load_result(tmp_path / "out")["wake_fraction"]
    assert (difference.value, difference.u) == (0, 0)


def test_another_facilitys_sources_stay_apart(tmp_path):
    speed = bias("carriage_speed", "1 %")
    first, second = (run_study(write_study(tmp_path, rake(), speed, title=t))["vx"] for t in ("Tank A", "Tank B"))
    assert (first - second).u == approx(2**0.5 * first.u, rel=1e-3)


def test_bad_input_leaves_earlier_output_whole(command, tmp_path):
    study, out = write_study(tmp_path, rake()), tmp_path / "out"
    command("run", study, "-o", out, "--no-report")
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    (tmp_path / "runs.csv").unlink()
    status, printed = command("run", study, "-o", out)
    assert status == 2
    assert "runs.csv" in printed and "Traceback" not in printed
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before


def test_markup_and_formulas_stay_text(command, tmp_path):
    sources = [bias("pressure", "1 Pa", name) for name in ("<b>x</b>", "=1+1", "50%_a")]
    study = write_study(tmp_path, rake(range(0, 360, 30)), *sources, title="<b>x</b>")
    assert command("run", study, "-o", tmp_path / "out")[0] == 0
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;x&lt;/b&gt;" in page and "<b>x</b>" not in page
    assert {"'=1+1", "50%_a"} <= set(pd.read_csv(tmp_path / "out/budget.csv").source)


@pytest.mark.parametrize("folder", sorted(SAMPLES.glob("survey-*")), ids=lambda path: path.name)
def test_stored_studies_and_results_still_open(folder):
    stored = pd.read_csv(folder / "points.csv")
    columns = ["vx", "vt", "vr", "vx_bias", "vx_precision", "vx_dof"]
    assert load_result(folder).points[columns].to_numpy() == approx(stored[columns].to_numpy(), rel=1e-12)
    assert run_study(folder).points[columns[:3]].to_numpy() == approx(stored[columns[:3]].to_numpy(), abs=1e-5)
