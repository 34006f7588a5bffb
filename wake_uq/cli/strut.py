"""wake-uq strut."""

from pathlib import Path
from typing import Annotated

import typer

from wake_uq.cli.common import DEFAULT_OUTPUT, NoReport, Output, deliver, summary_lines
from wake_uq.errors import InputError


def strut(
    field: Annotated[Path, typer.Argument(metavar="FIELD", help="A result folder or a field table.")],
    start: Annotated[
        tuple[str, str], typer.Option("--from", metavar="Y Z", help="One end, like 0mm 30mm. Plain numbers are metres.")
    ],
    end: Annotated[tuple[str, str], typer.Option("--to", metavar="Y Z", help="The other end.")],
    rake: Annotated[
        str, typer.Option(metavar="ANGLE", help="The arm's rake in degrees; positive with the --to end aft.")
    ] = "0",
    stations: Annotated[int, typer.Option(metavar="N", help="Evenly spaced stations, the ends among them.")] = 11,
    shaft_inclination: Annotated[
        str | None,
        typer.Option(metavar="ANGLE", help="For a table: the shaft's slope, positive with the aft end lower."),
    ] = None,
    config: Annotated[Path | None, typer.Option(metavar="FILE", help="A comparison file that describes FIELD.")] = None,
    output: Output = DEFAULT_OUTPUT,
    no_report: NoReport = False,
) -> None:
    """Find the twist that aligns a strut arm with a measured flow."""
    from wake_uq.study.strut.run import strut_twist

    home = field.parent if field.name in ("points.csv", "budget.csv", "result.npz") else field
    if home.resolve() == output.resolve():
        raise InputError(f"{output}: the twist would replace the field that it is computed from. Choose another -o.")
    result = strut_twist(
        field, start, end, rake=rake, stations=stations, shaft_inclination=shaft_inclination, config=config
    )
    deliver(result, output, no_report, [*summary_lines(result.summary), result.summary["conventions"][0]])
