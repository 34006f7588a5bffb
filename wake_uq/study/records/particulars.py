"""What a logger's file seldom says about its run: where the probes stood, how fast, and when."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np

from wake_uq.acquisition.recording import Setting
from wake_uq.errors import InputError
from wake_uq.formats.loggers.clock import moment
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.tables.table import Table
from wake_uq.formats.units import parse_quantity
from wake_uq.formats.wording import did_you_mean, natural_order, quoted

PLACE_KINDS = dict.fromkeys(("theta", "pitch", "yaw"), "angle") | dict.fromkeys(("radius", "y", "z"), "length")
_QUANTITIES = PLACE_KINDS | {"carriage_speed": "speed", "temperature": "temperature"}
_KINDS = ("survey", "zero", "calibration")


@dataclass(frozen=True)
class Particulars:
    """`given` holds positions, `carriage_speed` and `temperature` in SI. What is not given is found out."""

    path: Path
    given: Setting = field(default_factory=dict)
    kind: str | None = None
    started: datetime | None = None

    @property
    def setting(self) -> Setting:
        return {name: value for name, value in self.given.items() if name in PLACE_KINDS or name == "point"}

    def number(self, name: str) -> float | None:
        return float(self.given[name]) if name in self.given else None


def from_options(files: Sequence[Path], assignments: Iterable[str], zero: bool) -> list[Particulars]:
    """The same for every file, from texts like "theta=30 deg"."""
    given: Setting = {}
    for text in assignments:
        name, _, value = (part.strip() for part in text.partition("="))
        name, names = name.lower(), [*_QUANTITIES, "point"]
        if name not in names or not value:
            hint = "" if name in names else did_you_mean(name, names)
            raise InputError(f'--at "{text}":{hint} Write it like --at theta=30deg, with one of {quoted(names)}.')
        try:
            given[name] = value if name == "point" else parse_quantity(value, _QUANTITIES[name])
        except InputError as error:
            raise InputError(f"--at {name}: {error}") from None
    # A wildcard puts run10 before run2.
    typed = [str(path) for path in files]
    if typed in (sorted(typed), sorted(typed, key=str.casefold)):
        files = sorted(files, key=lambda path: natural_order(str(path).casefold()))
    return [Particulars(path, given, "zero" if zero else None) for path in dict.fromkeys(files)]


def from_run_log(path: Path) -> list[Particulars]:
    """A table with a row for each run. Its files count from its own folder."""
    table = read_table(path)
    files = table.labels("file")
    numbers = {name: table.numbers(name, kind, allow_empty=True) for name, kind in _QUANTITIES.items() if name in table}
    points, kinds, dates, times = (_texts(table, name) for name in ("point", "kind", "date", "time"))
    entries = []
    for row, name in enumerate(files):
        given: Setting = {key: float(values[row]) for key, values in numbers.items() if np.isfinite(values[row])}
        given |= {"point": points[row]} if points[row] else {}
        kind, when = kinds[row].lower() or None, f"{dates[row].removesuffix(' 00:00:00')} {times[row]}".strip()
        if kind and kind not in _KINDS:
            raise InputError(f'{table.where(row)}: "{kind}" is not a kind of run. Use one of {quoted(_KINDS)}.')
        if times[row] and not moment(when):
            raise InputError(f'{table.where(row)}: "{when}" is not a date and time. Write it like 2025-03-31 14:05.')
        entries.append(Particulars(resolve_path(path.parent, str(name)), given, kind, moment(when)))
    return entries


def _texts(table: Table, name: str) -> list[str]:
    return table.labels(name, allow_empty=True).tolist() if name in table else [""] * len(table)
