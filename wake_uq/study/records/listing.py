"""The runs in a study's store as a list, with what was found and decided about each."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.stored_run import StoredRun
from wake_uq.study.acquire.campaign import Campaign
from wake_uq.study.acquire.wording import setting_text, tally
from wake_uq.study.run import read_study, study_file
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.stored_runs import store_path

_HEADINGS = ("Run", "Time", "Kind", "Setting", "Speed", "Samples", "Operator", "File", "Status")


def store_of(path: Path) -> Path:
    study = read_study(path)
    return store_path(study, study_file(path)) if isinstance(study, ProbeStudy) else Campaign.read(path).store


def run_lines(path: Path) -> Iterator[str]:
    """A line for each run, and below it what was found and decided. Every checksum is verified."""
    target = store_of(path)
    if not target.exists():
        yield f"{target} holds no runs yet. Fill it with wake-uq acquire or wake-uq import."
        return
    with RunStore.for_reading(target) as store:
        runs, history, damaged = store.runs(), store.history(), store.damaged()
    rows = [_HEADINGS, *(_cells(run, run.number in damaged) for run in runs)]
    widths = [max(map(len, column)) if any(column[1:]) else 0 for column in zip(*rows, strict=True)]
    lines = ["  ".join(c.ljust(w) for c, w in zip(row, widths, strict=True) if w).rstrip() for row in rows]
    yield from lines[:1] if runs else []
    for run, line in zip(runs, lines[1:], strict=True):
        yield line
        yield from (f"     Finding, {remark}" for remark in run.remarks)
        for decision in (decision for decision in history if decision.run == run.number):
            verb = "Excluded" if decision.excluded else "Included again"
            yield f"     {verb} by {decision.operator}, {decision.time:%Y-%m-%d %H:%M}: {decision.reason}"
    excluded = sum(bool(run.excluded) for run in runs)
    simulated = " (simulated)" if any(run.simulated for run in runs) else ""
    held = tally([run.order for run in runs if not run.excluded])
    yield f"{target} holds {held}{simulated}" + (f", and {excluded} excluded." if excluded else ".")
    if damaged:
        yield f"Damaged runs: {', '.join(map(str, damaged))}. Restore the store from a copy, or exclude them."


def _cells(run: StoredRun, damaged: bool) -> tuple[str, ...]:
    files = list(run.files)
    return (
        str(run.number),
        f"{run.time.astimezone():%Y-%m-%d %H:%M:%S}",
        run.kind,
        setting_text(run.order),
        f"{run.order.speed:.4g} m/s",
        str(run.samples or ""),
        run.operator,
        f"{len(files)} files" if len(files) > 1 else "".join(files) + (f", part {run.part}" if run.part > 1 else ""),
        "damaged" if damaged else "excluded" if run.excluded else "used",
    )
