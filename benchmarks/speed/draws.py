"""Monte Carlo on 216 points: mean, standard uncertainty and 95 % interval of each."""

import numpy as np
from kh_kv import STANDARD, axial_velocity, readings, with_wake_uq
from timing import Ratio, both, fastest, peak_megabytes

from wake_uq.uncertainty.monte_carlo import monte_carlo

POINTS, DRAWS, CHUNK = 216, 100_000, 1000


def ours(draws, workers):
    found = monte_carlo({"u": with_wake_uq(readings(POINTS))}, draws, workers=workers)["u"]
    return found.mean, found.standard_uncertainty, found.low, found.high


def plain_loop(draws):
    generator, values, results = np.random.default_rng(0), readings(POINTS), np.empty((draws, POINTS))
    for start in range(0, draws, CHUNK):
        errors = (generator.standard_normal((CHUNK, np.size(x))) for x in values)
        inputs = (x + u * error for x, u, error in zip(values, STANDARD.values(), errors, strict=True))
        results[start : start + CHUNK] = axial_velocity(*inputs)
    return results.mean(axis=0), results.std(axis=0), *np.quantile(results, [0.025, 0.975], axis=0)


def ratios():
    found, expected = np.array(ours(DRAWS, 1)), np.array(plain_loop(DRAWS))
    assert (np.abs(found - expected) < 0.06 * expected[1]).all()
    one, every, loop = fastest(lambda: ours(DRAWS, 1), lambda: ours(DRAWS, None), lambda: plain_loop(DRAWS), rounds=3)
    yield Ratio("Monte Carlo on one core: time over a NumPy loop", one / loop, highest=1, detail=both(one, loop))
    yield Ratio("Monte Carlo on all cores: time over a NumPy loop", every / loop, highest=1, detail=both(every, loop))
    yield Ratio("Monte Carlo: MB at a million draws, one core", peak_megabytes(ours, 1_000_000, 1), highest=300)
