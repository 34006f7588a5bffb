"""One printed entry set against what the other entries give."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from wake_uq.audit.printed_budget.columns import Column
from wake_uq.audit.printed_budget.numbers import Span, share, total

Outcome = Literal["agrees", "last digit", "linear share", "differs", "not assessed"]
CONTRIBUTIONS, TOTALS, SHARES, PERCENTAGES = (
    f"budget-{name}" for name in ("contributions", "totals", "shares", "percentages")
)


@dataclass(frozen=True)
class Check:
    """`expected` is in the units that the entry is printed in. `hint` names a likely cause."""

    rule: str
    entry: str
    place: str
    printed: str
    expected: Span | None
    outcome: Outcome
    basis: str
    hint: str = ""

    @property
    def is_fault(self) -> bool:
        return self.outcome in ("differs", "linear share")


@dataclass(frozen=True)
class Entry:
    """A cell that follows from others."""

    name: str
    column: Column
    row: int

    def check(self, rule: str, readings: Mapping[str, Span], mistakes: Mapping[str, Span] | None = None) -> Check:
        """Against the first of the `readings` that fits, each under its formula. `mistakes` are known wrong ways."""
        printed = self.column[self.row]
        if printed is None:
            raise ValueError(f"{self.name} is not printed.")
        tolerances: dict[Outcome, Span] = {"agrees": printed, "last digit": printed.doubled()}
        for outcome, span in tolerances.items():
            for basis, expected in readings.items():
                if span.meets(expected):
                    return self._result(rule, expected, outcome, basis)
        basis, expected = next(iter(readings.items()))
        hints = [hint for hint, span in (mistakes or {}).items() if printed.meets(span)]
        return replace(self._result(rule, expected, "differs", basis), hint=[*hints, _tens(printed, expected)][0])

    def not_assessed(self, rule: str, reason: str) -> Check:
        return self._result(rule, None, "not assessed", reason)

    def _result(self, rule: str, expected: Span | None, outcome: Outcome, basis: str) -> Check:
        shown = expected and expected / Span.exact(self.column.scale)
        return Check(rule, self.name, self.column.place(self.row), self.column.cells[self.row], shown, outcome, basis)


@dataclass(frozen=True)
class Portion:
    """An entry that gives the share of `part` among it and the `others`, whose printed total is `whole`."""

    entry: Entry
    part: Span
    others: Sequence[Span]
    whole: Span | None


def share_checks(portions: Sequence[Portion]) -> list[Check]:
    """A table's shares are all of one kind: of the variance, or else of the plain sum if that fits more of them."""
    if not portions:
        return []
    columns = [portion.entry.column for portion in portions]
    largest = max(span.value for portion in portions if (span := portion.entry.column[portion.entry.row]))
    unit = Span.exact(100 if largest > 1 or any(column.is_percent for column in columns) else 1)
    squared, linear = ([_share_check(portion, unit, power) for portion in portions] for power in (2, 1))
    if faults(linear) >= faults(squared):
        return squared
    stated = all(re.search(r"[σ∑]|\bsum\b|linear", c.words) and not re.search(r"\^2|squar", c.words) for c in columns)
    return [
        replace(right, outcome="linear share", hint="stated" if stated else "")
        if right.is_fault and not plain.is_fault
        else right
        for right, plain in zip(squared, linear, strict=True)
    ]


def faults(checks: Iterable[Check]) -> int:
    return sum(check.is_fault for check in checks)


def trusted(printed: Span, check: Check | None, scale: float) -> Span:
    """An entry for further use. A doubted one may stand for either number, so that its fault is reported once."""
    if check is None or check.expected is None or check.outcome == "agrees":
        return printed
    return printed.joined(check.expected * Span.exact(scale))


def _share_check(portion: Portion, unit: Span, power: int) -> Check:
    readings = {"its square over the sum of the squares": share(portion.part, portion.others, power) * unit}
    if portion.whole and portion.whole.value and power == 2:
        readings["its square over the total's"] = (portion.part / Span.exact(portion.whole.value)) ** 2 * unit
    ratio = portion.part / total([portion.part, *portion.others]) * unit
    check = portion.entry.check(SHARES, readings, {"It is the ratio to the total, which was not squared.": ratio})
    # Authors nudge a last digit to make shares add up to 100.
    return replace(check, outcome="agrees") if check.outcome == "last digit" else check


def _tens(printed: Span, expected: Span) -> str:
    if not (printed.value and expected.value):
        return ""
    power = round(math.log10(printed.value / expected.value))
    fits = power and printed.meets(expected * Span.exact(10.0**power))
    return f"It is off by a factor of {10 ** abs(power)}: look at the units and the exponent." if fits else ""
