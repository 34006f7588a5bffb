"""The checks of a printed budget as the findings of an audit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from wake_uq.audit.finding import Finding
from wake_uq.audit.printed_budget.checks import CONTRIBUTIONS, PERCENTAGES, SHARES, TOTALS, Check
from wake_uq.audit.printed_budget.numbers import Span

TOPIC = "Printed budget"
_SOURCE = "The table's own entries, combined as independent errors"
_TITLES = {
    CONTRIBUTIONS: "A contribution is the limit times the sensitivity",
    TOTALS: "A total is the root sum of squares of its parts",
    SHARES: "A share is a part of the variance",
    PERCENTAGES: "A percentage follows from the uncertainty and the range or value",
}
_CORRECT = "Check the entry and those it comes from against the original, then correct it or ask its author."
_REMEDIES = {TOTALS: f"{_CORRECT} Correlated errors or a source that is not listed would also explain it."}
_LISTED = 4


def findings_of(checks: Sequence[Check], rules: Sequence[str]) -> Iterator[Finding]:
    """Each fault by itself. Each of the `rules` is reported even if the table gives it nothing to check."""
    for rule, title in _TITLES.items():
        own = [check for check in checks if check.rule == rule]
        finding = partial(Finding, rule, title=title, topic=TOPIC, source=_SOURCE)
        for check in own:
            if check.outcome in ("differs", "last digit"):
                yield _mismatch(check, finding)
        if linear := [check for check in own if check.outcome == "linear share"]:
            yield _linear(linear, finding)
        elif agreeing := [check for check in own if check.outcome == "agrees"]:
            yield _agreement(agreeing, len(own), finding)
        for reason in dict.fromkeys(check.basis for check in own if check.outcome == "not assessed"):
            names = _some([check.entry for check in own if check.basis == reason], ", ")
            yield finding("not assessed", f"{names}: not recomputed, because {reason}.")
        if not own and rule in rules:
            yield finding("not assessed", f"The table prints no {rule.removeprefix('budget-')}.")


def recomputed_entry(check: Check) -> dict[str, Any]:
    """A line of `recomputed` in audit.json."""
    ends = {end: getattr(check.expected, end, None) for end in ("value", "low", "high")}
    return {"entry": check.entry, "place": check.place, "printed": check.printed, **ends} | {
        "recomputed": _value(check.expected) if check.expected else "",
        "allowed": _allowed(check.expected) if check.expected else "",
        "outcome": check.outcome,
        "basis": check.basis,
    }


def _mismatch(check: Check, finding: partial[Finding]) -> Finding:
    expected = check.expected or Span.exact(math.nan)
    slight = check.outcome == "last digit"
    message = f"{check.entry} is printed as {check.printed}, but {check.basis} gives {_value(expected)}. " + (
        "That is less than one last digit: it may have been rounded up or cut off."
        if slight
        else f"Rounding cannot explain that. {check.hint}"
    )
    return finding(
        "warn" if slight else "fail",
        message.strip(),
        measured=check.printed,
        limit=_allowed(expected),
        remedy="State how the numbers were rounded." if slight else _REMEDIES.get(check.rule, _CORRECT),
        evidence=check.place,
    )


def _linear(checks: Sequence[Check], finding: partial[Finding]) -> Finding:
    """Shares that the header calls linear are no slip, but mislead all the same."""
    pairs = [(check, check.expected) for check in checks if check.expected]
    worst = sorted(pairs, key=lambda pair: -pair[1].value)
    examples = [f"{check.entry} is printed as {check.printed} and would be {span.value:.3g}" for check, span in worst]
    return finding(
        "warn" if checks[0].hint else "fail",
        f"The shares are linear: {len(checks)} of them are parts of the plain sum, not of the variance, "
        f"so they understate the largest source and overstate the small ones. {_some(examples, '; ')}.",
        measured="linear shares",
        limit="shares of the variance",
        remedy="Divide the square of each part by the sum of the squares.",
        evidence=checks[0].place if len(checks) == 1 else f"{checks[0].place} and on",
    )


def _agreement(checks: Sequence[Check], among: int, finding: partial[Finding]) -> Finding:
    spans = [(check.expected, check.entry) for check in checks if check.expected and check.expected.value]
    slack, entry = max((((x.high - x.low) / 2 / x.value, entry) for x, entry in spans), default=(0.0, ""))
    loosest = f" The loosest check is ±{float(f'{100 * slack:.2g}'):g} % ({entry})." if slack else ""
    return finding(
        "pass",
        f"{len(checks)} of {among} follow from the table's other entries, within their printed digits.{loosest}",
        measured=f"{len(checks)} of {among} agree",
        limit="the printed digits",
    )


def _some(texts: Sequence[str], between: str) -> str:
    return between.join(texts[:_LISTED]) + (f" (and {len(texts) - _LISTED} more)" if len(texts) > _LISTED else "")


def _value(span: Span) -> str:
    return f"{span.value:.{_digits(span)}g}"


def _allowed(span: Span) -> str:
    return " to ".join(f"{end:.{_digits(span) + 1}g}" for end in (span.low, span.high))


def _digits(span: Span) -> int:
    """As many as rounding leaves known, and three at least."""
    width = span.high - span.low
    known = math.log10(span.value / width) if 0 < width < span.value else 3 if width else 6
    return min(max(math.ceil(known), 3), 8)
