"""Options and output that the commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from wake_uq.report.document import Document
    from wake_uq.writing import Writable

DEFAULT_OUTPUT = Path("out")
Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder for the results.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the figures and report.html.")]


def finish(
    output: Path,
    files: Mapping[str, str | bytes],
    document: Callable[[], Document] | None,
    lines: Iterable[str] = (),
) -> None:
    """Write a job's files and its report, whole or not at all, then print its `lines`."""
    from wake_uq.formats.output import write_folder
    from wake_uq.writing import _STALE as RESULT_FILES

    contents = dict(files)
    if document:
        from wake_uq.report.html import render_html

        contents["report.html"] = render_html(document())
    write_folder(output, contents, stale=RESULT_FILES)
    for line in lines:
        typer.echo(line)
    typer.echo(f"Wrote {', '.join(contents)} to {output}")


def deliver(result: Writable, output: Path, no_report: bool, lines: Iterable[str]) -> None:
    """Write a job's files, then print its `lines`."""
    from wake_uq.writing import write_result

    written = write_result(result, output, report=not no_report)
    for line in lines:
        typer.echo(line)
    typer.echo(f"Wrote {', '.join(path.name for path in written)} to {output}")


def summary_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    """The headline results of a summary, and all that qualifies them."""
    from wake_uq.uncertainty.rounding import format_interval

    yield summary["title"] + (" (simulated data)" if summary["simulated"] else "")
    for entry in summary["results"].values():
        level = "" if entry["uncertainty"] is None else " (95 %)"
        yield f"  {entry['label']}: {format_interval(entry['value'], entry['uncertainty'])}{level}"
    flags = dict.fromkeys(flag for entry in summary["results"].values() for flag in entry["flags"])
    yield from (f"Note: {flag}" for flag in flags)
    yield from (f"Not assessed: {sentence}" for sentence in summary["not_assessed"])
    yield from (f"Warning: {sentence}" for sentence in summary["warnings"])
