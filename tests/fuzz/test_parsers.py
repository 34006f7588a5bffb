"""A damaged file is read or refused. Any other error, and any numerical warning, fails the test."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import loggers
from tests.formats.vectors.test_vector_files import FILES
from tests.fuzz.damage import damaged_bytes, damaged_keys, damaged_text, is_read_or_refused
from wake_uq import load_result, run_budget
from wake_uq.acquisition.store import RunStore
from wake_uq.formats.calibration_file import read_calibration
from wake_uq.formats.loggers.lvm import lvm_records
from wake_uq.formats.loggers.tdms import tdms_records
from wake_uq.formats.pcf import parse_pcf
from wake_uq.formats.tecplot import parse_tecplot
from wake_uq.formats.toml import read_model, validate
from wake_uq.formats.vectors.read import read_vector_maps
from wake_uq.study.equations.schema import Model
from wake_uq.study.schema.comparison import ComparisonFile
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.templates.starter import write_template
from wake_uq.verification.record import read_records

TESTS = Path(__file__).parents[1]
SAMPLES = TESTS / "samples"
ODD_TOML = [
    0,
    -1,
    10**400,
    1e300,
    np.nan,
    True,
    "",
    "a\0",
    "0 m",
    "1e300 m",
    "-5 deg",
    "1e300 %",
    [],
    [[]],
    {},
    {"": 1},
]
ODD_JSON = [None, 0, -1, 10**400, 1e300, True, "", "a", [], [None], [[]], {}]
TECPLOT = 'VARIABLES = "x [mm]" "p"\nZONE T="a", I=2, J=1\n1.0 2.5\n2.0 3.5\nZONE I=2, F=BLOCK\n1.0D0 2 2*0.5\n'
PCF = "FileType=PCF\nNP=5\nCalPts=1\nTstPts=1\nTheta[deg]\tPhi[deg]\tP1[Torr]\n0\t0\t0.97\n1.7\t128.5\t0.96\n"
LVM = loggers.lvm(*[loggers.lvm_segment(["p"], ["Pa"], [[0, 1.5], [0.1, 1.5], [0, 3.5], [0.1, 3.5]])] * 2)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@pytest.fixture(scope="module")
def saved(folder):
    def save(content, name="file"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return save


@pytest.fixture(scope="module", params=["rake", "piv", "model", "comparison"])
def toml_file(request, folder):
    """A sound file's text, and its schema."""
    samples = {"model": "model-1.toml", "comparison": "comparison-1/comparison.toml"}
    kind = request.param
    path = SAMPLES / samples[kind] if kind in samples else write_template(folder / kind, kind)
    schema = {"rake": ProbeStudy, "piv": PivStudy, "model": Model, "comparison": ComparisonFile}[kind]
    assert read_model(path, schema).title
    return path.read_text("utf-8"), schema


@given(data=st.data())
def test_toml_text(toml_file, saved, data):
    text, schema = toml_file
    is_read_or_refused(read_model, saved(data.draw(damaged_text(text))), schema)


@given(data=st.data())
def test_toml_values(toml_file, data):
    text, schema = toml_file
    is_read_or_refused(validate, data.draw(damaged_keys(tomllib.loads(text), ODD_TOML)), schema, "file")


_EQUATIONS = st.recursive(
    st.sampled_from(["a", "b", "0", "1e308", "pi", "1e-320"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            ["({}+{})", "({}/{})", "({}**{})", "-{}*{}", "log({})", "asin({})", "atan2({}, {})", "abs({})"]
        ),
        inner,
        inner,
    ),
    max_leaves=6,
)


@given(equation=_EQUATIONS | _EQUATIONS.flatmap(damaged_text))
def test_equations(saved, equation):
    inputs = "[input]\na = { value = 0, u = 1 }\nb = { samples = [-1, -2] }"
    is_read_or_refused(run_budget, saved(f"[result]\nC = {json.dumps(equation)}\n{inputs}"))


@given(text=damaged_text(TECPLOT))
def test_tecplot(text):
    is_read_or_refused(parse_tecplot, text)


@given(text=damaged_text(PCF))
def test_pcf(text):
    is_read_or_refused(parse_pcf, text.encode(), Path("a.pcf"))


@given(data=st.data())
def test_vector_maps(saved, data):
    for name in data.draw(st.lists(st.sampled_from(list(FILES)), min_size=4, max_size=4)):
        is_read_or_refused(read_vector_maps, saved(data.draw(damaged_text(FILES[name][0]))))


def every_sample(read, content):
    return [trace.values() for record in read(content, "file") for trace in record.traces]


@given(text=damaged_text(LVM))
def test_lvm(text):
    is_read_or_refused(every_sample, lvm_records, text)


@pytest.fixture(scope="module")
def tdms(folder):
    pytest.importorskip("nptdms")
    return loggers.write_log(folder / "a.tdms", loggers.carriage_run().iloc[:3, :3]).read_bytes()


@given(data=st.data())
def test_tdms(tdms, data):
    is_read_or_refused(every_sample, tdms_records, data.draw(damaged_bytes(tdms)))


@pytest.mark.parametrize("method", ["kh-kv", "modified-omni"])
@given(data=st.data())
def test_saved_calibration(saved, method, data):
    keys = json.loads((TESTS / "probe" / "samples" / f"simulated-{method}-format-1.json").read_bytes())
    is_read_or_refused(read_calibration, saved(json.dumps(data.draw(damaged_keys(keys, ODD_JSON)))))


@given(content=damaged_bytes((SAMPLES / "survey-1" / "result.npz").read_bytes()))
def test_result_archive(saved, content):
    is_read_or_refused(load_result, saved(content))


@given(content=damaged_bytes((SAMPLES / "runs-1.sqlite").read_bytes()))
def test_run_store(saved, content):
    def read(path):
        with RunStore.for_reading(path) as store:
            return [store.recording(run.number) for run in store.runs()]

    is_read_or_refused(read, saved(content))


@given(keys=damaged_keys(json.loads((SAMPLES / "provenance-1" / "provenance.json").read_bytes()), ODD_JSON))
def test_provenance(saved, keys):
    is_read_or_refused(read_records, saved(json.dumps(keys), "provenance.json").parent)
