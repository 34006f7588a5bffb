"""What the rules can learn about a study. Each part is read once, and a part that fails leaves the others."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Generic, TypeVar

from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.stored_run import StoredRun
from wake_uq.audit.verdict import NoData
from wake_uq.errors import InputError
from wake_uq.study.inputs import Inputs
from wake_uq.study.piv.exclusions import piv_store_path
from wake_uq.study.piv.result import run_piv_study
from wake_uq.study.result import Result
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.uncertainty.parallel import Progress

DECLARED = "declared in the study"
REDUCTION = "the reduced data"
STORE = "the run store"

Study = TypeVar("Study", ProbeStudy, PivStudy)
Value = TypeVar("Value")


def attempt(read: Callable[[], Value]) -> Value | InputError:
    try:
        return read()
    except InputError as error:
        return error


def available(outcome: Value | InputError, lack: str) -> Value:
    if isinstance(outcome, InputError):
        raise NoData(lack, "Settle the finding of the rule reduction first.")
    return outcome


@dataclass
class Evidence(Generic[Study]):
    study: Study
    inputs: Inputs
    progress: Progress | None = None

    def reduce(self) -> Result:
        raise NotImplementedError

    @property
    def store_path(self) -> Path | None:
        """Where the study keeps its run store, which need not exist yet."""
        raise NotImplementedError

    @cached_property
    def reduction(self) -> Result | InputError:
        return attempt(self.reduce)

    @property
    def result(self) -> Result:
        return available(self.reduction, "The data could not be reduced.")

    @cached_property
    def stored(self) -> list[StoredRun]:
        """All runs of the store; none if there is no store or it cannot be read."""
        if not (self.store_path and self.store_path.is_file()):
            return []
        try:
            with RunStore.for_reading(self.store_path) as store:
                return store.runs()
        except InputError:
            return []

    @property
    def measuring_runs(self) -> list[StoredRun]:
        return [run for run in self.stored if run.kind in ("survey", "piv") and not run.excluded]

    @property
    def awaits_runs(self) -> bool:
        """Whether the study is still only a plan."""
        path = self.store_path
        return path is not None and (not path.exists() or (bool(self.stored) and not self.measuring_runs))

    @property
    def simulated(self) -> bool:
        reduced = not isinstance(self.reduction, InputError) and self.reduction.details["simulated"]
        return bool(self.study.is_simulated or reduced or any(run.simulated for run in self.measuring_runs))


class PivEvidence(Evidence[PivStudy]):
    def reduce(self) -> Result:
        return run_piv_study(
            self.study, self.inputs, workers=None, scheduler=None, skip_corrupt=False, progress=self.progress
        )

    @property
    def store_path(self) -> Path | None:
        return piv_store_path(self.study, self.inputs.study) if self.study.acquisition else None
