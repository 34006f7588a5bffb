import numpy as np
import pytest

from tests.tank_campaigns import record, repeats_by_angle, stored, write_campaign
from wake_uq import run_study
from wake_uq.acquisition.repeats import PointEvidence, runs_for_points, runs_for_sum, within_cap

PATCH = "peak_scatter = 6"
RAKE = (30, 60, 100)


def largest_uncertainty(path):
    return run_study(path).points[["vx_uncertainty", "vt_uncertainty", "vr_uncertainty"]].max().max()


def test_a_point_target_sends_runs_where_the_scatter_is(tmp_path):
    path = write_campaign(tmp_path, "max_repeats = 30", target="point_target = 0.015", driver=PATCH)
    assert "The point target U = 0.015 is met" in record(path)
    assert largest_uncertainty(path) <= 0.015
    repeats = repeats_by_angle(path)
    assert repeats[0] > max(repeats[angle] for angle in range(120, 270, 30))
    runs = stored(path)
    assert runs[-1].kind == "zero"
    record(path)
    assert stored(path) == runs


def test_a_target_for_the_wake_fraction(tmp_path):
    path = write_campaign(tmp_path, radii=RAKE, driver=PATCH)
    record(path)
    first = run_study(path).summary["results"]["wake_fraction"]
    target = float(np.hypot(first["bias"], 0.75 * first["precision"]))
    write_campaign(tmp_path, "max_repeats = 30", radii=RAKE, target=f"target = {target}", driver=PATCH)
    said = record(path)
    assert "is not met." in said and "is met." in said
    assert run_study(path).summary["results"]["wake_fraction"]["uncertainty"] <= target
    assert repeats_by_angle(path)[0] > repeats_by_angle(path)[180]


@pytest.mark.parametrize("key", ["target", "point_target"])
def test_no_runs_are_spent_on_a_target_that_bias_forbids(tmp_path, key):
    path = write_campaign(tmp_path, radii=RAKE, target=f"{key} = 0.00001")
    assert "out of reach" in record(path)
    assert set(repeats_by_angle(path).values()) == {3}


def test_the_cap_on_repeats(tmp_path):
    path = write_campaign(tmp_path, "max_repeats = 4", target="point_target = 0.008", driver=PATCH)
    assert "have reached max_repeats" in record(path)
    assert max(repeats_by_angle(path).values()) == 4


def test_the_cap_on_added_runs_holds_across_sessions(tmp_path):
    path = write_campaign(tmp_path, "max_added_runs = 5", target="point_target = 0.008", driver=PATCH)
    assert "Stopped at --max-runs" in record(path, max_runs=14 + 36 + 2)
    assert "max_added_runs = 5 is used up" in record(path)
    assert repeats_by_angle(path).total() == 36 + 5


@pytest.mark.parametrize(
    ("target", "sentence"),
    [
        ('point_target = 0.001\nprecision_of = "single"', "they gain little"),
        ("target = 0.001", "the wake fraction has no value"),
    ],
)
def test_a_target_that_cannot_be_pursued_says_why(tmp_path, target, sentence):
    path = write_campaign(tmp_path, target=target, places='angles = ["0 deg", "30 deg"]')
    assert sentence in record(path)
    assert repeats_by_angle(path).total() == 6


def test_a_lucky_scatter_does_not_finish_a_setting():
    variance, repeats = np.array([[1.0], [1e-6], [1.0]]), np.full((3, 1), 3)
    evidence = PointEvidence(np.zeros((3, 1)), variance, repeats, 4.303 * np.sqrt(variance / 3))
    assert runs_for_points(evidence, np.array([[1, 2], [0, 2], [0, 1]]), np.full(3, 20), 1.0, "t")[1] > 0


def test_runs_for_a_sum_tend_to_neymans_allocation():
    """The variance of a sum is least with repeats in proportion to each term's standard deviation."""
    deviation, repeats = np.array([1.0, 2.0, 4.0]), np.full(3, 2)
    while (variance := (deviation**2 / repeats).sum()) > 0.35:
        repeats += runs_for_sum(deviation**2 / repeats, repeats, np.zeros((3, 0), int), 999 - repeats, 0.35 / variance)
    assert repeats == pytest.approx([20, 40, 80], abs=1)


def test_a_cap_serves_the_most_urgent_first_and_each_once():
    assert list(within_cap(np.array([3, 1, 0, 2]), np.array([5.0, 1.0, 9.0, 2.0]), 4)) == [2, 1, 0, 1]
