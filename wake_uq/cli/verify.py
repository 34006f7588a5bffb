"""wake-uq verify."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from wake_uq.verification.verify import Verdict

DOES_NOT_HOLD = 1
_MOST_LINES = 12


def verify(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that another command wrote.")],
    inputs: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help="Where the inputs lie now, if they were moved alone.")
    ] = None,
) -> None:
    """Recompute a result and say whether it still holds.

    Nothing is written. The exit status is 1 if it does not hold.
    """
    from wake_uq.verification.verify import verify as verdicts_on

    verdicts = verdicts_on(folder, inputs or ())
    for verdict in verdicts:
        typer.echo(f"{verdict.name} (wake-uq {verdict.job.partition('-')[0]}) {_outcome(verdict)}")
        for line in _lines(verdict):
            typer.echo(f"  {line}")
    if not all(verdict.holds for verdict in verdicts):
        raise typer.Exit(DOES_NOT_HOLD)


def _outcome(verdict: Verdict) -> str:
    return "holds." if verdict.holds else "does not hold."


def _lines(verdict: Verdict) -> Iterator[str]:
    yield from _first(verdict.faults, "faults")
    first, *others = verdict.inputs
    source = f"{first} and {len(others)} more" if others else first
    if verdict.differences is None:
        yield "Its numbers were not recomputed."
    elif not verdict.differences:
        yield f"Recomputed from {source}: the numbers are the same."
    else:
        yield f"Recomputed from {source}: the numbers differ."
        yield from (f"  {line}" for line in _first(_telling_first(verdict), "differences"))
    yield from (f"Note: {note}" for note in verdict.notes)


def _telling_first(verdict: Verdict) -> list[str]:
    """The headline values, then the rest by their size against U, then those that have no U."""
    ranked = sorted(
        verdict.differences or [],
        key=lambda each: (not each.where.endswith((".value", ".status")), -each.ratio if each.ratio > 0 else 0),
    )
    return [str(each) for each in ranked]


def _first(lines: Sequence[str], what: str) -> Iterator[str]:
    yield from lines[:_MOST_LINES]
    if len(lines) > _MOST_LINES:
        yield f"And {len(lines) - _MOST_LINES} more {what}."
