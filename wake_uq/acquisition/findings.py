"""What the checks report, and what they remember of earlier runs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from wake_uq.acquisition.recording import Order, Recording


@dataclass(frozen=True)
class Finding:
    """A `certain` fault spoils the run; any other may be the flow's own doing. Some are of an `earlier` run."""

    check: str
    message: str
    certain: bool = False
    earlier: bool = False

    def __str__(self) -> str:
        return f"{self.check}: {self.message}"


def certain_fault(findings: Iterable[Finding]) -> str | None:
    """The reason to exclude the run, if there is one."""
    return " ".join(str(finding) for finding in findings if finding.certain) or None


def beyond_problems(findings: Iterable[Finding], recording: Recording) -> list[str]:
    """The findings to store with a run, whose own `problems` are stored with it anyway."""
    return [str(finding) for finding in findings if finding.message not in recording.problems]


@dataclass(frozen=True)
class RunMeans:
    """The mean of each column that has one."""

    order: Order
    means: dict[str, float]

    @classmethod
    def of(cls, order: Order, recording: Recording) -> RunMeans:
        means = {name: float(x.mean()) for name, x in recording.columns.items() if len(x)}
        return cls(order, {name: mean for name, mean in means.items() if np.isfinite(mean)})

    def head(self, channels: Iterable[str], zero: Mapping[str, float]) -> float:
        """A probe's largest reading: a yardstick that serves for volts as for pascals."""
        return max((abs(self.means[c] - zero.get(c, 0.0)) for c in channels if c in self.means), default=0.0)
