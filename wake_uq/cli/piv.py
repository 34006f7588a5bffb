"""wake-uq piv."""

from pathlib import Path
from typing import Annotated, Any

import typer

from wake_uq.cli.common import (
    DEFAULT_OUTPUT,
    NoReport,
    Output,
    Scheduler,
    Simulated,
    SkipCorrupt,
    Workers,
    deliver,
    progress_bar,
    summary_lines,
)
from wake_uq.errors import InputError

_FILTERS = ("normalised-median", "space-time-median", "both", "none")


def piv(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Vector maps of one plane, or their folders.")],
    output: Output = DEFAULT_OUTPUT,
    no_filter: Annotated[bool, typer.Option("--no-filter", help="Keep every measured vector.")] = False,
    kind: Annotated[
        str, typer.Option("--filter", metavar="KIND", help=f"Test for spurious vectors: {', '.join(_FILTERS)}.")
    ] = _FILTERS[0],
    length_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="Unit of the positions, for files with none: px, mm, ...")
    ] = None,
    vector_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="Unit of the vectors, for files with none: px, m/s, ...")
    ] = None,
    pixel_size: Annotated[
        str | None, typer.Option(metavar="LENGTH", help='Size of a pixel in the flow, like "50 um".')
    ] = None,
    pulse_delay: Annotated[
        str | None, typer.Option(metavar="TIME", help='Time between the pulses, like "490 us".')
    ] = None,
    y_down: Annotated[bool, typer.Option("--y-down", help="The files' y runs down the image.")] = False,
    simulated: Simulated = False,
    skip_corrupt: SkipCorrupt = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    no_report: NoReport = False,
) -> None:
    """Average PIV vector maps, with no study file.

    Gives the mean flow and the Reynolds stresses of one plane.
    """
    from wake_uq.study.piv.quick_look import piv_statistics

    chosen: Any = "none" if no_filter else kind
    if chosen not in _FILTERS:
        raise InputError(f'--filter: "{kind}" is unknown. Choose from: {", ".join(_FILTERS)}.')
    with progress_bar() as progress:
        result = piv_statistics(
            files,
            filter=chosen,
            y_down=y_down,
            simulated=simulated,
            skip_corrupt=skip_corrupt,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            length_unit=length_unit,
            vector_unit=vector_unit,
            pixel_size=pixel_size,
            pulse_delay=pulse_delay,
        )
    summary = result.summary
    maps = "1 map" if summary["maps"] == 1 else f"{summary['maps']} maps"
    counted = f"  {maps}, {summary['valid_vectors']} valid vectors at {len(result.points)} points"
    title, *remarks = summary_lines(summary)
    deliver(result, output, no_report, [title, counted, *remarks])
