"""What the methods text says of a comparison."""

from collections.abc import Mapping
from typing import Any

from wake_uq.formats.wording import counted, listed
from wake_uq.report.methods import wording

Summary = Mapping[str, Any]


def scope_sentences(summary: Summary) -> list[str]:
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


def verdict_sentences(summary: Summary) -> list[str]:
    names = [own["name"] for own in summary["measurements"]]
    if len(names) == 2:
        definition = f"The difference is D = A − B, where A is {names[0]} and B is {names[1]}. {wording.PAIR}"
    else:
        definition = f"D is a facility's value less {wording.REFERENCES[summary['reference']]}. "
        definition += wording.FORMS[summary["form"]]
    unjudged = summary["verdict"] == "not assessed"
    return [definition, "Agreement was not assessed, for want of uncertainties." if unjudged else wording.AGREEMENT]
