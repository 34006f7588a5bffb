"""Table columns and key results made from the columns and entries that every job writes."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.report.document import Column, KeyResult
from wake_uq.study.symmetry import ZERO_BY_SYMMETRY, is_zero_by_symmetry
from wake_uq.uncertainty.rounding import format_interval, format_number, format_share, is_assessed

MOST_ROWS = 1500
"""A report stops listing here and points to the CSV file."""
BIAS_ONLY_MARK = "†"

Layout = Sequence[tuple[str, str, Callable[[Any], str]]]
"""For each column its heading, its key in an entry, and what writes a cell."""
RANGE_AND_LIMITS: Layout = (
    ("Range", "range", partial(format_number, digits=3)),
    ("B", "bias", format_number),
    ("Share of B", "bias_share", format_share),
    ("P", "precision", format_number),
    ("Share of P", "precision_share", format_share),
    ("U", "uncertainty", format_number),
)


def interval_column(heading: str, rows: pd.DataFrame, name: str) -> Column:
    """Column `name` with its `_uncertainty`, marked where that holds no precision."""
    marks = np.where(is_bias_only(rows, name), f" {BIAS_ONLY_MARK}", "")
    cells = zip(rows[name], rows[f"{name}_uncertainty"], marks, strict=True)
    return Column(heading, [format_interval(value, half) + str(mark) for value, half, mark in cells])


def is_bias_only(rows: pd.DataFrame, name: str) -> np.ndarray:
    """A value that is exact, such as a zero by symmetry, has no scatter to leave out."""
    return (rows[f"{name}_uncertainty"].gt(0) & rows[f"{name}_precision"].isna()).to_numpy()


def bias_only_note(columns: Sequence[Column]) -> str:
    """The footnote for a table with these columns; empty if none needs it."""
    marked = any(cell.endswith(BIAS_ONLY_MARK) for column in columns for cell in column.cells)
    return f"{BIAS_ONLY_MARK} Bias only: precision was not assessed." if marked else ""


def text_column(heading: str, values: Sequence[Any] | pd.Series) -> Column:
    return Column(heading, ["" if pd.isna(value) else str(value) for value in values], numeric=False)


def position_column(heading: str, values: np.ndarray | pd.Series) -> Column:
    return Column(heading, [f"{round(value, 9):z.6g}" for value in values])


def cut_short_note(count: int, file_name: str) -> str:
    return f"The first {MOST_ROWS} of {count} rows; {file_name} holds them all." if count > MOST_ROWS else ""


def key_result(entry: Mapping[str, Any]) -> KeyResult:
    """An entry of a summary's `results`, with its bias, its precision and its flags, which say if U is bias only."""
    if is_zero_by_symmetry(entry):
        return KeyResult(entry["label"], ZERO_BY_SYMMETRY, entry["flags"])
    notes = []
    if is_assessed(entry["value"]) and is_assessed(entry["precision"]):
        notes.append(f"Bias {format_number(entry['bias'])}, precision {format_number(entry['precision'])}")
    value = format_interval(entry["value"], entry["uncertainty"])
    return KeyResult(entry["label"], value, [*notes, *entry.get("flags", ())])


def place_noun(points: pd.DataFrame) -> str:
    return "ring" if "radius" in points and "theta_deg" not in points else "point"
