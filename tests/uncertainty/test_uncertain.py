import numpy as np
import pytest
import uncertainties
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from uncertainties import umath

from wake_uq import InputError, from_uncertainties, to_uncertainties
from wake_uq.formats.uncertain_archive import archive_bytes, read_archive
from wake_uq.uncertainty.autodiff import _SLOPES, jacobian
from wake_uq.uncertainty.interval import assess
from wake_uq.uncertainty.source import Source, correlate
from wake_uq.uncertainty.uncertain import concatenate, propagate


def number(value, u, name="x", **options):
    return value + Source(name, **options).errors(u)


@pytest.mark.parametrize("function", _SLOPES, ids=lambda f: f.__name__)
def test_slopes_agree_with_finite_differences(function):
    at = np.array([0.6, 0.35])[: function.nin]
    (slopes,) = jacobian(lambda *x: (function(*x),), *at)
    for slope, step in zip(slopes, 1e-6 * np.eye(function.nin), strict=True):
        assert slope == approx((function(*(at + step)) - function(*(at - step))) / 2e-6, abs=1e-7)


@given(st.floats(0.1, 5), st.floats(0.1, 5), st.floats(-3, 3))
def test_agrees_with_the_uncertainties_package(a, b, c):
    def equation(a, b, c, m):
        return m.sqrt(a / b) * m.cos(m.atan2(c, a)) + a**b - m.log(b) * c

    theirs = equation(*(uncertainties.ufloat(x, 0.01) for x in (a, b, c)), umath)
    ours = propagate(lambda *x: equation(*x, np), *(number(x, 0.01) for x in (a, b, c)))
    assert (ours.value, ours.u) == approx((theirs.n, theirs.s), rel=1e-10)


def test_integers_are_not_truncated():
    assert propagate(lambda a, b: a * b / 7, number(3, 1), number(4, 1)).u == approx(0.714286, abs=1e-6)


def test_a_failed_point_leaves_the_others_alone():
    inverse = 1 / (np.array([1.0, 0.0]) + Source("x", 2).errors(0.1))
    assert (inverse.value[0], inverse.u[0]) == approx((1, 0.1))
    assert np.isnan([inverse.value[1], inverse.u[1]]).all()
    assert inverse.transform([1.0, 0.0]).u == approx(0.1)
    assert np.isnan(inverse.mean().value)


def test_the_branch_not_taken_cannot_spoil_a_slope():
    x = np.array([4.0, -1.0]) + Source("x").errors(1.0)
    assert propagate(lambda x: np.where(x > 0, np.sqrt(x), 3 * x), x).u == approx([0.25, 3])


def test_degrees_of_freedom_count_each_estimate_once():
    x, y = (number(1, 1, kind="precision", dof=4) for _ in range(2))
    assert (assess(x + x).dof[0], assess(x + y).dof[0]) == (4, 8)


def test_a_shared_error_does_not_average_out():
    points = Source("own", 20_000).errors(0.1) + Source("shared").errors(0.01)
    assert points.mean().u == approx(0.010025, abs=1e-6)


def test_sources_that_only_share_a_name_stay_apart():
    assert (number(1, 3, "speed") - number(1, 4, "speed")).u == approx(5)


def test_correlated_sources_add_a_cross_term():
    a, b = (s.errors(u) for s, u in zip(correlate([Source("a"), Source("b")], [("a", "b", 0.5)]), (3, 4), strict=True))
    interval = assess(a - b)
    assert interval.bias == approx([2 * np.sqrt(13)])
    shares = {line.source: interval.share(line)[0] for line in interval.budget}
    assert shares == approx({"a": 9 / 13, "b": 16 / 13, "correlation of a and b": -12 / 13})


def test_impossible_correlations_are_refused_by_name():
    with pytest.raises(InputError, match='"a", "b", "c" contradict'):
        correlate([Source(n) for n in "abcd"], [("a", "b", 0.9), ("a", "c", 0.9), ("b", "c", -0.9)])


def correlated_pair():
    a, b = correlate([Source("a", dof=7), Source("b", dof=7)], [("a", "b", -0.6)])
    return concatenate([1 + a.errors(0.3), 2 + b.errors(0.4) + Source("own").errors(0.2)])


def test_round_trip_through_uncertainties_keeps_correlations():
    x = correlated_pair()
    first, second = to_uncertainties(x[0]), to_uncertainties(x[1])
    assert (first * second).s == approx(float((x[0] * x[1]).u))
    assert (from_uncertainties([first, second]) - x).u == approx([0, 0], abs=1e-7)


def test_foreign_numbers_keep_their_correlations_both_ways():
    a, b = uncertainties.correlated_values([1, 2], [[0.04, 0.01], [0.01, 0.09]])
    ours = from_uncertainties(a) * from_uncertainties(b)
    assert ours.u == approx((a * b).s)
    assert (to_uncertainties(ours) - a * b).s == approx(0, abs=1e-12)


def test_saved_and_loaded_value_cancels_against_itself(tmp_path):
    x = correlated_pair()
    (tmp_path / "x.npz").write_bytes(archive_bytes({"x": x, "first": x[0]}))
    loaded, _ = read_archive(tmp_path / "x.npz")
    assert (loaded["x"] - x).u.tolist() == [0, 0]
    assert (loaded["first"] * loaded["x"][1]).u == approx((x[0] * x[1]).u)
    assert assess(loaded["x"].mean()).dof == approx(assess(x.mean()).dof)


def test_a_damaged_archive_is_refused(tmp_path):
    (tmp_path / "x.npz").write_bytes(archive_bytes({"x": correlated_pair()})[:-40])
    with pytest.raises(InputError, match="not a readable wake-uq result"):
        read_archive(tmp_path / "x.npz")
