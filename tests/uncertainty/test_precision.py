import numpy as np
import pytest
from pytest import approx
from scipy import signal, stats

from wake_uq.uncertainty.interval import assess
from wake_uq.uncertainty.precision import average_repeats
from wake_uq.uncertainty.samples import covariance_of_mean, effective_size
from wake_uq.uncertainty.uncertain import Uncertain


def average(values, point, run=None, **options):
    run = np.arange(len(values)) if run is None else np.asarray(run)
    return average_repeats([Uncertain.exact(values)], np.asarray(point), run, **options)


@pytest.mark.parametrize(("of", "factor"), [("mean", 1 / 4), ("single", 1), ("prediction", 1 + 1 / 4)])
def test_precision_of_a_mean_or_a_single_test(of, factor):
    values = [1.0, 1.4, 0.7, 1.1]
    interval = assess(average(values, [0] * 4, of=of).means[0])
    assert interval.precision == approx([stats.t.ppf(0.975, 3) * np.std(values, ddof=1) * np.sqrt(factor)])


def test_points_read_in_one_run_keep_their_covariance():
    table = np.random.default_rng(0).normal(size=(6, 4)) + np.arange(6)[:, None]
    (mean,) = average(table.ravel(), np.tile(range(4), 6), np.repeat(range(6), 4)).means
    interval = assess(mean.mean())
    assert interval.standard_uncertainty == approx([stats.sem(table.mean(axis=1))])
    assert interval.dof == [5]


def test_each_point_keeps_its_own_dof_when_runs_overlap_unevenly():
    values = np.random.default_rng(1).normal(size=9)
    (mean,) = average(values, [0, 0, 0, 0, 1, 1, 1, 2, 2], [0, 1, 2, 3, 0, 1, 4, 4, 5]).means
    assert assess(mean).dof.tolist() == [3, 2, 1]


def test_a_point_visited_twice_in_a_run_has_two_repeats():
    assert assess(average([1.0, 3.0], [0, 0], [7, 7]).means[0]).standard_uncertainty == approx([1])


def test_single_readings_borrow_the_pooled_scatter():
    averaged = average([1.0, 2, 3, 10, 14, 5], [0, 0, 0, 1, 1, 2])
    interval = assess(averaged.means[0])
    assert averaged.basis.tolist() == ["repeats", "repeats", "pooled"]
    assert interval.standard_uncertainty[2] == approx(np.sqrt((2 + 8) / 3))
    assert interval.dof[2] == 3


def test_pooled_scatter_keeps_what_a_run_shares():
    generator = np.random.default_rng(2)
    run = np.repeat(np.arange(401), 5)
    point = np.tile(np.arange(5), 401) + 5 * (run == 400)
    values = generator.normal(size=401)[run] + 0.5 * generator.normal(size=len(run))
    (mean,) = average(values, point, run).means
    assert mean[5:].mean().u == approx(np.sqrt(1 + 0.25 / 5), rel=0.1)


def test_without_repeats_precision_is_not_assessed_but_equal_repeats_give_zero():
    assert np.isnan(assess(average([1.0, 2.0], [0, 1]).means[0]).precision).all()
    assert assess(average([1.0, 1.0], [0, 0]).means[0]).precision == [0]


def test_effective_size_of_a_first_order_process():
    series = signal.lfilter([1], [1, -0.8], np.random.default_rng(3).normal(size=200_000))
    assert effective_size(series)[0] == approx(200_000 * 0.2 / 1.8, rel=0.05)


@pytest.mark.parametrize("memory", [0.0, 0.9])
def test_intervals_from_samples_cover_the_true_mean(memory):
    records = signal.lfilter([1], [1, -memory], np.random.default_rng(4).normal(size=(1000, 1100)))[:, 100:]
    variance, dof = np.transpose([(c[0, 0], d) for c, d in (covariance_of_mean(x[:, None]) for x in records)])
    inside = np.abs(records.mean(axis=1)) <= stats.t.ppf(0.975, dof) * np.sqrt(variance)
    assert 0.93 <= inside.mean() <= 0.97
