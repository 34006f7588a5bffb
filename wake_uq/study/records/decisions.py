"""Runs in a study's store excluded, and included again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from wake_uq.acquisition.store import RunStore
from wake_uq.errors import InputError
from wake_uq.study.records.doubles import Doubles
from wake_uq.study.records.listing import store_of


def decide(path: Path, numbers: Sequence[int], *, exclude: bool, reason: str, operator: str) -> Iterator[str]:
    """Exclude the runs, or include them again. All are checked before any is changed."""
    target = store_of(path)
    if not reason.strip():
        raise InputError(
            f'{target}: the decision has no reason. Add one for the record, like --reason "air in a line".'
        )
    if not target.exists():
        raise InputError(f"{target}: there is no run store yet. Fill it with wake-uq acquire or wake-uq import.")
    with RunStore.for_writing(target) as store:
        runs = {run.number: run for run in store.runs()}
        if unknown := [number for number in numbers if number not in runs]:
            raise InputError(f"{target}: there is no run {unknown[0]}. List the runs with wake-uq runs.")
        if not exclude:
            _refuse_doubles(store, [n for n, run in runs.items() if not run.excluded], numbers)
        for number in dict.fromkeys(numbers):
            if bool(runs[number].excluded) == exclude:
                yield f"Run {number} is {'excluded' if exclude else 'in use'} already."
                continue
            (store.exclude if exclude else store.include)(number, reason, operator)
            yield f"Run {number} is {'excluded, and stays in the store' if exclude else 'in use again'}."
            if runs[number].kind == "calibration":
                yield "  A calibration table that was written before does not change. Export it again."


def _refuse_doubles(store: RunStore, kept: list[int], wanted: Sequence[int]) -> None:
    doubles = Doubles(store)
    for number in dict.fromkeys([*kept, *wanted]):
        recording = store.recording(number)
        if number not in kept and recording.files and (others := doubles.of(recording)):
            raise InputError(
                f"{store.path}: runs {number} and {others[0]} hold the same record, which must not count twice. "
                f"Exclude run {others[0]} first."
            )
        doubles.note(number, recording)
