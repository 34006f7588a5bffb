"""What the audit of a printed budget adds to its report: every entry beside its recomputed value."""

from collections.abc import Mapping
from typing import Any

from wake_uq.report.document import Block, Column, Paragraph, Section, Table
from wake_uq.report.tables import text_column

_OUTCOMES = {"differs": "DIFFERS", "last digit": "off in the last digit"}


def recomputed_section(summary: Mapping[str, Any]) -> Section:
    lines = summary["recomputed"]
    numbers = {"Printed": "printed", "Recomputed": "recomputed", "Rounding allows": "allowed"}
    columns = [
        text_column("Entry", [line["entry"] for line in lines]),
        *(Column(heading, [line[key] for line in lines]) for heading, key in numbers.items()),
        text_column("Outcome", [_OUTCOMES.get(line["outcome"], line["outcome"]) for line in lines]),
    ]
    note = (
        "An entry agrees if some number that rounds to it lies within what the rounding of the others allows. "
        "A share may be off by up to one last digit, since shares are often adjusted to add up to 100."
    )
    taken = "; ".join(f'"{header}" as {role}' for role, header in summary["columns"].items())
    blocks: list[Block] = [
        Paragraph(f"The table was read with {summary['shape']}, taking {taken}."),
        Table("Each entry against the others", columns, note, folded=False),
    ]
    return Section("Recomputed entries", blocks)
