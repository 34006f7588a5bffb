"""Any job's result written to a folder, with its report."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from wake_uq.formats.output import write_folder
from wake_uq.verification.succession import plan_writing

if TYPE_CHECKING:
    from collections.abc import Mapping

    from wake_uq.report.document import Document

# The module and function of wake_uq.report for each kind of result, imported only when a report is wanted.
_REPORTS = {
    "audit": ("audit", "audit_document"),
    "budget": ("equations", "budget_document"),
    "calibration": ("calibration", "calibration_document"),
    "comparison": ("comparison.report", "comparison_document"),
    "piv": ("piv.report", "piv_document"),
    "probe": ("survey.report", "survey_document"),
    "strut": ("strut", "strut_document"),
}


class Writable(Protocol):
    @property
    def summary(self) -> Mapping[str, Any]: ...

    def files(self) -> Mapping[str, str | bytes]: ...


def document_of(result: Writable) -> Document:
    from wake_uq.report.provenance import provenance_section

    module, function = _REPORTS[result.summary["kind"]]
    document: Document = getattr(import_module(f"wake_uq.report.{module}"), function)(result)
    if "provenance" not in result.summary:
        return document
    return replace(document, sections=[*document.sections, provenance_section(result.summary)])


def write_result(result: Writable, folder: str | Path, *, report: bool = True) -> list[Path]:
    """Write the files that the command would, all or none, and return their paths.

    Files that another job left there, and a saved calibration, are kept in the subfolder "earlier".
    """
    files = dict(result.files())
    if report:
        from wake_uq.report.html import render_html

        files["report.html"] = render_html(document_of(result))
    provenance = result.summary.get("provenance") or {"job": result.summary["kind"]}
    files, stale = plan_writing(Path(folder), files, provenance)
    write_folder(folder, files, stale=stale)
    return [Path(folder, name) for name in files]
