"""The audit of a budget table as someone printed it: does it follow from its own entries?"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from wake_uq.audit.finding import Finding
from wake_uq.audit.printed_budget.checks import CONTRIBUTIONS, PERCENTAGES, SHARES, TOTALS, Check, faults
from wake_uq.audit.printed_budget.columns import Column, by_quantity_role, by_role, source_role
from wake_uq.audit.printed_budget.findings import TOPIC, findings_of, recomputed_entry
from wake_uq.audit.printed_budget.quantities import quantity_checks
from wake_uq.audit.printed_budget.sources import source_checks
from wake_uq.audit.result import AuditResult
from wake_uq.errors import InputError
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.wording import quoted
from wake_uq.limits import PRINTED_BUDGET_ROWS
from wake_uq.study.inputs import Inputs
from wake_uq.study.provenance import Provenance

_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls")
_NO_LABELS = re.compile(r"(?:unit|note|remark|comment)s?")


@dataclass(frozen=True)
class _Reading:
    """The table taken in one of its shapes."""

    shape: str
    columns: Sequence[Column]
    roles: Mapping[str, Column]
    doubles: Sequence[Column]
    checks_of: Callable[[Sequence[str], Mapping[str, Column]], list[Check]]
    rules: Sequence[str]

    @property
    def unread(self) -> list[Column]:
        return [column for column in self.columns if not any(column is known for known in self.roles.values())]

    @property
    def labels(self) -> list[str]:
        texts = [column for column in self.unread if not column.has_numbers and any(column.cells)]
        first = self.columns[0]
        if texts:
            cells = next((column for column in texts if not _NO_LABELS.fullmatch(column.name)), texts[0]).cells
        else:
            cells = first.cells if first in self.unread else [""] * len(first.cells)
        return [cell or first.place(row).rpartition(", ")[2] for row, cell in enumerate(cells)]


def is_budget_table(path: str | Path) -> bool:
    """Whether the file is a table rather than a study. `audit_budget_table` says if it is some other table."""
    return Path(path).suffix.lower() in _SUFFIXES and not Path(path).is_dir()


def audit_budget_table(path: str | Path) -> AuditResult:
    """Recompute the table's contributions, totals, shares and percentages, allowing for its rounding."""
    path = Path(path)
    reading = _read(path)
    checks = _checks(reading)
    if all(check.outcome == "not assessed" for check in checks):
        raise InputError(f"{path}: no entry can be recomputed from the others. Add the totals or shares as printed.")
    findings = list(findings_of(checks, reading.rules))
    # Numbers in the first column only count the rows.
    if unread := [c.header for c in reading.unread if c.has_numbers and c is not reading.columns[0]]:
        message = f"Not understood, and so not checked: {quoted(unread)}."
        findings.append(Finding("budget-columns", "not assessed", message, "Every column is understood", TOPIC))
    inputs = Inputs(path)
    details = {
        "shape": reading.shape,
        "columns": {role: column.header for role, column in reading.roles.items()},
        "recomputed": [recomputed_entry(check) for check in checks],
        "provenance": Provenance("audit-table", [inputs.given()]),
    }
    return AuditResult(path.name, findings, inputs.checksums, "budget table", details=details)


def _read(path: Path) -> _Reading:
    table = read_table(path, as_shown=True)
    if len(table) > PRINTED_BUDGET_ROWS:
        raise InputError(
            f"{path}: with over {PRINTED_BUDGET_ROWS} rows this is no printed budget. To audit runs, give their study."
        )
    printed = table.as_printed()
    numbers = [cell for column in printed[1:] for cell in column[1:] if re.fullmatch(r"[^a-df-z]*", cell.lower())]
    comma = not any(re.search(r"\d\.\d", cell) for cell in numbers)
    upright = [Column(header, cells, table.where, comma) for header, *cells in printed]

    def turned(row: int, header: str, *cells: str) -> Column:
        return Column(header, list(cells), lambda k: f"{table.where(max(row - 1, 0))}, column {k + 2}", comma)

    sideways = [turned(row, *cells) for row, cells in enumerate(zip(*printed, strict=True))]
    of_sources = source_checks, (CONTRIBUTIONS, TOTALS, SHARES)
    of_quantities = quantity_checks, (TOTALS, SHARES, PERCENTAGES)
    sources = _Reading("a row per source", upright, *by_role(upright, source_role), *of_sources)
    rows = _Reading("a row per quantity", upright, *by_quantity_role(upright), *of_quantities)
    columns = _Reading("a column per quantity", sideways, *by_quantity_role(sideways[1:]), *of_quantities)
    for reading, fits in (
        (sources, "sensitivity" in sources.roles),
        (rows, {"B", "P"} <= set(rows.roles)),
        (sources, {"contribution", "square"} & set(sources.roles)),
        (columns, {"B", "P"} <= set(columns.roles) and not columns.doubles),
        (sources, {"limit", "standard"} & set(sources.roles) and not sources.doubles),
        (columns, {"B", "P"} <= set(columns.roles)),
    ):
        if fits and reading.doubles:
            raise InputError(
                f'{path}: "{reading.doubles[0].header}" seems to hold the same as an earlier column or row. '
                "Rename or remove one of them, or give each budget a table of its own."
            )
        if fits:
            return reading
    raise InputError(
        f"{path}: this is not a budget table that can be read; its headers are {quoted(c.header for c in upright)}. "
        "Use source, limit, sensitivity, contribution and share, or quantity, B, P, U and range."
    )


def _checks(reading: _Reading) -> list[Check]:
    """Authors mean "× 10³" in a header either way round, so the way that fits better is taken."""
    attempts = []
    for sign in (1, -1):
        for column in reading.columns:
            column.sign = sign
        attempts.append(reading.checks_of(reading.labels, reading.roles))
    return min(attempts, key=faults)
