"""The calibration curves of a survey's instruments, as a table for its summary."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from wake_uq.study.survey.meter import Meter
from wake_uq.study.survey.stations import Station

_HEADINGS = ("Probe", "Curve", "Points", "Degree", "Range of its argument", "Standard error of fit")


def curve_tables(stations: Sequence[Station]) -> list[dict[str, Any]]:
    rows = [
        (
            station.declared.name,
            name,
            str(curve.points),
            str(curve.degree),
            "; ".join(f"{low:.3g} to {high:.3g}" for low, high in zip(curve.lowest, curve.highest, strict=True)),
            f"{curve.residual:.2g}",
        )
        for station in stations
        if isinstance(station.probe, Meter)
        for name, curve in station.probe.calibrated.curves.items()
    ]
    if not rows:
        return []
    columns = [
        {"heading": heading, "cells": [row[k] for row in rows], "numeric": k > 1} for k, heading in enumerate(_HEADINGS)
    ]
    note = "In SI units, with angles in radians. A reading beyond a curve's range is flagged."
    return [{"title": "Calibration", "caption": "The curves that were fitted", "note": note, "columns": columns}]
