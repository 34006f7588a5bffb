"""A printed budget with a row for each quantity: B, P, their shares, U, and U against the range."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from wake_uq.audit.printed_budget.checks import (
    PERCENTAGES,
    SHARES,
    TOTALS,
    Check,
    Entry,
    Portion,
    share_checks,
    trusted,
)
from wake_uq.audit.printed_budget.columns import Column, name_of
from wake_uq.audit.printed_budget.numbers import Span, total

_SUMMARY_ROW = re.compile(r"(?:grand )?totals?|sum|σ|∑|mean|average|overall")
_NAMES = {"B share": "Share of B in U", "P share": "Share of P in U"} | {
    f"{limit} of {size}": f"{limit} against the {size}" for limit in "BPU" for size in ("range", "value")
}


def quantity_checks(labels: Sequence[str], columns: Mapping[str, Column]) -> list[Check]:
    checks: list[Check] = []
    portions = []
    quantities = [row for row, label in enumerate(labels) if not _SUMMARY_ROW.fullmatch(name_of(label))]
    for row, label in enumerate(labels):
        cells = {role: span for role, column in columns.items() if (span := column[row])}
        entries = {role: Entry(f"{_NAMES.get(role, role)} of {label}", columns[role], row) for role in cells}
        parts = {role: cells[role] for role in "BP" if role in cells}
        if row not in quantities:
            summed = _column_checks(entries, quantities)
            checks += summed.values()
            entries = {role: entry for role, entry in entries.items() if role not in summed}
        if "U" in entries:
            checks.append(_total_check(entries["U"], parts))
            cells["U"] = trusted(cells["U"], checks[-1], columns["U"].scale)
        elif "U" not in cells and len(parts) == 2:
            cells["U"] = total(parts.values())
        for own, other in ("BP", "PB"):
            if (entry := entries.get(f"{own} share")) and len(parts) == 2:
                portions.append(Portion(entry, parts[own], [parts[other]], cells["U"]))
            elif entry:
                checks.append(entry.not_assessed(SHARES, "the row lacks B or P"))
        checks += [_percentage_check(role, entries[role], cells) for role in entries if " of " in role]
    return checks + share_checks(portions)


def _column_checks(entries: Mapping[str, Entry], quantities: Sequence[int]) -> dict[str, Check]:
    """The entries of a row such as "Total" that sum up their column. The others must follow from their own row."""
    checks = {}
    for role, entry in entries.items():
        above = [span for row in quantities if (span := entry.column[row])]
        if len(above) < 2:
            continue
        readings = {
            "the sum of its column": total(above, 1),
            "the mean of its column": total(above, 1) / Span.exact(len(above)),
            "the root sum of squares of its column": total(above),
        }
        if (check := entry.check(TOTALS, readings)).outcome == "agrees":
            checks[role] = check
    return checks


def _total_check(entry: Entry, parts: Mapping[str, Span]) -> Check:
    if len(parts) < 2:
        return entry.not_assessed(TOTALS, "the row lacks B or P")
    mistakes = {"It is the plain sum B + P.": total(parts.values(), 1)}
    mistakes |= {f"It is {name} alone.": part for name, part in parts.items()}
    return entry.check(TOTALS, {"√(B² + P²)": total(parts.values())}, mistakes)


def _percentage_check(role: str, entry: Entry, cells: Mapping[str, Span]) -> Check:
    limit, size = role.split(" of ")
    if limit not in cells or size not in cells or not cells[size].value:
        return entry.not_assessed(PERCENTAGES, f"the row lacks {limit} or the {size}")
    sizes = [size] if size in entry.column.words or "/" in entry.column.words else [size, "range", "value"]
    ratios = {f"{limit} over the {name}": cells[limit] / cells[name] for name in sizes if name in cells}
    readings = {f"100 {basis}": ratio * Span.exact(100) for basis, ratio in ratios.items()}
    return entry.check(PERCENTAGES, readings if entry.column.is_percent else ratios | readings)
