"""wake-uq audit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from wake_uq.cli.common import DEFAULT_OUTPUT, NoReport, Output, deliver, progress_bar, title_line

RULE_FAILED = 1
_LABELS = {"fail": "FAIL", "warn": "Warning", "not assessed": "Not assessed"}


def audit(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file, or a printed budget to recompute.")],
    output: Output = DEFAULT_OUTPUT,
    no_report: NoReport = False,
) -> None:
    """Check a study against the procedure's rules. The exit status is 1 if a rule fails."""
    from wake_uq.audit.printed_budget.run import audit_budget_table, is_budget_table
    from wake_uq.audit.run import audit_study

    with progress_bar() as progress:
        result = audit_budget_table(study) if is_budget_table(study) else audit_study(study, progress=progress)
    deliver(result, output, no_report, _lines(result.summary))
    if result.failed:
        raise typer.Exit(RULE_FAILED)


def _lines(summary: Mapping[str, Any]) -> Iterator[str]:
    yield title_line(summary)
    for status, label in _LABELS.items():
        for finding in (finding for finding in summary["findings"] if finding["status"] == status):
            yield f"{label}, {finding['rule']}: {finding['message']}"
            if finding["limit"] and status != "not assessed":
                yield f"    Limit: {finding['limit']}. Source: {finding['source']}."
            if finding["waiver"] or finding["remedy"]:
                yield f"    Waived: {finding['waiver']}" if finding["waiver"] else f"    {finding['remedy']}"
    yield ", ".join(f"{status}: {count}" for status, count in summary["counts"].items()).capitalize()
