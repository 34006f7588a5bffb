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
from wake_uq.report.figures import WIDTH, add_legend, house_style, plain, series_style
from wake_uq.uncertainty.rounding import (
    decimal_places,
    format_fixed,
    format_number,
    format_share,
    is_assessed,
)

Budget = Sequence[Mapping[str, Any]]
RULES = {
    "t": "Bias and precision limits add in squares; precision uses Student's t.",
    "large-sample": "Bias and precision limits add in squares; precision uses t = 2.",
    "gum": "Standard uncertainties combine as in the GUM, with Welch-Satterthwaite degrees of freedom.",
}
_MOST_BARS = 8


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
    note = "A correlation adds variance or, where its share is negative, takes some away."
    return Table(caption, columns, note if "correlation" in kinds else "")


@house_style()
def budget_bars(budgets: Mapping[str, Budget]) -> Figure:
    """The shares of the leading sources, side by side for several quantities."""
    sources, shares = _leading_shares(list(budgets.values()))
    height = 1.1 + len(sources) * (0.2 + 0.06 * len(budgets))
    figure = Figure(figsize=(WIDTH, height))
    axes = figure.add_axes((0.42, 0.55 / height, 0.54, 1 - 1.0 / height))
    thickness = 0.8 / len(budgets)
    handles = []
    for index, row in enumerate(shares):
        colour = series_style(index, len(budgets))["color"]
        axes.barh(np.arange(len(sources)) - 0.4 + (index + 0.5) * thickness, 100 * row, thickness, color=colour)
        handles.append(Patch(color=colour))
    axes.set_yticks(range(len(sources)), [plain(source, 32) for source in sources], size=8)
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
