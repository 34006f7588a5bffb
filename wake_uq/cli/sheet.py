"""wake-uq sheet."""

from pathlib import Path
from typing import Annotated

import typer

from wake_uq.cli.common import DEFAULT_OUTPUT, Output


def sheet(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A Kh-Kv survey's study file, or its folder.")],
    at: Annotated[str, typer.Option(metavar="POINT", help="A label, r/R=0.7,theta=30 or y=-20mm,z=50mm.")],
    # Takes the second coordinate when a space parts it from the first.
    rest: Annotated[str | None, typer.Argument(hidden=True, metavar="")] = None,
    output: Output = DEFAULT_OUTPUT,
    no_report: Annotated[bool, typer.Option("--no-report", help="Skip sheet.html.")] = False,
) -> None:
    """Show one point's reduction step by step, to follow by hand.

    Every step from the gauges to the velocities is numbered, with its formula.
    """
    from wake_uq.formats.output import csv_text, write_folder
    from wake_uq.report.html import render_html
    from wake_uq.report.sheet import sheet_document, sheet_lines
    from wake_uq.study.sheet.run import analysis_sheet

    result = analysis_sheet(study, at if rest is None else f"{at} {rest}")
    files = {"sheet.csv": csv_text(result.steps)}
    if not no_report:
        files["sheet.html"] = render_html(sheet_document(result))
    write_folder(output, files, stale=["sheet.html"])
    for line in sheet_lines(result):
        typer.echo(line)
    typer.echo(f"Wrote {', '.join(files)} to {output}")
