"""The runs of a campaign, and which of them are still to be made."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wake_uq.acquisition.recording import Order

_GOLDEN = (math.sqrt(5) - 1) / 2
_DECIMALS = 7


@dataclass(frozen=True)
class Plan:
    """`calibration` holds the sweep's runs, and `survey` one order for each setting. Times are in seconds.

    The first run at each setting in `long_at` samples for `long_seconds`. `waiting` is the rest that the water
    needs after a run of each kind, and `handling` what a run takes besides settling, sampling and waiting.
    """

    calibration: list[Order]
    survey: list[Order]
    repeats: int
    zero: Order | None
    zero_every: int
    long_at: frozenset[tuple]
    long_seconds: float
    waiting: Mapping[str, float]
    handling: float

    def hours(self, orders: Sequence[Order]) -> float:
        towed = [order for order in orders if order.kind != "zero"]
        recording = sum(order.settling + order.seconds for order in orders)
        return (recording + sum(self.handling + self.waiting[order.kind] for order in towed)) / 3600


def setting_key(setting: Mapping[str, Any]) -> tuple:
    """Equal for settings that differ only by rounding, or by whole turns."""
    return tuple((name, _tidy(name, setting[name])) for name in sorted(setting))


def _tidy(name: str, value: Any) -> Any:
    if isinstance(value, str):
        return value
    if name == "theta":
        return round(value % math.tau, _DECIMALS) % round(math.tau, _DECIMALS)
    return round(value, _DECIMALS)


def nearest_settings(settings: Sequence[Mapping[str, Any]], count: int) -> np.ndarray:
    """For each setting, the indices of up to `count` others, nearest first. Labels are near if listed so."""
    from scipy.spatial import KDTree

    if len(settings) < 2:
        return np.zeros((len(settings), 0), int)
    if all("theta" in setting for setting in settings):
        places = [(math.cos(setting["theta"]), math.sin(setting["theta"])) for setting in settings]
    elif all("y" in setting and "z" in setting for setting in settings):
        places = [(setting["y"], setting["z"]) for setting in settings]
    else:
        places = [(number, 0.0) for number in range(len(settings))]
    return np.asarray(KDTree(places).query(places, min(count + 1, len(settings)))[1][:, 1:])


def runs_at(wanted: Sequence[Order], done: Sequence[Order]) -> list[list[Order]]:
    """For each wanted order, the runs in `done` that put all of its probes in the same places."""
    visits = defaultdict(set)
    for index, order in enumerate(done):
        for mark in _marks(order):
            visits[mark].add(index)
    return [[done[i] for i in sorted(set.intersection(*(visits[m] for m in _marks(order))))] for order in wanted]


def _marks(order: Order) -> list[tuple]:
    return [(order.kind, probe, setting_key(place)) for probe, place in (order.places or {"": order.setting}).items()]


def calibration_needed(plan: Plan, done: Sequence[Order]) -> list[Order]:
    needed, visits = [], Counter[tuple]()
    for order, made in zip(plan.calibration, runs_at(plan.calibration, done), strict=True):
        visits[key := setting_key(order.setting)] += 1
        if len(made) < visits[key]:
            needed.append(order)
    return needed


def survey_needed(plan: Plan, done: Sequence[Order], added: Sequence[int] | None = None) -> list[Order]:
    """The runs that bring every setting to the plan's repeats, or that give each its `added` runs.

    They come pass by pass. Within a pass, steps of the golden ratio keep neighbours apart in time, so that a
    slow change in the tank shows as scatter and not as a feature of the wake.
    """
    ranked = []
    for index, (order, made) in enumerate(zip(plan.survey, runs_at(plan.survey, done), strict=True)):
        lacks_long = setting_key(order.setting) in plan.long_at and all(r.seconds < plan.long_seconds for r in made)
        missing = max(plan.repeats - len(made), lacks_long) if added is None else added[index]
        for step in range(missing):
            turn = len(made) + step if added is None else step
            seconds = plan.long_seconds if lacks_long and step == 0 else order.seconds
            ranked.append((turn, (index * _GOLDEN + turn / math.e) % 1, replace(order, seconds=seconds)))
    return [order for *_, order in sorted(ranked, key=lambda entry: entry[:2])]


def with_zeros(plan: Plan, orders: Sequence[Order], done: Sequence[Order], after_break: bool = False) -> list[Order]:
    """`orders` with zeros before, among and after them. With no orders, just the closing zero if it is missing."""
    return list(orders if plan.zero is None else _interleaved(plan.zero, plan.zero_every, orders, done, after_break))


def _interleaved(
    zero: Order, every: int, orders: Sequence[Order], done: Sequence[Order], after_break: bool
) -> Iterator[Order]:
    since = next((count for count, order in enumerate(reversed(done)) if order.kind == "zero"), None)
    if since is None or (after_break and orders):
        since = every if orders or done else 0
    for order in orders:
        if since >= every:
            yield zero
            since = 0
        yield order
        since += 1
    if since:
        yield zero
