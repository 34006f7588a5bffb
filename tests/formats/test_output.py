import json
import os

import numpy as np
import pandas as pd
import pytest

from wake_uq.errors import InputError
from wake_uq.formats.output import csv_text, json_text, write_file, write_folder

EARLIER = {"a.csv": "old", "report.html": "old", "notes.txt": "mine"}


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_stale_files_go_and_the_users_files_stay(tmp_path):
    write_folder(tmp_path, EARLIER)
    write_folder(tmp_path, {"a.csv": "new", "b.bin": b"new"}, stale=["report.html", "a.csv", "absent"])
    assert contents(tmp_path) == {"a.csv": "new", "b.bin": "new", "notes.txt": "mine"}


@pytest.mark.parametrize("failing_move", range(4))
def test_a_failure_at_any_step_leaves_earlier_output(tmp_path, monkeypatch, failing_move):
    write_folder(tmp_path, EARLIER)
    replace, moves = os.replace, iter(range(100))

    def locked(source, destination):
        if next(moves) == failing_move:
            raise PermissionError(13, "Permission denied")
        replace(source, destination)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(InputError, match="Permission denied"):
        write_folder(tmp_path, {"a.csv": "new", "b.csv": "new"}, stale=["report.html"])
    assert contents(tmp_path) == EARLIER


def test_files_and_folders_in_the_way_are_kept(tmp_path):
    write_file(tmp_path / "out" / "a.csv", "mine")
    for path in (tmp_path / "out", tmp_path / "out" / "a.csv" / "b.csv"):
        with pytest.raises(InputError):
            write_file(path, "new")
    assert contents(tmp_path / "out") == {"a.csv": "mine"}


def test_csv_keeps_every_digit_and_runs_no_formula():
    frame = pd.DataFrame({"=a": ["=1+1", "-5", " @x", None], "b": [0.1 + 0.2, np.nan, -1.0, 2.0]})
    assert csv_text(frame) == "'=a,b\n'=1+1,0.30000000000000004\n-5,\n' @x,-1.0\n,2.0\n"
    assert frame.iloc[0, 0] == "=1+1"


def test_json_takes_numpy_and_has_null_for_what_is_not_finite():
    content = {np.int64(1): np.array([[1.5, np.nan]]), "b": (np.float32("inf"), np.True_)}
    assert json.loads(json_text(content)) == {"1": [[1.5, None]], "b": [None, True]}
