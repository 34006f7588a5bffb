import re

import numpy as np
import pytest

from wake_uq.report.budget import budget_bars, budget_table
from wake_uq.report.charts import Series, point_chart
from wake_uq.report.document import Column, Document, Section, Table
from wake_uq.report.figures import figure_bytes
from wake_uq.report.html import render_html


def page_of(block):
    return render_html(Document("Title", [Section("Section", [block])]))


@pytest.mark.parametrize(("rows", "is_open"), [(3, True), (40, False)])
def test_only_long_tables_are_folded(rows, is_open):
    page = page_of(Table("Caption", [Column("n", [str(row) for row in range(rows)])]))
    assert bool(re.search("<details[^>]* open>", page)) is is_open
    assert page.count("<td") == rows


def test_a_ragged_table_is_refused():
    with pytest.raises(ValueError, match="differ in length"):
        Table("Caption", [Column("a", ["1"]), Column("b", [])])


def test_a_legend_shows_labels_as_they_were_typed():
    chart = point_chart([Series(label, np.ones(1), np.ones(1)) for label in ("_a", "$b^$")], "x", "y")
    image = figure_bytes(chart, "svg").decode()
    assert ">_a<" in image
    assert ">$b^$<" in image


def test_a_budget_table_starts_with_the_largest_share():
    budget = [
        {"source": "small", "kind": "bias", "contribution": 0.0011, "share": 0.1},
        {"source": "both", "kind": "correlation", "contribution": None, "share": -0.3},
        {"source": "large", "kind": "bias", "contribution": 0.0038, "share": 1.2},
    ]
    source, _, contribution, share = budget_table("Budget", budget).columns
    assert source.cells == ["large", "both", "small"]
    assert contribution.cells == ["0.00380", "–", "0.00110"]
    assert share.cells == ["120.0 %", "-30.0 %", "10.0 %"]


def test_bars_gather_the_tail_of_a_long_budget_without_losing_any():
    budget = [{"source": f"s{n}", "contribution": 1.0, "share": n / 210} for n in range(1, 21)]
    axes = budget_bars({"u": budget}).axes[0]
    assert axes.get_yticklabels()[-1].get_text() == "12 other sources"
    assert sum(bar.get_width() for bar in axes.patches) == pytest.approx(100)
