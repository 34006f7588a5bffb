"""A damaged table is read or refused with a message, all the way through a study or a calibration."""

import contextlib
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import surveys
from tests.study import test_wide_runs as wide
from wake_uq import calibrate, run_study
from wake_uq.errors import InputError

PIECES = [
    *',;\t| \n"#%[]()-.\r\0°θ²',
    *("", "0", "-1", "1e308", "1e-320", "1e999", "9" * 30, "nan", "n/a", "1,5", "14:05", "mean", "---", "sep=;\n"),
    *("run", "probe", "point", "time [s]", "r/R", "y [m]", "z [m]", "roll [deg]", "zeros", "cone [deg]", "Probe 2"),
    *("temperature [K]", "density [kg/m^3]", "p_static [V]", "p_top [in]", "dp_centre_top [Pa]", "radius_1 [m]"),
]
EDITS = st.lists(
    st.tuples(
        st.sampled_from(["cell", "header", "column", "insert", "drop", "double", "cut"]),
        st.integers(0, 9999),
        st.sampled_from(PIECES),
    ),
    min_size=1,
    max_size=4,
)
QUICK = settings(max_examples=30, deadline=None, derandomize=True, database=None)


def damaged(text, edits):
    for kind, place, piece in edits:
        rows = [line.split(",") for line in text.split("\n")]
        row = rows[0 if kind == "header" else place % len(rows)]
        if kind in ("cell", "header"):
            row[place // 7 % len(row)] = piece
        elif kind == "column":
            for cells in rows[1:-1]:
                cells[place % len(cells)] = piece
        elif kind in ("drop", "double"):
            rows.remove(row) if kind == "drop" else rows.append(row)
        text = "\n".join(map(",".join, rows))
        at = place % (len(text) + 1)
        text = {"insert": text[:at] + piece + text[at:], "cut": text[:at]}.get(kind, text)
    return text


def as_text(frame):
    return frame.round(4).to_csv(index=False, lineterminator="\n")


@contextlib.contextmanager
def refused_in_words():
    try:
        yield
    except InputError as error:
        assert re.search(r"\w+ \w+ \w+", str(error))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz")
    wide.points(folder, wide.wide_table())
    (folder / "calibration.csv").write_text(as_text(surveys.calibration(10)))
    return folder / "study.toml"


RUNS = [as_text(wide.long_table()), as_text(wide.wide_table(radius="r{probe} [mm]"))]
RUNS.append("".join(",".join(map(str, row)) + "\n" for row in wide.two_rows(names_above=True)))


@QUICK
@given(text=st.sampled_from(RUNS), edits=EDITS)
def test_a_damaged_runs_table(study, text, edits):
    (study.parent / "runs.csv").write_text(damaged(text, edits), "utf-8")
    with refused_in_words():
        assert len(run_study(study).points)


@QUICK
@given(edits=EDITS)
def test_a_damaged_calibration_table(study, edits):
    (study.parent / "damaged.csv").write_text(damaged(as_text(surveys.calibration(10)), edits), "utf-8")
    with refused_in_words():
        assert calibrate(study.parent / "damaged.csv", density=1000).summary
