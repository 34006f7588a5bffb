"""The report of a strut arm's twist."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.report.budget import budget_bars, budget_table
from wake_uq.report.charts import Series, band_chart
from wake_uq.report.document import (
    Block,
    Bullets,
    Column,
    Document,
    Figure,
    Headline,
    Notice,
    Paragraph,
    Section,
    Table,
    warning_blocks,
)
from wake_uq.report.methods.passages import method_paragraphs
from wake_uq.report.strut_sketches import sketches
from wake_uq.report.tables import key_result, position_column, text_column
from wake_uq.study.strut.run import StrutTwist
from wake_uq.uncertainty.rounding import format_interval, format_number, format_to


def strut_document(result: StrutTwist) -> Document:
    summary, points, arm = result.summary, result.points, result.summary["arm"]
    unit = f" {arm['length_unit']}".rstrip()
    ends = " to ".join(f"({y:zg}, {z:zg}){unit}" for y, z in (arm["from"], arm["to"]))
    sections = [
        Section("Results", _results(summary)),
        Section("Sign of the twist", [*sketches(arm), Bullets(summary["conventions"])]),
        Section("Stations", _stations(points, arm["length_unit"])),
        Section("Budgets", _budgets(summary)),
        Section("Method", method_paragraphs(summary, points)),
    ]
    subtitle = f"Arm from (y, z) = {ends}, with a rake of {arm['rake_deg']:zg}°"
    footer = f"Computed with wake-uq {summary['version']}. The data files hold the unrounded numbers."
    return Document(summary["title"], sections, subtitle, footer, summary["simulated"])


def _results(summary: Mapping[str, Any]) -> list[Block]:
    blocks: list[Block] = [
        Headline([key_result(entry) for entry in summary["results"].values()]),
        Paragraph(f"Every ± is a 95 % interval. {summary['conventions'][0]}"),
    ]
    blocks += warning_blocks(summary["warnings"])
    return [*blocks, Notice("Not assessed", summary["not_assessed"])]


def _stations(points: pd.DataFrame, unit: str) -> list[Block]:
    twist, limit = points["twist_deg"].to_numpy(), points["twist_deg_uncertainty"].to_numpy()
    percent, of = 100 * points["fraction"].to_numpy(), f" ({unit})" if unit else ""
    columns = [
        position_column("Station", points["station"]),
        position_column("Along the arm (%)", percent.round(2)),
        *(position_column(f"{axis}{of}", points[axis]) for axis in "yz"),
        Column("Twist ± U (°)", list(map(format_interval, twist, limit))),
        *(
            Column(heading, [format_number(x) for x in points[f"twist_deg_{part}"]])
            for heading, part in (("B (°)", "bias"), ("P (°)", "precision"))
        ),
        Column("Janes (°)", list(map(format_to, points["janes_twist_deg"], limit))),
        text_column("Flags", points["flags"]),
    ]
    table = Table("Twist at each station", columns, folded=len(points) > 50)
    if np.isnan(twist).all():
        return [table]
    chart = band_chart([Series("", percent, twist, limit)], "Along the arm (%)", "Twist (°)", range(0, 101, 20))
    return [Figure(chart, "The twist that puts each section in line with the flow, in its 95 % interval."), table]


def _budgets(summary: Mapping[str, Any]) -> list[Block]:
    *_, mean = summary["results"].values()
    budgets = {"mean twist": mean["budget"]} if mean["budget"] else {}
    if typical := summary["typical_budget"]["twist_deg"]:
        budgets["typical station"] = typical
    if not budgets:
        return []
    return [
        Figure(budget_bars(budgets), "What the uncertainty is made of. budget.csv has every station."),
        *(budget_table(name.capitalize(), budget, "Contribution (°, 95 %)") for name, budget in budgets.items()),
    ]
