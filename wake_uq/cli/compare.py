"""wake-uq compare."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from wake_uq.cli.common import DEFAULT_OUTPUT, NoReport, Output, deliver, title_line
from wake_uq.errors import InputError

_VERDICTS = {
    "agree": "The fields agree within their uncertainties.",
    "different": "The fields differ by more than their uncertainties explain.",
    "not assessed": "Agreement is not assessed: no uncertainty is stated.",
}


def compare(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="FIELD", help="Two or more result folders or field tables, or a comparison file."),
    ],
    output: Output = DEFAULT_OUTPUT,
    config: Annotated[Path | None, typer.Option(metavar="FILE", help="A comparison file that describes them.")] = None,
    shared: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="An error source common to all; may be repeated.")
    ] = None,
    reference: Annotated[
        str | None,
        typer.Option(metavar="KIND", help="Reference of three or more: mean, weighted or dersimonian-laird."),
    ] = None,
    form: Annotated[
        str | None,
        typer.Option(metavar="KIND", help="Uncertainty of a difference from the reference: exact or towing-tank."),
    ] = None,
    no_report: NoReport = False,
) -> None:
    """Say whether measurements agree within their uncertainties.

    Shows where they do not, by how much, and the likely cause.
    """
    from wake_uq.study.compare.run import compare as run_comparison

    if any(path.resolve() == output.resolve() for path in paths):
        raise InputError(f"{output}: the comparison would replace a result that it compares. Choose another -o.")
    result = run_comparison(paths, config=config, shared=shared or (), reference=reference, form=form)
    deliver(result, output, no_report, _lines(result.summary))


def _lines(summary: Mapping[str, Any]) -> Iterator[str]:
    from wake_uq.uncertainty.rounding import format_interval, format_number

    yield title_line(summary)
    yield _VERDICTS[summary["verdict"]]
    for name in summary["primary_components"]:
        entry = summary["components"][name]
        count = "" if entry["agreeing"] is None else f"{entry['agreeing']} of {entry['points']} agree; "
        difference, limit = (format_number(entry[key]) for key in ("mean_abs_difference", "mean_uncertainty"))
        label = f"{name} ({entry['unit']})" if entry["unit"] else name
        judged = "" if entry["agreeing"] is None else f", mean U_D {limit}"
        yield f"  {label}: {count}mean |D| {difference}{judged} ({entry['verdict']})"
    for entry in summary["results"].values():
        rows = entry.get("by_facility") or {"D": entry}
        differences = (
            f"{name} {format_interval(row['difference'], row['difference_uncertainty'])}" for name, row in rows.items()
        )
        against = " less the reference" if "by_facility" in entry else ""
        yield f"  {entry['label']}{against}: {', '.join(differences)} ({entry['verdict']})"
    yield from (f"Likely cause: {cause['sentence']}" for cause in summary["causes"])
    yield from (f"Warning: {sentence}" for sentence in summary["warnings"])
