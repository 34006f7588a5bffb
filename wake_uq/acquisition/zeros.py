"""Readings at rest, and the zero that they give each channel at any other time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wake_uq.acquisition.recording import Recording

NO_ZERO = "none"


@dataclass(frozen=True)
class Zero:
    """The mean of each column while the carriage stood."""

    label: str
    time: float
    means: dict[str, float]
    units: dict[str, str]

    @classmethod
    def of(cls, label: str, time: float, recording: Recording, window: slice) -> Zero:
        known = {name: values[window][np.isfinite(values[window])] for name, values in recording.columns.items()}
        return cls(label, time, {name: float(x.mean()) for name, x in known.items() if len(x)}, recording.units)

    def serves(self, units: Mapping[str, str]) -> bool:
        return all(name in self.means and self.units[name] == unit for name, unit in units.items())


@dataclass(frozen=True)
class Offsets:
    """Each column's zero at one moment, and its change between the zeros before and after, if there are both."""

    label: str
    level: dict[str, float]
    drift: dict[str, float]


def offsets_at(time: float, units: Mapping[str, str], zeros: Sequence[Zero]) -> Offsets:
    """Interpolated between the neighbouring `zeros`, which are in time order. A trend is never extrapolated."""
    usable = [zero for zero in zeros if zero.serves(units)]
    earlier, later = [zero for zero in usable if zero.time <= time], [zero for zero in usable if zero.time > time]
    if not usable:
        return Offsets(NO_ZERO, {}, {})
    if not (earlier and later):
        only = earlier[-1] if earlier else later[0]
        return Offsets(only.label, {name: only.means[name] for name in units}, {})
    before, after = earlier[-1], later[0]
    share = (time - before.time) / (after.time - before.time)
    drift = {name: after.means[name] - before.means[name] for name in units}
    level = {name: before.means[name] + share * drift[name] for name in units}
    return Offsets(f"{before.label} to {after.label}", level, drift)
