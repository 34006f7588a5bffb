"""wake-uq calibrate."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from wake_uq.cli.common import DEFAULT_OUTPUT, NoReport, Output, Simulated, deliver
from wake_uq.errors import InputError


def calibrate(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Calibration table, or Aeroprobe .pcf file.")],
    check: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="Other readings of known flow, to check the fit on.")
    ] = None,
    method: Annotated[str, typer.Option(metavar="M", help="omni, kh-kv or modified-omni.")] = "omni",
    output: Output = DEFAULT_OUTPUT,
    order: Annotated[
        str, typer.Option(metavar="AXES", help="The rig's rotation order: pitch-yaw or yaw-pitch.")
    ] = "pitch-yaw",
    curves: Annotated[str, typer.Option(metavar="KIND", help="Curves of kh-kv: spline or quartic.")] = "spline",
    constants: Annotated[
        tuple[float, float, float] | None,
        typer.Option(metavar="KPHI KTHETA KQ", help="Constants of modified-omni; chosen for you if absent."),
    ] = None,
    fluid: Annotated[
        str, typer.Option(metavar="WATER", help="Water of a table that gives speed: fresh or sea.")
    ] = "fresh",
    density: Annotated[
        str | None, typer.Option(metavar="VALUE", help="Density instead of water's; kg/m³ or with a unit.")
    ] = None,
    temperature: Annotated[
        str | None, typer.Option(metavar="VALUE", help="Temperature for a table that has none; °C or with a unit.")
    ] = None,
    simulated: Simulated = False,
    no_report: NoReport = False,
) -> None:
    """Fit a five-hole probe's calibration and check it.

    The fit is saved as calibration.json, for studies to use.
    """
    from wake_uq.study.calibrate.run import calibrate as run_calibration

    result = run_calibration(
        table,
        check=check,
        method=method,
        order=order,
        curves=curves,
        constants=constants,
        fluid=fluid,
        density=_quantity(density, "density", "kg/m^3"),
        temperature=_quantity(temperature, "temperature", "degC"),
        simulated=simulated,
    )
    deliver(result, output, no_report, _lines(result.summary))


def _quantity(text: str | None, kind: str, usual_unit: str) -> float | None:
    from wake_uq.formats.units import parse_quantity

    if text is None:
        return None
    try:
        return parse_quantity(text if any(map(str.isalpha, text)) else f"{text} {usual_unit}", kind)
    except InputError as error:
        raise InputError(f"--{kind}: {error}") from None


def _lines(summary: Mapping[str, Any]) -> Iterator[str]:
    from wake_uq.study.calibrate.check import UNITS
    from wake_uq.uncertainty.rounding import format_share, format_with_unit

    check = summary["check"]
    label = " (simulated)" if summary["simulated"] else ""
    cone = summary["usable_range"]["cone"]
    yield f"{summary['table']}{label}: {summary['method']}, usable within {cone:.1f}° of the axis"
    yield f"Over {check['judged']} {check['basis']}:"
    for name, unit in UNITS.items():
        rms, limit = (format_with_unit(check[name][key], unit) for key in ("rms_error", "mean_uncertainty"))
        inside = format_share(check[name]["coverage"])
        yield f"  {name}: rms error {rms}, mean 95 % limit {limit}, within it {inside}"
    yield from (f"Note: {note}" for note in summary["notes"])
    yield from (f"Warning: {warning}" for warning in summary["warnings"])
