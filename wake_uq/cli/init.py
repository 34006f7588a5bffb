"""wake-uq init."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Template(StrEnum):
    RAKE = "rake"
    TRAVERSE = "traverse"
    PIV = "piv"


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Folder for the new study.")],
    template: Annotated[Template, typer.Option(help="The kind of survey.")] = Template.RAKE,
) -> None:
    """Write a commented study file to start from.

    It works as it stands, on the simulated tank.
    """
    from wake_uq.study.templates.starter import write_template

    path = write_template(folder, template)
    shown = f'"{path}"' if " " in str(path) else path
    typer.echo(f"Wrote {path}, a study on the simulated tank. Next:")
    typer.echo(f"  wake-uq acquire {shown} --yes\n  wake-uq run {shown}")
