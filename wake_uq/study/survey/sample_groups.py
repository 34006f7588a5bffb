"""Which rows of a runs table make one reading. Reading i is `start[i]:start[i + 1]`."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wake_uq.field.frames import TURN

# With more of its samples lost than this, the rest no longer stand for the reading.
MOST_LOST = 0.02


def into_readings(
    rows: np.ndarray, point: np.ndarray, run: np.ndarray, time: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """The rows in order of position, run and time, and where each reading starts among them."""
    if time is None or not len(rows):
        return rows[np.lexsort((run[rows], point[rows]))], np.arange(len(rows) + 1)
    keys = pd.DataFrame({"point": point[rows], "run": run[rows], "time": time[rows]})
    # A clock that starts again at the same position marks another reading; one that only ticks slowly does not.
    by_reading = keys.groupby(["point", "run"])["time"]
    restart = (by_reading.diff() < 0) & (keys["time"] == by_reading.transform("first"))
    keys["visit"] = restart.groupby([keys["point"], keys["run"]]).cumsum()
    keys = keys.sort_values(["point", "run", "visit", "time"], kind="stable")
    changed = keys[["point", "run", "visit"]].diff().ne(0).any(axis=1)
    return rows[keys.index], np.append(np.flatnonzero(changed), len(rows))


def means_of(values: np.ndarray, start: np.ndarray) -> np.ndarray:
    return np.add.reduceat(values, start[:-1]) / np.diff(start)


def dropouts(channels: Sequence[np.ndarray], start: np.ndarray) -> np.ndarray:
    """The samples that lack a number, in readings that have few such."""
    empty = np.isnan(sum(channels, np.zeros(start[-1])))
    return empty & np.repeat(means_of(empty.astype(float), start) <= MOST_LOST, np.diff(start))


def on_one_turn(angle: np.ndarray, start: np.ndarray) -> np.ndarray:
    """Each sample within half a turn of its reading's first, so that 359° and 1° average to 0°."""
    return angle - TURN * np.round((angle - np.repeat(angle[start[:-1]], np.diff(start))) / TURN)
