import tracemalloc
from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from wake_uq.uncertainty import parallel
from wake_uq.uncertainty.advice import advise
from wake_uq.uncertainty.draws import draw
from wake_uq.uncertainty.monte_carlo import monte_carlo
from wake_uq.uncertainty.precision import average_repeats
from wake_uq.uncertainty.sobol import sobol
from wake_uq.uncertainty.source import Source, correlate
from wake_uq.uncertainty.tally import Tally
from wake_uq.uncertainty.uncertain import Uncertain


@pytest.mark.parametrize(
    "law", [stats.norm(3, 2), stats.t(2), stats.expon(), stats.uniform()], ids=lambda d: d.dist.name
)
def test_the_tally_gives_the_quantiles_of_all_the_draws(law):
    draws = law.rvs((200_000, 3), random_state=0)
    tally = Tally(draws[:1000])
    count = tally.count(draws[:70_000]) + tally.count(draws[70_000:])
    expected = np.quantile(draws, [0.025, 0.975], axis=0)
    assert tally.ends(count, 0.025) == approx(expected, abs=1e-3 * np.ptp(expected))
    assert np.array(tally.mean_and_deviation(count)) == approx(np.array([draws.mean(0), draws.std(0, ddof=1)]))


@pytest.mark.parametrize(
    ("shape", "law"),
    [("rectangular", stats.uniform()), ("triangular", stats.triang(0.5)), ("arcsine", stats.arcsine())],
)
def test_each_shape_has_its_own_interval(shape, law):
    found = monte_carlo({"x": Source("x", distribution=shape).errors(law.std()) + 0.5}, 200_000)["x"]
    assert [found.low[0], found.high[0]] == approx(law.interval(0.95), abs=2e-3)


def test_a_correlation_holds_after_shaping():
    a, b = correlate([Source("a", distribution="rectangular"), Source("b", distribution="arcsine")], [("a", "b", 0.6)])
    drawn = draw({a: [0], b: [0]}, 400_000, np.random.default_rng(0))
    assert np.mean(drawn[a] * drawn[b]) == approx(0.6, abs=0.004)


def curved(points=50):
    return np.exp(Source("own", points).errors(0.3) + Source("shared").errors(0.1))


def test_numbers_depend_on_the_seed_alone(monkeypatch):
    x = curved()

    def numbers(**options):
        found = monte_carlo({"x": x, "mean": x.mean()}, 9000, **options)
        return np.hstack([part for simulated in found.values() for part in astuple(simulated)]).tolist()

    alone = numbers(workers=1)
    assert numbers(workers=3) == alone != numbers(seed=1)
    monkeypatch.setattr(parallel, "_SECONDS_WORTH_PROCESSES", 0)
    assert numbers(workers=2) == alone


def test_memory_does_not_grow_with_the_draws():
    peaks = []
    for draws in (10_000, 100_000):
        tracemalloc.start()
        monte_carlo({"x": curved()}, draws, workers=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_progress_reaches_the_end():
    calls = []
    monte_carlo({"x": curved()}, 5000, progress=lambda *call: calls.append(call))
    assert calls[-1] == ("Monte Carlo", 5000, 5000)


def test_sobol_groups_all_the_variables_of_a_source():
    many, one = Source("many", 100).errors(10.0).mean(), Source("one").errors(1.0)
    found = {index.source: index for index in sobol({"y": many + 2 * many * one})["y"].indices}
    assert (found["many"].first_order, found["many"].total) == approx((0.2, 1), abs=0.07)
    assert (found["one"].first_order, found["one"].total, found["one"].linear_share) == approx((0, 0.8, 0), abs=0.07)


def with_repeats(values, bias):
    count = len(values)
    (mean,) = average_repeats([Uncertain.exact(values)], np.zeros(count, int), np.arange(count)).means
    return mean[0] + Source("gauge").errors(bias / 2)


def test_advice_on_repeats():
    advice = advise(with_repeats([9.0, 10.0, 11.0], bias=0.6), "t", 3, target=1.0)
    reached = [m for m in range(2, 50) if np.hypot(0.6, stats.t.ppf(0.975, m - 1) / np.sqrt(m)) <= 1]
    assert (advice.reduce_first, advice.repeats_needed) == ("repeat scatter", reached[0])
    assert advice.uncertainty_if_halved == approx(np.hypot(0.6, stats.t.ppf(0.975, 2) / np.sqrt(3) / 2))


def test_advice_when_bias_forbids_the_target():
    advice = advise(with_repeats([9.9, 10.0, 10.1], bias=2.0), "t", 3, target=1.0)
    assert (advice.reduce_first, advice.repeats_needed, advice.bias_forbids_target) == ("gauge", None, True)
