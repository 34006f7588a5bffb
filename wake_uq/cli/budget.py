"""wake-uq budget."""

from pathlib import Path
from typing import Annotated

import typer

from wake_uq.cli.common import (
    DEFAULT_OUTPUT,
    MonteCarlo,
    NoReport,
    Output,
    Seed,
    Sobol,
    Workers,
    deliver,
    progress_bar,
    summary_lines,
)


def budget(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="The model file: equations and their inputs.")],
    output: Output = DEFAULT_OUTPUT,
    monte_carlo: MonteCarlo = None,
    sobol: Sobol = False,
    seed: Seed = 0,
    workers: Workers = None,
    no_report: NoReport = False,
) -> None:
    """Work out the uncertainty budget of your own equations."""
    from wake_uq.study.equations.run import run_budget

    with progress_bar() as progress:
        result = run_budget(model, monte_carlo=monte_carlo, sobol=sobol, seed=seed, workers=workers, progress=progress)
    deliver(result, output, no_report, summary_lines(result.summary))
