"""The methods text: the equations, coverage rule, repeats and sources that one result rests on."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from wake_uq.formats.wording import counted, from_to, listed, plural
from wake_uq.report import method_wording as wording
from wake_uq.report.document import Block, Paragraph
from wake_uq.report.survey_view import place_noun

Summary = Mapping[str, Any]


def method_paragraphs(summary: Summary, points: pd.DataFrame | None = None) -> list[Block]:
    return [Paragraph(passage) for passage in method_passages(summary, points)]


def method_passages(summary: Summary, points: pd.DataFrame | None = None) -> list[str]:
    """One for each subject; none for a kind of result that measures nothing, such as an audit."""
    kind = summary["kind"]
    if kind == "budget":
        parts = [_equations(summary), _coverage(summary, repeated=_has_samples(summary))]
    elif points is None:
        return []
    elif kind == "comparison":
        parts = [_compared(summary), _judged(summary), _coverage(summary, repeated=False)]
    elif kind == "strut":
        parts = [
            [*wording.STRUT_TWIST, summary["conventions"][0]],
            [*wording.STRUT_FIELD],
            _coverage(summary, repeated=False),
        ]
    elif kind == "piv":
        repeated = any(plane["repeats"] > 1 for plane in summary.get("planes", []))
        parts = [_piv(summary), summary["method_notes"], _wake(summary), _coverage(summary, repeated=repeated)]
        parts.append(_sources(summary))
    else:
        repeated = bool(points["repeats"].max() > 1)
        parts = [_probes(summary, points), summary["method_notes"], _wake(summary)]
        parts += [_coverage(summary, repeated=repeated), _sources(summary)]
    opening = ["The data are simulated; nothing was measured."] if summary["simulated"] else []
    closing = [
        f"Not assessed: {_lower_first(_without_remedy(sentence))}" for sentence in summary.get("not_assessed", [])
    ]
    closing.append(f"The calculations were made with wake-uq {summary['version']}.")
    return [" ".join(part) for part in (opening + parts[0], *parts[1:], closing) if part]


def _probes(summary: Summary, points: pd.DataFrame) -> list[str]:
    repeats = points["repeats"][points["repeats"] > 0]
    extent = f"The flow was surveyed at {counted(len(points), place_noun(points))}"
    if len(repeats):
        extent += f", with {_count_range(repeats, 'usable reading')} at each"
    if 0 < len(repeats) < len(points):
        extent += f" of the {len(repeats)} that have a value"
    sentences = [f"{extent}."]
    if excluded := summary.get("excluded_runs"):
        sentences.append(f"The reduction leaves out {counted(len(excluded), 'recorded run')}.")
    probes = [probe for probe in summary["conventions"]["probes"] if probe["method"] in wording.FIVE_HOLE]
    for method in dict.fromkeys(probe["method"] for probe in probes):
        names = [probe["name"] for probe in probes if probe["method"] == method]
        subject = f"Five-hole {plural('probe', len(names))} {listed(names)}"
        sentences.append(f"{subject} {'were' if len(names) > 1 else 'was'} {wording.FIVE_HOLE[method]}")
    if probes:
        sentences.append(wording.FIVE_HOLE_VELOCITY)
    if summary.get("shear") == "correct" and any(name.endswith("_shear_error") for name in points):
        sentences.append(wording.SHEAR_CORRECTION)
    return sentences


def _piv(summary: Summary) -> list[str]:
    maps, planes = counted(summary["maps"], "PIV vector map"), summary.get("planes")
    if planes:
        realisations = _count_range([plane["repeats"] for plane in planes], "realisation")
        sentences = [f"The results rest on {maps} in {counted(len(planes), 'plane')}, with {realisations} of each."]
        sentences.append(wording.PIV_VELOCITY)
    else:
        sentences = [f"The results rest on {maps} of one plane, in SI units and in the camera's axes."]
    sentences.append(wording.PIV_MOMENTS)
    if summary["skipped"]:
        sentences.append(f"Unreadable maps were skipped, {len(summary['skipped'])} in all.")
    if (x := summary.get("cross_plane")) is not None:
        sentences.append(f"The planes were merged into a cross plane at x = {1000 * x:g} mm.")
    if "stress bias" in _budget_sources(summary):
        sentences.append(wording.STRESS_BIAS)
    return sentences


def _wake(summary: Summary) -> list[str]:
    if summary["results"].get("wake_fraction", {}).get("value") is None:
        return []
    hub, tip = (1000 * summary["geometry"][key] for key in ("hub_radius", "propeller_radius"))
    return [f"{wording.WAKE_FRACTION} Those radii are {hub:g} mm and {tip:g} mm."]


def _coverage(summary: Summary, *, repeated: bool) -> list[str]:
    sentences = [wording.PROPAGATION, wording.COVERAGE[summary["rule"]]]
    if repeated:
        sentences.append(wording.PRECISION[summary["precision_of"]])
    analysis = summary.get("analysis") or {}
    if draws := analysis.get("monte_carlo"):
        sentences.append(f"The linear propagation was checked with {draws} Monte Carlo draws, seed {analysis['seed']}.")
    return sentences


def _sources(summary: Summary) -> list[str]:
    budgeted, declared = _budget_sources(summary), summary.get("sources", [])
    used = [_described(source) for source in declared if source["name"] in budgeted]
    idle = [source["name"] for source in declared if source["name"] not in budgeted]
    names = {source["name"] for source in declared}
    found = [name for name, kind in budgeted.items() if kind == "bias" and name not in names]
    sentences = [f"The declared bias limits were: {'; '.join(used)}."] if used else []
    if not declared:
        sentences.append("No bias limit was declared.")
    if found:
        sentences.append(f"The reduction itself supplied further bias limits: {'; '.join(found)}.")
    if idle:
        sentences.append(f"Declared, but absent from the budgets: {listed(idle)}.")
    if "correlation" in budgeted.values():
        sentences.append("The cross terms of the sources declared as correlated are included.")
    return sentences


def _described(source: Mapping[str, str]) -> str:
    details = [source["limit"]]
    if source["distribution"] != "normal":
        details.append(source["distribution"])
    if source["shared_by"] != "survey":
        details.append(f"per {source['shared_by']}")
    if source["during"] != "survey":
        details.append("in calibration and survey alike" if source["during"] == "both" else "in calibration")
    return f"{source['name']} ({', '.join(details)})"


def _budget_sources(summary: Summary) -> dict[str, str]:
    """The kind of each source that stands in a budget of this result."""
    budgets = [*summary["typical_budget"].values(), *(entry["budget"] for entry in summary["results"].values())]
    return {line["source"]: line["kind"] for budget in budgets for line in budget}


def _compared(summary: Summary) -> list[str]:
    measurements = summary["measurements"]
    names = listed([own["name"] for own in measurements])
    noun = "ring" if summary.get("ring_means_only") else "point"
    sentences = [f"The measurements {names} were compared at those {noun}s of {summary['grid_of']} that all reach."]
    sentences.append("No value was extrapolated.")
    if summary.get("ring_means_only"):
        sentences.append("Only circumferential means were compared.")
    for own in measurements:
        if own["interpolated"]:
            points = counted(own["interpolated"], noun)
            sentences.append(f"The field of {own['name']} was interpolated at {points}, and that error is included.")
        if unstated := own["without_uncertainty"]:
            sentences.append(f"No uncertainty is stated for {listed(unstated)} of {own['name']}.")
    return sentences + (summary["shared"] or ["No error source was taken as shared between the measurements."])


def _judged(summary: Summary) -> list[str]:
    names = [own["name"] for own in summary["measurements"]]
    if len(names) == 2:
        definition = f"The difference is D = A − B, where A is {names[0]} and B is {names[1]}. {wording.PAIR}"
    else:
        definition = f"D is a facility's value less {wording.REFERENCES[summary['reference']]}. "
        definition += wording.FORMS[summary["form"]]
    unjudged = summary["verdict"] == "not assessed"
    return [definition, "Agreement was not assessed, for want of uncertainties." if unjudged else wording.AGREEMENT]


def _equations(summary: Summary) -> list[str]:
    equations = "; ".join(f"{name} = {entry['equation']}" for name, entry in summary["results"].items())
    uncertain = [
        f"{name} ({counted(len(x['samples']), 'sample') if x['samples'] else x['distribution']})"
        for name, x in summary["quantities"].items()
        if x["kind"] != "exact"
    ]
    sentences = [f"The results follow from {equations}."]
    sentences.append(f"The uncertain inputs are {listed(uncertain)}." if uncertain else "All inputs are exact.")
    return sentences + [
        f"The errors of {' and '.join(pair['between'])} are correlated, with r = {pair['r']:.3g}."
        for pair in summary["correlations"]
    ]


def _has_samples(summary: Summary) -> bool:
    return any(x["samples"] for x in summary["quantities"].values())


def _count_range(counts: Iterable[int], noun: str) -> str:
    fewest, most = min(counts), max(counts)
    return f"{from_to(fewest, most)} {plural(noun, most)}"


def _without_remedy(text: str) -> str:
    """Less its later sentences about the study file, which mean nothing to the reader of a test report."""
    first, *later = re.split(r"(?<=\.) (?=[A-Z])", text)
    return " ".join([first, *(sentence for sentence in later if "[[" not in sentence)])


def _lower_first(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]
