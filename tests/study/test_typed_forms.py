"""Study, model and comparison files as people type them."""

import pytest
from pytest import approx

from tests import surveys
from wake_uq import InputError, run_budget
from wake_uq.formats.toml import validate
from wake_uq.study.equations.expression import parse
from wake_uq.study.run import read_study
from wake_uq.study.schema.comparison import ComparisonFile
from wake_uq.study.schema.probe import Probe


def test_a_survey_typed_loosely_gives_the_same_numbers(tmp_path):
    runs = surveys.rake(range(0, 360, 90), radii=surveys.RADII[:1])
    strict = '[[bias]]\nname = "gauge"\non = "pressure"\nlimit = "1.5 Pa"\nchannels = "p_centre"\n'
    strict += 'distribution = "rectangular"\ndof = 7.5\n[conventions]\ntheta_direction = "anticlockwise"'
    loose = "[[bias]]\nname = “gauge”\non = “Pressure”\nlimit = “1,5 pa”\nchannels = “P_Center”\n"
    loose += "distribution = 'Uniform'\ndof = 7,5\n[conventions]\ntheta_direction = 'Counter-clockwise'"
    first = surveys.reduce(tmp_path / "a", runs, strict).points
    second = surveys.reduce(tmp_path / "b", runs, loose, method="OMNI", traverse="Rake").points
    assert (first.vx_bias > 0).all()
    assert second.equals(first)


def test_instruments_and_drivers_in_any_letter_case(tmp_path):
    study = surveys.write_study(tmp_path, surveys.rake([0]), '[driver]\nkind = "Virtual"')
    assert read_study(study).driver == {"kind": "virtual"}
    keys = {"name": "A", "calibration": "a.csv"}
    assert validate(keys | {"instrument": "Pitot Static"}, Probe, "a").instrument == "pitot-static"
    assert validate(keys | {"instrument": "Five hole"}, Probe, "a").other_instrument is None
    with pytest.raises(InputError, match='Did you mean "pitot-static"'):
        validate(keys | {"instrument": "pito-static"}, Probe, "a")


def test_components_of_a_comparison_in_any_letter_case():
    keys = {"reverse": "Vr", "uncertainty": {"Vx": 0.1}, "uncertainty_level": "95%"}
    read = validate({"components": ["Vx"], "measurement": [keys]}, ComparisonFile, "a")
    (only,) = read.measurement
    assert (read.components, only.reverse, only.uncertainty) == (["vx"], ["vr"], {"vx": "0.1"})


def test_a_model_from_a_word_processor(tmp_path):
    text = "[result]\nC = “SQRT(a) × 4 – a”\n[input]\na = { value = 2,25, u = 0,1 }\n"
    (tmp_path / "model.toml").write_text(text, "cp1252")
    entry = run_budget(tmp_path).summary["results"]["C"]
    assert [entry["value"], entry["standard_uncertainty"]] == approx([3.75, 0.1 / 3])


@pytest.mark.parametrize(
    ("text", "words"), [("max(a, 0,5)", "decimal comma"), ("LOG(a)", "log10 or ln"), ("ATAN2(a, b)", "x first")]
)
def test_an_equation_with_two_meanings_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        parse(text)


def test_a_file_of_another_kind_is_sent_to_its_command(tmp_path):
    study = surveys.write_study(tmp_path, surveys.rake([0]))
    with pytest.raises(InputError, match=r"study\.toml: this is a study file, not a model file.*wake-uq run\.$"):
        run_budget(study)
    study.write_text('[result]\nC = "1"')
    with pytest.raises(InputError, match="Give it to wake-uq budget"):
        read_study(study)


@pytest.mark.parametrize("power", [-200, 200])
def test_samples_of_any_size_are_correlated_alike(tmp_path, power):
    samples = f"a = {{ samples = [1e{power}, 2e{power}, 3e{power}] }}\nb = {{ samples = [1, 3, 2] }}"
    (tmp_path / "model.toml").write_text(
        f'[result]\nC = "b"\n[input]\n{samples}\n[[correlation]]\nbetween = ["a", "b"]'
    )
    assert run_budget(tmp_path).summary["correlations"][0]["r"] == approx(0.5)
