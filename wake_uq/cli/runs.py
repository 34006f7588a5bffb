"""wake-uq runs."""

from pathlib import Path
from typing import Annotated

import typer

from wake_uq.cli.common import Study
from wake_uq.cli.operator import OperatorName, login_name
from wake_uq.errors import InputError


def runs(
    study: Study,
    export: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the runs in use as a runs table.")] = None,
    samples: Annotated[bool, typer.Option("--samples", help="Export every sample, not each reading's mean.")] = False,
    calibration: Annotated[
        str | None, typer.Option(metavar="PROBE", help="Export this probe's calibration runs.")
    ] = None,
    exclude: Annotated[list[int] | None, typer.Option(metavar="RUN", help="Leave a run out; may be repeated.")] = None,
    include: Annotated[list[int] | None, typer.Option(metavar="RUN", help="Take an exclusion back.")] = None,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why; stored with the decision.")] = "",
    operator: OperatorName = None,
) -> None:
    """List the recorded runs, export them, or exclude one. No run is ever deleted."""
    from wake_uq.study.records.decisions import decide
    from wake_uq.study.records.export_runs import export_runs
    from wake_uq.study.records.listing import run_lines

    if (samples or calibration) and not export:
        raise InputError("--samples and --calibration say what to export. Add --export FILE.")
    if samples and calibration:
        raise InputError("A calibration table holds means. Leave out --samples.")
    if (exclude and include) or (reason and not (exclude or include)):
        raise InputError("A reason belongs to one decision. Give either --exclude RUN or --include RUN with it.")
    if numbers := exclude or include:
        lines = decide(study, numbers, exclude=bool(exclude), reason=reason, operator=operator or login_name())
    else:
        lines = run_lines(study)
    for line in lines:
        typer.echo(line)
    if export:
        typer.echo(export_runs(study, export, samples=samples, probe=calibration))
