"""wake-uq acquire."""

import getpass
from pathlib import Path
from typing import Annotated

import typer

INTERRUPTED = 130


class Terminal:
    """The operator at the keyboard. Ctrl-C and the end of input raise, which ends the session."""

    def tell(self, text: str) -> None:
        typer.echo(text)

    def ask(self, question: str) -> str:
        return input(f"  {question.rstrip(': ')}: ")

    def confirm(self, text: str) -> None:
        input(f"  {text} Press Enter. ")


def acquire(
    study: Annotated[Path, typer.Argument(help="The study file.")],
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Settle findings and failed runs without asking.")] = False,
    plan: Annotated[bool, typer.Option("--plan", help="List the runs and tank hours; record nothing.")] = False,
    operator: Annotated[str | None, typer.Option(metavar="NAME", help="Stored with each run.")] = None,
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
        session.acquire(study, Shift(Terminal(), operator or _login_name(), yes, max_runs))
    except (KeyboardInterrupt, EOFError):
        typer.echo("\nStopped. Every run shown as recorded is stored. Give the command again to go on.")
        raise typer.Exit(INTERRUPTED) from None


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
