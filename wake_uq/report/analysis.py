"""Advice, Monte Carlo and Sobol indices, from the entries of any summary."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from wake_uq.report.document import Block, Column, Notice, Paragraph, Table
from wake_uq.report.tables import text_column
from wake_uq.uncertainty.rounding import (
    decimal_places,
    format_fixed,
    format_number,
    format_share,
    is_assessed,
)

Entry = Mapping[str, Any]


def advice_blocks(entries: Iterable[Entry], title: str = "How to narrow the intervals") -> list[Block]:
    items = [f"{entry['label']}: {' '.join(entry['advice']['sentences'])}" for entry in entries if entry.get("advice")]
    return [Notice(title, items)] if items else []


def monte_carlo_blocks(entries: Iterable[Entry], remark: str) -> list[Block]:
    """Each result's Monte Carlo interval beside the linear one. `remark` says how scatter was drawn."""
    checked = [entry for entry in entries if entry.get("monte_carlo")]
    if not checked:
        return []
    rows = [_comparison(entry, entry["monte_carlo"]) for entry in checked]
    words = ("Result", "Linear result")
    columns = [Column(heading, [row[heading] for row in rows], heading not in words) for heading in rows[0]]
    method = (
        f"The whole computation was repeated for {checked[0]['monte_carlo']['draws']:,} draws of every source "
        "(JCGM 101). The linear result is confirmed if both ends of its 95 % interval lie within the tolerance of "
        f"Monte Carlo's, and hardly any draws are invalid. The tolerance is wider with few draws. {remark}"
    )
    return [Paragraph(method), Table("Monte Carlo (MC) against the linear result", columns, folded=False)]


def monte_carlo_of_points(points: pd.DataFrame, components: Sequence[str]) -> list[Block]:
    """How many points of each component Monte Carlo confirms."""
    names = [name for name in components if f"{name}_mc_linear_is_valid" in points]
    if not names:
        return []
    verdicts = [points[f"{name}_mc_linear_is_valid"].dropna() for name in names]
    columns = [
        text_column("Component", names),
        Column("Points checked", [str(len(verdict)) for verdict in verdicts]),
        Column("Confirmed", [str((verdict == 1).sum()) for verdict in verdicts]),
        Column("Not confirmed", [str((verdict == 0).sum()) for verdict in verdicts]),
        Column("With invalid draws", [str((points[f"{name}_mc_invalid_draws"] > 0).sum()) for name in names]),
    ]
    note = "points.csv has each point's Monte Carlo interval and verdict, in the columns with _mc_ in their names."
    return [Table("Monte Carlo at every point", columns, note)]


def sobol_blocks(entries: Iterable[Entry]) -> list[Block]:
    analysed = [entry for entry in entries if entry.get("sobol")]
    if not analysed:
        return []
    blocks: list[Block] = [
        Paragraph(
            "A first-order index is the share of the variance that a source causes alone; its total index adds what "
            "it causes together with others. Where the computation is linear, both equal the linear share. Each ± "
            "is the 95 % confidence interval of the estimate. Correlated sources count as one, and scatter is "
            "drawn as normal."
        )
    ]
    reasons = {entry["label"]: entry["sobol"]["undefined"] or "The result is a constant." for entry in analysed}
    found = [entry for entry in analysed if entry["sobol"]["indices"]]
    if undefined := [f"{e['label']}: {reasons[e['label']]}" for e in analysed if not e["sobol"]["indices"]]:
        blocks.append(Notice("Sobol indices are undefined", undefined))
    return blocks + [_sobol_table(e["label"], e["sobol"], folded=index > 0) for index, e in enumerate(found)]


def _comparison(entry: Entry, simulated: Entry) -> dict[str, str]:
    # Heavy tails inflate the standard deviation, so the interval sets the digits.
    low, high = simulated["interval"]
    half_width = (high - low) / 2 if is_assessed(low) and is_assessed(high) else 0.0

    def shown(*numbers: float | None) -> str:
        if not all(map(is_assessed, numbers)):
            return format_number(None)
        if 1e-7 < half_width < 1e9:
            return " to ".join(format_fixed(number, decimal_places(half_width, 3)) for number in numbers)
        return " to ".join(f"{number:.9g}" for number in numbers)

    return {
        "Result": entry["label"],
        "Linear result": "confirmed" if simulated["linear_is_valid"] else "NOT confirmed",
        "Linear interval": shown(*simulated["linear_interval"]),
        "MC interval": shown(low, high),
        "Tolerance": format_number(simulated["tolerance"]),
        "MC mean": shown(simulated["mean"]),
        "Linear u": format_number(entry["standard_uncertainty"], 3),
        "MC u": format_number(simulated["standard_uncertainty"], 3),
        "Invalid": format_share(simulated["invalid_fraction"]) if simulated["invalid_draws"] else "none",
    }


def _sobol_table(label: str, sobol: Entry, folded: bool) -> Table:
    indices = sobol["indices"]

    def column(heading: str, key: str) -> Column:
        cells = [f"{format_fixed(100 * i[key], 1)} ± {format_fixed(100 * i[f'{key}_ci'], 1)} %" for i in indices]
        return Column(heading, cells, bars=[index[key] for index in indices])

    columns = [
        text_column("Source", [index["source"] for index in indices]),
        Column("Linear share", [format_share(index["linear_share"]) for index in indices]),
        column("First order", "first_order"),
        column("Total", "total"),
    ]
    lost = f", of which {sobol['invalid_samples']} gave no result and are left out" if sobol["invalid_samples"] else ""
    return Table(f"Sobol indices: {label}", columns, f"From {sobol['samples']:,} base samples{lost}.", folded)
