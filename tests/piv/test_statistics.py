import json

import numpy as np
import pytest
from scipy import stats

from tests.piv.turbulence import TRUTH, statistics_of, turbulence
from wake_uq.uncertainty.interval import assess


def everywhere(statistics):
    return statistics.uncertain(np.arange(len(statistics.count)), "test")


def coverage(x, truth):
    return np.mean(abs(x.value - truth) <= assess(x).precision)


def with_gaps(rng, maps, share):
    return np.where(rng.random(maps[:, :1].shape) < share, np.nan, maps)


def test_a_flagged_vector_is_left_out_and_too_few_are_not_assessed():
    u = np.array([[1, 7, np.nan], [np.nan] * 3, [3, np.nan, np.nan]])
    found = statistics_of(np.stack([u, 0 * u], axis=1)[:, :, None])
    assert found.count.tolist() == [2, 1, 0]
    np.testing.assert_equal([found.values["u"], found.values["uu"]], [[2, 7, np.nan], [2, np.nan, np.nan]])
    np.testing.assert_allclose(assess(everywhere(found)["u"]).precision, [12.7062, np.nan, np.nan], rtol=1e-5)
    assert np.isnan(assess(everywhere(found)["uu"]).precision).all()


def test_merged_moments_match_two_passes_on_a_large_mean():
    rng = np.random.default_rng(0)
    maps = with_gaps(rng, 1e6 + rng.exponential(size=(230, 3, 2, 2)), 0.2)
    found = statistics_of(maps, [100, 130], chunk=17)
    samples = maps[:, :, 1, 0][np.isfinite(maps[:, 0, 1, 0])]
    count, fluctuation, covariance = len(samples), samples - samples.mean(axis=0), np.cov(samples.T)
    assert found.values["w"][2] == pytest.approx(samples[:, 2].mean(), rel=1e-14)
    for name in ("uu", "vv", "ww", "uv", "uw", "vw"):
        a, b = map("uvw".index, name)
        assert found.values[name][2] == pytest.approx(covariance[a, b], rel=1e-9)
        fourth_moment_formula = np.sqrt((fluctuation[:, a] * fluctuation[:, b]).var() / count)
        assert everywhere(found)[name].u[2] == pytest.approx(fourth_moment_formula, rel=0.01)


@pytest.mark.parametrize("maps", [3, 8, 20, 60])
@pytest.mark.parametrize("eddy", [0, 3])
def test_independent_maps_give_students_interval(maps, eddy):
    rng, exact = np.random.default_rng(maps), []
    for _ in range(20):
        found = statistics_of(with_gaps(rng, turbulence(rng, maps, 20, eddy=eddy), np.linspace(0, 0.9, 20)))
        count = np.where(found.count > 1, found.count, np.nan)
        expected = stats.t.ppf(0.975, count - 1) * np.sqrt(found.values["uu"] / count)
        exact.append(np.allclose(assess(everywhere(found)["u"]).precision, expected, rtol=1e-6, equal_nan=True))
    # The test for autocorrelation raises a rare false alarm, as any test of significance must.
    assert sum(exact) >= 19


@pytest.mark.parametrize("heavy", [False, True])
@pytest.mark.parametrize(("maps", "memory"), [(300, 0), (800, 0.8)])
def test_intervals_cover(heavy, maps, memory):
    rng = np.random.default_rng(1)
    found = statistics_of(with_gaps(rng, turbulence(rng, maps, 40, memory, heavy), 0.1), [maps // 2] * 2)
    for name, x in everywhere(found).items():
        assert 0.92 <= coverage(x, TRUTH[name]) <= 0.98, name


def test_effective_count_follows_the_local_memory():
    rng = np.random.default_rng(2)
    maps = np.concatenate([turbulence(rng, 1000, 16, memory) for memory in (0, 0.6)], axis=2)
    effective = statistics_of(maps).effective_count.reshape(32, 16)
    assert np.median(effective[:12]) == pytest.approx(1000, rel=0.05)
    assert np.median(effective[20:]) == pytest.approx(1000 * 0.4 / 1.6, rel=0.1)


def test_offsets_between_runs_count_as_few_samples():
    rng = np.random.default_rng(3)
    maps = turbulence(rng, 1200, 30) + np.repeat(rng.standard_normal((6, 2, 30, 30)), 200, axis=0)
    assert 0.92 <= coverage(everywhere(statistics_of(maps, [200] * 6))["u"], TRUTH["u"]) <= 0.98


def test_combinations_keep_the_correlation_between_nodes_and_components():
    maps = turbulence(np.random.default_rng(4), 20, 8, eddy=2)
    x = everywhere(statistics_of(maps))
    u, v = maps.reshape(20, 2, -1).swapaxes(0, 1)
    for found, samples in [(x["u"].mean(), u.mean(axis=1)), (x["u"][0] - x["v"][1], u[:, 0] - v[:, 1])]:
        assert assess(found).precision == pytest.approx(stats.t.ppf(0.975, 19) * stats.sem(samples))


def test_the_mean_of_correlated_nodes_is_covered():
    maps = turbulence(np.random.default_rng(5), 300, 40, memory=0.5)
    # Each of the 800 pairs of nodes shares most of its fluctuation.
    maps[..., 1::2] = 0.8 * maps[..., ::2] + 0.2 * maps[..., 1::2]
    u = everywhere(statistics_of(maps))["u"]
    assert 0.92 <= coverage((u[::2] + u[1::2]) / 2, TRUTH["u"]) <= 0.98


def test_heavy_tailed_stresses_keep_their_correlation_between_nodes():
    maps = turbulence(np.random.default_rng(9), 300, 10, heavy=True, eddy=1.5)
    energy = ((maps[:, 0] - maps[:, 0].mean(axis=0)) ** 2).mean(axis=(1, 2))
    assert everywhere(statistics_of(maps))["uu"].mean().u == pytest.approx(stats.sem(energy), rel=0.2)


def test_a_node_of_few_samples_keeps_its_few_degrees_of_freedom_in_a_sum():
    maps = turbulence(np.random.default_rng(6), 400, 3)
    maps[3:, :, 0, 0] = np.nan
    u = everywhere(statistics_of(maps))["u"]
    assert assess(u[0] + u[1]).precision_dof == pytest.approx(2, abs=0.3)


def test_steady_flow_has_no_scatter():
    found = statistics_of(np.full((30, 2, 3, 3), 0.1))
    assert all((assess(x).precision == 0).all() for x in everywhere(found).values())


def test_convergence_predicts_what_is_observed():
    found = statistics_of(turbulence(np.random.default_rng(7), 480, 30)).convergence()
    assert found["quantities"]["u"]["precision"][found["maps"].index(100)] == pytest.approx(0.1984, rel=0.02)
    for curves in found["quantities"].values():
        assert curves["observed"][3:-1] == pytest.approx(curves["expected"][3:-1], rel=0.15)


@pytest.mark.parametrize("maps", [1, 2, 5])
def test_convergence_of_very_few_maps_is_plain_json(maps):
    found = statistics_of(turbulence(np.random.default_rng(8), maps, 3)).convergence()
    assert json.loads(json.dumps(found, allow_nan=False))["quantities"]["u"]["precision"][0] is None
