"""The maps of runs that were excluded in a PIV study's run store."""

from __future__ import annotations

from pathlib import Path

from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.stored_run import StoredRun
from wake_uq.errors import InputError
from wake_uq.formats.paths import resolve_path
from wake_uq.study.inputs import checksum
from wake_uq.study.schema.piv_study import PivStudy


def piv_store_path(study: PivStudy, study_file: Path) -> Path:
    return resolve_path(study_file.parent, (study.acquisition and study.acquisition.store) or "runs.sqlite")


def excluded_runs(study: PivStudy, study_file: Path) -> list[StoredRun]:
    if not study.acquisition or not (path := piv_store_path(study, study_file)).is_file():
        return []
    with RunStore.for_reading(path) as store:
        return [run for run in store.runs("piv") if run.excluded]


def without_excluded(repeats: list[list[list[Path]]], excluded: list[StoredRun], place: str) -> list[list[list[Path]]]:
    """A map is known by its content, since the run that is made again may reuse its name."""
    unwanted = {digest for run in excluded for digest in run.files.values()}
    if not unwanted:
        return repeats
    kept = ([[path for path in run if checksum(path) not in unwanted] for run in runs] for runs in repeats)
    if left := [[run for run in runs if run] for runs in kept if any(runs)]:
        return left
    raise InputError(f"{place}: all its maps belong to excluded runs. To record others, run wake-uq acquire.")
