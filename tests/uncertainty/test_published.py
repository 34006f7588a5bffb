"""Worked examples of JCGM 100 (the GUM) and of Gui, Longo and Stern."""

import numpy as np
import pytest
from pytest import approx

from wake_uq.uncertainty.fit import fit_polynomial
from wake_uq.uncertainty.interval import assess
from wake_uq.uncertainty.precision import average_repeats
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain, propagate


def given(name, value, u, dof=np.inf):
    return value + Source(name, dof=dof).errors(u)


def correlation(a, b):
    return float(((a + b).u ** 2 - a.u**2 - b.u**2) / (2 * a.u * b.u))


def test_bias_limits_of_the_towed_piv_paper():
    inputs = [
        ("L_obj", 0.0747, 0.00025),
        ("L_img", 1008, 0.5),
        ("dt", 0.00049, 1e-7),
        ("Uc", 1.53, 0.003561),
        ("S", 9.1498, 0.05),
    ]
    u = propagate(lambda a, b, dt, uc, s: a * s / (b * dt * uc), *(given(n, x, limit / 2) for n, x, limit in inputs))
    for axis, slope in zip("xyz", [-0.1596, 2.1234, -8.3304], strict=True):
        u = u + slope * given(axis, 0, 0.5 / 3048 / 2)
    interval = assess(u)
    assert interval.value == approx([0.90445], abs=5e-6)
    assert interval.bias == approx([6.3440e-3], abs=1e-7)
    printed = [3.0269, 0.4486, 0.1846, 2.1051, 4.9425, 0.0262, 0.3483, 1.3665]
    assert [1e3 * line.contribution[0] for line in interval.budget] == approx(printed, abs=1e-4)
    shares = [22.8, 0.5, 0.1, 11.0, 60.7, 0.0, 0.3, 4.6]
    assert [100 * interval.share(line)[0] for line in interval.budget] == approx(shares, abs=0.05)


def test_end_gauge_h1():
    root3 = np.sqrt(3)
    ls = given("ls", 50000623, 25, 18)
    difference = given("d0", 215, 5.8, 24) + given("d1", 0, 3.9, 5) + given("d2", 0, 6.7, 8)
    temperature = given("th", -0.1, 0.2) + given("De", 0, 0.5 / np.sqrt(2))
    expansion = given("da", 0, 1e-6 / root3, 50) * temperature
    expansion += given("al", 11.5e-6, 2e-6 / root3) * given("dt", 0, 0.05 / root3, 2)
    interval = assess(ls + difference - ls * expansion, "gum")
    assert interval.value == approx([50000838], abs=1e-6)
    assert interval.standard_uncertainty == approx([31.6639], abs=1e-4)
    assert interval.dof == approx([16.752], abs=1e-3)
    assert interval.uncertainty == approx([2.1122 * 31.6639], rel=1e-4)


def test_simultaneous_samples_h2():
    samples = [
        [5.007, 4.994, 5.005, 4.990, 4.999],
        np.array([19.663, 19.639, 19.640, 19.685, 19.678]) / 1000,
        [1.0456, 1.0438, 1.0468, 1.0428, 1.0433],
    ]
    volts, amperes, phase = average_repeats([Uncertain.exact(x) for x in samples], np.zeros(5, int), np.arange(5)).means
    results = [x[0] for x in (volts * np.cos(phase) / amperes, volts * np.sin(phase) / amperes, volts / amperes)]
    assert [float(x.value) for x in results] == approx([127.73217, 219.84651, 254.25970], abs=1e-5)
    assert [float(x.u) for x in results] == approx([0.071071, 0.295582, 0.236336], abs=1e-6)
    assert [assess(x).dof[0] for x in results] == [4, 4, 4]
    pairs = [correlation(results[i], results[j]) for i, j in [(0, 1), (0, 2), (1, 2)]]
    assert pairs == approx([-0.5884, -0.4853, 0.9925], abs=1e-4)


def test_thermometer_line_h3():
    t = np.array([21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511])
    b = -np.array([171, 169, 166, 159, 164, 165, 156, 157, 159, 161, 160]) / 1000
    line = fit_polynomial(t, b, name="fit")
    intercept, slope, at_30 = line(20.0), line(21.0) - line(20.0), line(30.0)
    assert (intercept.value, intercept.u) == approx((-0.171204, 0.002878), abs=1e-6)
    assert (slope.value, slope.u) == approx((0.0021827, 0.0006679), abs=1e-7)
    assert correlation(intercept, slope) == approx(-0.9304, abs=1e-4)
    assert (at_30.value, at_30.u) == approx((-0.149377, 0.004139), abs=1e-6)
    assert assess(at_30).bias == approx([2.2622 * 0.004139], rel=1e-3)


@pytest.mark.parametrize(("rule", "factor"), [("t", 4.3027), ("large-sample", 2.0), ("gum", 4.3027)])
def test_coverage_factor_of_three_repeats(rule, factor):
    (mean,) = average_repeats([Uncertain.exact([1.0, 2.0, 3.0])], np.zeros(3, int), np.arange(3)).means
    assert assess(mean, rule).uncertainty == approx([factor / np.sqrt(3)], rel=1e-4)
