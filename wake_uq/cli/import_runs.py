"""wake-uq import."""

from pathlib import Path
from typing import Annotated

import typer

from wake_uq.cli.common import Study
from wake_uq.cli.operator import OperatorName, login_name
from wake_uq.errors import InputError


def import_runs(
    study: Study,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE", help="CSV, workbook, LVM or TDMS files.")
    ] = None,
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Where the probes stood, like theta=30deg; may be repeated."),
    ] = None,
    zero: Annotated[bool, typer.Option("--zero", help="The files are readings at rest.")] = False,
    log: Annotated[Path | None, typer.Option(metavar="TABLE", help="A table of the files and their positions.")] = None,
    operator: OperatorName = None,
) -> None:
    """Add a logger's records to the study's run store. None is taken twice."""
    from wake_uq.study.records.import_files import import_files
    from wake_uq.study.records.particulars import from_options, from_run_log

    if log and (files or at or zero):
        raise InputError(f"{log}: the run log names the files and their positions. Give no files, --at or --zero.")
    if not (log or files):
        raise InputError("There is nothing to import. Name the files after the study, or give --log TABLE.")
    entries = from_run_log(log) if log else from_options(files or [], at or [], zero)
    for line in import_files(study, entries, operator or login_name()):
        typer.echo(line)
