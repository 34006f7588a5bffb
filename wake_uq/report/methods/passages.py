"""The methods text: the equations, coverage rule, repeats and sources that one result rests on."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from wake_uq.formats.wording import counted, listed
from wake_uq.report.document import Block, Paragraph
from wake_uq.report.methods import wording
from wake_uq.report.methods.comparison import scope_sentences, verdict_sentences
from wake_uq.report.methods.measurement import piv_sentences, probe_sentences, source_sentences, wake_sentences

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
        parts = [scope_sentences(summary), verdict_sentences(summary), _coverage(summary, repeated=False)]
    elif kind == "strut":
        parts = [
            [*wording.STRUT_TWIST, summary["conventions"][0]],
            [*wording.STRUT_FIELD],
            _coverage(summary, repeated=False),
        ]
    elif kind == "piv":
        repeated = any(plane["repeats"] > 1 for plane in summary.get("planes", []))
        parts = [
            piv_sentences(summary),
            summary["method_notes"],
            wake_sentences(summary),
            _coverage(summary, repeated=repeated),
        ]
        parts.append(source_sentences(summary))
    else:
        repeated = bool(points["repeats"].max() > 1)
        parts = [probe_sentences(summary, points), summary["method_notes"], wake_sentences(summary)]
        parts += [_coverage(summary, repeated=repeated), source_sentences(summary)]
    opening = ["The data are simulated; nothing was measured."] if summary["simulated"] else []
    closing = [
        f"Not assessed: {_lower_first(_without_remedy(sentence))}" for sentence in summary.get("not_assessed", [])
    ]
    closing.append(f"The calculations were made with wake-uq {summary['version']}.")
    return [" ".join(part) for part in (opening + parts[0], *parts[1:], closing) if part]


def _coverage(summary: Summary, *, repeated: bool) -> list[str]:
    sentences = [wording.PROPAGATION, wording.COVERAGE[summary["rule"]]]
    if repeated:
        sentences.append(wording.PRECISION[summary["precision_of"]])
    analysis = summary.get("analysis") or {}
    if draws := analysis.get("monte_carlo"):
        sentences.append(f"The linear propagation was checked with {draws} Monte Carlo draws, seed {analysis['seed']}.")
    return sentences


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


def _without_remedy(text: str) -> str:
    """Less its later sentences about the study file, which mean nothing to the reader of a test report."""
    first, *later = re.split(r"(?<=\.) (?=[A-Z])", text)
    return " ".join([first, *(sentence for sentence in later if "[[" not in sentence)])


def _lower_first(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]
