"""Faults that show only beside earlier runs. They need no raw samples."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy.special import stdtrit

from wake_uq.acquisition.findings import Finding, RunMeans
from wake_uq.acquisition.plan import nearest_settings, setting_key

_STUCK_RUNS = 5
_STUCK, _RESPONSIVE = 0.001, 0.05
_FALSE_ALARMS_PER_RUN = 1e-4
_OUTLIER_NEIGHBOURS = 8
_SMALLEST_OUTLIER = 0.005


def latest_zero(earlier: Sequence[RunMeans]) -> dict[str, float]:
    return next((run.means for run in reversed(earlier) if run.order.kind == "zero"), {})


def zero_drift(run: RunMeans, earlier: Sequence[RunMeans], names: list[str], tolerance: float) -> Iterator[Finding]:
    zero = latest_zero(earlier)
    towed = next((other for other in reversed(earlier) if other.order.kind != "zero"), None)
    head = towed.head(names, zero) if towed else 0.0
    for name in names:
        if head and name in zero and abs(change := (run.means[name] - zero[name]) / head) > tolerance:
            yield Finding("drift", f"the zero of {name} has moved by {100 * change:+.2g} % of the head.")


def stuck_holes(run: RunMeans, earlier: Sequence[RunMeans], names: list[str]) -> Iterator[Finding]:
    """A hole that reads the same from setting to setting. Static pressure and differences may do so."""
    holes = [name for name in names if name.rpartition("/")[2].startswith("p_") and not name.endswith("/p_static")]
    recent = [*(other for other in earlier if other.order.kind == run.order.kind), run][-_STUCK_RUNS:]
    if len(holes) < 3 or len(recent) < _STUCK_RUNS:
        return
    spans = np.ptp([[other.means.get(name, np.nan) for name in holes] for other in recent], axis=0)
    head = run.head(holes, latest_zero(earlier))
    for name, span in zip(holes, spans, strict=True):
        if span < _STUCK * head and np.median(spans) > _RESPONSIVE * head:
            yield Finding("blocked hole", f"{name} has read the same in {_STUCK_RUNS} runs, unlike the other holes.")


def outlying_repeat(run: RunMeans, earlier: Sequence[RunMeans], names: list[str]) -> Iterator[Finding]:
    """A repeat against the others. Which of two is wrong cannot be told, so all three are judged with the third."""
    groups = _coefficients([*earlier, run], names)
    own = setting_key(run.order.setting)
    if not names or len(groups.get(own, [])) < 3:
        return
    numbers, rows = [number for number, _ in groups[own]], np.array([row for _, row in groups[own]])
    repeated = [own, *(key for key, group in groups.items() if len(group) > 1 and key != own)]
    near = nearest_settings([dict(key) for key in repeated], _OUTLIER_NEIGHBOURS)[0]
    pool = [np.array([row for _, row in groups[repeated[index]]]) for index in near]
    suspects = [0, 1, 2] if len(rows) == 3 else [len(rows) - 1]
    chance = _FALSE_ALARMS_PER_RUN / (2 * len(names) * len(suspects))
    departures = [_beyond_scatter(rows[index], np.delete(rows, index, axis=0), pool, chance) for index in suspects]
    which, channel = np.unravel_index(np.argmax(np.abs(departures)), np.shape(departures))
    if not (size := departures[which][channel]):
        return
    index = suspects[which]
    text = f"differs from the {len(rows) - 1} other repeats by {100 * size:+.2g} % of the head."
    if index == len(rows) - 1:
        yield Finding("outlying repeat", f"{names[channel]} {text}")
    else:
        remedy = f'If you know why, exclude it: wake-uq runs STUDY --exclude {numbers[index]} --reason "...".'
        yield Finding("outlying repeat", f"{names[channel]} in run {numbers[index]} {text} {remedy}", earlier=True)


def _beyond_scatter(row: np.ndarray, others: np.ndarray, pool: list[np.ndarray], chance: float) -> np.ndarray:
    """Each channel's departure over the head, or zero where scatter explains it. The `pool` steadies that scatter."""
    groups = [others, *pool]
    dof = sum(len(rows) - 1 for rows in groups)
    variance = np.maximum(sum(len(rows) * rows.var(axis=0) for rows in groups) / dof, others.var(axis=0, ddof=1))
    allowed = -stdtrit(dof, chance) * np.sqrt(variance * (1 + 1 / len(others)))
    head, departure = abs(others).max() or np.inf, row - others.mean(axis=0)
    return np.where(abs(departure) > np.maximum(allowed, _SMALLEST_OUTLIER * head), departure / head, 0.0)


def _coefficients(runs: Sequence[RunMeans], names: list[str]) -> dict[tuple, list[tuple[int, np.ndarray]]]:
    """By setting, each survey run's number and its readings, less the zero before it and over the speed squared."""
    groups: dict[tuple, list[tuple[int, np.ndarray]]] = {}
    zero: Mapping[str, float] = {}
    for run in runs:
        if run.order.kind == "zero":
            zero = run.means
        elif run.order.kind == "survey" and all(name in run.means for name in names):
            speed = run.means.get("carriage_speed") or run.order.speed or 1.0
            readings = np.array([run.means[name] - zero.get(name, 0.0) for name in names])
            groups.setdefault(setting_key(run.order.setting), []).append((run.order.number, readings / speed**2))
    return groups
