"""A rule: a check, with the words that a report needs about it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from wake_uq.audit.finding import Finding
from wake_uq.audit.limits import Limit
from wake_uq.audit.verdict import NoData, Verdict

ITTC = "ITTC 7.5-02-03-02.4 (2011)"
PIEN = "Pien (1958)"
JANES = "Janes (1948)"
GUI = "Gui, Longo and Stern"
RAKE_4 = "DTNSRDC Rake 4 report"
OWN = "wake-uq's own rule"

Check = Callable[..., Verdict]
"""Takes the evidence and, if LIMITS has one for the rule, the limit."""


@dataclass(frozen=True)
class Rule:
    """`demand` stands for the limit of a rule that has no number."""

    name: str
    title: str
    source: str
    demand: str
    check: Check

    def apply(self, evidence: object, topic: str, limit: Limit | None, waiver: str) -> Finding:
        """Raises NotApplicable."""
        try:
            verdict = self.check(evidence, limit) if limit else self.check(evidence)
        except NoData as gap:
            verdict = gap.verdict
        if waiver and verdict.status == "fail":
            verdict = verdict.noting("The rule is broken; it counts as a warning because it is waived.")
        status = "warn" if waiver and verdict.status == "fail" else verdict.status
        return Finding(
            self.name,
            status,
            verdict.message,
            title=self.title,
            topic=topic,
            source=self.source,
            measured=verdict.measured,
            limit=str(limit or self.demand),
            remedy=verdict.remedy,
            evidence=verdict.evidence,
            waiver=waiver,
        )


def rule(name: str, title: str, source: str, demand: str = "") -> Callable[[Check], Rule]:
    return lambda check: Rule(name, title, source, demand, check)
