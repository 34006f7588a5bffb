"""The zeros that a runs table gives its channels, and their drift as a source of bias."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wake_uq.acquisition.zeros import NO_ZERO
from wake_uq.formats.tables.table import Table

ZERO_DRIFT = "zero drift"


@dataclass(frozen=True)
class Zeros:
    """By channel and reading, in the channel's unit, NaN where unknown.

    `level` is yet to be subtracted. `drift` is the change between the zeros before and after the reading;
    readings between the same two have the same `pair`. `taken` is false where no zero was recorded.
    """

    level: dict[str, np.ndarray]
    drift: dict[str, np.ndarray]
    pair: np.ndarray
    taken: np.ndarray

    def at(self, rows: np.ndarray) -> Zeros:
        level, drift = ({name: x[rows] for name, x in part.items()} for part in (self.level, self.drift))
        return Zeros(level, drift, self.pair[rows], self.taken[rows])

    @property
    def drift_is_known(self) -> np.ndarray:
        return np.any([np.zeros(len(self.pair), bool), *map(np.isfinite, self.drift.values())], axis=0)


def read_zeros(table: Table, kinds: dict[str, str], read: Callable[[str, str], np.ndarray]) -> Zeros | None:
    """The zeros of each row, if the table has a `zeros` column. `kinds` says what each channel was recorded as."""
    if "zeros" not in table:
        return None

    def columns(suffix: str) -> dict[str, np.ndarray]:
        present = [name for name in kinds if f"{name}_{suffix}" in table]
        return {name: read(f"{name}_{suffix}", kinds[name]) for name in present}

    pair, labels = pd.factorize(table.labels("zeros"))
    return Zeros(columns("zero"), columns("drift"), pair, (labels != NO_ZERO)[pair])


def unassessed_drift(probes: Sequence[Zeros]) -> list[str]:
    missing = sum(int((~zeros.taken).sum()) for zeros in probes)
    single = sum(int((zeros.taken & ~zeros.drift_is_known).sum()) for zeros in probes)
    sentences = []
    if missing:
        sentences.append(f"The zeros of {missing} readings and their drift: none was recorded, so none is subtracted.")
    if single:
        sentences.append(
            f"Zero drift in {single} readings, which have a zero on one side only. Record zeros before and after."
        )
    return sentences
