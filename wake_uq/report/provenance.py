"""The section of every report that says how its result was made."""

from collections.abc import Mapping
from typing import Any

from wake_uq.report.document import Block, Paragraph, Section, Table
from wake_uq.report.tables import text_column

_SHOWN_DIGITS = 16


def provenance_section(summary: Mapping[str, Any]) -> Section:
    made = summary["provenance"]
    draws = made["choices"].get("monte_carlo") or made["choices"].get("sobol")
    rows = {
        "Command": f"wake-uq {made['job'].partition('-')[0]}",
        "Options": "; ".join(_options(made["choices"])) or "none",
        "Seed": str(made["seed"]) if draws else "not used: no random draws were asked for",
        "Software": ", ".join(f"{name} {version}" for name, version in made["versions"].items()),
    }
    inputs = summary["inputs"]
    blocks: list[Block] = [
        Paragraph(
            "To recompute this result and learn whether it still holds, run wake-uq verify on its folder. "
            "provenance.json there says where the inputs lie and holds every checksum in full."
        ),
        Table("How the result was made", [text_column("Item", list(rows)), text_column("Record", [*rows.values()])]),
        Table(
            "Inputs",
            [
                text_column("Input", list(inputs)),
                text_column("SHA-256 begins with", [digest[:_SHOWN_DIGITS] for digest in inputs.values()]),
            ],
        ),
    ]
    return Section("Traceability", blocks)


def _options(choices: Mapping[str, Any]) -> list[str]:
    chosen = {name.replace("_", " "): value for name, value in choices.items() if value or type(value) in (int, float)}
    return [name if value is True else f"{name} {_text(value)}" for name, value in chosen.items()]


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {each}" for key, each in value.items())
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
