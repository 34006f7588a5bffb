"""The result of an audit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Any

import pandas as pd

from wake_uq.audit.finding import STATUSES, Finding
from wake_uq.formats.output import json_text
from wake_uq.version import VERSION

AUDIT_FORMAT = 1


@dataclass(frozen=True, repr=False)
class AuditResult:
    """`findings` is a DataFrame and `summary` the dict in audit.json.

    `subject` says what was audited, `inputs` holds checksums by file name, and `details` are further keys.
    """

    title: str
    entries: Sequence[Finding]
    inputs: Mapping[str, str]
    subject: str
    simulated: bool = False
    details: Mapping[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in self.summary["counts"].items())
        return f"<AuditResult {self.title!r}: {counts}>"

    @property
    def failed(self) -> bool:
        return any(finding.status == "fail" for finding in self.entries)

    @cached_property
    def findings(self) -> pd.DataFrame:
        return pd.DataFrame(self.summary["findings"], columns=[column.name for column in fields(Finding)])

    @cached_property
    def summary(self) -> dict[str, Any]:
        return {
            "format": AUDIT_FORMAT,
            "kind": "audit",
            "subject": self.subject,
            "title": self.title,
            "simulated": self.simulated,
            "version": VERSION,
            "inputs": dict(self.inputs),
            "counts": {status: sum(finding.status == status for finding in self.entries) for status in STATUSES},
            "findings": [asdict(finding) for finding in self.entries],
            **self.details,
        }

    def files(self) -> dict[str, str | bytes]:
        return {"audit.json": json_text(self.summary)}
