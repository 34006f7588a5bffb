"""The parts that the reports of probe surveys and of PIV have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from wake_uq.report.analysis import advice_blocks, monte_carlo_blocks, monte_carlo_of_points, sobol_blocks
from wake_uq.report.budget import Budget, budget_bars, budget_table
from wake_uq.report.document import (
    Block,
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
from wake_uq.report.survey.charts import harmonic_figures
from wake_uq.report.survey.tables import check_table, harmonic_tables, source_table
from wake_uq.report.survey.view import SurveyView
from wake_uq.report.tables import RANGE_AND_LIMITS, is_bias_only, key_result, place_noun, text_column
from wake_uq.study.symmetry import is_zero_by_symmetry
from wake_uq.uncertainty.rounding import format_number, is_assessed

_DRAWN_AS = (
    "The scatter of the repeats is drawn as normal, so the linear interval compared here takes the matching "
    "factor, 1.96, and is narrower than the ± above where that takes Student's t."
)


def document(view: SurveyView, title: str, subtitle: str, sections: Sequence[Section]) -> Document:
    return Document(
        title=view.summary["title"] or title,
        subtitle=subtitle,
        sections=sections,
        footer=f"Reduced with wake-uq {view.summary['version']}. The data files hold the unrounded numbers.",
        simulated=view.summary["simulated"],
    )


def range_table(view: SurveyView, labels: Mapping[str, str]) -> list[Block]:
    """Each field's uncertainty against its dynamic range, as Gui, Longo and Stern tabulate it."""
    ranges = view.summary.get("ranges", {})
    rows = {label: ranges[name] for name, label in labels.items() if name in ranges and view.points[name].notna().any()}
    if not rows:
        return []

    layout = (*RANGE_AND_LIMITS, ("U, % of range", "uncertainty_percent", format_number))
    columns = [text_column("Quantity", list(rows))]
    columns += [Column(heading, [show(row[key]) for row in rows.values()]) for heading, key, show in layout]
    note = (
        "The range is the largest value less the smallest. The bias limit B and the precision limit P are means "
        f"over the {place_noun(view.points)}s; U² = B² + P², and the shares are of U²."
    )
    return [Table("Uncertainty against the range of each quantity", columns, note, folded=False)]


def result_blocks(view: SurveyView, units: str) -> list[Block]:
    summary = view.summary
    blocks = _headline([entry for entry in summary["results"].values() if is_assessed(entry["value"])])
    blocks.append(Paragraph(f"Every ± is a 95 % interval. {units}"))
    blocks += warning_blocks([*summary["warnings"], *_bias_only_warning(view)])
    if missing := [*_missing_results(summary["results"]), *summary["not_assessed"]]:
        blocks.append(Notice("Not assessed", list(dict.fromkeys(missing))))
    leading = [entry for name, entry in summary["results"].items() if name == "wake_fraction"]
    return blocks + advice_blocks(leading + _least_certain(summary))


def _least_certain(summary: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    return [
        {**entry, "label": f"Least certain {entry['label']}"} for entry in summary.get("least_certain", {}).values()
    ]


def _examined(summary: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    measured = [entry for entry in summary["results"].values() if not is_zero_by_symmetry(entry)]
    return [*measured, *_least_certain(summary)]


def sobol_section(view: SurveyView) -> Section:
    return Section("Sobol indices", sobol_blocks(_examined(view.summary)))


def monte_carlo_section(view: SurveyView) -> Section:
    of_points = monte_carlo_of_points(view.points, view.components)
    return Section("Monte Carlo", [*monte_carlo_blocks(_examined(view.summary), _DRAWN_AS), *of_points])


def _headline(entries: list[Mapping[str, Any]]) -> list[Block]:
    """The results, and below them, once, the flags that all of them carry."""
    if not entries:
        return []
    common = [flag for flag in entries[0]["flags"] if all(flag in entry["flags"] for entry in entries)]
    own = [{**entry, "flags": [flag for flag in entry["flags"] if flag not in common]} for entry in entries]
    headline = Headline([key_result(entry) for entry in own])
    return [headline, Notice("About these results", common)] if common else [headline]


def _missing_results(results: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """A sentence for each reason why results have no value."""
    labels_by_reason: dict[str, list[str]] = {}
    for entry in results.values():
        if not is_assessed(entry["value"]):
            reason = " ".join(entry["flags"]).removeprefix("Not assessed: ")
            labels_by_reason.setdefault(reason, []).append(entry["label"])
    return [f"{'; '.join(labels)}: {reason}".rstrip(": ") for reason, labels in labels_by_reason.items()]


def _bias_only_warning(view: SurveyView) -> list[str]:
    count = is_bias_only(view.points, view.velocities[0]).sum()
    if not count:
        return []
    places = f"{len(view.points)} {place_noun(view.points)}s"
    return [f"At {count} of {places} the interval is bias only: it leaves out all scatter."]


def budget_blocks(view: SurveyView, *groups: Sequence[str]) -> list[Block]:
    """Each of the `groups` of components has a chart of its own."""
    results = {name: entry for name, entry in view.summary["results"].items() if entry["uncertainty"]}
    typical = {
        name: budget for group in groups for name in group if (budget := view.summary["typical_budget"].get(name))
    }
    # The wake fraction is one minus the mean axial velocity, so one budget serves both.
    if "wake_fraction" in results:
        results.pop("mean_vx", None)
    of_results: dict[str, Budget] = {name.replace("_", " "): entry["budget"] for name, entry in results.items()}
    noun = place_noun(view.points)
    blocks: list[Block] = []
    if of_results:
        blocks.append(Figure(budget_bars(of_results), "What the uncertainty of the disc's means is made of."))
    for group in groups:
        if some := {name: typical[name] for name in group if name in typical}:
            blocks.append(Figure(budget_bars(some), f"What the uncertainty of a typical {noun} is made of."))
    tables = [budget_table(entry["label"], entry["budget"]) for entry in results.values()]
    tables += [
        budget_table(f"{name} at a typical {noun}", budget, f"Contribution (95 %, rms over {noun}s)")
        for name, budget in typical.items()
    ]
    blocks += [replace(table, folded=index > 0) for index, table in enumerate(tables)]
    if not blocks:
        return []
    return [
        Paragraph(f"To narrow an interval, start with its largest share. budget.csv has every {noun}."),
        *blocks,
        *advice_blocks((e for name, e in results.items() if name != "wake_fraction"), "How to narrow the other means"),
    ]


def harmonic_blocks(view: SurveyView) -> list[Block]:
    if view.harmonics.empty:
        return []
    form = Paragraph("A ring is its mean plus terms a cos kθ + b sin kθ, or amplitude × cos(kθ − phase).")
    return [form, *harmonic_figures(view), *harmonic_tables(view)]


def method_blocks(view: SurveyView) -> list[Block]:
    summary = view.summary
    sources = summary["sources"]
    declared = source_table(sources) if sources else Paragraph("The study declares no bias source.")
    return [*method_paragraphs(summary, view.points), declared, *check_table(view)]
