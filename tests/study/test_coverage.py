"""A short version of studies/coverage."""

import pandas as pd
import pytest

from studies.coverage.campaigns import campaign
from studies.coverage.tally import coverage, normal_theory, rms


@pytest.fixture(scope="module")
def rows():
    return pd.concat([campaign(seed, repeats) for seed, repeats in enumerate((3, 10, 3, 10))], ignore_index=True)


def test_the_intervals_hold_the_true_velocities(rows):
    velocities = rows[rows.quantity.isin(["vx", "vt", "vr"])]
    assert len(velocities) == 4 * 3 * 180
    assert 93 <= coverage(velocities, "t")[0] <= 98


def test_the_errors_of_the_wake_figures_are_as_large_as_their_budgets_say(rows):
    figures = rows[~rows.quantity.isin(["vx", "vt", "vr"])]
    assert len(figures) == 4 * (1 + 6 * 5)
    assert rms(figures.error / (figures["large-sample"] / 2)) == pytest.approx(1, abs=0.25)


def test_the_t_rule_is_exact_for_scatter_alone_and_conservative_beside_a_bias():
    assert normal_theory(0.0, 1.0, 2) == pytest.approx(95.0, abs=0.1)
    assert normal_theory(1.0, 0.0, 2) == pytest.approx(95.45, abs=0.1)
    assert normal_theory(1.0, 1.0, 2) > 97
