import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from tests import surveys
from tests.loggers import add_run, store_study
from wake_uq.acquisition.store import RunStore


@pytest.fixture
def study(tmp_path):
    with RunStore.for_writing(tmp_path / "runs.sqlite") as store:
        for minutes, point in enumerate(["=1+1", "B", "C"]):
            add_run(store, minutes, surveys.sphere(0.8, 0, 0), {"point": point}, findings=["drift: slow"] * minutes)
    return store_study(tmp_path)


def exported(command, study):
    assert command("runs", study, "--export", study.parent / "out.csv")[0] == 0
    return pd.read_csv(study.parent / "out.csv")


def test_runs_are_listed_excluded_and_included_again(command, study):
    assert command("runs", study, "--exclude", 2, "--exclude", 3, "--reason", "air", "--operator", "night")[0] == 0
    assert exported(command, study).point.tolist() == ["'=1+1"]
    assert command("runs", study, "--include", 3, "--reason", "only run 2")[0] == 0
    assert exported(command, study).run.tolist() == [1, 3]
    printed = command("runs", study.parent)[1]
    for words in ("2025-03-31 09:01:00", "point B", "Finding, drift: slow", "Excluded by night", "only run 2"):
        assert words in printed
    assert printed.endswith("holds 2 survey runs, and 1 excluded.\n")


def test_listing_and_export_work_while_another_records(command, study):
    with RunStore.for_writing(study.parent / "runs.sqlite"):
        assert len(exported(command, study)) == 3
        assert "another wake-uq" in command("runs", study, "--exclude", 1, "--reason", "air")[1]


def test_a_damaged_run_is_shown_and_can_be_excluded(command, study):
    with closing(sqlite3.connect(study.parent / "runs.sqlite")) as connection:
        connection.executescript("DROP TRIGGER no_UPDATE_samples; UPDATE samples SET data = 'x' WHERE run = 2")
    assert "Damaged runs: 2." in command("runs", study)[1]
    assert "run 2 is damaged" in command("run", study, "-o", study.parent / "out", "--no-report")[1]
    command("runs", study, "--exclude", 2, "--reason", "damaged")
    assert exported(command, study).run.tolist() == [1, 3]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--exclude", 1], "no reason"),
        (["--exclude", 1, "--exclude", 9, "--reason", "air"], "no run 9"),
        (["--samples"], "Add --export"),
        (["--export", "runs.sqlite"], "ends in .csv"),
        (["--export", "calibration.csv"], "Choose another name"),
        (["--export", "out.csv", "--calibration", "A"], "no calibration runs"),
    ],
)
def test_bad_input_changes_nothing(command, study, monkeypatch, options, cause):
    monkeypatch.chdir(study.parent)
    before = {file: file.read_bytes() for file in study.parent.iterdir()}
    status, printed = command("runs", study, *options)
    assert status == 2 and cause in printed
    assert {file: file.read_bytes() for file in study.parent.iterdir()} == before


def test_listing_creates_no_store(command, tmp_path):
    status, printed = command("runs", store_study(tmp_path))
    assert status == 0 and "no runs yet" in printed and not (tmp_path / "runs.sqlite").exists()
