"""What an audit says about one rule."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Status = Literal["pass", "warn", "fail", "not assessed"]
STATUSES: tuple[Status, ...] = ("fail", "warn", "not assessed", "pass")
"""The most serious first."""


@dataclass(frozen=True)
class Finding:
    """An entry of audit.json. Every field is plain text, and `message` can be read without the others."""

    rule: str
    status: Status
    message: str
    title: str = ""
    """What the rule asks, in a few words."""
    topic: str = ""
    source: str = ""
    """The publication and its clause."""
    measured: str = ""
    limit: str = ""
    remedy: str = ""
    evidence: str = ""
    """Where the measured value was taken from."""
    waiver: str = ""
    """The facility's reason for accepting this finding."""
