"""A table over a data frame that we made ourselves, whose numbers never pass through text."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq.formats.tables.grid import Grid
from wake_uq.formats.tables.header import parse_heading
from wake_uq.formats.tables.table import Table


@dataclass(frozen=True)
class _FrameGrid(Grid):
    frame: pd.DataFrame

    def numbers(self, column: int) -> np.ndarray | None:
        values = self.frame.iloc[:, column]
        return values.to_numpy(float) if pd.api.types.is_numeric_dtype(values) else None

    def texts(self, column: int) -> tuple[np.ndarray, list[str]]:
        codes, cells = pd.factorize(self.frame.iloc[:, column], use_na_sentinel=False)
        return codes, ["" if pd.isna(cell) else str(cell) for cell in cells]

    def subset(self, keep: np.ndarray) -> Grid:
        return _FrameGrid(self.headings, self.row_numbers[keep], b"", ".", self.frame[keep])


class FrameTable(Table):
    """Messages name a row by its whole number in the column `key`, as in "run 7"."""

    def __init__(self, path: Path, frame: pd.DataFrame, key: str) -> None:
        headings = [parse_heading(header) for header in frame.columns]
        super().__init__(path, _FrameGrid(headings, frame[key].to_numpy(), b"", ".", frame))
        self._key = key

    def where(self, index: int) -> str:
        return f"{self.path.name}, {self._key} {self._grid.row_numbers[index]}"
