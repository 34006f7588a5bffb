"""What a check concludes, and the two ways in which it can decline to."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

from wake_uq.audit.finding import STATUSES, Status
from wake_uq.formats.wording import plural, quoted


@dataclass(frozen=True)
class Verdict:
    """`shortfall` grows as the measured value gets worse. It only ranks the verdicts of one rule."""

    status: Status
    message: str
    measured: str = ""
    remedy: str = ""
    evidence: str = ""
    shortfall: float = 0.0

    def noting(self, sentence: str) -> Verdict:
        return replace(self, message=f"{self.message} {sentence}".strip())


class NoData(Exception):
    """The rule applies but cannot be assessed."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message)
        self.verdict = Verdict("not assessed", message, remedy=remedy)


class NotApplicable(Exception):
    """The rule is for another kind of study. The message says why."""


class _Named(Protocol):
    @property
    def name(self) -> str: ...


Value = TypeVar("Value")
Item = TypeVar("Item", bound=_Named)


def declared(value: Value | None, what: str, line: str, section: str) -> Value:
    """`value`, unless the study lacks it."""
    if value is None:
        raise NoData(f"{what} is not known.", f"Add a line like {line} to {section}.")
    return value


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=lambda verdict: (STATUSES.index(verdict.status), -verdict.shortfall))


def for_each(items: Iterable[Item], check: Callable[[Item], Verdict], noun: str = "probe") -> Verdict:
    """The worst item's verdict, so that one without data keeps the rule from passing."""
    verdicts, exempt, count = {}, NotApplicable(f"The study has no {noun}."), 0
    for item in items:
        count += 1
        try:
            verdicts[item.name] = check(item)
        except NoData as gap:
            verdicts[item.name] = gap.verdict
        except NotApplicable as reason:
            exempt = reason
    if not verdicts:
        raise exempt
    chosen = worst(verdicts.values())
    if len(verdicts) == count and all(verdict == chosen for verdict in verdicts.values()):
        return chosen
    alike = [name for name, verdict in verdicts.items() if verdict.status == chosen.status]
    which = f"all {len(alike)} {noun}s" if len(alike) == count else f"{plural(noun, len(alike))} {quoted(alike, 6)}"
    if len(alike) == 1 or all(verdicts[name].measured == chosen.measured for name in alike):
        chosen = chosen.noting(f"This applies to {which}.")
    else:
        name = next(name for name in alike if verdicts[name] is chosen)
        chosen = chosen.noting(f'This is {noun} "{name}", the worst of {which}.')
    unknown = [name for name, verdict in verdicts.items() if verdict.status == "not assessed" and name not in alike]
    return chosen.noting(f"Not assessed for {noun} {quoted(unknown, 6)}.") if unknown else chosen
