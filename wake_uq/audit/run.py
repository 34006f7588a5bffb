"""A study audited, from its file to the findings."""

from __future__ import annotations

from pathlib import Path

from wake_uq.audit.catalogue import PIV_RULES, RULE_NAMES, SURVEY_RULES
from wake_uq.audit.evidence import Evidence, PivEvidence
from wake_uq.audit.policy import in_force
from wake_uq.audit.result import AuditResult
from wake_uq.audit.survey_evidence import SurveyEvidence
from wake_uq.audit.verdict import NotApplicable
from wake_uq.study.inputs import Inputs
from wake_uq.study.provenance import Provenance
from wake_uq.study.run import read_study, study_file
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.uncertainty.parallel import Progress


def audit_study(path: str | Path, *, progress: Progress | None = None) -> AuditResult:
    """Check the study at `path` against every rule that applies to it. Nothing is written."""
    study, inputs = read_study(path), Inputs(study_file(path))
    policy = in_force(study.audit, inputs, RULE_NAMES)
    evidence: Evidence
    if isinstance(study, ProbeStudy):
        subject, evidence, topics = "probe survey", SurveyEvidence(study, inputs), SURVEY_RULES
    else:
        subject, evidence, topics = "PIV study", PivEvidence(study, inputs, progress), PIV_RULES
    findings, exempt = [], []
    for topic, rules in topics.items():
        for rule in rules:
            limit, waiver = policy.limits.get(rule.name), policy.waivers.get(rule.name, "")
            try:
                findings.append(rule.apply(evidence, topic, limit, waiver))
            except NotApplicable as reason:
                exempt.append({"rule": rule.name, "title": rule.title, "reason": str(reason)})
    details: dict[str, object] = {"not_applicable": exempt, "facility_limits": policy.tightened}
    simulated = evidence.simulated
    provenance = Provenance("audit", [inputs.given()])
    title = study.title or inputs.study.name
    return AuditResult(title, findings, inputs.checksums, subject, simulated, details | {"provenance": provenance})
