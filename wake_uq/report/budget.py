"""An uncertainty budget as a table and as bars.

A budget is a list of entries as in summary.json: `source`, `contribution`, `share` and optionally `kind`
and `sensitivity`.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wake_uq.report.document import Column, Table
from wake_uq.report.figures import WIDTH, add_legend, figure_text, house_style, series_style
from wake_uq.uncertainty.rounding import (
    decimal_places,
    format_fixed,
    format_number,
    format_share,
    is_assessed,
)

Budget = Sequence[Mapping[str, Any]]
_ON_CORRELATION = "A correlation adds variance or, where its share is negative, takes some away."
_ON_COVERAGE = (
    "Shares are taken before the factor for 95 %, which is larger for a source with few degrees of freedom. "
    "Such a source weighs more in U than its share."
)
_MOST_BARS = 8
_LETTER_WIDTH = 0.066


def budget_table(caption: str, budget: Budget, contribution: str = "Contribution (95 %)") -> Table:
    """Every source, the largest share first."""
    entries = sorted(budget, key=lambda entry: -abs(_share(entry)))
    kinds = [entry.get("kind", "") for entry in entries]
    columns = [Column("Source", [entry["source"] for entry in entries], numeric=False)]
    if any(kinds):
        columns.append(Column("Kind", kinds, numeric=False))
    if any("sensitivity" in entry for entry in entries):
        slopes = [entry["sensitivity"] for entry in entries]
        columns.append(Column("Sensitivity", ["–" if slope is None else f"{slope:z.5g}" for slope in slopes]))
    amounts = _to_one_place([entry["contribution"] for entry in entries])
    amounts = ["–" if kind == "correlation" else text for kind, text in zip(kinds, amounts, strict=True)]
    shares = [format_share(entry["share"]) for entry in entries]
    columns += [
        Column(contribution, amounts),
        Column("Share of variance", shares, bars=[_share(entry) for entry in entries]),
    ]
    notes = [_ON_CORRELATION] if "correlation" in kinds else []
    notes += [_ON_COVERAGE] if _factors_differ(entries) else []
    return Table(f"Budget: {caption}", columns, " ".join(notes))


def _factors_differ(budget: Budget) -> bool:
    """Whether the shares are visibly not those of the squared contributions."""
    ratios = [
        entry["contribution"] ** 2 / _share(entry)
        for entry in budget
        if _share(entry) > 0.01 and entry.get("kind") != "correlation" and is_assessed(entry["contribution"])
    ]
    return bool(ratios) and max(ratios) > 1.1 * min(ratios)


@house_style()
def budget_bars(budgets: Mapping[str, Budget]) -> Figure:
    """The shares of the leading sources, side by side for several quantities."""
    sources, shares = _leading_shares(list(budgets.values()))
    height = 1.1 + len(sources) * (0.2 + 0.06 * len(budgets))
    figure = Figure(figsize=(WIDTH, height))
    labels = [figure_text(source, 32) for source in sources]
    left = (0.15 + _LETTER_WIDTH * max(map(len, labels), default=0)) / WIDTH
    axes = figure.add_axes((left, 0.55 / height, 0.96 - left, 1 - 1.0 / height))
    thickness = 0.8 / len(budgets)
    handles = []
    for index, row in enumerate(shares):
        colour = series_style(index, len(budgets))["color"]
        axes.barh(np.arange(len(sources)) - 0.4 + (index + 0.5) * thickness, 100 * row, thickness, color=colour)
        handles.append(Patch(color=colour))
    axes.set_yticks(range(len(sources)), labels, size=8)
    axes.set(ylim=(len(sources) - 0.5, -0.5), xlabel="Share of variance (%)")
    axes.tick_params(axis="y", length=0)
    axes.grid(True, axis="x")
    add_legend(axes, handles, list(budgets), columns=2 if max(map(len, budgets)) > 4 else 4)
    return figure


def _to_one_place(amounts: Sequence[float | None]) -> list[str]:
    """Amounts to the third digit of the largest, so that they line up and rounding noise stays out."""
    sizes = np.abs(np.array(amounts, dtype=float))
    largest = sizes[np.isfinite(sizes)].max(initial=0)
    if not 1e-5 < largest < 1e9:
        return [format_number(amount) for amount in amounts]
    places = decimal_places(largest, digits=3)
    step = 10.0**-places
    return [
        f"< {format_fixed(step, places)}" if 0 < size < step / 2 else format_fixed(amount, places)
        for amount, size in zip(amounts, sizes, strict=True)
    ]


def _share(entry: Mapping[str, Any]) -> float:
    return float(entry["share"]) if is_assessed(entry["share"]) else 0.0


def _leading_shares(budgets: Sequence[Budget]) -> tuple[list[str], np.ndarray]:
    """Sources by their largest share, the tail gathered under one name, and a row of shares per budget."""
    sources = list(dict.fromkeys(entry["source"] for budget in budgets for entry in budget))
    column_of = {source: column for column, source in enumerate(sources)}
    shares = np.zeros((len(budgets), len(sources)))
    for row, budget in enumerate(budgets):
        for entry in budget:
            shares[row, column_of[entry["source"]]] += _share(entry)
    order = np.argsort(-np.abs(shares).max(axis=0), kind="stable")
    if len(order) <= _MOST_BARS + 1:
        return [sources[column] for column in order], shares[:, order]
    leading, rest = order[:_MOST_BARS], order[_MOST_BARS:]
    names = [*(sources[column] for column in leading), f"{len(rest)} other sources"]
    return names, np.column_stack([shares[:, leading], shares[:, rest].sum(axis=1)])
