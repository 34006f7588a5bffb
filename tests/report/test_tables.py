import numpy as np
import pandas as pd

from wake_uq.report.budget import budget_table
from wake_uq.report.tables import interval_column, key_result


def test_an_exact_zero_is_not_marked_as_bias_only():
    rows = pd.DataFrame({"b": [0.0, 0.5], "b_uncertainty": [0.0, 0.1], "b_precision": np.nan})
    assert ["†" in cell for cell in interval_column("b", rows, "b").cells] == [False, True]


def test_a_headline_says_bias_only_once():
    flags = ["U is bias only: precision was not assessed."]
    entry = {"label": "w", "value": 0.3, "uncertainty": 0.01, "bias": 0.01, "precision": None, "flags": flags}
    assert key_result(entry).notes == flags


def test_shares_that_are_not_those_of_the_contributions_are_explained():
    def note(scatter):
        lines = [
            {"source": "a", "contribution": 2.0, "share": 0.5},
            {"source": "b", "contribution": scatter, "share": 0.5},
        ]
        return budget_table("w", lines).note

    assert note(2.0) == ""
    assert "few degrees of freedom" in note(4.3)
