"""wake-uq export."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

_FORMATS = "workbook, word, latex, png, svg, pdf, figures (all three), tecplot, netcdf or methods. May be repeated."


def export(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="The folder that another command wrote.")],
    to: Annotated[list[str] | None, typer.Option(metavar="FORMAT", help=_FORMATS)] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Where to write; RESULT/export by default.")
    ] = None,
) -> None:
    """Export a result for Excel, Word, LaTeX and other programs.

    Without --to, every format that applies is written.
    """
    from wake_uq.export.job import prepare_export

    prepared = prepare_export(result, to)
    folder = output or (result if result.is_dir() else result.parent) / "export"
    prepared.write(folder)
    counts = Counter(name.partition("/")[0] for name in prepared.files)
    names = [name if name in prepared.files else f"{name}/ ({count} files)" for name, count in counts.items()]
    typer.echo(f"Wrote {', '.join(names)} to {folder}" + (" (simulated data)" if prepared.simulated else ""))
    for note in prepared.notes:
        typer.echo(f"Left out: {note}")
