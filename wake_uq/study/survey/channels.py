"""Which columns of a table are a probe's channels, and their values in SI, manometer heights included."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tables.table import Table
from wake_uq.formats.units import column_height, kind_of
from wake_uq.formats.wording import quoted
from wake_uq.probe.channels import is_channel
from wake_uq.study.schema.probe_study import ProbeStudy


def channel_kinds(table: Table, study: ProbeStudy) -> dict[str, str]:
    """What each channel was recorded as: what it measures, or "voltage" for a pressure."""
    if instrument := study.other_instrument:
        try:
            kinds = instrument.channels_among(table.__contains__, table.names)
        except InputError as error:
            raise InputError(f"{table.path}: {error} Rename the columns, or map them in the study.") from None
    elif not (kinds := {name: "pressure" for name in table.usual_names if is_channel(name)}):
        raise InputError(
            f"{table.path}: no column holds a pressure; the columns are {quoted(table.names)}. Name them p_centre, "
            "p_top, p_bottom, p_port, p_starboard or like dp_centre_top, or map them in [survey.columns]."
        )
    return {name: recorded_as(table, name) if kind == "pressure" else kind for name, kind in kinds.items()}


def recorded_as(table: Table, channel: str) -> str:
    return "voltage" if kind_of(table.unit(channel) or "-") == "voltage" else "pressure"


def read_channel(
    table: Table,
    study: ProbeStudy,
    probes: Sequence[str],
    probe_of_row: Any,
    column: str,
    kind: str,
    *,
    allow_empty: bool = False,
) -> np.ndarray:
    """On a manometer, a unit such as inHg is a height too, and not the conventional pressure."""
    if kind != "pressure":
        return table.numbers(column, None if kind == "count" else kind, allow_empty=allow_empty)
    metres, liquid = column_height(table.unit(column) or "-") or (None, None)
    manometers = [study.manometer_of(probe, column) for probe in probes]
    if metres is None or (liquid and not any(manometers)):
        return table.numbers(column, "pressure", allow_empty=allow_empty)
    written = table.numbers(column, None, allow_empty=allow_empty)
    factors = np.full(len(probes), np.nan)
    for number, (probe, manometer) in enumerate(zip(probes, manometers, strict=True)):
        if np.isnan(written[np.broadcast_to(probe_of_row == number, len(written))]).all():
            continue
        place = f'{table.path}: {column} of probe "{probe}" is in {table.unit(column)}'
        if manometer is None:
            raise InputError(
                f"{place}, but no manometer serves it. Add these lines to the study:\n"
                '[[manometer]]\nliquid = "water"   # or "mercury", under water\nresolution = "1 mm"'
            )
        if liquid not in (None, manometer.liquid):
            raise InputError(f'{place}, but "{manometer.name}" holds {manometer.liquid}. Correct one of them.')
        factors[number] = manometer.pascal_per_metre(study.fluid)
    return written * metres * factors[probe_of_row]
