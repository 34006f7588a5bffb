"""Well-formed but odd input ends in a result or in one message."""

import gc
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.piv_maps import write_map

SAMPLES = Path(__file__).parents[1] / "samples"
JOBS = {
    "run": ["survey-1"],
    "budget": ["model-1.toml"],
    "calibrate": ["survey-1/calibration.csv", "--density", "1000"],
    "piv": ["maps"],
    "compare": ["comparison-1/comparison.toml"],
    "audit": ["survey-1"],
}


@pytest.fixture(autouse=True)
def among_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "samples"))
    write_map(Path("maps/1.vec"), np.arange(3), np.arange(3), 1, 0)
    Path("folder").mkdir()
    Path("blank").touch()


@pytest.fixture
def refusal(command):
    def run(*arguments):
        status, printed = command(*arguments, "--no-report")
        assert (status, printed.count("Error: ")) == (2, 1), printed
        assert not Path("out").exists()
        return printed

    return run


@pytest.mark.parametrize("given", ["folder", "blank", "absent", "blank/below", "runs-1.sqlite"])
@pytest.mark.parametrize("job", JOBS)
def test_the_wrong_kind_of_input_is_named(refusal, job, given):
    assert str(Path(given)) in refusal(job, given, *(["survey-1"] if job == "compare" else []))


@pytest.mark.parametrize("job", JOBS)
def test_a_file_in_place_of_the_output_folder(refusal, job):
    assert "blank: the output cannot be written" in refusal(job, *JOBS[job], "-o", "blank")


@pytest.mark.parametrize(
    ("job", "option", "number"),
    [
        ("run", "seed", -1),
        ("run", "workers", 0),
        ("piv", "workers", 0),
        ("piv", "workers", -1),
        ("budget", "monte-carlo", 0),
        ("budget", "monte-carlo", 10**12),
    ],
)
def test_an_option_out_of_range_is_quoted(refusal, job, option, number):
    assert f" {number}. " in refusal(job, *JOBS[job], f"--{option}", number)


@pytest.mark.parametrize(("rows", "factor"), [(1, 1), (None, 0), (None, -1)], ids=["one row", "zeros", "reversed"])
def test_a_survey_with_too_little_in_it_has_no_wake_fraction(command, rows, factor):
    runs = pd.read_csv("survey-1/runs.csv")[:rows]
    runs[runs.filter(regex="^p_").columns] *= factor
    runs.to_csv("survey-1/runs.csv", index=False)
    status, printed = command("run", "survey-1", "--no-report")
    assert status == 0
    assert "wake fraction: not assessed" in printed
    if rows is None:
        assert "out: no point has a value" in command("compare", "out", "survey-1", "-o", "both")[1]


@pytest.mark.parametrize("job", JOBS)
def test_a_path_that_the_system_refuses(refusal, job):
    assert "x" * 300 in refusal(job, "x" * 300)


@pytest.mark.parametrize("edit", [{"title": True}, {"warnings": [None]}])
def test_an_edited_summary_is_not_exported(command, edit):
    summary = Path("provenance-1/summary.json")
    summary.write_text(json.dumps(json.loads(summary.read_bytes()) | edit))
    status, printed = command("export", summary.parent, "--to", "workbook")
    assert status == 2
    assert "damaged" in printed
    gc.collect()  # A sheet left open would fail here, and not in some later test.


def write_field(name, **columns):
    field = {"y": [0, 1, 0, 1], "z": [0, 0, 1, 1], "u": 1, "v": 0, "w": 0, "u_uncertainty": 0.1}
    pd.DataFrame(field | columns).to_csv(name, index=False)
    return name


@pytest.mark.parametrize("column", ["y", "u", "u_uncertainty"])
def test_a_vast_number_in_a_field_table(refusal, column):
    printed = refusal("compare", write_field("a.csv", **{column: [0, 1e300, 0, 1]}), write_field("b.csv"))
    assert "a.csv, row 3" in printed
    assert "far too large" in printed


def test_a_vast_strut(refusal):
    assert "--to: the position is far" in refusal("strut", write_field("a.csv"), "--from", 0, 0, "--to", 1e300, 0)


@pytest.mark.parametrize("option", ["--repeats", "--samples"])
def test_a_count_beyond_any_float(command, option):
    status, printed = command("simulate", "-o", "out", option, "9" * 400)
    assert status == 2
    assert "far too large" in printed


@pytest.mark.parametrize(("separator", "decimal"), [(",", "."), (";", ","), ("\t", ".")])
def test_empty_cells_are_missing_vectors(command, separator, decimal):
    table = pd.DataFrame({"x [m]": [0, 1, 0, 1], "y [m]": [0, 0, 1, 1], "u [m/s]": [None, 1.5, 2.5, None]})
    table.assign(**{"v [m/s]": -table["u [m/s]"]}).to_csv("map.csv", sep=separator, decimal=decimal, index=False)
    assert command("piv", "map.csv", "--no-filter", "--no-report")[0] == 0
    points = pd.read_csv("out/points.csv")
    assert points["count"].tolist() == [0, 1, 1, 0]
    assert points.v[1:3].tolist() == [-1.5, -2.5]
