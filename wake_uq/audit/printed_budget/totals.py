"""The total rows of a printed budget: subtotals, the combined uncertainty and the expanded one."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from wake_uq.audit.printed_budget.checks import TOTALS, Check, Entry, trusted
from wake_uq.audit.printed_budget.columns import Column, name_of, words_of
from wake_uq.audit.printed_budget.numbers import Span, read_spans, total

_USUAL_FACTOR = Span(1.96, 2, 2)


@dataclass
class Source:
    """`size` is its contribution, if the table gives one."""

    row: int
    size: Span | None
    kind: str


@dataclass
class Budget:
    """Sources up to their grand total. `groups` has the row, the sources and the size of each subtotal."""

    sources: list[Source] = field(default_factory=list)
    since_total: list[Source] = field(default_factory=list)
    groups: list[tuple[int, list[Source], Span]] = field(default_factory=list)
    combined: Span | None = None

    def check_total(
        self, entry: Entry, of_one_kind: list[Source] | None, factor: Span | None, columns: Mapping[str, Column]
    ) -> Check:
        """Check a total row and enter it. `factor` is the coverage factor that the table states in a row."""
        words = words_of(entry.name)
        group = of_one_kind or (self.since_total if words.startswith("sub") else None)
        members = group or self.sources
        sizes, recent = _sizes(members), _sizes(self.since_total)
        self.since_total = []
        if len(sizes) < len(members):
            return entry.not_assessed(TOTALS, "a source above it has no contribution")
        readings = {"the root sum of squares of the contributions": total(sizes)}
        if re.fullmatch(r"sum|σ|∑", name_of(entry.name)):
            readings["the plain sum of the contributions"] = total(sizes, 1)
        if not group:
            readings |= self._from_earlier_totals()
            readings |= {"the root sum of squares of its group": total(recent)} if words == "total" and recent else {}
        if stated := re.search(r"\b[kt] ?= ?(\d{1,3}(?:[.,]\d{1,9})?)", words):
            factor = read_spans([stated[1]], decimal_comma=True)[0]
        expanded = not group and bool(stated or self.combined or re.search(r"expanded|95", entry.name.lower()))
        # Otherwise the contributions may be 95 % limits already.
        of_standard = expanded and bool(
            {"standard", "divisor"} & set(columns) or (self.combined and (factor or "expanded" in words))
        )
        if expanded:
            k = Span.exact(factor.value) if factor and factor.value.is_integer() else factor or _USUAL_FACTOR
            widened = {f"{k.value:g} × {basis}": x * k for basis, x in readings.items()}
            readings = widened if of_standard else readings | widened

        power = 2 if entry.column is columns.get("square") else 1
        check = entry.check(TOTALS, {basis: x**power for basis, x in readings.items()}, _mistakes(entry, members))
        size = trusted(amount(entry, columns), check if power == 1 else None, entry.column.scale)
        if group:
            self.groups.append((entry.row, group, size))
        elif not expanded:
            self.combined = size
        implied = (amount(entry, columns) / total(sizes)).value
        if of_standard and not factor and check.is_fault and implied > _USUAL_FACTOR.low:
            return entry.not_assessed(TOTALS, f"it needs a coverage factor of {implied:.3g}, and none is stated")
        return check

    def _from_earlier_totals(self) -> dict[str, Span]:
        readings = {"the combined uncertainty": self.combined} if self.combined else {}
        if self.groups:
            rest = [source for source in self.sources if not any(source in group for _, group, _ in self.groups)]
            subtotals = [size for _, _, size in self.groups]
            readings["the root sum of squares of the subtotals"] = total([*subtotals, *_sizes(rest)])
        return readings


def amount(entry: Entry, columns: Mapping[str, Column]) -> Span:
    """The size of a total, even if it is printed as a square."""
    return (entry.column[entry.row] or Span.exact(0)) ** (0.5 if entry.column is columns.get("square") else 1)


def _sizes(sources: Sequence[Source]) -> list[Span]:
    return [source.size for source in sources if source.size]


def _mistakes(entry: Entry, members: Sequence[Source]) -> dict[str, Span]:
    sizes = _sizes(members)
    return {"It is the plain sum of the contributions.": total(sizes, 1)} | {
        f"It would fit without {entry.column.place(source.row)}.": total(sizes[:index] + sizes[index + 1 :])
        for index, source in enumerate(members)
    }
