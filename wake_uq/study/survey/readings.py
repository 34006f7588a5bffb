"""The runs table as readings: one probe at one position in one run."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.formats.tables.probes import probe_named
from wake_uq.formats.tables.stack import StackedTable
from wake_uq.formats.tables.table import Table
from wake_uq.formats.wording import quoted
from wake_uq.study.schema.common import Fluid
from wake_uq.study.schema.probe import Probe
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.channels import channel_kinds, read_channel
from wake_uq.study.survey.conditions import read_conditions, read_times
from wake_uq.study.survey.positions import Positions, distinct_labels, read_positions
from wake_uq.study.survey.sample_groups import dropouts, into_readings, means_of, on_one_turn
from wake_uq.study.survey.zeros import Zeros, read_zeros


@dataclass(frozen=True)
class Samples:
    """Raw samples, in time order within each reading. Reading i is `start[i]:start[i + 1]`."""

    start: np.ndarray
    time: np.ndarray
    speed: np.ndarray
    channels: dict[str, np.ndarray]
    skipped: int = 0

    @property
    def reading(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))


@dataclass(frozen=True)
class Readings:
    """One probe's readings. Channels are in SI, and `kinds` says what each was recorded as. `roll` turns its arm."""

    probe: str
    run: np.ndarray
    point: np.ndarray
    speed: np.ndarray
    temperature: np.ndarray
    density: np.ndarray | None
    channels: dict[str, np.ndarray]
    kinds: dict[str, str]
    samples: Samples | None = None
    zeros: Zeros | None = None
    roll: np.ndarray | float = 0.0
    centre_theta: np.ndarray | float = 0.0

    @property
    def in_volts(self) -> frozenset[str]:
        return frozenset(name for name, kind in self.kinds.items() if kind == "voltage")

    def __len__(self) -> int:
        return len(self.run)


@dataclass(frozen=True)
class Runs:
    """A whole survey. `Readings.run` counts into `names`, and `Readings.point` into `positions`."""

    names: list[str]
    positions: Positions
    probes: list[Readings]

    def joined(self, field: str) -> np.ndarray:
        return np.concatenate([getattr(readings, field) for readings in self.probes])


def read_runs(table: Table, study: ProbeStudy) -> Runs:
    kinds = channel_kinds(table, study)
    probe = _probe_of_rows(table, study)
    positions, point = read_positions(table, study, probe)
    time = read_times(table) if "time" in table else None
    if "run" in table:
        names, run = distinct_labels(table.labels("run"))
    elif time is None and (isinstance(table, StackedTable) or len(np.unique(probe)) == 1):
        rows, run = np.unique(
            table.file_row if isinstance(table, StackedTable) else range(len(table)), return_inverse=True
        )
        names = [str(row + 1) for row in rows]
    else:
        raise InputError(
            f'{table.path}: there is no column "run". Add one that says which rows were recorded together.'
        )
    read = partial(read_channel, table, study, [declared.name for declared in study.probe], probe, allow_empty=True)
    columns = {name: read(name, kind) for name, kind in kinds.items()}
    columns |= read_conditions(table, study.fluid, "carriage_speed", study.survey.carriage_speed)
    roll = table.numbers("roll", "angle") if "roll" in table else np.zeros(len(table))
    centre_theta = np.broadcast_to(positions.centre_theta, len(table))
    # Samples are averaged only while the probe stays in one place and one attitude.
    place = np.unique(point + 1j * centre_theta, return_inverse=True)[1] if centre_theta.any() else point
    zeros = read_zeros(table, kinds, read)
    probes = []
    for number, declared in enumerate(study.probe):
        rows, start = into_readings(np.flatnonzero(probe == number), place, run, time)
        if not len(rows):
            continue
        # Probes of one rake may have different gauges, which leaves some columns empty.
        recorded = [name for name in kinds if declared.other_instrument or not np.isnan(columns[name][rows]).all()]
        skipped = dropouts([columns[name][rows] for name in recorded], start)
        rows, start = rows[~skipped], start - np.append(0, np.cumsum(skipped))[start]
        own = {name: values[rows] for name, values in columns.items()}
        own |= {name: on_one_turn(own[name], start) for name in recorded if kinds[name] == "angle"}
        means = {name: means_of(values, start) for name, values in own.items()}
        samples = None
        if time is not None and len(rows) >= len(start):
            samples = Samples(start, time[rows], own["speed"], {name: own[name] for name in recorded}, skipped.sum())
        first = rows[start[:-1]]
        _require_motion(table, means["speed"], first)
        probes.append(
            Readings(
                declared.name,
                run[first],
                point[first],
                means["speed"],
                means["temperature"],
                means.get("density"),
                {name: means[name] for name in recorded},
                kinds,
                samples,
                zeros and zeros.at(first),
                roll[first],
                centre_theta[first],
            )
        )
    return Runs(names, positions, probes)


def calibration_readings(table: Table, probe: Probe, study: ProbeStudy, fluid: Fluid) -> Readings:
    """Each row of an instrument's open-water runs as a reading."""
    kinds, rows = channel_kinds(table, study), np.arange(len(table))
    channels = {name: read_channel(table, study, [probe.name], 0, name, kind) for name, kind in kinds.items()}
    known = read_conditions(table, fluid, "carriage_speed" if "carriage_speed" in table else "speed")
    _require_motion(table, known["speed"], rows)
    return Readings(probe.name, rows, rows, known["speed"], known["temperature"], known.get("density"), channels, kinds)


def _probe_of_rows(table: Table, study: ProbeStudy) -> np.ndarray:
    declared = [probe.name for probe in study.probe]
    if "probe" not in table and len(declared) == 1:
        return np.zeros(len(table), int)
    if "probe" not in table:
        raise InputError(
            f'{table.path}: the study has several probes, but there is no column "probe". Add one, or give each '
            f'probe its own columns, named like "{next(iter(channel_kinds(table, study)))}_{declared[0]}".'
        )
    labels = table.labels("probe")
    codes, found = pd.factorize(labels)
    number = pd.Index(declared).get_indexer([probe_named(str(label), declared) for label in found])[codes]
    if (number < 0).any():
        row = int(np.argmax(number < 0))
        raise InputError(
            f'{table.where(row)}: the study has no probe "{labels[row]}", only {quoted(declared)}. '
            "Correct the name or add a [[probe]] section."
        )
    return number


def _require_motion(table: Table, speed: np.ndarray, rows: np.ndarray) -> None:
    if (speed <= 0).any():
        raise InputError(
            f"{table.where(int(rows[speed <= 0].min()))}: the carriage speed is zero or negative. "
            "Give the speed's size, and take readings at rest out of the table."
        )
