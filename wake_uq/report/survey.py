"""The report of a wake survey: what it says, and in which order."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wake_uq.report import survey_figures, survey_tables
from wake_uq.report.analysis import advice_blocks, monte_carlo_blocks, monte_carlo_of_points, sobol_blocks
from wake_uq.report.budget import RULES, Budget, budget_bars, budget_table
from wake_uq.report.conventions import convention_blocks
from wake_uq.report.document import Block, Bullets, Document, Figure, Headline, Notice, Paragraph, Section
from wake_uq.report.survey_view import SurveyResult, SurveyView
from wake_uq.report.tables import is_bias_only, key_result
from wake_uq.uncertainty.rounding import is_assessed

_PRECISION_OF = {
    "mean": "Precision is that of the mean of a point's repeats.",
    "single": "Precision is that of a single test, not of the mean of the repeats.",
    "prediction": "Precision is that of one further test, predicted from the repeats.",
}
_DRAWN_AS = (
    "The scatter of the repeats is drawn as normal, so the linear interval compared here takes the matching "
    "factor, 1.96, and is narrower than the ± above where that takes Student's t."
)


def survey_document(result: SurveyResult) -> Document:
    view = SurveyView(result.points, result.harmonics, result.summary)
    summary = view.summary
    sections = [
        Section("Results", _results(view)),
        Section("Wake", survey_figures.wake_maps(view)),
        Section("Components", survey_figures.profiles(view)),
        Section("Uncertainty map", survey_figures.uncertainty_maps(view)),
        Section("Budgets", _budgets(view)),
        Section("Shear", survey_figures.shear_blocks(view)),
        Section("Monte Carlo", _monte_carlo(view)),
        Section("Sobol indices", sobol_blocks(_examined(summary))),
        Section("Means and harmonics", _harmonics(view)),
        Section("Flagged points", _flagged(view)),
        Section("Velocity tables", survey_tables.velocity_tables(view)),
        Section("Conventions", convention_blocks(summary["conventions"])),
        Section("Method and sources", _method(view)),
    ]
    count = len(view.points)
    return Document(
        title=summary["title"] or "Wake survey",
        subtitle=f"Wake survey of {count} point{'s' * (count != 1)}, {view.flagged.sum() or 'none'} flagged",
        sections=[section for section in sections if section.blocks],
        footer=f"Reduced with wake-uq {summary['version']}. The data files hold the unrounded numbers.",
        simulated=summary["simulated"],
    )


def _results(view: SurveyView) -> list[Block]:
    summary = view.summary
    blocks = _headline([entry for entry in summary["results"].values() if is_assessed(entry["value"])])
    blocks.append(Paragraph("Every ± is a 95 % interval. Velocities are fractions of the carriage speed."))
    if warnings := [*summary["warnings"], *_bias_only_warning(view)]:
        blocks.append(Notice("Read before using these results", warnings, "warning"))
    if missing := [*_missing_results(summary["results"]), *summary["not_assessed"]]:
        blocks.append(Notice("Not assessed", list(dict.fromkeys(missing))))
    leading = [entry for name, entry in summary["results"].items() if name == "wake_fraction"]
    return blocks + advice_blocks(leading + _least_certain(summary))


def _least_certain(summary: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    return [
        {**entry, "label": f"Least certain {entry['label']}"} for entry in summary.get("least_certain", {}).values()
    ]


def _examined(summary: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    return [*summary["results"].values(), *_least_certain(summary)]


def _monte_carlo(view: SurveyView) -> list[Block]:
    of_points = monte_carlo_of_points(view.points, view.components)
    return [*monte_carlo_blocks(_examined(view.summary), _DRAWN_AS), *of_points]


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
    return [f"At {count} of {len(view.points)} points the interval is bias only: it leaves out all scatter."]


def _budgets(view: SurveyView) -> list[Block]:
    results = {name: entry for name, entry in view.summary["results"].items() if entry["budget"]}
    typical = {name: budget for name in view.components if (budget := view.summary["typical_budget"].get(name))}
    # The wake fraction is one minus the mean axial velocity, so one budget serves both.
    if "wake_fraction" in results:
        results.pop("mean_vx", None)
    of_results: dict[str, Budget] = {name.replace("_", " "): entry["budget"] for name, entry in results.items()}
    blocks: list[Block] = []
    if of_results:
        blocks.append(Figure(budget_bars(of_results), "What the uncertainty of the disc's means is made of."))
    if typical:
        blocks.append(Figure(budget_bars(typical), "What the uncertainty of a typical point is made of."))
    tables = [budget_table(entry["label"], entry["budget"]) for entry in results.values()]
    tables += [
        budget_table(f"{name} at a typical point", budget, "Contribution (95 %, rms over points)")
        for name, budget in typical.items()
    ]
    blocks += [replace(table, folded=index > 0) for index, table in enumerate(tables)]
    if not blocks:
        return []
    return [
        Paragraph("To narrow an interval, start with its largest share. budget.csv has every point."),
        *blocks,
        *advice_blocks((e for name, e in results.items() if name != "wake_fraction"), "How to narrow the other means"),
    ]


def _harmonics(view: SurveyView) -> list[Block]:
    if view.harmonics.empty:
        return []
    form = Paragraph("A ring is its mean plus terms a cos kθ + b sin kθ, or amplitude × cos(kθ − phase).")
    return [form, *survey_figures.harmonic_figures(view), *survey_tables.harmonic_tables(view)]


def _flagged(view: SurveyView) -> list[Block]:
    return [survey_tables.flagged_table(view) if view.flagged.any() else Paragraph("No point was flagged.")]


def _method(view: SurveyView) -> list[Block]:
    summary = view.summary
    notes = [RULES[summary["rule"]], _PRECISION_OF[summary["precision_of"]], *summary["method_notes"]]
    sources = summary["sources"]
    declared = survey_tables.source_table(sources) if sources else Paragraph("The study declares no bias source.")
    return [Bullets(notes), declared, *survey_tables.check_table(view)]
