"""Who is on record for a run or a decision."""

import getpass
from typing import Annotated

import typer

OperatorName = Annotated[str | None, typer.Option(metavar="NAME", help="For the record; your login name by default.")]


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
