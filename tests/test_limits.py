"""Each limit refuses what lies past it. Those that would take gigabytes to reach are lowered first."""

import gzip
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.loggers import lvm, lvm_segment
from tests.piv_maps import write_map
from wake_uq import InputError, limits, load_result, run_budget, run_study
from wake_uq.audit.printed_budget.run import audit_budget_table
from wake_uq.formats.loggers.lvm import lvm_records
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.tecplot import parse_tecplot
from wake_uq.formats.text import read_bytes
from wake_uq.formats.toml import read_toml, validate
from wake_uq.formats.vectors.read import read_vector_map
from wake_uq.probe.table import CalibrationTable
from wake_uq.study.equations.expression import parse
from wake_uq.study.equations.schema import Model
from wake_uq.study.schema.acquisition import Acquisition
from wake_uq.study.schema.probe_study import Survey
from wake_uq.study.simulate.run import Rehearsal, simulate
from wake_uq.study.strut.run import strut_twist
from wake_uq.uncertainty.parallel import mapper

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "tests" / "samples"


def refused(words):
    return pytest.raises(InputError, match=words)


def test_the_page_states_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    stated = {name: int(size.replace(",", "")) for size, name in re.findall(r"\| ([\d,]+) \| `(\w+)` \|", page)}
    assert stated == {name: size for name, size in vars(limits).items() if name.isupper() and name != "MEGABYTE"}


@pytest.mark.parametrize(
    ("read", "name"), [(read_bytes, "FILE_MEGABYTES"), (read_toml, "TOML_MEGABYTES")], ids=["any", "toml"]
)
def test_a_large_file_is_refused_by_its_size_alone(tmp_path, monkeypatch, read, name):
    monkeypatch.setattr("os.path.getsize", lambda path: getattr(limits, name) * limits.MEGABYTE + 1)
    (tmp_path / "large").touch()
    with refused(f"more than {getattr(limits, name)} MB"):
        read(tmp_path / "large")


def test_a_gzipped_file_counts_as_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("wake_uq.formats.text.MAX_BYTES", limits.MEGABYTE)
    (tmp_path / "a.gz").write_bytes(gzip.compress(bytes(limits.MEGABYTE + 1)))
    with refused("more than 1 MB"):
        read_bytes(tmp_path / "a.gz")


def test_a_workbook_counts_as_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as book:
        book.writestr("sheet", "")
        book.getinfo("sheet").file_size = limits.FILE_MEGABYTES * limits.MEGABYTE + 1
    with refused("too large"):
        read_table(tmp_path / "a.xlsx")


def test_a_result_counts_as_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "result.npz", "w") as archive:
        archive.writestr("header.npy", "")
        archive.getinfo("header.npy").file_size = limits.RESULT_MEGABYTES * limits.MEGABYTE + 1
    with refused("unpacks to more than"):
        load_result(tmp_path)


def test_columns(tmp_path):
    count = limits.TABLE_COLUMNS + 1
    (tmp_path / "a.csv").write_text(",".join(f"c{k}" for k in range(count)) + "\n" + ",".join("1" * count) + "\n")
    with refused(f"more than {limits.TABLE_COLUMNS} columns"):
        read_table(tmp_path / "a.csv")


def test_cells(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 20)
    pd.DataFrame({"a": range(20), "b": 1}).to_excel(tmp_path / "a.xlsx", index=False)
    with refused("more than 20 cells"):
        read_table(tmp_path / "a.xlsx")


@pytest.mark.parametrize("zone", ["I={}\n1\n", "T=a\n{}*0\n"])
def test_tecplot_numbers(zone):
    with refused(f"more than {limits.TECPLOT_NUMBERS:,}"):
        parse_tecplot("VARIABLES=x\nZONE " + zone.format(limits.TECPLOT_NUMBERS + 1))


def test_map_nodes(tmp_path, monkeypatch):
    path = write_map(tmp_path / "a.vec", np.arange(3), np.arange(4), 1, 0)
    monkeypatch.setattr(limits, "GRID_NODES", 12)
    assert read_vector_map(path).status.size == 12
    monkeypatch.setattr(limits, "GRID_NODES", 11)
    with refused("more than 11 nodes"):
        read_vector_map(path)


@pytest.mark.parametrize("z", ["1e9 m", "10 km"])
def test_nodes_of_a_cross_plane(tmp_path, z):
    planes = ""
    for name, at in (("a", "0 m"), ("b", z)):
        write_map(tmp_path / name / "1.vec", np.arange(3), np.arange(3), 1, 0)
        planes += f'[[plane]]\nname = "{name}"\nmaps = "{name}"\nz = "{at}"\n'
    piv = '[piv]\ncarriage_speed = "1 m/s"\naxes = ["y", "z"]\ncross_plane = "0 m"\n'
    (tmp_path / "study.toml").write_text(piv + planes)
    with refused(f"more than {limits.GRID_NODES:,} nodes"):
        run_study(tmp_path)


def test_magnitudes(tmp_path):
    with refused("too large for any test"):
        validate({"runs": "a.csv", "carriage_speed": f"{2 * limits.MAGNITUDE} m/s"}, Survey, "a.toml")
    with refused("greater than 0"):
        validate({"runs": "a.csv", "carriage_speed": "1e-300 m/s"}, Survey, "a.toml")
    with refused("far too large"):
        read_vector_map(write_map(tmp_path / "a.vec", [0, 1e300], [0, 1], 1, 0))
    with refused("row 1, p_top is far too large"):
        CalibrationTable("a", [0], [0], {"p_top": [9.9e37]}, [1])
    with refused("line 14: 1e.300 s is no time"):
        lvm_records(lvm(lvm_segment(["p"], ["Pa"], [[1e300, 1]])), "a.lvm")


def test_rows_of_a_printed_budget(tmp_path):
    (tmp_path / "a.csv").write_text("source,value,limit\n" + "a,1,2\n" * (limits.PRINTED_BUDGET_ROWS + 1))
    with refused(f"over {limits.PRINTED_BUDGET_ROWS} rows"):
        audit_budget_table(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("longest", "more", "words"),
    [("x" * limits.EQUATION_LENGTH, "x", "longer than"), ("x" + "+x" * limits.EQUATION_DEPTH, "+x", "operations deep")],
    ids=["length", "depth"],
)
def test_equations(longest, more, words):
    assert parse(longest).text == longest
    with pytest.raises(ValueError, match=words):
        parse(longest + more)


def steps(count, unit):
    return {"from": f"1 {unit}", "to": f"{count} {unit}", "step": f"1 {unit}"}


@pytest.mark.parametrize(
    ("model", "limit", "keys"),
    [
        (Model, limits.MODEL_NAMES, lambda n: {"result": {f"r{k}": "1" for k in range(n)}}),
        (Survey, limits.HARMONIC_ORDER, lambda n: {"runs": "a.csv", "harmonics": n}),
        (Acquisition, limits.PLAN_SETTINGS, lambda n: {"angles": steps(n, "deg")}),
        (Acquisition, limits.PLAN_SETTINGS // 100, lambda n: {"y": steps(n, "mm"), "z": steps(100, "mm")}),
        (Acquisition, limits.PLAN_REPEATS, lambda n: {"repeats": n}),
        (Acquisition, limits.PLAN_RUNS // 1000, lambda n: {"angles": steps(1000, "deg"), "repeats": n}),
        (Acquisition, limits.SAMPLING_SECONDS, lambda n: {"sampling_time": f"{n} s"}),
    ],
)
def test_keys(model, limit, keys):
    assert isinstance(validate(keys(limit), model, "a.toml"), model)
    with refused(r"a\.toml"):
        validate(keys(limit + 1), model, "a.toml")


def test_draws():
    with refused(f"{limits.DRAWS:,} draws"):
        run_budget(SAMPLES / "model-1.toml", monte_carlo=limits.DRAWS + 1)


def test_workers():
    with refused(f"1 to {limits.WORKERS}"), mapper(limits.WORKERS + 1):
        pass


def test_simulated_rows(tmp_path):
    with refused("would have .* rows"):
        simulate(tmp_path, Rehearsal(repeats=limits.SIMULATED_ROWS))


def test_strut_stations():
    with refused(f"2 to {limits.STRUT_STATIONS}"):
        strut_twist(SAMPLES / "survey-1", ("0", "0.05"), ("0", "0.08"), stations=limits.STRUT_STATIONS + 1)
