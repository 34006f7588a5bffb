"""Runs that were read from files, checked and stored one at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from wake_uq.acquisition.checks import MOVING_ZERO, Limits, check_run
from wake_uq.acquisition.findings import Finding, RunMeans, beyond_problems, certain_fault
from wake_uq.acquisition.plan import setting_key
from wake_uq.acquisition.recording import Order, Recording
from wake_uq.acquisition.steady import passes, rest_windows, stands, steady_part, steady_window
from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.stored_run import StoredRun
from wake_uq.acquisition.zeros import Zero
from wake_uq.study.acquire.wording import setting_text
from wake_uq.study.records.doubles import Doubles, same_samples


@dataclass(frozen=True)
class Arrival:
    label: str
    order: Order
    recording: Recording
    started: datetime | None
    temperature: float | None


class Importer:
    def __init__(self, store: RunStore, limits: Limits, operator: str) -> None:
        self._store, self._limits, self._operator = store, limits, operator
        self._doubles = Doubles(store)
        self._kept: list[RunMeans] = []
        damaged = store.damaged()
        for run in store.runs():
            if run.number not in damaged or not run.excluded:
                self._note(run.number, run.order, store.recording(run.number), bool(run.excluded))

    def take(self, arrival: Arrival) -> Iterator[str]:
        order, recording = arrival.order, arrival.recording
        if refusal := self._why_not(arrival):
            yield f"{arrival.label}: {refusal}"
            return
        findings = self._findings(order, recording)
        fault = certain_fault(findings)
        number = self._store.add(
            order,
            recording,
            operator=self._operator,
            temperature=arrival.temperature,
            findings=beyond_problems(findings, recording),
            started=arrival.started,
            excluded=fault,
        )
        self._note(number, order, recording, bool(fault))
        yield f"Run {number}: {arrival.label}: {_account(order, recording)}"
        yield from (f"  Finding, {finding}" for finding in findings)
        if fault:
            yield f"  Run {number} is excluded and stays in the store."

    def _note(self, number: int, order: Order, recording: Recording, excluded: bool) -> None:
        self._doubles.note(number, recording)
        if not excluded:
            self._kept += [*_own_zero(order, recording), RunMeans.of(order, steady_part(recording))]

    def _why_not(self, arrival: Arrival) -> str | None:
        """An excluded run gives way to a corrected one, but not to itself."""
        numbers = self._doubles.of(arrival.recording)
        stored = [run for run in self._store.runs() if run.number in numbers] if numbers else []
        for run in sorted(stored, key=lambda run: bool(run.excluded)):
            if self._is_unchanged(run, arrival):
                return f"already stored as run {run.number}{', which is excluded' if run.excluded else ''}."
            if not run.excluded:
                return (
                    f"already stored as run {run.number}, but with another position, speed, length or channels. "
                    f"To replace it, exclude run {run.number} and import again."
                )
        return None

    def _is_unchanged(self, run: StoredRun, arrival: Arrival) -> bool:
        def essence(order: Order) -> tuple:
            places = {probe: setting_key(place) for probe, place in order.places.items()}
            return order.kind, places, round(order.speed, 6)

        same_time = not run.excluded or arrival.started in (None, run.time)
        same = essence(run.order) == essence(arrival.order) and run.temperature == arrival.temperature and same_time
        return same and same_samples(self._store.recording(run.number), arrival.recording)

    def _findings(self, order: Order, recording: Recording) -> list[Finding]:
        if order.kind == "zero" and not stands(recording):
            return [MOVING_ZERO]
        if order.kind != "zero" and steady_window(recording) is None:
            return [Finding("unsteady speed", "no stretch of the record is at a steady speed.", certain=True)]
        findings = check_run(order, steady_part(recording), self._kept + _own_zero(order, recording), self._limits)
        if (count := passes(recording)) > 1:
            findings.append(Finding("recording", f"it holds {count} carriage runs, and only the longest is used."))
        return findings


def _own_zero(order: Order, recording: Recording) -> list[RunMeans]:
    """The rest with which a run's record begins, for the checks."""
    rests = [] if order.kind == "zero" else [window for window in rest_windows(recording) if not window.start]
    return [RunMeans(replace(order, kind="zero"), Zero.of("", 0.0, recording, window).means) for window in rests]


def _account(order: Order, recording: Recording) -> str:
    if order.kind == "zero":
        return f"zero, {order.seconds:.3g} s at rest"
    start = f"{order.kind} run at {setting_text(order)}"
    if "carriage_speed" not in recording.columns:
        return f"{start}; no speed channel, so all {order.seconds:.3g} s count as steady at {order.speed:.4g} m/s"
    if (window := steady_window(recording)) is None:
        return start
    time, speed = recording.time[window], abs(recording.columns["carriage_speed"][window].mean())
    rests = " and ".join("end" if rest.start else "start" for rest in rest_windows(recording))
    steady = f"{start}; {speed:.4g} m/s from {time[0]:.1f} to {time[-1]:.1f} s"
    return f"{steady}; zero at its {rests}" if rests else steady
