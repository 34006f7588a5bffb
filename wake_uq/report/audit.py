"""The report of an audit: what is wrong first, then every rule."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from wake_uq.report.document import (
    Block,
    Bullets,
    Column,
    Document,
    Headline,
    KeyResult,
    Notice,
    Paragraph,
    Section,
    Table,
)
from wake_uq.report.printed_budget import recomputed_section
from wake_uq.report.results import SummaryResult
from wake_uq.report.tables import text_column

Entry = Mapping[str, Any]

_WORDS = {"fail": "FAIL", "warn": "Warning", "not assessed": "Not assessed", "pass": "Pass"}
_MEANING = (
    "A rule fails where a requirement is broken, and warns where a source only recommends. "
    "A rule that is not assessed lacks data: it has not passed."
)
_PUBLICATIONS = {
    "ITTC": "ITTC Recommended Procedure 7.5-02-03-02.4, Nominal Wake Measurement by a 5-Hole Pitot Tube, "
    "2011, revision 01.",
    "Pien": "P. C. Pien, Five-Hole Spherical Pitot Tube, David Taylor Model Basin Report 1229, 1958.",
    "Janes": "C. E. Janes, Instruments and Methods for Measuring the Flow of Water Around Ships and Ship Models, "
    "David Taylor Model Basin Report 487, 1948.",
    "Gui": "Gui, Longo and Stern, on the towed PIV system of the Iowa Institute of Hydraulic Research.",
    "Rake 4": "David Taylor Naval Ship R&D Center, report on the calibration of Rake 4.",
}


def audit_document(result: SummaryResult) -> Document:
    summary = result.summary
    findings = summary["findings"]
    waived = [f for f in findings if f["waiver"]]

    def having(status: str) -> list[Entry]:
        return [f for f in findings if f["status"] == status and not _is_excused(f)]

    sections = [
        Section("Verdict", [_verdict(summary["counts"], waived), Paragraph(_MEANING)]),
        Section("Failed", [_notice(f) for f in having("fail")]),
        Section("Waivers", [_notice(f) for f in waived]),
        Section("Warnings", [_notice(f) for f in having("warn")]),
        Section("Not assessed", _lacking(having("not assessed"))),
        Section("All findings", _by_topic(findings)),
        Section("Scope", _scope(summary)),
    ]
    if "recomputed" in summary:
        sections.append(recomputed_section(summary))
    return Document(
        title=summary["title"],
        subtitle=f"Audit of a {summary['subject']}",
        sections=sections,
        footer=f"Audited with wake-uq {summary['version']}. audit.json holds the same findings.",
        simulated=summary["simulated"],
    )


def _verdict(counts: Mapping[str, int], waived: Sequence[Entry]) -> Headline:
    failed, total = counts["fail"], sum(counts.values())
    excused = sum(map(_is_excused, waived))
    notes = []
    if excused:
        notes.append(f"The facility has waived {excused} of the other findings.")
    if counts["not assessed"]:
        notes.append(f"{counts['not assessed']} could not be assessed.")
    verdict = {0: "None fails", 1: "1 fails"}.get(failed, f"{failed} fail")
    others = {"Warnings": "warn", "Not assessed": "not assessed", "Passed": "pass"}
    first = KeyResult(f"Of {total} checks", verdict, notes)
    return Headline([first, *(KeyResult(label, str(counts[status])) for label, status in others.items())])


def _name(finding: Entry) -> str:
    return f"{finding['title']} ({finding['rule']})" if finding["title"] else finding["rule"]


def _notice(finding: Entry) -> Notice:
    labels = {
        "waiver": "Waived because",
        "limit": "Limit",
        "source": "Source",
        "evidence": "Evidence",
        "remedy": "Remedy",
    }
    items = [finding["message"], *(f"{label}: {finding[key]}" for key, label in labels.items() if finding[key])]
    if finding["status"] == "pass":
        items.append("The rule passes, so the waiver is not needed.")
    return Notice(_name(finding), items, "warning" if finding["status"] == "fail" else "note")


def _columns(findings: Sequence[Entry], **keys: str) -> list[Column]:
    return [text_column(heading.replace("_", " "), [f[key] for f in findings]) for heading, key in keys.items()]


def _lacking(findings: Sequence[Entry]) -> list[Block]:
    if not findings:
        return []
    columns = [text_column("Rule", [_name(f) for f in findings]), *_columns(findings, Why="message", Remedy="remedy")]
    return [Table("What is needed to assess these rules", columns, folded=False)]


def _by_topic(findings: Sequence[Entry]) -> list[Block]:
    """In three columns, which a narrow screen can still hold."""
    tables: list[Block] = []
    for topic in dict.fromkeys(f["topic"] for f in findings):
        rows = [f for f in findings if f["topic"] == topic]
        columns = [
            text_column("Rule", [f"{_status(f)}: {f['rule']}" for f in rows]),
            text_column("Finding", [_with_evidence(f) for f in rows]),
            text_column("Limit and source", [_limit_and_source(f) for f in rows]),
        ]
        tables.append(Table(topic or "Findings", columns, folded=False))
    return tables


def _with_evidence(finding: Entry) -> str:
    return f"{finding['message']} Evidence: {finding['evidence']}." if finding["evidence"] else finding["message"]


def _limit_and_source(finding: Entry) -> str:
    limit = finding["limit"] and f"Limit: {finding['limit']}."
    return " ".join(filter(None, [limit, finding["source"] and f"Source: {finding['source']}."]))


def _status(finding: Entry) -> str:
    word = _WORDS[finding["status"]]
    return f"{word}, waived" if _is_excused(finding) else word


def _is_excused(finding: Entry) -> bool:
    return bool(finding["waiver"]) and finding["status"] != "pass"


def _scope(summary: Mapping[str, Any]) -> list[Block]:
    blocks: list[Block] = []
    if rows := summary.get("facility_limits"):
        note = "Breaking a limit that the facility has set fails the rule."
        columns = _columns(rows, Rule="rule", In_force="limit", Otherwise="usual")
        blocks.append(Table("Limits that the facility has tightened", columns, note))
    if rows := summary.get("not_applicable"):
        columns = [text_column("Rule", [_name(row) for row in rows]), *_columns(rows, Why="reason")]
        blocks.append(Table("Rules that do not apply to this study", columns))
    cited = " ".join(f["source"] for f in summary["findings"])
    if publications := [text for key, text in _PUBLICATIONS.items() if key in cited]:
        blocks += [Paragraph("The findings cite:"), Bullets(publications)]
    return blocks
