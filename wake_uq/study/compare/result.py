"""The result of a comparison."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from wake_uq.formats.output import csv_text, json_text


@dataclass(frozen=True, repr=False)
class Comparison:
    """`points` and `harmonics` are DataFrames and `summary` a dict, each as its output file."""

    points: pd.DataFrame
    harmonics: pd.DataFrame
    summary: dict[str, Any]

    def files(self) -> dict[str, str | bytes]:
        harmonics = {} if self.harmonics.empty else {"harmonics.csv": csv_text(self.harmonics)}
        return {"points.csv": csv_text(self.points), **harmonics, "summary.json": json_text(self.summary)}

    def __repr__(self) -> str:
        return f"<Comparison {self.summary['title']!r}: {self.summary['verdict']}>"
