"""Options and output that the commands share."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from wake_uq.uncertainty.parallel import Progress
    from wake_uq.writing import Writable

DEFAULT_OUTPUT = Path("out")
Study = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file, or its folder.")]
Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder for the results.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the figures and report.html.")]
MonteCarlo = Annotated[int | None, typer.Option(metavar="N", help="Check the linear result with N random draws.")]
Simulated = Annotated[bool, typer.Option("--simulated", help="Mark the results as simulated.")]
Sobol = Annotated[bool, typer.Option("--sobol", help="Add Sobol indices: the sources' shares of the variance.")]
Seed = Annotated[int, typer.Option(metavar="S", help="Seed of the random draws.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to read PIV maps on.")]
SkipCorrupt = Annotated[bool, typer.Option("--skip-corrupt", help="List PIV maps that cannot be read, and go on.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Cores to use; all by default.")]


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """Bars on a terminal, and nothing in a log."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress as Bars

    with Bars(console=Console(stderr=True), transient=True) as bars:
        task = cache(bars.add_task)
        yield lambda what, done, total: bars.update(task(what), completed=done, total=total)


def deliver(result: Writable, output: Path, no_report: bool, lines: Iterable[str]) -> None:
    """Write a job's files, then print its `lines`."""
    from wake_uq.verification.succession import EARLIER
    from wake_uq.writing import write_result

    written = write_result(result, output, report=not no_report)
    for line in lines:
        typer.echo(line)
    kept = [path for path in written if path.parent.parent == output / EARLIER]
    if kept:
        typer.echo(f"Kept the earlier {', '.join(path.name for path in kept)} in {kept[0].parent}")
    typer.echo(f"Wrote {', '.join(path.name for path in written if path not in kept)} to {output}")


def title_line(summary: Mapping[str, Any]) -> str:
    return summary["title"] + (" (simulated data)" if summary["simulated"] else "")


def summary_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    """The headline results of a summary, and all that qualifies them."""
    from wake_uq.study.symmetry import ZERO_BY_SYMMETRY, is_zero_by_symmetry
    from wake_uq.uncertainty.rounding import format_interval, format_to

    yield title_line(summary)
    for entry in summary["results"].values():
        if is_zero_by_symmetry(entry):
            yield f"  {entry['label']}: {ZERO_BY_SYMMETRY}"
            continue
        level = "" if entry["uncertainty"] is None else " (95 %)"
        yield f"  {entry['label']}: {format_interval(entry['value'], entry['uncertainty'])}{level}"
        if simulated := entry.get("monte_carlo"):
            low, high = (format_to(end, simulated["standard_uncertainty"]) for end in simulated["interval"])
            verdict = "confirms" if simulated["linear_is_valid"] else "does not confirm"
            yield f"    Monte Carlo: {low} to {high}, which {verdict} the linear result"
    flags = dict.fromkeys(flag for entry in summary["results"].values() for flag in entry["flags"])
    yield from (f"Note: {flag}" for flag in flags)
    yield from (f"Not assessed: {sentence}" for sentence in summary["not_assessed"])
    yield from (f"Warning: {sentence}" for sentence in summary["warnings"])
