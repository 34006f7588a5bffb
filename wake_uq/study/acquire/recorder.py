"""One run, from its announcement to its place in the store."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from wake_uq.acquisition.checks import Limits, check_run
from wake_uq.acquisition.drivers.base import Driver, Operator
from wake_uq.acquisition.findings import Finding, RunMeans, beyond_problems, certain_fault
from wake_uq.acquisition.plan import Plan
from wake_uq.acquisition.recording import Order, Recording, RunFailed
from wake_uq.acquisition.steady import steady_part
from wake_uq.acquisition.store import RunStore
from wake_uq.errors import InputError
from wake_uq.study.acquire.wording import describe_order

ATTEMPTS = 3


class EnoughForToday(Exception):
    """The carriage has made as many runs as were asked for."""


@dataclass(frozen=True)
class Shift:
    """Who records. With `yes`, findings and failed runs are settled without asking. `max_runs` counts carriage runs."""

    operator: Operator
    name: str
    yes: bool = False
    max_runs: int | None = None


class Recorder:
    def __init__(self, store: RunStore, driver: Driver, plan: Plan, limits: Limits, shift: Shift) -> None:
        self._store, self._driver, self._plan, self._limits, self._shift = store, driver, plan, limits, shift
        runs = store.runs()
        kept = [run for run in runs if not run.excluded]
        self._kept = [RunMeans.of(run.order, steady_part(store.recording(run.number))) for run in kept]
        self._simulated = {run.simulated for run in runs}
        rests = [(run, run.order.seconds + plan.waiting[run.kind]) for run in runs if not run.simulated]
        ends = [run.time + timedelta(seconds=rest) for run, rest in rests if run.kind != "zero"]
        self._calm_at = max(ends, default=None)
        self._towed = 0

    @property
    def done(self) -> list[Order]:
        return [run.order for run in self._kept]

    def make(self, order: Order) -> None:
        """Return once a run of this order is stored and kept."""
        failures = 0
        while cause := self._attempt(replace(order, number=self._store.next_number)):
            failures += 1
            if not self._shift.yes:
                self._shift.operator.confirm("Put it right, then the run is made again.")
            elif failures == ATTEMPTS:
                raise InputError(
                    f"{self._store.path}: the run ({describe_order(order)}) went wrong {ATTEMPTS} times in a row. "
                    f"{cause} Put that right and start again; the earlier runs are stored."
                )

    def _attempt(self, order: Order) -> str | None:
        """What went wrong, if the run has to be made again."""
        tell = self._shift.operator.tell
        if order.kind != "zero" and self._towed == self._shift.max_runs:
            raise EnoughForToday
        tell(f"Run {order.number}: {describe_order(order)}")
        if self._calm_at and self._calm_at > datetime.now(UTC):
            tell(f"  Let the water rest until {self._calm_at.astimezone():%H:%M:%S}.")
        try:
            self._driver.position(order)
            recording = self._driver.record(order)
        except RunFailed as failure:
            tell(f"  Failed, and nothing is stored: {failure}")
            return str(failure)
        if order.kind != "zero":
            self._towed += 1
            if not recording.simulated:
                self._calm_at = datetime.now(UTC) + timedelta(seconds=self._plan.waiting[order.kind])
        if reason := self._store_and_settle(order, recording):
            tell(f"  Run {order.number} is excluded and stays in the store.")
            return reason
        self._kept.append(RunMeans.of(order, steady_part(recording)))
        return None

    def _store_and_settle(self, order: Order, recording: Recording) -> str | None:
        """The reason, if the run is excluded. It is safe before any question, and a sure fault never counts unasked."""
        if self._simulated - {recording.simulated}:
            raise mixed_store(self._store, recording.simulated)
        findings = check_run(order, steady_part(recording), self._kept, self._limits)
        fault = certain_fault(findings)
        lasted = timedelta(seconds=float(recording.time[-1] - recording.time[0]) if len(recording.time) else 0)
        self._store.add(
            order,
            recording,
            operator=self._shift.name,
            findings=beyond_problems(findings, recording),
            started=None if recording.simulated else datetime.now() - lasted,
            excluded=fault,
        )
        self._simulated.add(recording.simulated)
        self._shift.operator.tell(f"  Recorded run {order.number}{' (simulated)' if recording.simulated else ''}.")
        for finding in findings:
            self._shift.operator.tell(f"  Finding, {finding}")
        return fault if self._shift.yes else self._keep_or_exclude(order.number, findings, fault)

    def _keep_or_exclude(self, number: int, findings: list[Finding], fault: str | None) -> str | None:
        """The operator decides. Returns the reason, if the run is excluded."""
        if all(finding.earlier for finding in findings):
            return None
        usual, other = ("exclude", "keep") if fault else ("keep", "exclude")
        choice, reason = None, ""
        while choice not in ("", usual, other):
            choice = self._answer(f"Type keep or exclude, or press Enter to {usual} the run").lower()
        if choice != other:
            return fault
        while not reason:
            reason = self._answer(f"Why {other} it? The reason is stored")
        if fault:
            self._store.include(number, reason, self._shift.name)
            return None
        self._store.exclude(number, reason, self._shift.name)
        return reason

    def _answer(self, question: str) -> str:
        return self._shift.operator.ask(question).strip()


def mixed_store(store: RunStore, simulated: bool) -> InputError:
    held, new = ("measured", "simulated") if simulated else ("simulated", "measured")
    return InputError(f"{store.path}: the store holds {held} runs, so {new} ones cannot join them. Name a new store.")
