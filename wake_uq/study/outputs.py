"""A result as the files of its folder, and back."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.formats.output import csv_text, json_text
from wake_uq.formats.uncertain_archive import archive_bytes, read_archive
from wake_uq.study.result import HarmonicTable, Headline, Result

ARCHIVE = "result.npz"


def result_files(result: Result) -> dict[str, str | bytes]:
    return {
        "points.csv": csv_text(result.points),
        "budget.csv": csv_text(result.budget),
        "harmonics.csv": csv_text(result.harmonics),
        "harmonics-budget.csv": csv_text(result.harmonics_budget),
        "summary.json": json_text(result.summary),
        ARCHIVE: _archive(result),
    }


def load_result(path: str | Path) -> Result:
    """A result from its folder or its result.npz, with every correlation as it was."""
    path = Path(path)
    file = path / ARCHIVE if path.is_dir() else path
    if not file.is_file():
        raise InputError(f"{file}: there is no such result. Give the folder that wake-uq run wrote.")
    values, notes = read_archive(file)

    def group(name: str) -> dict[str, Any]:
        return {key.partition("/")[2]: x for key, x in values.items() if key.startswith(f"{name}/")}

    try:
        headlines = {
            name: Headline(entry["label"], values.get(f"headline/{name}"), entry["flags"], entry["further"])
            for name, entry in notes["headlines"].items()
        }
        result = Result(
            pd.DataFrame(_arrays(notes["positions"])),
            group("field"),
            _arrays(notes["facts"]),
            headlines,
            HarmonicTable(pd.DataFrame(_arrays(notes["harmonics"])), group("harmonic")),
            notes["details"],
            notes["readings"] and pd.DataFrame(_arrays(notes["readings"])),
        )
        # The summary reads nearly all of a result, so making it finds what a damaged one lacks.
        _ = result.summary
    except (LookupError, TypeError, AttributeError, ValueError, ArithmeticError):
        raise InputError(f"{file}: this archive holds no study's result. Run the study again.") from None
    return result


def summary_in(folder: Path) -> dict[str, Any]:
    """The summary that wake-uq wrote into a folder; empty if there is none."""
    try:
        summary = json.loads((folder / "summary.json").read_bytes())
    except (OSError, ValueError):
        return {}
    return summary if isinstance(summary, dict) and "kind" in summary else {}


def _archive(result: Result) -> bytes:
    values = {f"field/{name}": x for name, x in result.fields.items()}
    values |= {f"harmonic/{name}": x for name, x in result.harmonic_table.values.items()}
    values |= {f"headline/{name}": h.value for name, h in result.headlines.items() if h.value is not None}
    notes = {
        "positions": result.positions.to_dict("list"),
        "facts": result.facts,
        "headlines": {
            name: {"label": h.label, "flags": h.flags, "further": h.further} for name, h in result.headlines.items()
        },
        "harmonics": result.harmonic_table.rows.to_dict("list"),
        "details": result.details,
        "readings": None if result.readings is None else result.readings.to_dict("list"),
    }
    return archive_bytes(values, notes)


def _arrays(columns: dict[str, list[Any]]) -> dict[str, np.ndarray]:
    """JSON has null where the column had NaN."""
    return {name: np.array(column, float if None in column else None) for name, column in columns.items()}
