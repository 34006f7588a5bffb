import numpy as np
import pytest
from pytest import approx

from wake_uq.comparison.agreement import agreement, verdict
from wake_uq.comparison.facilities import certified_interval, consensus, facility_bias
from wake_uq.uncertainty.interval import assess
from wake_uq.uncertainty.precision import average_repeats
from wake_uq.uncertainty.source import Source, correlate
from wake_uq.uncertainty.uncertain import Uncertain

POINTS, PROBES = 60, 5
PROBE = np.arange(POINTS) % PROBES


def judge(difference):
    interval = assess(difference)
    return agreement(difference, interval, interval.uncertainty, 1.0)


def facility(generator, common, per_probe, scatter, repeats):
    """A field whose truth is zero, with errors drawn as it declares them."""
    drawn = common * generator.normal() + per_probe * generator.normal(size=PROBES)[PROBE]
    declared = Source("speed").errors(np.full(POINTS, common)) + Source("probe", PROBES).errors(per_probe, PROBE)
    readings = scatter * (
        generator.normal(size=(repeats, POINTS)) + generator.normal(size=(repeats, POINTS // PROBES)).repeat(PROBES, 1)
    )
    run = np.arange(readings.size) // PROBES
    (mean,) = average_repeats([Uncertain.exact(readings.ravel())], np.tile(range(POINTS), repeats), run).means
    return mean + drawn + declared


@pytest.mark.parametrize(
    ("common", "per_probe", "scatter", "repeats"),
    [(1, 0, 0.05, 3), (1, 1, 1, 3), (0.3, 1, 0.3, 10), (0, 0.05, 1, 3), (0, 0.05, 1, 10)],
)
def test_honest_facilities_agree_and_a_hidden_bias_is_caught(common, per_probe, scatter, repeats):
    generator = np.random.default_rng(0)
    alarms, caught, trials = 0, 0, 200
    for _ in range(trials):
        first, second = (facility(generator, common, per_probe, scatter, repeats) for _ in "ab")
        honest = judge(first - second)
        alarms += honest.verdict == "different"
        caught += judge(first - second + 2 * honest.mean_uncertainty).verdict == "different"
    print(f"\n{common=} {per_probe=} {scatter=} {repeats=}: of {trials}, {alarms} false alarms, {caught} biases caught")
    assert alarms <= 0.08 * trials
    assert caught >= 0.9 * trials


def test_independent_points_follow_from_the_covariance():
    size = 400
    a, b = correlate([Source("a", size), Source("b", size)], [("a", "b", 0.5)])
    difference = Source("common").errors(np.full(size, 0.5)) + a.errors(1.0) - b.errors(1.0)
    assert judge(difference).independent_points == approx(size / (1 + (size - 1) * 0.2**2), rel=0.01)


def test_a_point_without_uncertainty_is_not_judged():
    found = judge(np.array([0.1, 5.0, 0.3]) + Source("x").errors([1.0, np.nan, 0.1]))
    assert (found.points, found.agreeing, found.mean_abs_difference) == (2, 1, approx(0.2))


def test_several_tests_share_one_significance():
    assert (verdict([0.03]), verdict([0.03, 0.5, np.nan]), verdict([np.nan])) == ("different", "agree", "not assessed")


LABORATORIES = [34.30, 32.90, 34.53, 32.42, 31.90, 35.80], [1.03, 0.69, 0.83, 0.29, 0.40, 0.38]


def laboratories(method, form="exact"):
    return consensus([x + Source("lab").errors([u]) for x, u in zip(*LABORATORIES, strict=True)], method, form, "t")


def test_six_laboratories():
    weighted, random = laboratories("weighted"), laboratories("dersimonian-laird")
    assert (weighted.reference.value[0], weighted.reference.u[0]) == approx((33.29957, 0.18393), abs=1e-5)
    assert (weighted.chi_squared[0], weighted.birge_ratio[0]) == approx((68.215, 3.6937), rel=2e-5)
    en = [d.value[0] / limit[0] for d, limit in zip(weighted.differences, weighted.limits, strict=True)]
    assert en == approx([0.494, -0.300, 0.760, -1.961, -1.970, 3.760], abs=1e-3)
    assert (random.reference.value[0], random.tau[0], random.reference.u[0]) == approx(
        (33.6004, 1.7114, 0.7450), abs=1e-4
    )


@pytest.mark.parametrize(("form", "own"), [("exact", 1 - 2 / 6), ("towing-tank", 1)])
def test_the_mean_holds_each_facilitys_own_value(form, own):
    squares = (2 * np.array(LABORATORIES[1])) ** 2
    assert np.ravel(laboratories("mean", form).limits) == approx(np.sqrt(own * squares + squares.sum() / 36))


def test_facility_bias_and_certified_interval():
    assert facility_bias(np.array([-5.0, 2.0]), 3.0).tolist() == [4, 0]
    assert certified_interval(np.array([-5.0, 2.0]), 3.0).tolist() == [5, 3]
