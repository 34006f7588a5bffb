"""The report of a budget of the user's own equations."""

from collections.abc import Mapping
from typing import Any

from wake_uq.report.analysis import advice_blocks, monte_carlo_blocks, sobol_blocks
from wake_uq.report.budget import budget_bars, budget_table
from wake_uq.report.document import (
    Block,
    Column,
    Document,
    Figure,
    Headline,
    Paragraph,
    Section,
    Table,
    warning_blocks,
)
from wake_uq.report.methods.passages import method_paragraphs
from wake_uq.report.results import SummaryResult
from wake_uq.report.tables import key_result, text_column
from wake_uq.uncertainty.rounding import format_dof, format_fixed, format_number

Entries = Mapping[str, Mapping[str, Any]]
_MOST_IN_A_CHART = 4
_DRAWN_AS = (
    "Each input is drawn from its distribution. The linear interval compared here takes the factor that matches "
    "the draws (1.96, or Student's t for inputs drawn as t), so it can differ from the ± above."
)


def budget_document(result: SummaryResult) -> Document:
    summary = result.summary
    results = summary["results"]
    sections = [
        Section("Results", _results(summary)),
        Section("Budgets", _budgets(results)),
        Section("Monte Carlo", monte_carlo_blocks(results.values(), _DRAWN_AS)),
        Section("Sobol indices", sobol_blocks(results.values())),
        Section("Correlation of the results", _result_correlations(summary["result_correlations"])),
        Section("Model", _model(summary)),
        Section("Method", method_paragraphs(summary)),
    ]
    return Document(
        title=summary["title"],
        subtitle=f"Uncertainty budget of {', '.join(summary['inputs'])}",
        sections=sections,
        footer=f"Computed with wake-uq {summary['version']}. summary.json holds the unrounded numbers.",
        simulated=summary["simulated"],
    )


def _results(summary: Mapping[str, Any]) -> list[Block]:
    entries = summary["results"].values()
    blocks: list[Block] = [Headline([key_result(e) for e in entries]), Paragraph("Every ± is a 95 % interval.")]
    blocks += warning_blocks(summary["warnings"])
    return blocks + advice_blocks(entries)


def _budgets(results: Entries) -> list[Block]:
    shares = [
        (name, [line for line in entry["budget"] if line["kind"] != "exact"])
        for name, entry in results.items()
        if entry["uncertainty"]
    ]
    blocks: list[Block] = [
        Figure(budget_bars(dict(shares[first : first + _MOST_IN_A_CHART])), "What the uncertainty is made of.")
        for first in range(0, len(shares), _MOST_IN_A_CHART)
    ]
    for name, entry in results.items():
        if entry["budget"]:
            u, dof = format_number(entry["standard_uncertainty"], 3), format_dof(entry["dof"])
            blocks.append(budget_table(f"{name}: u = {u}, with {dof} degrees of freedom", entry["budget"]))
    return blocks


def _result_correlations(matrix: Entries) -> list[Block]:
    if not matrix:
        return []
    columns = [Column(name, [format_fixed(r, 3) for r in row.values()]) for name, row in matrix.items()]
    note = "Results that share inputs err together. Allow for that when you combine them."
    return [Table("Correlation coefficients", [text_column("Result", list(matrix)), *columns], note)]


def _model(summary: Mapping[str, Any]) -> list[Block]:
    results, inputs, pairs = summary["results"], summary["quantities"], summary["correlations"]
    equations = [
        text_column("Result", list(results)),
        text_column("Equation", [e["equation"] for e in results.values()]),
    ]
    blocks: list[Block] = [Table("Equations", equations)]
    if inputs:
        blocks.append(_input_table(inputs))
    if pairs:
        between = text_column("Between", [" and ".join(pair["between"]) for pair in pairs])
        blocks.append(Table("Correlated inputs", [between, Column("r", [format_fixed(p["r"], 3) for p in pairs])]))
    return blocks


def _input_table(inputs: Entries) -> Table:
    rows = inputs.values()
    columns = [
        text_column("Input", list(inputs)),
        Column("Value", [f"{x['value']:.12g}" for x in rows]),
        text_column("Unit", [x["unit"] for x in rows]),
        Column("Limit", ["" if x["limit"] is None else f"{x['limit']:g}" for x in rows]),
        Column("Standard uncertainty", [format_number(x["standard_uncertainty"], 3) for x in rows]),
        Column("dof", ["" if x["kind"] == "exact" else format_dof(x["dof"]) for x in rows]),
        text_column("Kind", [x["kind"] for x in rows]),
        text_column("Distribution", [x["distribution"] for x in rows]),
        text_column("Note", [x["note"] for x in rows]),
    ]
    return Table("Inputs", [column for column in columns if any(column.cells)], "Units are labels: none is converted.")
