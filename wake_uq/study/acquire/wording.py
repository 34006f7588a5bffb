"""Orders and plans in the operator's words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from wake_uq.acquisition.drivers.base import setting_in_words
from wake_uq.acquisition.plan import Plan
from wake_uq.acquisition.recording import Order, RunKind
from wake_uq.formats.wording import counted

_NOUNS: dict[RunKind, str] = {
    "calibration": "calibration run",
    "survey": "survey run",
    "piv": "PIV run",
    "zero": "zero",
}


def setting_text(order: Order) -> str:
    return ", ".join(f"{name} {value}" for name, value in setting_in_words(order.setting).items())


def describe_order(order: Order) -> str:
    if order.kind == "zero":
        return f"zero, {order.seconds:g} s at rest"
    return f"{_NOUNS[order.kind]}, {setting_text(order)}, {order.seconds:g} s at {order.speed:g} m/s"


def tally(orders: Sequence[Order]) -> str:
    counts = Counter(order.kind for order in orders)
    parts = [counted(counts[kind], noun) for kind, noun in _NOUNS.items() if counts[kind]]
    return ", ".join(parts) or "no runs"


def workload(plan: Plan, orders: Sequence[Order]) -> str:
    return f"{tally(orders)}; about {plan.hours(orders):.1f} tank hours"
