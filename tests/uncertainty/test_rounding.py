import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wake_uq.uncertainty.rounding import format_dof, format_interval, format_number, format_share


@pytest.mark.parametrize(
    ("value", "uncertainty", "text"),
    [
        (0.99626, 0.0996, "1.00 ± 0.10"),
        (0.90445, 0.006344, "0.9044 ± 0.0063"),
        (50000838, 316.6, "50000840 ± 320"),
        (-0.00001, 0.012, "0.000 ± 0.012"),
        (1.1386e-6, 1.2e-8, "(1.139 ± 0.012)e-06"),
        (3.2e12, 4.4e10, "(3.200 ± 0.044)e+12"),
        (1.5, 0, "1.5 ± 0"),
        (1.5, math.inf, "1.5 ± ∞"),
        (1.5, math.nan, "1.5 (uncertainty not assessed)"),
        (math.nan, 0.1, "not assessed"),
        (None, None, "not assessed"),
    ],
)
def test_a_value_is_rounded_to_its_uncertainty(value, uncertainty, text):
    assert format_interval(value, uncertainty) == text


@given(st.floats(-1e6, 1e6), st.floats(1e-5, 1e4))
def test_rounding_moves_neither_number_by_more_than_a_twentieth_of_the_uncertainty(value, uncertainty):
    shown = [float(part) for part in format_interval(value, uncertainty).split(" ± ")]
    assert shown == pytest.approx([value, uncertainty], abs=0.0503 * uncertainty, rel=0)


def test_the_pieces_of_a_table():
    assert format_interval(0.99626, 0.0996, digits=1) == "1.0 ± 0.1"
    assert [format_number(x) for x in (0.0996, 1234, 0, 3e-12)] == ["0.10", "1200", "0", "3.0e-12"]
    assert [format_share(x) for x in (0.607, 1e-5, 0, None)] == ["60.7 %", "< 0.1 %", "0.0 %", "not assessed"]
    assert [format_dof(x) for x in (16.752, 4, None, math.inf)] == ["16.8", "4", "∞", "∞"]
