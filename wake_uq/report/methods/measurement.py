"""What the methods text says of a probe survey or of PIV: the reduction, the wake fraction and the sources."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from wake_uq.formats.wording import counted, from_to, listed, plural
from wake_uq.report.methods import wording
from wake_uq.report.tables import place_noun

Summary = Mapping[str, Any]


def probe_sentences(summary: Summary, points: pd.DataFrame) -> list[str]:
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


def piv_sentences(summary: Summary) -> list[str]:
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


def wake_sentences(summary: Summary) -> list[str]:
    if summary["results"].get("wake_fraction", {}).get("value") is None:
        return []
    hub, tip = (1000 * summary["geometry"][key] for key in ("hub_radius", "propeller_radius"))
    return [f"{wording.WAKE_FRACTION} Those radii are {hub:g} mm and {tip:g} mm."]


def source_sentences(summary: Summary) -> list[str]:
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


def _count_range(counts: Iterable[int], noun: str) -> str:
    fewest, most = min(counts), max(counts)
    return f"{from_to(fewest, most)} {plural(noun, most)}"
