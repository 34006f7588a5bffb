"""Simulated turbulence of known statistics, and its reduction without files."""

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.signal import lfilter

from wake_uq.piv.moments import Moments, batch_of, origin_of
from wake_uq.piv.statistics import Statistics

TRUTH = {"u": 5.0, "v": -1.0, "uu": 1.0, "vv": 1.0, "uv": -0.4}


def turbulence(rng, maps, side, memory=0.0, heavy=False, eddy=0.0):
    """`[time, component, y, x]`. `memory` correlates successive maps; `eddy` is a length in nodes.

    Heavy tails have a kurtosis of 6: the product of two such fields, one of them through its magnitude.
    """

    def field(components):
        noise = rng.standard_normal((maps, components, side, side))
        if eddy:
            impulse = np.zeros((side, side))
            impulse[0, 0] = 1
            gain = np.linalg.norm(gaussian_filter(impulse, eddy, mode="wrap"))
            noise = gaussian_filter(noise, (0, 0, eddy, eddy), mode="wrap") / gain
        noise[1:] *= np.sqrt(1 - memory**2)
        return lfilter([1], [1, -memory], noise, axis=0)

    velocity = field(2)
    velocity[:, 1] = TRUTH["uv"] * velocity[:, 0] + np.sqrt(1 - TRUTH["uv"] ** 2) * velocity[:, 1]
    if heavy:
        velocity *= np.sqrt((field(2) ** 2).mean(axis=1, keepdims=True))
    return velocity + np.array([TRUTH["u"], TRUTH["v"]])[:, None, None]


def statistics_of(maps, runs=None, chunk=100):
    flat = maps.reshape(*maps.shape[:2], -1)
    origin = origin_of(flat[:: max(1, len(flat) // 20)])
    runs = runs or [len(maps)]
    whole, *others = (
        Moments.of(flat[times], origin, batch_of(times, len(maps)))
        for run in np.split(np.arange(len(maps)), np.cumsum(runs)[:-1])
        for times in np.split(run, range(chunk, len(run), chunk))
    )
    for other in others:
        whole.add(other)
    return Statistics(whole, {}, maps.shape[2:], runs)
