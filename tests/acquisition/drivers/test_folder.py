import hashlib
from dataclasses import replace

import numpy as np
import pytest

from tests.loggers import carriage_run, write_log
from tests.piv_maps import write_map
from wake_uq.acquisition.recording import RunFailed
from wake_uq.errors import InputError


def log(pressure, rows=range(5)):
    header = "time [s],P1 [kPa]\n" if rows[0] == 0 else ""
    return header + "".join(f"{row / 10},{pressure}\n" for row in rows)


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


@pytest.fixture
def watching(driver, inbox):
    usual = {"kind": "folder", "path": "inbox", "quiet": "0.05 s", "timeout": "0.4 s", "channels": {"1/p_top": "P1"}}
    return lambda **keys: driver(**usual | keys)


@pytest.fixture
def arrives(operator, inbox):
    """Write the files once the driver waits."""

    def plan(**files):
        def write(text):
            while files:
                name, content = files.popitem()
                (inbox / f"{name}.csv").write_text(content)

        operator.when_told = write

    return plan


def test_a_growing_file_is_taken_once_finished(watching, inbox, clock, order):
    rows = list(range(30))

    def write_a_row():
        if rows:
            with (inbox / "a.csv").open("a") as file:
                file.write(log(2, [rows.pop(0)]))

    clock.meanwhile = write_a_row
    with watching(timeout="20 s") as folder:
        run = folder.record(order)
    assert run.columns["1/p_top"].tolist() == [2000] * 30
    assert run.files == {"inbox/a.csv": hashlib.sha256((inbox / "a.csv").read_bytes()).hexdigest()}


@pytest.mark.parametrize("ending", ["csv", "xlsx", "lvm", "tdms"])
def test_every_format_gives_the_whole_record(watching, inbox, operator, order, ending):
    if ending == "tdms":
        pytest.importorskip("nptdms")
    frame = carriage_run()
    operator.when_told = lambda text: write_log(inbox / f"a.{ending}", frame)
    with watching(channels={"1/p_centre": "p_centre"}) as folder:
        run = folder.record(order)
    assert run.columns["carriage_speed"] == pytest.approx(frame["carriage_speed [m/s]"].to_numpy())
    assert run.columns["1/p_centre"] == pytest.approx(frame["p_centre [Pa]"].to_numpy())


def test_no_file_is_taken_twice_after_a_restart_a_copy_or_more_rows(watching, arrives, stored, order):
    arrives(a=log(2))
    with watching() as folder:
        stored.update(folder.record(order).files.values())
    arrives(copy=log(2), a=log(2, range(9)))
    with watching() as folder:
        with pytest.raises(RunFailed, match="No finished run"):
            folder.record(order)
        arrives(a=log(3))
        assert folder.record(order).columns["1/p_top"][0] == 3000


@pytest.mark.parametrize(("answer", "pressure"), [("yes", 2000), ("no", 3000)])
def test_the_operator_decides_on_a_file_from_before_the_run(
    watching, inbox, arrives, operator, order, answer, pressure
):
    (inbox / "early.csv").write_text(log(2))
    operator.answers = ["", answer]
    if answer == "no":
        arrives(late=log(3))
    with watching() as folder:
        folder.position(order)
        assert folder.record(order).columns["1/p_top"][0] == pressure


def test_two_files_for_one_run_are_not_guessed_at(watching, arrives, order):
    arrives(a=log(2), b=log(3))
    with watching() as folder, pytest.raises(RunFailed, match="Several files"):
        folder.record(order)


def test_a_batch_of_vector_maps_is_one_run(watching, inbox, operator, order):
    def export(text):
        x, y = np.arange(3.0), np.arange(2.0)
        (inbox / "frame.tif").write_bytes(b"image")
        for number, speed in ((1, 1), (2, 2), (10, 3), (11, 3)):
            write_map(inbox / f"map{number}.dat", x, y, speed, 0.0)

    operator.when_told = export
    with watching(channels=None, maps=4) as folder:
        run = folder.record(replace(order, kind="piv"))
    assert list(run.files) == ["inbox/map1.dat", "inbox/map2.dat", "inbox/map10.dat"] and not run.columns
    assert run.problems == ['Left out as copies of other maps: "map11.dat".']


@pytest.mark.parametrize(("keys", "cause"), [({"path": "absent"}, "no folder"), ({"pattern": "a**"}, "inside the")])
def test_wrong_settings_are_refused(watching, keys, cause):
    with pytest.raises(InputError, match=cause), watching(**keys):
        pass
