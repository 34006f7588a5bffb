"""A printed budget with a row for each source, and rows of totals among or below them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from wake_uq.audit.printed_budget.checks import SHARES, TOTALS, Check, Entry, Portion, faults, share_checks
from wake_uq.audit.printed_budget.columns import BIAS, PRECISION, Column, name_of, words_of
from wake_uq.audit.printed_budget.contributions import contribution
from wake_uq.audit.printed_budget.numbers import Span, total
from wake_uq.audit.printed_budget.totals import Budget, Source, amount

_OF_TOTAL = r"(?:sub-?)?total|combined|overall|expanded|rss|root.sum.squares?|sum|σ|∑|result|u ?(?:c|95)"
_FILLER = (
    r"bias|precision|systematic|random|standard|uncertainty|limits?|errors?|of|the|squares|[bpu]\b ?\w{0,2}|k ?=.*"
)
# "Total bias limit" is a total, and "total pressure" is a source.
_TOTAL = re.compile(rf"(?:(?:{_OF_TOTAL}|{_FILLER})[ ,:=]*)+(?: (?:of|in) \S+| \w)?")
_COVERAGE_FACTOR = re.compile(r"coverage factor.*|k|t")
_NO_SOURCE = re.compile(r"degrees of freedom|\bdof\b|^ν|^relative|^u ?/|(%|per ?cent) of")
_AMOUNTS = ("contribution", "square", "standard", "limit")


def source_checks(labels: Sequence[str], columns: Mapping[str, Column]) -> list[Check]:
    rows = [row for row in range(len(labels)) if any(_cell(columns, role, row) for role in (*_AMOUNTS, "sensitivity"))]
    factors = [row for row in range(len(labels)) if _is_factor(labels[row], row, columns)]
    factor = next(filter(None, (_cell(columns, role, row) for row in factors for role in (*_AMOUNTS, "value"))), None)
    remarks = [
        row for row in rows if _NO_SOURCE.search(words_of(labels[row])) and not _cell(columns, "sensitivity", row)
    ]
    rows = [row for row in rows if row not in (*factors, *remarks)]
    totals = [row for row in rows if _is_total(labels[row], row, columns, last=row == rows[-1])]
    result = next(filter(None, (_cell(columns, "value", row) for row in totals)), None)
    # Totals printed above all sources are read as if they stood below.
    leading = [row for index, row in enumerate(rows) if rows[: index + 1] == totals[: index + 1]]
    checks = [_entry(labels, columns, row).not_assessed(TOTALS, "its formula is unknown") for row in remarks]
    budgets = [Budget()]
    for row in [*rows[len(leading) :], *leading]:
        budget, kind = budgets[-1], _kind(labels[row] if row in totals else _text(columns, "kind", row))
        members = [source for source in budget.sources if source.kind == kind] or budget.since_total
        if row in totals and (
            _sums_up(_entry(labels, columns, row), kind, members, budget) if kind else budget.sources
        ):
            checks.append(budget.check_total(_entry(labels, columns, row), members if kind else None, factor, columns))
            continue
        size, own = contribution(labels[row], row, columns, result)
        if row not in totals:
            checks += own
        if budget.combined:
            budgets.append(budget := Budget())
        source = Source(row, size or (amount(_entry(labels, columns, row), columns) if row in totals else None), kind)
        budget.sources.append(source)
        budget.since_total = [] if row in totals else [*budget.since_total, source]
    return checks + (_shares(labels, columns["share"], budgets) if "share" in columns else [])


def _sums_up(entry: Entry, kind: str, members: Sequence[Source], budget: Budget) -> bool:
    """Whether a row of B or P is a subtotal. A bare P below the bias sources is most often an entry of its own."""
    if not members:
        return False
    if kind == "bias" or budget.groups or members[0].kind == kind or re.search(_OF_TOTAL, name_of(entry.name)):
        return True
    return entry.check(TOTALS, {"": total(source.size for source in members if source.size)}).outcome == "agrees"


def _shares(labels: Sequence[str], column: Column, budgets: Sequence[Budget]) -> list[Check]:
    """Shares are of the whole budget, or each of its own subtotal if that fits better."""

    def checks(sets: Sequence[tuple[list[Source], Span | None, list[tuple[int, list[Source], Span]]]]) -> list[Check]:
        portions, unknown = [], []
        for sources, whole, groups in sets:
            for row, members in [(s.row, [s]) for s in sources] + [(row, group) for row, group, _ in groups]:
                entry, printed = Entry(f"Share of {labels[row]}", column, row), column[row]
                if printed and not all(source.size for source in sources):
                    unknown.append(entry.not_assessed(SHARES, "a source has no contribution"))
                elif printed and ((len(members) < len(sources) and printed.value != 100) or members[0].row == row):
                    sizes = [[s.size for s in sources if s.size and (s in members) == own] for own in (True, False)]
                    portions.append(Portion(entry, total(sizes[0]), sizes[1], whole))
        return share_checks(portions) + unknown

    of_whole = checks([(budget.sources, budget.combined, budget.groups) for budget in budgets])
    of_groups = checks([(group, size, []) for budget in budgets for _, group, size in budget.groups])
    return of_groups if of_groups and faults(of_groups) < min(faults(of_whole), len(of_groups) / 2) else of_whole


def _is_total(label: str, row: int, columns: Mapping[str, Column], *, last: bool) -> bool:
    if _cell(columns, "sensitivity", row) or label in ("b", "p"):
        return False
    bare_result = last and "sensitivity" in columns and not _cell(columns, "contribution", row)
    return bare_result or bool(_TOTAL.fullmatch(name_of(label)[:80]))


def _is_factor(label: str, row: int, columns: Mapping[str, Column]) -> bool:
    name = name_of(label)
    symbol_of_a_source = len(name) == 1 and ("sensitivity" not in columns or _cell(columns, "sensitivity", row))
    return bool(_COVERAGE_FACTOR.fullmatch(name)) and not symbol_of_a_source


def _kind(text: str) -> str:
    kinds = {"bias": rf"{BIAS}|^b\b|\bb$", "precision": rf"{PRECISION}|^p\b|\bp$|^(type )?a$"}
    return next((kind for kind, pattern in kinds.items() if re.search(pattern, name_of(text))), "")


def _entry(labels: Sequence[str], columns: Mapping[str, Column], row: int) -> Entry:
    return Entry(labels[row], next(columns[role] for role in _AMOUNTS if _cell(columns, role, row)), row)


def _cell(columns: Mapping[str, Column], role: str, row: int) -> Span | None:
    return columns[role][row] if role in columns else None


def _text(columns: Mapping[str, Column], role: str, row: int) -> str:
    return columns[role].cells[row] if role in columns else ""
