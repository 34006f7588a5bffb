"""wake-uq simulate."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Annotated

import typer


def _positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise typer.BadParameter("give a number above zero.")
    return value


def _all_positive(values: list[float] | None) -> list[float] | None:
    for value in values or []:
        _positive(value)
    return values


def simulate(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder for the simulated study.")],
    study: Annotated[
        Path | None, typer.Option("--study", metavar="STUDY", help="Take the probes and biases from this study.")
    ] = None,
    field: Annotated[Path | None, typer.Option(metavar="TABLE", help="Take the flow from a PIV or CFD table.")] = None,
    repeats: Annotated[int, typer.Option(metavar="N", min=1, help="Runs at each point.")] = 3,
    seed: Annotated[int, typer.Option(metavar="S", min=0, help="Seed of the probes, biases and noise.")] = 1,
    radius: Annotated[
        list[float] | None,
        typer.Option(metavar="R", callback=_all_positive, help="r/R of a rake's probe; give it once for each."),
    ] = None,
    step: Annotated[float, typer.Option(metavar="DEG", callback=_positive, help="A rake's step in angle.")] = 10.0,
    spacing: Annotated[
        float, typer.Option(metavar="D", callback=_positive, help="A y-z grid's step, in propeller radii.")
    ] = 0.1,
    samples: Annotated[
        int | None, typer.Option(metavar="N", min=2, help="Write N raw samples of each reading, at 100 Hz.")
    ] = None,
    speed: Annotated[float | None, typer.Option(metavar="V", callback=_positive, help="Carriage speed in m/s.")] = None,
) -> None:
    """Rehearse a survey on the virtual tank.

    Writes a simulated study, its tables and the true velocities.
    """
    from wake_uq.study.simulate import run as job

    plan = job.Rehearsal(repeats, seed, radius or (), step, spacing, samples, speed)
    for line in job.simulate(output, plan, study, field):
        typer.echo(line)
    typer.echo(f"Wrote the simulated study and truth.csv to {output}. Reduce it with: wake-uq run {output}")
