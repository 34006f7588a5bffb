"""A study's plan beside its store. What is still needed follows from the store alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Self

from wake_uq.acquisition.plan import Plan, calibration_needed, survey_needed, with_zeros
from wake_uq.acquisition.recording import Order
from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.stored_run import StoredRun
from wake_uq.errors import InputError
from wake_uq.study.acquire import calibrations
from wake_uq.study.acquire.planning import acquisition_of, make_plan
from wake_uq.study.acquire.wording import describe_order, tally, workload
from wake_uq.study.piv.exclusions import piv_store_path
from wake_uq.study.run import read_study, study_file
from wake_uq.study.schema.acquisition import Acquisition
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.stored_runs import store_path

_BREAK = timedelta(hours=1)


@dataclass(frozen=True)
class Campaign:
    path: Path
    study: ProbeStudy | PivStudy
    keys: Acquisition
    plan: Plan
    store: Path

    @classmethod
    def read(cls, path: str | Path) -> Self:
        path, study = study_file(path), read_study(path)
        keys = acquisition_of(study, path)
        if isinstance(study, PivStudy):
            return cls(path, study, keys, make_plan(study, path), piv_store_path(study, path))
        if keys.store:
            raise InputError(f"{path}, [acquisition]: a probe study names its store in [survey] runs. Remove store.")
        calibrations.require_writable_tables(study, path)
        return cls(path, study, keys, make_plan(study, path), store_path(study, path))

    @property
    def is_virtual(self) -> bool:
        return self.study.driver.get("kind") == "virtual"

    def stages(self, runs: Sequence[StoredRun]) -> tuple[list[Order], list[Order]]:
        """The calibration and the survey that are still planned, each with its zeros."""
        self._require_planned_speed(runs)
        plan, done = self.plan, [run.order for run in runs if not run.excluded]
        sweep = with_zeros(plan, calibration_needed(plan, done), done, after_break(runs)) if plan.calibration else []
        return sweep, with_zeros(plan, survey_needed(plan, done), [*done, *sweep], after_break(runs) and not sweep)

    def _require_planned_speed(self, runs: Sequence[StoredRun]) -> None:
        if not self.plan.survey:
            return
        speed = self.plan.survey[0].speed
        for run in runs:
            towed = run.order.speed if run.kind == "survey" and not run.excluded else 0
            if towed and abs(towed / speed - 1) > self.keys.checks.speed:
                raise InputError(
                    f"{self.store}: run {run.number} was made at {towed:g} m/s, but the plan is for {speed:g} m/s. "
                    "Restore the speed, or name a new store for this one."
                )


def plan_lines(path: str | Path) -> Iterator[str]:
    """The runs that are still planned, and their cost. Nothing is recorded or created."""
    campaign, runs = Campaign.read(path), []
    if campaign.store.exists():
        with RunStore.for_reading(campaign.store) as store:
            runs = store.runs()
    orders = [order for stage in campaign.stages(runs) for order in stage]
    yield from (f"Run {number}: {describe_order(order)}" for number, order in enumerate(orders, len(runs) + 1))
    yield f"In the store: {tally([run.order for run in runs if not run.excluded])}."
    yield f"Still planned: {workload(campaign.plan, orders)}."
    targets, keys = campaign.study.uncertainty, campaign.keys
    if (targets.target or targets.point_target) and isinstance(campaign.study, ProbeStudy):
        room = (campaign.plan.survey * (keys.max_repeats - campaign.plan.repeats))[: keys.max_added_runs]
        yield f"Beyond the plan, the targets may add up to {workload(campaign.plan, room)}."


def after_break(runs: Sequence[StoredRun]) -> bool:
    return bool(runs) and datetime.now(UTC) - max(run.time for run in runs) > _BREAK
