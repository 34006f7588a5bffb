"""A study's runs, from a table or from a run store."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from wake_uq.acquisition.runs_table import runs_table
from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.store_file import is_store
from wake_uq.acquisition.stored_run import StoredRun
from wake_uq.errors import InputError
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.tables.frame import FrameTable
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.tables.table import Table
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.wide import by_probe


@dataclass(frozen=True)
class SurveyRuns:
    """The runs table and, if it came from a store, the survey runs and zeros there."""

    table: Table
    stored: list[StoredRun] = field(default_factory=list)

    @property
    def simulated(self) -> bool:
        if "simulated" in self.table:
            return bool((self.table.labels("simulated", allow_empty=True) == "yes").any())
        return any(run.simulated and not run.excluded for run in self.stored)

    @property
    def excluded(self) -> list[dict[str, object]]:
        return [{"run": run.number, "reason": run.excluded} for run in self.stored if run.excluded]

    @property
    def notes(self) -> list[str]:
        return [f"Run {run.number} is excluded: {run.excluded.rstrip('.')}." for run in self.stored if run.excluded]

    @property
    def warnings(self) -> list[str]:
        flagged = [run for run in self.stored if run.remarks and not run.excluded]
        if not flagged:
            return []
        numbers = ", ".join(str(run.number) for run in flagged)
        return [
            f"Runs with findings are used: {numbers}. Run {flagged[0].number}: {flagged[0].remarks[0].rstrip('.')}. "
            "See them all with wake-uq runs."
        ]


def store_path(study: ProbeStudy, study_file: Path) -> Path:
    """The run store that the study names, which need not exist yet."""
    path = resolve_path(study_file.parent, study.survey.runs)
    if not is_store(path):
        raise InputError(
            f'{study_file}, [survey] runs: "{study.survey.runs}" is not a run store. '
            'To record or import runs, write runs = "runs.sqlite".'
        )
    return path


def survey_runs(study: ProbeStudy, inputs: Inputs) -> SurveyRuns:
    name = study.survey.runs
    path = resolve_path(inputs.study.parent, name)
    if not is_store(path):
        path = inputs.find(name, "[survey] runs")
        return SurveyRuns(by_probe(read_table(path, units_key="survey.units", **study.survey.table_options()), study))
    with RunStore.for_reading(path) as store:
        frame = runs_table(store, samples=True)
        if frame.empty:
            raise InputError(f"{path}: the store holds no survey run to use. Add some with wake-uq acquire or import.")
        inputs.checksums[name] = store.fingerprint()
        stored = [run for run in store.runs() if run.kind in ("survey", "zero")]
    return SurveyRuns(FrameTable(path, frame, "run"), stored)


def survey_table(study: ProbeStudy, inputs: Inputs) -> Table:
    return survey_runs(study, inputs).table
