"""Stored runs as the tables that the reduction and the calibration read."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.acquisition.recording import Recording, RunKind
from wake_uq.acquisition.steady import rest_windows, stands, steady_window
from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.stored_run import StoredRun
from wake_uq.acquisition.zeros import Offsets, Zero, offsets_at
from wake_uq.errors import InputError

ToPascal = Callable[[str, np.ndarray], np.ndarray]
"""A channel's name and its volts, to its pressures."""

_SPEED, _TEMPERATURE, _TIME = "carriage_speed [m/s]", "temperature [degC]", "time [s]"
_PLACE_UNITS = dict.fromkeys(("radius", "y", "z"), ("mm", 1000.0)) | dict.fromkeys(
    ("theta", "pitch", "yaw"), ("deg", 180 / math.pi)
)
# Runs never overlap, whatever their time stamps say: this many seconds lie between them at least.
_LEAST_PAUSE = 1e-3


@dataclass(frozen=True)
class _Steady:
    """A run at steady speed. `moment` is its middle on the campaign's clock, and `series` are by column."""

    run: StoredRun
    moment: float
    time: np.ndarray
    speed: np.ndarray
    temperature: float
    series: dict[str, np.ndarray]


def runs_table(store: RunStore, *, samples: bool) -> pd.DataFrame:
    """The survey runs that are not excluded: a row for each reading, or for each sample. Empty if there are none.

    Zeros are subtracted from channels in Pa. A channel in volts stays as recorded, with its zero in a column
    like `p_top_zero`, since only the transducer's calibration can subtract it. `p_top_drift` is the change
    between the zeros that `zeros` names.
    """
    runs, zeros = _gather(store, "survey", samples)
    rows = [_row(steady, probe, zeros) for steady in runs for probe in _probes(store, steady.run)]
    _require_one_unit(store, rows)
    return _frame(rows, samples)


def calibration_table(store: RunStore, probe: str, to_pascal: ToPascal | None = None) -> pd.DataFrame:
    """One probe's calibration runs, a row each, in Pa with the zeros subtracted. Volts need `to_pascal`."""
    runs, zeros = _gather(store, "calibration", samples=False)
    rows = [_row(steady, probe, zeros) for steady in runs if probe in steady.run.order.places]
    if not rows:
        raise InputError(f'{store.path}: probe "{probe}" has no calibration runs. To record some, run wake-uq acquire.')
    _require_one_unit(store, rows)
    table = _frame(rows, samples=False).rename(columns={_SPEED: "speed [m/s]"})
    for name in {header.split()[0] for header in table if header.endswith("[V]")}:
        if name.endswith(("_zero", "_drift")):
            continue
        if to_pascal is None:
            raise InputError(
                f'{store.path}: {name} of probe "{probe}" was recorded in volts. Add a [[transducer]] section for '
                f"it to the study, and write the table with wake-uq runs STUDY --calibration {probe} --export FILE."
            )
        pressure = to_pascal(name, table[f"{name} [V]"].to_numpy())
        if (zero := table.get(f"{name}_zero [V]")) is not None:
            pressure = pressure - np.where(zero.isna(), 0.0, to_pascal(name, zero.fillna(0.0).to_numpy()))
        table = table.assign(**{f"{name} [V]": pressure}).rename(columns={f"{name} [V]": f"{name} [Pa]"})
    return table.drop(columns=table.filter(regex=r"_(zero|drift) \[|^(probe|zeros|simulated)$").columns)


def _gather(store: RunStore, kind: RunKind, samples: bool) -> tuple[list[_Steady], list[Zero]]:
    """The steady parts of the runs of one kind, and all zeros in time order."""
    runs, zeros = [], []
    for run, recording, clock in _in_time_order(store):
        if run.kind == "zero" and stands(recording):
            rests = [slice(None)]
        elif not (rests := rest_windows(recording)) and run.kind == "zero":
            raise _unusable(store, run, "is a zero, but the carriage moves in it")
        for window in rests:
            part = "" if run.kind == "zero" and len(rests) == 1 else " end" if window.start else " start"
            zeros.append(Zero.of(f"run {run.number}{part}", float(clock[window].mean()), recording, window))
        if run.kind == kind:
            runs.append(_steady(store, run, recording, clock, samples))
    return sorted(runs, key=lambda steady: steady.run.number), zeros


def _in_time_order(store: RunStore) -> Iterator[tuple[StoredRun, Recording, np.ndarray]]:
    """The runs that count, each with the time of its samples in seconds since the first run."""
    runs = sorted((run for run in store.runs() if not run.excluded and run.units), key=lambda run: run.time)
    free = 0.0
    for run in runs:
        recording = store.recording(run.number)
        if not run.samples:
            raise _unusable(store, run, "has no samples")
        clock = max((run.time - runs[0].time).total_seconds(), free) + recording.time - recording.time[0]
        free = clock[-1] + _LEAST_PAUSE
        yield run, recording, clock


def _steady(store: RunStore, run: StoredRun, recording: Recording, clock: np.ndarray, samples: bool) -> _Steady:
    window = steady_window(recording)
    speed = np.abs(recording.columns.get("carriage_speed", np.full(run.samples, run.order.speed)))
    if window is None or not np.nanmean(speed[window]) > 0:
        raise _unusable(store, run, "has no stretch at a steady carriage speed")
    rows = np.arange(run.samples)[window]
    rows = rows[np.isfinite(speed[rows])]

    def kept(values: np.ndarray) -> np.ndarray:
        return values[rows] if samples else values[rows].mean(keepdims=True)

    measured = recording.columns.get("temperature", np.array([]))
    stated = math.nan if run.temperature is None else run.temperature
    temperature = float(np.nanmean(measured)) if np.isfinite(measured).any() else stated
    series = {name: kept(x) for name, x in recording.columns.items() if "/" in name and np.isfinite(x).any()}
    return _Steady(run, float(clock[rows].mean()), kept(recording.time), kept(speed), temperature, series)


def _probes(store: RunStore, run: StoredRun) -> list[str]:
    if not run.order.places:
        raise _unusable(store, run, "has no position")
    return list(run.order.places)


def _row(steady: _Steady, probe: str, zeros: list[Zero]) -> dict[str, Any]:
    """One reading by header. What changes from sample to sample is an array."""
    run = steady.run
    units = {name: run.units[name] for name in steady.series if name.rpartition("/")[0] == probe}
    offsets = offsets_at(steady.moment, units, zeros)
    row: dict[str, Any] = {"run": run.number, "probe": probe}
    for name, value in run.order.places[probe].items():
        unit, factor = _PLACE_UNITS.get(name, ("", 1.0))
        if unit:
            row[f"{name} [{unit}]"] = round(float(value) * factor, 9) + 0.0
        else:
            row[name] = value
    row |= {_TIME: steady.time, _SPEED: steady.speed, _TEMPERATURE: steady.temperature}
    for name, unit in units.items():
        level = 0.0 if unit == "V" else offsets.level.get(name, 0.0)
        row[f"{name.rpartition('/')[2]} [{unit}]"] = steady.series[name] - level
    return row | _zero_cells(offsets, units) | ({"simulated": "yes"} if run.simulated else {})


def _zero_cells(offsets: Offsets, units: dict[str, str]) -> dict[str, Any]:
    levels = {name: level for name, level in offsets.level.items() if units[name] == "V"}
    return {"zeros": offsets.label} | {
        f"{name.rpartition('/')[2]}_{suffix} [{units[name]}]": value
        for suffix, values in (("zero", levels), ("drift", offsets.drift))
        for name, value in values.items()
    }


def _frame(rows: list[dict[str, Any]], samples: bool) -> pd.DataFrame:
    counts = [len(row[_TIME]) for row in rows]
    columns: dict[str, Any] = {}
    for header in dict.fromkeys(header for row in rows for header in row):
        cells = [row.get(header, math.nan) for row in rows]
        if any(isinstance(cell, np.ndarray) for cell in cells):
            columns[header] = np.concatenate([np.broadcast_to(*pair) for pair in zip(cells, counts, strict=True)])
        elif any(isinstance(cell, str) for cell in cells):
            columns[header] = pd.Categorical(cells).repeat(counts)
        elif not np.isnan(cells).all():
            columns[header] = np.repeat(cells, counts)
    if not samples:
        columns.pop(_TIME, None)
    return pd.DataFrame(columns, copy=False)


def _require_one_unit(store: RunStore, rows: list[dict[str, Any]]) -> None:
    first_run = {header: row["run"] for row in reversed(rows) for header in row}
    for header, run in first_run.items():
        if header.endswith("[V]") and (other := first_run.get(header.replace("[V]", "[Pa]"))):
            raise InputError(
                f"{store.path}: {header.split()[0]} is in volts in run {run} but in pascals in run {other}. "
                "Keep them in separate stores, or exclude the one or the other."
            )


def _unusable(store: RunStore, run: StoredRun, cause: str) -> InputError:
    return InputError(
        f"{store.path}: run {run.number} {cause}. "
        f'Leave it out with wake-uq runs STUDY --exclude {run.number} --reason "...".'
    )
