"""wake-uq acquire."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from wake_uq.cli.common import Study
from wake_uq.cli.operator import OperatorName, login_name
from wake_uq.errors import InputError

INTERRUPTED = 130


class Terminal:
    """The operator at the keyboard, recording `study`."""

    def __init__(self, study: Path) -> None:
        self._study = study

    def tell(self, text: str) -> None:
        typer.echo(text)

    def ask(self, question: str) -> str:
        return self._line(f"{question.rstrip(': ')}:")

    def confirm(self, text: str) -> None:
        self._line(f"{text} Press Enter.")

    def _line(self, prompt: str) -> str:
        typer.echo(f"  {prompt} ", nl=False)
        line = sys.stdin.readline() if sys.stdin else ""
        if not (line.endswith("\n") and sys.stdin.isatty()):
            typer.echo()
        if not line:
            raise InputError(
                f"{self._study}: this step needs the operator's answer, but the input has ended. Every run shown as "
                "recorded is stored. Give the command again at a terminal; --yes settles findings without asking."
            )
        return line.rstrip("\r\n")


def acquire(
    study: Study,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Settle findings and failed runs without asking.")] = False,
    plan: Annotated[bool, typer.Option("--plan", help="List the runs and tank hours; record nothing.")] = False,
    operator: OperatorName = None,
    max_runs: Annotated[int | None, typer.Option(metavar="N", min=1, help="Stop after N carriage runs.")] = None,
) -> None:
    """Record the runs that a study still needs. Stop at any time; the same command goes on from there."""
    from wake_uq.study.acquire import session
    from wake_uq.study.acquire.campaign import plan_lines
    from wake_uq.study.acquire.recorder import Shift

    if plan:
        typer.echo("\n".join(plan_lines(study)))
        return
    try:
        session.acquire(study, Shift(Terminal(study), operator or login_name(), yes, max_runs))
    except KeyboardInterrupt:
        typer.echo("\nStopped. Every run shown as recorded is stored. Give the command again to go on.")
        raise typer.Exit(INTERRUPTED) from None
