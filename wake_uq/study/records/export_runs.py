"""A store's runs written out as a runs table, or as one probe's calibration table."""

from __future__ import annotations

from pathlib import Path

from wake_uq.acquisition.runs_table import runs_table
from wake_uq.acquisition.store import RunStore
from wake_uq.errors import InputError
from wake_uq.formats.output import csv_text, write_file
from wake_uq.formats.paths import resolve_path
from wake_uq.study.acquire.calibrations import recorded_calibration
from wake_uq.study.inputs import checksum
from wake_uq.study.run import read_study, study_file
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.stored_runs import store_path


def export_runs(path: Path, target: Path, *, samples: bool = False, probe: str | None = None) -> str:
    """Write the survey's runs or, with `probe`, its calibration runs. Returns a line for the user."""
    path, study = study_file(path), read_study(path)
    if not isinstance(study, ProbeStudy):
        raise InputError(f"{path}: a PIV study has no runs table; its runs are its vector maps. Leave out --export.")
    with RunStore.for_reading(store_path(study, path)) as store:
        _require_harmless(study, path, store, target, probe)
        if probe is None:
            heading, table = "", runs_table(store, samples=samples)
        else:
            heading, table = recorded_calibration(study, path, store, probe)
        if table.empty:
            raise InputError(
                f"{store.path}: there is no survey run to export. Add some with wake-uq acquire or import."
            )
    write_file(target, heading + csv_text(table))
    return f"Wrote {table['run'].nunique()} runs in {len(table)} rows to {target}"


def _require_harmless(study: ProbeStudy, path: Path, store: RunStore, target: Path, probe: str | None) -> None:
    if target.suffix.lower() not in (".csv", ".txt"):
        raise InputError(f"{target}: the table is written as CSV. Give a name that ends in .csv.")
    tables = [p.calibration for p in study.probe if p.name != probe] + [t.calibration for t in study.transducer]
    inputs = [resolve_path(path.parent, name).resolve() for name in tables]
    if target.is_file() and (target.resolve() in inputs or checksum(target) in store.known_files()):
        raise InputError(f"{target}: this is a calibration or a logger's record of the study. Choose another name.")
