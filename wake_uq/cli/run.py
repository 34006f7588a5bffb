"""wake-uq run and wake-uq demo."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from wake_uq.cli.common import DEFAULT_OUTPUT, NoReport, Output, deliver, summary_lines


def run(
    study: Annotated[Path, typer.Argument(help="The study file.")],
    output: Output = DEFAULT_OUTPUT,
    no_report: NoReport = False,
) -> None:
    """Reduce a study to velocities, harmonics and the wake fraction, each with its budget."""
    from wake_uq.study.run import run_study

    result = run_study(study)
    deliver(result, output, no_report, summary_lines(result.summary))


def demo(output: Output = DEFAULT_OUTPUT, no_report: NoReport = False) -> None:
    """Run the bundled simulated rake survey. Its study and tables are left in DIR/demo-study to copy from."""
    from wake_uq.study.demo import write_demo_study

    run(write_demo_study(output / "demo-study"), output, no_report)
