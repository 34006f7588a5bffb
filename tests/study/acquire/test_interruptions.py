"""Real processes, killed or refused their disk space in the middle of a campaign."""

import os
import re
import signal
import sys
import time
import traceback
from dataclasses import replace

import numpy as np
import pytest

from tests.tank_campaigns import record, write_campaign
from wake_uq.acquisition.store import RunStore
from wake_uq.cli.main import main

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="forks the test process, which is safe on Linux only"),
    pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning"),
]
KILLS = 50
KEYS = "repeats = 12\nzero_every = 4"


def start(path, largest_file=None):
    """`wake-uq acquire --yes` in a process of its own: its id, and what it prints."""
    reading, writing = os.pipe()
    if process := os.fork():
        os.close(writing)
        return process, os.fdopen(reading)
    status = 1
    try:
        import resource

        sys.stdout = sys.stderr = os.fdopen(writing, "w", buffering=1)
        if largest_file:
            resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
        main(["acquire", str(path), "--yes"])
    except SystemExit as stop:
        status = stop.code
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)


def finish(process, output):
    with output:
        printed = output.read()
    return os.waitstatus_to_exitcode(os.waitpid(process, 0)[1]), printed


def reported(printed):
    return [int(number) for number in re.findall(r"Recorded run (\d+) ", printed)]


def contents(path):
    """Every run's order and samples. Reading them verifies their checksums."""
    if not path.with_name("runs.sqlite").exists():
        return []
    with RunStore.for_reading(path.with_name("runs.sqlite")) as store:
        return [
            (run.order, np.array([*store.recording(run.number).columns.values()]).tobytes()) for run in store.runs()
        ]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """The campaign as it is when nothing goes wrong. The virtual tank gives the same samples every time."""
    path = write_campaign(tmp_path_factory.mktemp("undisturbed"), KEYS)
    record(path)
    return contents(path)


def kill(path, generator, early):
    """`early`, while the store is opened. Otherwise during a run, at a moment scaled by the run before."""
    process, output = start(path)
    printed, announced = "", []
    while not early and len(announced) < 2 and (line := output.readline()):
        printed += line
        announced += [time.perf_counter()] * line.startswith("Run ")
    time.sleep(generator.uniform(0, 1.5) * min([0.03, *np.diff(announced)]))
    os.kill(process, signal.SIGKILL)
    status, rest = finish(process, output)
    return status, printed + rest


def test_fifty_kills_lose_no_run_and_double_none(tmp_path, undisturbed):
    generator, kills, campaigns = np.random.default_rng(0), 0, 0
    while kills < KILLS:
        # On a busy machine a kill can come late, and one campaign may not last for all of them.
        campaigns += 1
        path, numbers, held = write_campaign(tmp_path / str(campaigns), KEYS), [], []
        while kills < KILLS and len(held) < len(undisturbed):
            status, printed = kill(path, generator, early=kills % 5 == 0)
            assert status in (0, -signal.SIGKILL), printed
            kills += status == -signal.SIGKILL
            before, held = len(held), contents(path)
            numbers += reported(printed)
            assert held == undisturbed[: len(held)]
            # A run may be stored just before the kill, and never reported.
            assert len(held) - before - len(reported(printed)) in (0, 1)
        status, printed = finish(*start(path))
        numbers += reported(printed)
        assert (status, contents(path)) == (0, undisturbed)
        assert numbers == sorted(set(numbers))


def test_a_kill_inside_a_write_is_undone_by_the_next_session(tmp_path, undisturbed, monkeypatch):
    path, add = write_campaign(tmp_path, KEYS), RunStore.add

    def die_while_writing(store, order, recording, **particulars):
        if order.number == 30:
            # Too large for SQLite's cache, so that part of it reaches the file before the commit.
            columns = {name: np.tile(x, 1000) for name, x in recording.columns.items()}
            recording = replace(recording, time=np.tile(recording.time, 1000), columns=columns)
            monkeypatch.setattr(RunStore, "_ends", lambda _: os.kill(os.getpid(), signal.SIGKILL))
        return add(store, order, recording, **particulars)

    with monkeypatch.context() as patch:
        patch.setattr(RunStore, "add", die_while_writing)
        assert finish(*start(path))[0] == -signal.SIGKILL
    assert (tmp_path / "runs.sqlite-journal").exists()
    assert (tmp_path / "runs.sqlite").stat().st_size > 5_000_000
    assert "Recorded run 30 " in record(path)
    assert contents(path) == undisturbed


def test_a_full_disk_stops_the_session_and_spoils_nothing(tmp_path, undisturbed):
    path, numbers = write_campaign(tmp_path, KEYS), []
    for largest_file in (1000, 30_000, 100_000, 333_333, 1_000_000):
        status, printed = finish(*start(path, largest_file))
        numbers += reported(printed)
        assert status == 2
        assert re.search(r"Error: .*runs\.sqlite.*(disk|free) space", printed)
        assert contents(path) == undisturbed[: len(numbers)]
    assert len(numbers) > 30
    record(path)
    assert contents(path) == undisturbed
