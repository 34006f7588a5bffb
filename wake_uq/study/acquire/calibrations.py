"""The calibration tables that a finished sweep gives."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq.acquisition.runs_table import calibration_table
from wake_uq.acquisition.store import RunStore
from wake_uq.errors import InputError
from wake_uq.formats.output import csv_text, write_file
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.text import read_bytes
from wake_uq.study.acquire.planning import uncalibrated
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.transducers import Transducers

_SIMULATED = "# Simulated: no probe was calibrated.\n"


def require_writable_tables(study: ProbeStudy, path: Path) -> None:
    names = [probe.calibration for probe in uncalibrated(study, path.parent)]
    for name in names:
        if not name.lower().endswith(".csv") or names.count(name) > 1:
            raise InputError(
                f'{path}, [[probe]]: there is no file "{name}". Correct the name or, to record a calibration, '
                "give each probe a .csv name of its own."
            )


def refuse_simulated_tables(study: ProbeStudy, path: Path) -> None:
    """A rehearsal leaves tables behind, which must not reduce a real survey."""
    for probe in study.probe:
        table = resolve_path(path.parent, probe.calibration)
        if table.is_file() and read_bytes(table).startswith(_SIMULATED.encode()):
            raise InputError(
                f'{table}: this calibration of probe "{probe.name}" is simulated, but the study is not. '
                "Remove it to record a real one, or name another file."
            )


def write_tables(study: ProbeStudy, path: Path, store: RunStore) -> Iterator[Path]:
    """Write the tables that are missing, and no others."""
    for probe in uncalibrated(study, path.parent):
        heading, table = recorded_calibration(study, path, store, probe.name)
        target = resolve_path(path.parent, probe.calibration)
        write_file(target, heading + csv_text(table))
        yield target


def recorded_calibration(study: ProbeStudy, path: Path, store: RunStore, probe: str) -> tuple[str, pd.DataFrame]:
    """The line that goes above a probe's calibration table, if it needs one, and the table."""
    transducers = Transducers(study.transducer, Inputs(path))

    def to_pascal(channel: str, volts: np.ndarray) -> np.ndarray:
        return transducers.fit(probe, channel).nominal(volts)

    heading = _SIMULATED if any(run.simulated for run in store.runs("calibration")) else ""
    return heading, calibration_table(store, probe, to_pascal)
