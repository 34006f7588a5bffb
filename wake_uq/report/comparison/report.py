"""The report of a comparison: what it says, and in which order."""

from dataclasses import replace

from wake_uq.formats.wording import counted, plural
from wake_uq.report.budget import budget_bars, budget_table
from wake_uq.report.comparison import figures, tables
from wake_uq.report.comparison.view import ComparisonView
from wake_uq.report.document import (
    Block,
    Bullets,
    Document,
    Figure,
    Headline,
    KeyResult,
    Paragraph,
    Section,
    warning_blocks,
)
from wake_uq.report.methods.passages import method_paragraphs
from wake_uq.report.results import FieldResult
from wake_uq.uncertainty.rounding import format_number

_VERDICTS = {
    "agree": ("They agree", "The stated uncertainties explain the differences."),
    "different": ("They differ", "The differences are larger than the stated uncertainties explain."),
    "not assessed": ("Not assessed", "No uncertainty is stated, so the differences are shown but not judged."),
}
_REFERENCES = {
    "mean": "the plain mean of the facilities",
    "weighted": "the mean of the facilities, weighted by their uncertainties",
    "dersimonian-laird": "the DerSimonian-Laird mean, whose weights allow for the spread between facilities",
}
_FORMS = {
    "exact": "U_D allows for each facility's own part in the reference.",
    "towing-tank": "U_D takes a facility and the reference as independent, which makes it wider than it is.",
}


def comparison_document(result: FieldResult) -> Document:
    view = ComparisonView(result.points, result.harmonics, result.summary)
    summary, count = view.summary, len(view.positions)
    sections = [
        Section("Verdict", _verdict(view)),
        Section("Likely causes", _causes(view)),
        Section("Summary", [tables.level_table(view), tables.uncertainty_table(view)]),
        Section("Fields", figures.field_figures(view)),
        Section("Differences", figures.difference_figures(view)) if view.is_pair else _facilities(view),
        Section("Wake fraction and harmonics" if summary["harmonics"] else "Wake fraction", _wake(view)),
        Section("Budgets", _budgets(view)),
        Section("What was compared", _basis(view)),
        Section("Method", method_paragraphs(summary, view.points)),
    ]
    return Document(
        title=summary["title"],
        subtitle=f"Comparison of {len(view.names)} measurements at {count} common {plural(view.place, count)}",
        sections=sections,
        footer=f"Compared with wake-uq {summary['version']}. The data files hold the unrounded numbers.",
        simulated=summary["simulated"],
    )


def _verdict(view: ComparisonView) -> list[Block]:
    summary = view.summary
    words, meaning = _VERDICTS[summary["verdict"]]
    scope = "Ring means" if view.place == "ring" else "Whole field"
    results = [KeyResult(f"{scope}: {', '.join(summary['primary_components'])}", words, [meaning])]
    for name in view.drawn:
        entry = summary["components"][name]
        difference, limit = (
            f"{format_number(entry[key])} {entry['unit']}".strip()
            for key in ("mean_abs_difference", "mean_uncertainty")
        )
        if count := tables.agreeing(entry):
            label = f"{view.place.capitalize()}s that agree in {name}"
            results.append(KeyResult(label, count, [f"Mean |D| {difference}, U_D {limit}"]))
        else:
            results.append(KeyResult(f"Mean |D| of {name}", difference))
    results += [
        KeyResult(f"{entry['label']}: D", tables.interval(entry, "difference"), [_VERDICTS[entry["verdict"]][0]])
        if view.is_pair
        else KeyResult(entry["label"], _VERDICTS[entry["verdict"]][0])
        for entry in summary["results"].values()
    ]
    meaning_of_d = " less ".join(view.names) if view.is_pair else "a facility less the reference"
    blocks: list[Block] = [
        Headline(results),
        Paragraph(
            f"D is {meaning_of_d}, and U_D is its 95 % uncertainty. A {view.place} agrees where |D| ≤ U_D. "
            "One in twenty fails by chance, and more at once where they share an error."
        ),
    ]
    blocks += warning_blocks(summary["warnings"])
    if summary["verdict"] != "not assessed":
        blocks.append(tables.verdict_table(view, "Each quantity on its own", summary["components"]))
    return blocks


def _causes(view: ComparisonView) -> list[Block]:
    if causes := view.summary["causes"]:
        caution = "These patterns fit the differences, which does not prove them. Nothing here is corrected for them."
        return [Bullets([cause["sentence"] for cause in causes]), Paragraph(caution)]
    if view.summary["verdict"] != "different":
        return []
    return [
        Paragraph(
            "No single slip stands out. A flipped sign, a scale factor and an offset are sought where there are six "
            "points or more; a mirrored side, a turned wake and shear bias need their positions too."
        )
    ]


def _facilities(view: ComparisonView) -> Section:
    method = f"The reference is {_REFERENCES[view.summary['reference']]}. {_FORMS[view.summary['form']]}"
    if view.summary["verdict"] == "different":
        method += " One faulty facility pulls the reference along, so sound ones can differ from it too."
    return Section("Facilities", [Paragraph(method), tables.facility_table(view), *figures.facility_figures(view)])


def _wake(view: ComparisonView) -> list[Block]:
    blocks: list[Block] = [tables.result_table(view, entry) for entry in view.summary["results"].values()]
    if not blocks:
        reason = (
            "the velocities are in m/s. Declare each measurement's speed in a comparison file"
            if any(entry["unit"] == "m/s" for entry in view.summary["components"].values())
            else "it needs the axial velocity over the whole disc from every measurement, "
            "and the radii of the propeller and the hub"
        )
        blocks.append(Paragraph(f"The wake fraction is not compared: {reason}."))
    if harmonics := view.summary["harmonics"]:
        blocks += [
            Paragraph("A ring is its mean plus terms a cos kθ + b sin kθ. harmonics.csv has every term."),
            tables.verdict_table(view, "Ring means and harmonics", harmonics),
            *figures.harmonic_figures(view),
        ]
    return blocks


def _budgets(view: ComparisonView) -> list[Block]:
    entries = {name: view.summary["components"][name] for name in view.drawn}
    if view.is_pair:
        groups = {"D": entries}
    else:
        groups = {f"D for {name}": {c: e["facilities"][name] for c, e in entries.items()} for name in view.names}
    charts: list[Block] = []
    listings: list[Block] = []
    for title, own in groups.items():
        if budgets := {view.label(c): e["budget"] for c, e in own.items() if e["budget"] and e["agreeing"] is not None}:
            charts.append(Figure(budget_bars(budgets), f"What the uncertainty of {title} is made of."))
            for component, budget in budgets.items():
                table = budget_table(f"{component}: {title}", budget, "Contribution (95 %, rms over points)")
                listings.append(replace(table, folded=True))
    return charts + listings


def _basis(view: ComparisonView) -> list[Block]:
    sentences = []
    for own in view.summary["measurements"]:
        size = f"{own['name']} has {counted(own['points'], view.place)}."
        sentences += [size if own["interpolated"] else f"{size} Nothing of it is interpolated.", *own["notes"]]
    return [Bullets(sentences)]
