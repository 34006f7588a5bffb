"""What can be seen to be wrong with a run as soon as it is recorded."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from wake_uq.acquisition import cross_checks
from wake_uq.acquisition.findings import Finding, RunMeans
from wake_uq.acquisition.recording import Order, Recording
from wake_uq.acquisition.steady import stands
from wake_uq.formats.toml import Section
from wake_uq.formats.units import parse_quantity

_SHORTEST_SHARE = 0.6
_FEWEST_SAMPLES = 20
_LIVELY_LEVELS = 10
_MUFFLED = 0.05
_TREND_BLOCKS, _SPEED_BLOCKS = 20, 40
# With 25 channels and hundreds of runs, only a very small chance for each keeps a campaign free of false alarms.
_TREND_T = 9.0

MOVING_ZERO = Finding("wrong speed", "the carriage moves during a zero.", certain=True)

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


def check_run(order: Order, recording: Recording, earlier: Sequence[RunMeans], limits: Limits) -> list[Finding]:
    """`recording` is the run without its ramps, and `earlier` holds the runs kept so far, oldest first."""
    findings = [Finding("recording", problem) for problem in recording.problems]
    if order.kind == "piv":
        return findings
    findings += _missing(order, recording)
    findings += _speed(order, recording, limits.tolerances)
    run, zero = RunMeans.of(order, recording), cross_checks.latest_zero(earlier)
    whole = {name: x for name, x in recording.columns.items() if "/" in name and name in run.means}
    for channels in _by_probe(whole):
        findings += _saturation(channels, limits.ranges)
        if order.kind == "zero":
            findings += cross_checks.zero_drift(run, earlier, list(channels), limits.tolerances.zero_drift)
            continue
        silent = []
        if len(recording.time) >= _FEWEST_SAMPLES:
            silent = list(_silent_holes(channels, in_wake=order.kind == "survey"))
            findings += _drift(channels, run.head(channels, zero), limits.tolerances.drift)
        findings += silent or cross_checks.stuck_holes(run, earlier, list(channels))
    if order.kind == "survey":
        findings += cross_checks.outlying_repeat(run, earlier, list(whole))
    return findings


def _by_probe(columns: Mapping[str, np.ndarray]) -> list[dict[str, np.ndarray]]:
    probes: dict[str, dict[str, np.ndarray]] = {}
    for name, samples in columns.items():
        probes.setdefault(name.rpartition("/")[0], {})[name] = samples
    return list(probes.values())


def _block_means(samples: np.ndarray, blocks: int) -> np.ndarray:
    blocks = min(blocks, len(samples))
    return np.asarray(samples[: len(samples) // blocks * blocks].reshape(blocks, -1).mean(axis=1))


def _missing(order: Order, recording: Recording) -> Iterator[Finding]:
    for probe in order.places:
        if not any(name.rpartition("/")[0] == probe for name in recording.columns):
            yield Finding("missing samples", f'no channel of probe "{probe}" was recorded.', certain=True)
    for name, samples in recording.columns.items():
        known = np.isfinite(samples)
        # The speed may be logged less often than the pressures.
        if name != "temperature" and not (known.any() and (name == "carriage_speed" or known.all())):
            yield Finding("missing samples", f"{name} has samples that are not numbers.", certain=True)
    if (count := len(recording.time)) > 1:
        seconds = np.ptp(recording.time) * count / (count - 1)
        if seconds < _SHORTEST_SHARE * order.seconds:
            yield Finding("short run", f"only {seconds:.3g} s of the planned {order.seconds:g} s can be used.")


def _speed(order: Order, recording: Recording, tolerances: Tolerances) -> Iterator[Finding]:
    speed = recording.columns.get("carriage_speed", np.empty(0))
    speed = abs(speed[np.isfinite(speed)])
    if not len(speed):
        return
    if order.kind == "zero":
        if not stands(recording):
            yield MOVING_ZERO
    elif order.speed:
        if abs(speed.mean() / order.speed - 1) > tolerances.speed:
            yield Finding("wrong speed", f"{speed.mean():.4g} m/s in place of {order.speed:.4g} m/s.", certain=True)
        # Block means, so that a tachometer's noise is not taken for the carriage's motion.
        if (ripple := _block_means(speed, _SPEED_BLOCKS).std() / order.speed) > tolerances.unsteady_speed:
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
    spread = {name: samples.std() for name, samples in holes.items()}
    usual = np.median(list(spread.values()))
    quiet = [name for name in holes if spread[name] < _MUFFLED * usual]
    # On a coarse converter a sound hole can stay at one level.
    if not quiet or np.median([len(np.unique(samples)) for samples in holes.values()]) < _LIVELY_LEVELS:
        return
    for name in quiet:
        if np.ptp(holes[name]) == 0:
            yield Finding("dead hole", f"{name} never changes, while the probe's other holes do.", certain=True)
        elif in_wake:
            share = f"{100 * spread[name] / usual:.2g} %"
            yield Finding("blocked hole", f"{name} fluctuates only {share} as much as the probe's other holes.")


def _drift(channels: Mapping[str, np.ndarray], head: float, tolerance: float) -> Iterator[Finding]:
    """A trend in block means, which are nearly independent where single samples are not."""
    along = (np.arange(_TREND_BLOCKS) + 0.5) / _TREND_BLOCKS - 0.5
    for name, samples in channels.items():
        blocks = _block_means(samples, _TREND_BLOCKS)
        change = blocks @ along / (along @ along)
        error = (blocks - change * along).std(ddof=2) / np.sqrt(along @ along)
        if head and abs(change) > max(_TREND_T * error, tolerance * head):
            yield Finding("drift", f"{name} changes by {100 * change / head:+.2g} % of the head during the run.")
