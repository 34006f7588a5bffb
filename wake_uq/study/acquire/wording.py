"""Orders and plans in the operator's words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from wake_uq.acquisition.drivers.base import describe_setting
from wake_uq.acquisition.plan import Plan
from wake_uq.acquisition.recording import Order, RunKind

_NOUNS: dict[RunKind, str] = {
    "calibration": "calibration run",
    "survey": "survey run",
    "piv": "PIV run",
    "zero": "zero",
}


def describe_order(order: Order) -> str:
    if order.kind == "zero":
        return f"zero, {order.seconds:g} s at rest"
    steps = (describe_setting(replace(order, setting={name: value})) for name, value in order.setting.items())
    place = ", ".join(step.replace(" to ", " ", 1) for step in steps)
    return f"{_NOUNS[order.kind]}, {place}, {order.seconds:g} s at {order.speed:g} m/s"


def tally(orders: Sequence[Order]) -> str:
    counts = Counter(order.kind for order in orders)
    parts = [f"{counts[kind]} {noun}{'s' * (counts[kind] > 1)}" for kind, noun in _NOUNS.items() if counts[kind]]
    return ", ".join(parts) or "no runs"


def workload(plan: Plan, orders: Sequence[Order]) -> str:
    return f"{tally(orders)}; about {plan.hours(orders):.1f} tank hours"
