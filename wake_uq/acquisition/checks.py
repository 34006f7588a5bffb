"""What can be seen to be wrong with a run as soon as it is recorded."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from wake_uq.acquisition.plan import nearest_settings, setting_key
from wake_uq.acquisition.recording import Order, Recording
from wake_uq.formats.toml import Section
from wake_uq.formats.units import parse_quantity

_AT_REST = 0.01  # m/s
_FEWEST_SAMPLES = 20
_LIVELY_LEVELS = 10
_MUFFLED = 0.05
_TREND_BLOCKS = 20
# With 25 channels and hundreds of runs, only a very small chance for each keeps a campaign free of false alarms.
_TREND_T = 9.0
_OUTLIER_CHANCE = 1e-7
_OUTLIER_NEIGHBOURS = 6
_SMALLEST_OUTLIER = 0.005

Fraction = Annotated[float, BeforeValidator(partial(parse_quantity, kind="ratio")), BeforeValidator(str), Field(gt=0)]


class Tolerances(Section):
    """Speeds are parts of the planned speed, and drifts are parts of the probe's largest reading."""

    speed: Fraction = 0.02
    unsteady_speed: Fraction = 0.01
    drift: Fraction = 0.02
    zero_drift: Fraction = 0.005


@dataclass(frozen=True)
class Limits:
    """`ranges` holds the lowest and highest reading of the sensors that state them, by column."""

    tolerances: Tolerances = field(default_factory=Tolerances)
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Finding:
    """A `certain` fault spoils the run. Any other may be the flow's own doing."""

    check: str
    message: str
    certain: bool = False

    def __str__(self) -> str:
        return f"{self.check}: {self.message}"


@dataclass(frozen=True)
class RunMeans:
    """What the checks remember of a run that was kept."""

    order: Order
    means: dict[str, float]

    @classmethod
    def of(cls, order: Order, recording: Recording) -> RunMeans:
        return cls(order, {name: float(x.mean()) for name, x in recording.columns.items() if len(x)})


def check_run(order: Order, recording: Recording, earlier: Sequence[RunMeans], limits: Limits) -> list[Finding]:
    """`earlier` holds the runs kept so far, oldest first."""
    findings = [Finding("recording", problem) for problem in recording.problems]
    whole = {name: x for name, x in recording.columns.items() if len(x) and np.isfinite(x).all()}
    for name in recording.columns:
        if name not in whole and name != "temperature":
            findings.append(Finding("missing samples", f"{name} has samples that are not numbers.", certain=True))
    if "carriage_speed" in whole:
        findings += _speed(order, whole["carriage_speed"], limits.tolerances)
    run = RunMeans.of(order, recording)
    zero = next((other.means for other in reversed(earlier) if other.order.kind == "zero"), {})
    for channels in _by_probe(whole):
        findings += _saturation(channels, limits.ranges)
        if order.kind == "zero":
            findings += _zero_drift(channels, zero, earlier, limits.tolerances.zero_drift)
        elif len(recording.time) >= _FEWEST_SAMPLES:
            findings += _silent_holes(channels, in_wake=order.kind == "survey")
            findings += _drift(channels, _head(channels, run.means, zero), limits.tolerances.drift)
    if order.kind == "survey":
        findings += _outlier(run, earlier, [name for name in whole if "/" in name])
    return findings


def _by_probe(columns: Mapping[str, np.ndarray]) -> list[dict[str, np.ndarray]]:
    probes: dict[str, dict[str, np.ndarray]] = {}
    for name, samples in columns.items():
        if "/" in name:
            probes.setdefault(name.rpartition("/")[0], {})[name] = samples
    return list(probes.values())


def _head(channels: Mapping[str, object], means: Mapping[str, float], zero: Mapping[str, float]) -> float:
    """The probe's largest reading: a yardstick that serves for volts as for pascals."""
    return max((abs(means[name] - zero.get(name, 0.0)) for name in channels if name in means), default=0.0)


def _speed(order: Order, speed: np.ndarray, tolerances: Tolerances) -> Iterator[Finding]:
    mean = speed.mean()
    if order.kind == "zero":
        if abs(mean) > _AT_REST:
            yield Finding("wrong speed", f"the carriage moved at {mean:.3g} m/s during a zero.", certain=True)
    elif order.speed:
        if abs(mean / order.speed - 1) > tolerances.speed:
            yield Finding("wrong speed", f"{mean:.4g} m/s in place of {order.speed:.4g} m/s.", certain=True)
        if (ripple := speed.std() / order.speed) > tolerances.unsteady_speed:
            yield Finding("unsteady speed", f"the speed varies by {100 * ripple:.2g} % (rms).", certain=True)


def _saturation(channels: Mapping[str, np.ndarray], ranges: Mapping[str, tuple[float, float]]) -> Iterator[Finding]:
    for name, samples in channels.items():
        low, high = ranges.get(name, (-np.inf, np.inf))
        if beyond := np.count_nonzero((samples <= low) | (samples >= high)):
            message = f"{name} is at the end of its range in {beyond} of {len(samples)} samples."
            yield Finding("saturation", message, certain=True)
            continue
        # A fluctuating signal seldom visits its extremes, unless it is cut off there.
        counts = np.unique(samples, return_counts=True)[1]
        at_end = max(counts[0], counts[-1])
        if len(counts) >= _LIVELY_LEVELS and at_end >= max(_LIVELY_LEVELS, 3 * counts[1:-1].max()):
            yield Finding("saturation", f"{name} is cut off at one level in {at_end} of {len(samples)} samples.")


def _silent_holes(channels: Mapping[str, np.ndarray], in_wake: bool) -> Iterator[Finding]:
    # Static pressure can be quiet in a sound run.
    holes = {name: samples for name, samples in channels.items() if not name.endswith("/p_static")}
    if len(holes) < 2:
        return
    usual = np.median([samples.std() for samples in holes.values()])
    lively = np.median([len(np.unique(samples)) for samples in holes.values()]) >= _LIVELY_LEVELS
    for name, samples in holes.items():
        if np.ptp(samples) == 0 and lively:
            yield Finding("dead hole", f"{name} never changes, while the probe's other holes do.", certain=True)
        elif in_wake and lively and samples.std() < _MUFFLED * usual:
            share = f"{100 * samples.std() / usual:.2g} %"
            yield Finding("blocked hole", f"{name} fluctuates only {share} as much as the probe's other holes.")


def _drift(channels: Mapping[str, np.ndarray], head: float, tolerance: float) -> Iterator[Finding]:
    """A trend in block means, which are nearly independent where single samples are not."""
    along = (np.arange(_TREND_BLOCKS) + 0.5) / _TREND_BLOCKS - 0.5
    for name, samples in channels.items():
        blocks = samples[: len(samples) // _TREND_BLOCKS * _TREND_BLOCKS].reshape(_TREND_BLOCKS, -1).mean(axis=1)
        change = blocks @ along / (along @ along)
        error = (blocks - change * along).std(ddof=2) / np.sqrt(along @ along)
        if head and abs(change) > max(_TREND_T * error, tolerance * head):
            yield Finding("drift", f"{name} changes by {100 * change / head:+.2g} % of the head during the run.")


def _zero_drift(
    channels: Mapping[str, np.ndarray], zero: Mapping[str, float], earlier: Sequence[RunMeans], tolerance: float
) -> Iterator[Finding]:
    towed = next((other.means for other in reversed(earlier) if other.order.kind != "zero"), {})
    head = _head(channels, towed, zero)
    for name, samples in channels.items():
        if head and name in zero and abs(change := (samples.mean() - zero[name]) / head) > tolerance:
            yield Finding("drift", f"the zero of {name} has moved by {100 * change:+.2g} % of the head.")


def _outlier(run: RunMeans, earlier: Sequence[RunMeans], names: list[str]) -> Iterator[Finding]:
    """Against the earlier repeats, with the scatter of the nearest settings to steady their own."""
    from scipy.special import stdtrit

    own = setting_key(run.order.setting)
    if not names or sum(o.order.kind == "survey" and setting_key(o.order.setting) == own for o in earlier) < 2:
        return
    groups = _coefficients([*earlier, run], names)
    latest = groups[own].pop()
    repeated = [own, *(key for key, rows in groups.items() if len(rows) > 1 and key != own)]
    if len(groups[own]) < 2:
        return
    near = nearest_settings([dict(key) for key in repeated], _OUTLIER_NEIGHBOURS)[0]
    pool = [np.array(groups[repeated[index]]) for index in (0, *near)]
    dof = sum(len(rows) - 1 for rows in pool)
    variance = np.maximum(sum(len(rows) * rows.var(axis=0) for rows in pool) / dof, pool[0].var(axis=0, ddof=1))
    allowed = -stdtrit(dof, _OUTLIER_CHANCE) * np.sqrt(variance * (1 + 1 / len(pool[0])))
    head, departure = abs(pool[0]).max(), latest - pool[0].mean(axis=0)
    if head and (outlying := abs(departure) > np.maximum(allowed, _SMALLEST_OUTLIER * head)).any():
        worst = int(np.argmax(np.where(outlying, abs(departure), 0)))
        size = f"{100 * departure[worst] / head:+.2g} % of the head"
        yield Finding("outlying repeat", f"{names[worst]} differs from the {len(pool[0])} earlier repeats by {size}.")


def _coefficients(runs: Sequence[RunMeans], names: list[str]) -> dict[tuple, list[np.ndarray]]:
    """Each survey run's readings, less the zero before it and over the speed squared, by setting."""
    groups: dict[tuple, list[np.ndarray]] = {}
    zero = np.zeros(len(names))
    for run in runs:
        if run.order.kind == "zero":
            zero = np.array([run.means.get(name, 0.0) for name in names])
        elif run.order.kind == "survey" and all(name in run.means for name in names):
            speed = run.means.get("carriage_speed") or run.order.speed or 1.0
            readings = np.array([run.means[name] for name in names])
            groups.setdefault(setting_key(run.order.setting), []).append((readings - zero) / speed**2)
    return groups
