"""Any job's result written to a folder, with its report."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from wake_uq.formats.output import write_folder

if TYPE_CHECKING:
    from collections.abc import Mapping

    from wake_uq.report.document import Document

# The module and function of wake_uq.report for each kind of result, imported only when a report is wanted.
_REPORTS = {
    "budget": ("equations", "budget_document"),
    "calibration": ("calibration", "calibration_document"),
    "comparison": ("comparison", "comparison_document"),
    "piv": ("piv", "piv_document"),
    "probe": ("survey", "survey_document"),
}
# Writing a result removes those of these files that it does not rewrite, so that none outlives its run.
_STALE = (
    "points.csv",
    "budget.csv",
    "harmonics.csv",
    "harmonics-budget.csv",
    "check.csv",
    "summary.json",
    "result.npz",
    "report.html",
)


class Writable(Protocol):
    @property
    def summary(self) -> Mapping[str, Any]: ...

    def files(self) -> Mapping[str, str | bytes]: ...


def document_of(result: Writable) -> Document:
    module, function = _REPORTS[result.summary["kind"]]
    return getattr(import_module(f"wake_uq.report.{module}"), function)(result)


def write_result(result: Writable, folder: str | Path, *, report: bool = True) -> list[Path]:
    """Write the files that the command would, all or none, and return their paths."""
    files = dict(result.files())
    if report:
        from wake_uq.report.html import render_html

        files["report.html"] = render_html(document_of(result))
    write_folder(folder, files, stale=_STALE)
    return [Path(folder, name) for name in files]
