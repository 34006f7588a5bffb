"""The contribution of each source in a printed budget, from its limit and its sensitivity."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from wake_uq.audit.printed_budget.checks import CONTRIBUTIONS, Check, Entry, trusted
from wake_uq.audit.printed_budget.columns import Column
from wake_uq.audit.printed_budget.numbers import Span, plain

_PERCENT = Span.exact(0.01)
_DIVISORS = {"rect|unif": math.sqrt(3), "tri": math.sqrt(6), "u.shape|arcsin": math.sqrt(2), "norm|gauss": 2.0}


def contribution(
    label: str, row: int, columns: Mapping[str, Column], result: Span | None
) -> tuple[Span | None, list[Check]]:
    """The row's contribution for use in totals and shares, and the checks of the steps towards it."""
    cells = {
        role: span for role, column in columns.items() if role not in ("kind", "distribution") and (span := column[row])
    }
    checks: list[Check] = []

    def step(role: str, name: str, readings: Mapping[str, Span], lacking: str) -> Span:
        entry = Entry(f"{name} of {label}", columns[role], row)
        checks.append(entry.check(CONTRIBUTIONS, readings) if readings else entry.not_assessed(CONTRIBUTIONS, lacking))
        return trusted(cells[role], checks[-1], columns[role].scale)

    limits = _limits(row, columns, cells)
    if "standard" in cells:
        if "divisor" in cells and "limit" in cells:
            cells["standard"] = step("standard", "Standard uncertainty", limits, "")
        own = _with_percent("standard uncertainty", cells["standard"], columns["standard"], row, cells.get("value"))
        limits = own | ({} if "divisor" in cells else limits)
    products = {
        f"{name} × sensitivity": x * cells["sensitivity"] for name, x in limits.items() if "sensitivity" in cells
    }
    found = next(iter(products.values()), None)
    if "contribution" in cells:
        if columns["contribution"].is_percent:
            per_cent = {f"100 × {name}": x / _PERCENT for name, x in products.items()}
            products |= per_cent | {f"{name} / result": x / result for name, x in per_cent.items() if result}
        found = step("contribution", "Contribution", products, "the row lacks a limit or a sensitivity")
    elif "sensitivity" not in columns:
        found = next(iter(limits.values()), None)
    if "square" in cells:
        squares = {"the contribution squared": found**2} if found else {}
        square = step("square", "Squared contribution", squares, "the row lacks a contribution")
        found = found if "contribution" in cells else square**0.5
    return found, checks


def _limits(row: int, columns: Mapping[str, Column], cells: Mapping[str, Span]) -> dict[str, Span]:
    """Each way that the row's limit may have entered, the likeliest first."""
    if "limit" not in cells:
        return {}
    limits = _with_percent("limit", cells["limit"], columns["limit"], row, cells.get("value"))
    if divisor := cells.get("divisor"):
        whole = divisor.value in (1, 2, 3) and not re.search(r"[.,]", columns["divisor"].cells[row])
        return {
            f"{name} / divisor": x / (Span.exact(divisor.value) if whole else divisor) for name, x in limits.items()
        }
    shape = plain(columns["distribution"].cells[row]) if "distribution" in columns else ""
    for pattern, number in _DIVISORS.items():
        if re.search(pattern, shape):
            # The table does not say whether its contributions are standard or at 95 %.
            return limits | {
                f"{factor:.4g} × {name}": x * Span.exact(factor)
                for factor in (1 / number, 2 / number)
                for name, x in limits.items()
            }
    return limits


def _with_percent(name: str, limit: Span, column: Column, row: int, value: Span | None) -> dict[str, Span]:
    """A limit in per cent is one of the row's value, or else the budget is a relative one."""
    if not (column.is_percent or column.cells[row].endswith("%")):
        return {name: limit}
    of_value = {f"{name} × value / 100": limit * value * _PERCENT} if value else {}
    return of_value | {name: limit, f"{name} / 100": limit * _PERCENT}
