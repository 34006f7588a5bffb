import pytest
from pytest import approx

from tests.surveys import bias, rake, write_study
from wake_uq import load_result, run_study, write_result

SOURCES = [bias("pressure", "2 Pa"), bias("carriage_speed", "0.25 %"), bias("theta", "0.5 deg"), bias("yaw", "0.2 deg")]
SHEAR = {"survey": 'shear = "correct"', "probe": 'hole_offset = "1.5 mm"'}


@pytest.mark.parametrize("method", ["omni", "kh-kv", "modified-omni"])
def test_monte_carlo_confirms_the_linear_budget_of_the_whole_chain(tmp_path, method):
    runs = rake(range(0, 360, 30), repeats=2, own=0.002)
    result = run_study(write_study(tmp_path, runs, *SOURCES, method=method, **SHEAR), monte_carlo=2000)
    entry = result.summary["results"]["wake_fraction"]
    assert entry["monte_carlo"]["standard_uncertainty"] == approx(entry["standard_uncertainty"], rel=0.05)
    assert (entry["monte_carlo"]["linear_is_valid"], entry["monte_carlo"]["invalid_draws"]) == (True, 0)
    for name in ("vx", "vt", "vr"):
        assert result.points[f"{name}_mc_standard_uncertainty"].to_numpy() == approx(result[name].u, rel=0.07)


def test_monte_carlo_sees_what_the_linear_budget_cannot(tmp_path):
    study = write_study(tmp_path, rake(range(0, 360, 30)), bias("carriage_speed", "30 %"))
    result = run_study(study, monte_carlo=2000)
    simulated = result.summary["results"]["wake_fraction"]["monte_carlo"]
    mean_vx = result["mean_vx"].value
    assert simulated["interval"] == approx([1 - mean_vx / (1 - 0.294), 1 - mean_vx / (1 + 0.294)], abs=0.03)
    assert "does not confirm" in " ".join(result.summary["warnings"])
    write_result(result, tmp_path / "out", report=False)
    assert load_result(tmp_path / "out").summary == result.summary


def test_sobol_indices_of_a_linear_survey_are_its_shares(tmp_path):
    summary = run_study(write_study(tmp_path, rake(range(0, 360, 30), 2, own=0.01), *SOURCES), sobol=True).summary
    for entry in (summary["results"]["wake_fraction"], summary["least_certain"]["vt"]):
        shares = {line["source"]: line["share"] for line in entry["budget"]}
        assert {index["source"]: index["total"] for index in entry["sobol"]["indices"]} == approx(shares, abs=0.04)


def test_stated_targets_reach_the_advice(tmp_path):
    targets = "[uncertainty]\ntarget = 0.001\npoint_target = 0.01"
    summary = run_study(write_study(tmp_path, rake(repeats=3, own=0.005), *SOURCES, targets)).summary
    assert summary["results"]["wake_fraction"]["advice"]["bias_forbids_target"]
    assert summary["least_certain"]["vx"]["advice"]["repeats_needed"] > 3
