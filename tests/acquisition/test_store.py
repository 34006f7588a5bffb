import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

from wake_uq.acquisition.recording import Order, Recording
from wake_uq.acquisition.store import RunStore
from wake_uq.errors import InputError

SAMPLE = Path(__file__).parents[1] / "samples" / "runs-1.sqlite"
ORDER = Order(0, "survey", {"theta": 0.5}, {"1": {"radius": 0.07, "theta": 0.5}}, 1.5, 10.0)


def recording(count=3, **fields):
    return Recording(np.arange(count) / 10, {"1/p_top": np.arange(count) / 3}, {"1/p_top": "Pa"}, **fields)


@pytest.fixture
def path(tmp_path):
    """A store of two runs."""
    path = tmp_path / "tank #2 100%" / "runs.sqlite"
    with RunStore.for_writing(path) as store:
        for count in (3, 4):
            store.add(ORDER, recording(count), operator="day shift")
    return path


def edit(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def held(path):
    with RunStore.for_reading(path) as store:
        assert not store.damaged()
        return [(run.number, run.samples) for run in store.runs()]


def in_another_process(path, code):
    start = (
        "import os, sys, numpy as np\n"
        "from wake_uq.acquisition.recording import Order, Recording\n"
        "from wake_uq.acquisition.store import RunStore\n"
        "store, order, x = RunStore.for_writing(sys.argv[1]), Order(0, 'zero', {}, {}, 0, 1), np.arange(400_000.0)\n"
        "large = Recording(x, {'1/p_top': x}, {'1/p_top': 'Pa'})\n"
    )
    return subprocess.run([sys.executable, "-c", start + code, path], capture_output=True, text=True)


def crash_within_a_run(path):
    """The process ends after the samples have spilled into the file, and before the commit."""
    code = "store._insert_decision = lambda *_: os._exit(9)\nstore.add(order, large, operator='x', excluded='why')"
    assert in_another_process(path, code).returncode == 9
    assert Path(f"{path}-journal").exists() and path.stat().st_size > 1e6


def test_a_run_comes_back_bit_for_bit_with_its_circumstances(path):
    given = recording(instruments=["scanner 7"], files={"a.lvm": "abc"}, problems=["cut off"], part=2)
    given.columns["1/p_top"][0] = np.nan
    started, name = datetime(2025, 3, 31, 9, tzinfo=UTC), "Zoë'); DROP TABLE runs; --"
    with RunStore.for_writing(path) as store:
        assert store.add(ORDER, given, operator=name, temperature=15.5, findings=["drift"], started=started) == 3
    with RunStore.for_reading(path) as store:
        run, read = store.runs()[2], store.recording(3)
        assert store.known_files() == {"abc"}
    assert read.columns["1/p_top"].tobytes() == given.columns["1/p_top"].tobytes()
    assert (run.operator, run.temperature, run.time, run.order.places) == (name, 15.5, started, ORDER.places)
    assert (run.instruments, run.remarks, read.part) == (["scanner 7"], ["cut off", "drift"], 2)


def test_a_crash_within_a_run_leaves_none_of_it_and_no_lock(path):
    crash_within_a_run(path)
    assert held(path) == [(1, 3), (2, 4)]
    with RunStore.for_writing(path) as store:
        assert store.add(ORDER, recording(5), operator="x") == 3


def test_a_full_disk_costs_only_the_run_being_written(path):
    with RunStore.for_writing(path) as store:
        store._connection.execute("PRAGMA max_page_count = 20")
        with pytest.raises(InputError, match=r"run 3 could not be written \(database or disk is full\)"):
            store.add(ORDER, recording(100_000), operator="x")
        assert held(path) == [(1, 3), (2, 4)]
        assert store.add(ORDER, recording(5), operator="x") == 3


def test_a_write_that_the_system_refuses_halfway_is_undone(path):
    pytest.importorskip("resource")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))\n"
    assert (
        "run 3 could not be written" in in_another_process(path, f"{limit}store.add(order, large, operator='x')").stderr
    )
    assert held(path) == [(1, 3), (2, 4)]


def test_a_second_writer_is_refused_while_a_reader_keeps_its_view(path):
    with RunStore.for_writing(path) as store, RunStore.for_reading(path) as reader:
        with pytest.raises(InputError, match="another wake-uq is writing"):
            RunStore.for_writing(path)
        assert "another wake-uq is writing" in in_another_process(path, "").stderr
        before = reader.fingerprint()
        store.add(ORDER, recording(), operator="x")
        store.exclude(1, "air in a line", "x")
        assert reader.fingerprint() == before != store.fingerprint()
    RunStore.for_writing(path).close()


def test_an_exclusion_needs_a_reason_and_is_kept_on_record(path):
    with RunStore.for_writing(path) as store:
        before = store.fingerprint()
        for refused in (
            lambda: store.exclude(1, " ", "x"),
            lambda: store.add(ORDER, recording(), operator="x", excluded=""),
        ):
            with pytest.raises(InputError, match="no reason"):
                refused()
        with pytest.raises(InputError, match="no run 3"):
            store.exclude(3, "why", "x")
        store.exclude(1, "air in a line", "day shift")
        assert [run.excluded for run in store.runs()] == ["air in a line", None] and len(store.recording(1).time) == 3
        store.include(1, "it was run 2", "night shift")
        assert [(d.excluded, d.operator) for d in store.history()] == [(True, "day shift"), (False, "night shift")]
        assert store.fingerprint() == before


@pytest.mark.parametrize("change", ["DELETE FROM runs", "DELETE FROM samples", "UPDATE runs SET checksum = ''"])
def test_the_file_itself_refuses_to_change_or_lose_a_run(path, change):
    with pytest.raises(sqlite3.IntegrityError, match="only ever added to"):
        edit(path, change)


@pytest.mark.parametrize(
    "change",
    [
        "DROP TRIGGER no_UPDATE_samples; UPDATE samples SET data = zeroblob(48) WHERE run = 1",
        "DROP TRIGGER no_UPDATE_runs; UPDATE runs SET description = replace(description, '.07', '.8') WHERE number = 1",
        "DROP TRIGGER no_DELETE_samples; DELETE FROM samples WHERE run = 1",
    ],
)
def test_checksums_find_a_changed_run(path, change):
    edit(path, change)
    with RunStore.for_reading(path) as store, pytest.raises(InputError, match="run 1 is damaged"):
        assert store.damaged() == [1]
        store.recording(1)


def test_a_lost_run_is_missed(path):
    edit(path, "DROP TRIGGER no_DELETE_runs; DELETE FROM runs WHERE number = 1")
    with RunStore.for_reading(path) as store, pytest.raises(InputError, match="run 1 is damaged"):
        store.runs()


def test_the_fingerprint_ignores_the_layout_of_the_file(path):
    with RunStore.for_reading(path) as store:
        before, content = store.fingerprint(), path.read_bytes()
    edit(path, "PRAGMA page_size = 512; VACUUM")
    with RunStore.for_reading(path) as store:
        assert store.fingerprint() == before and path.read_bytes() != content


@pytest.mark.parametrize("opener", [RunStore.for_reading, RunStore.for_writing])
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: edit(path, "PRAGMA user_version = 2"), "format 2.*Upgrade"),
        (lambda path: edit(path, "PRAGMA application_id = 7"), "not a wake-uq run store"),
        (lambda path: path.write_text("run,probe\n" * 100), "not a wake-uq run store"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "damaged"),
    ],
)
def test_a_newer_foreign_or_cut_file_is_refused_and_left_alone(path, opener, spoil, cause):
    spoil(path)
    content = path.read_bytes()
    with pytest.raises(InputError, match=cause):
        opener(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize("crashed", [False, True])
def test_a_read_only_store_is_read_but_not_written(path, crashed):
    if crashed:
        crash_within_a_run(path)
    files = {file: file.read_bytes() for file in path.parent.iterdir()}
    for file in files:
        file.chmod(0o444)
    path.parent.chmod(0o555)
    try:
        if os.access(path, os.W_OK):
            pytest.skip("this user may write to read-only files")
        assert held(path) == [(1, 3), (2, 4)]
        with pytest.raises(InputError, match="read-only"):
            RunStore.for_writing(path)
        assert {file: file.read_bytes() for file in path.parent.iterdir()} == files
    finally:
        path.parent.chmod(0o755)


def test_a_store_without_the_right_to_write_is_refused_before_any_run(path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda place, mode: mode != os.W_OK)
    content = path.read_bytes()
    with pytest.raises(InputError, match="read-only"):
        RunStore.for_writing(path)
    assert held(path) == [(1, 3), (2, 4)] and path.read_bytes() == content


def test_format_1_opens_for_good(tmp_path):
    path = shutil.copy(SAMPLE, tmp_path)
    with RunStore.for_writing(path) as store:
        assert (
            not store.damaged()
            and store.fingerprint() == "60c8708a963d140dd12149e444def9cf2ae13694a306da18f31957205ab92f75"
        )
        assert [(run.kind, run.excluded) for run in store.runs()] == [
            ("zero", None),
            ("survey", None),
            ("survey", "air in a line"),
        ]
        assert store.recording(2).columns["1/p_top"].tolist() == [101.5, 102.5]
        assert store.runs()[1].order.places == ORDER.places
        assert store.add(ORDER, recording(), operator="x") == 4
