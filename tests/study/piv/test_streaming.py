import socket
import sys

import numpy as np
import pytest

from tests.piv.turbulence import turbulence
from wake_uq.errors import InputError
from wake_uq.piv.validation import Filter
from wake_uq.study.piv import streaming
from wake_uq.study.piv.streaming import Series, first_readable, gather
from wake_uq.uncertainty import parallel

NONE = Filter("none")


def write(folder, maps, name="map", flags=0, shift=0):
    y, x = np.indices(maps.shape[2:]).reshape(2, -1)
    paths = [folder / f"{name}{number}.txt" for number in range(len(maps))]
    for path, (u, v), flag in zip(paths, maps, np.broadcast_to(flags, len(maps)), strict=True):
        table = np.column_stack([x + shift, y, u.ravel(), v.ravel(), 0 * x + flag, 0 * x])
        np.savetxt(path, table, "%.17g", header="x y u v flags mask")
    return paths


def numbers(series, **options):
    found = [one.statistics for one in gather(series, **options)]
    errors = [x.u for one in found for x in one.uncertain(np.arange(36), "test").values()]
    return np.array([*errors, *(x for one in found for x in (*one.values.values(), *one.tallies.values()))]).tolist()


@pytest.fixture
def maps():
    return turbulence(np.random.default_rng(0), 40, 6, memory=0.5, eddy=1)


@pytest.fixture
def series(tmp_path, maps, monkeypatch):
    monkeypatch.setattr(streaming, "_LONGEST_CHUNK", 7)
    paths = write(tmp_path, maps)
    return [Series([paths[:25], paths[25:]], Filter("both")), Series([paths[:9]], NONE)]


def test_chunks_give_what_whole_runs_give(series, maps):
    calls = []
    found, unfiltered = (one.statistics for one in gather(series, progress=lambda *call: calls.append(call[1:])))
    spurious = np.concatenate([Filter("both").spurious(run) for run in (maps[:25], maps[25:])])
    assert (spurious != Filter("both").spurious(maps)).any()
    np.testing.assert_equal(found.tallies["spurious"], spurious.sum(axis=0).ravel())
    kept = np.where(spurious, np.nan, maps[:, 0])
    np.testing.assert_allclose(found.values["uu"], np.nanvar(kept, axis=0, ddof=1).ravel())
    np.testing.assert_allclose(unfiltered.values["v"], maps[:9, 1].mean(axis=0).ravel())
    assert (found.maps, unfiltered.maps, calls[-1]) == (40, 9, (49, 49))


def test_flagged_vectors_are_tallied_and_left_out(tmp_path):
    paths = write(tmp_path, np.multiply.outer([1.0, 0.0, 3.0], np.ones((2, 3, 3))), flags=[0, 1, 0])
    (found,) = (one.statistics for one in gather([Series([paths], NONE)]))
    assert (found.values["u"][0], found.values["uu"][0], found.count[0]) == (2, 2, 2)
    assert (found.count + sum(found.tallies.values()) == 3).all()


def test_numbers_do_not_depend_on_the_workers(series):
    assert numbers(series, workers=2) == numbers(series, workers=1)


@pytest.mark.parametrize("damage", ["garbled", "missing", "smaller", "moved"])
@pytest.mark.parametrize("position", [7, 39])
def test_a_corrupt_map_is_named_or_skipped(series, maps, tmp_path, damage, position):
    path = series[0].paths[position]
    path.unlink()
    if damage == "garbled":
        path.write_text("no vectors")
    elif damage != "missing":
        write(tmp_path, maps[:1, :, : 5 if damage == "smaller" else 6], "other", shift=0.5)[0].rename(path)
    with pytest.raises(InputError, match=rf"{path.name}.*--skip-corrupt"):
        list(gather(series))
    found, _ = gather(series, skip_corrupt=True)
    assert [path.name in reason for reason in found.skipped] == [True]
    assert found.statistics.maps == 39


def test_the_first_readable_map_sets_the_grid(series):
    paths = series[0].paths
    paths[0].write_text("")
    assert first_readable(paths, True).components.shape == (2, 6, 6)
    with pytest.raises(InputError, match="none of the 1 vector maps"):
        first_readable(paths[:1], True)
    with pytest.raises(InputError, match="no vector maps"):
        list(gather([Series([[]], NONE)]))


def test_dask_gives_the_same_numbers_and_messages(series):
    distributed = pytest.importorskip("dask.distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_port": 0, "processes": False}
    unseen = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, **loopback, **unseen) as cluster:
        address = cluster.scheduler_address
        with pytest.raises(InputError, match="no workers"):
            numbers(series, scheduler=address)
        cluster.scale(2)
        cluster.wait_for_workers(2)
        assert numbers(series, scheduler=address) == numbers(series)
        series[0].paths[12].write_text("")
        with pytest.raises(InputError, match=r"map12.*--skip-corrupt"):
            numbers(series, scheduler=address)


def test_a_silent_scheduler_is_named(series, monkeypatch):
    pytest.importorskip("dask.distributed")
    monkeypatch.setattr(parallel, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            numbers(series, scheduler=address)


def test_a_missing_extra_is_named(series, monkeypatch):
    monkeypatch.setitem(sys.modules, "dask.distributed", None)
    with pytest.raises(InputError, match=r"wake-uq\[dask\]"):
        numbers(series, scheduler="never contacted")
