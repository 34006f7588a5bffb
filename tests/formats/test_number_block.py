import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wake_uq.errors import InputError
from wake_uq.formats.number_block import fixed_point_columns, parse_rows


@given(st.lists(st.tuples(st.floats(-1e6, 1e6), st.floats(-1, 1), st.integers(-9, 99)), min_size=1, max_size=30))
def test_the_fast_path_rounds_exactly_as_float_does(rows):
    lines = [f"{a:.6f}, {b:.3f},{c}" for a, b, c in rows]
    expected = [[float(field) for field in line.split(",")] for line in lines]
    assert fixed_point_columns("\n".join(lines) + "\n").T.tolist() == expected


@pytest.mark.parametrize(
    "row",
    ["1.5, 2", "15, 0.2", "1.50, 2.0", "1.50, -", "1.50, ", "1.50, 2 3", "1.50, 1e2", "1.50, " + "9" * 25, "1.50"],
)
def test_the_fast_path_declines_any_other_layout(row):
    assert fixed_point_columns(f"1.25, 1\n{row}\n") is None


@pytest.mark.parametrize("body", ["1.5,-2\n", "1,5\t-2\n", "1,5;-2;\n", "1,5, -2\n", " 1.5  -2 \n\n", "1.5 -2"])
def test_separators_and_decimal_commas(body):
    np.testing.assert_array_equal(parse_rows(body), [[1.5], [-2]])


@pytest.mark.parametrize(
    ("body", "cause"),
    [("1 2\n3\n", "line 2 holds 1"), ("1 2\n3 x\n", '"x"'), ("1 2.25\n3 4.2", "cut short"), ("\n", "no rows")],
)
def test_damage_is_named(body, cause):
    with pytest.raises(InputError, match=cause):
        parse_rows(body)
