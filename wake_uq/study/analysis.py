"""The checks that go beyond the linear budget, and their place in summary.json."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.uncertainty.monte_carlo import Simulated, monte_carlo
from wake_uq.uncertainty.parallel import Progress
from wake_uq.uncertainty.sobol import sobol
from wake_uq.uncertainty.uncertain import Uncertain


@dataclass(frozen=True)
class Analysis:
    """What the user asked for besides the linear result, and how to run it."""

    monte_carlo: int | None = None
    sobol: bool = False
    seed: int = 0
    workers: int | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if self.seed < 0:
            raise InputError(f"The seed is {self.seed}. Give a whole number from 0 up.")
        if self.workers is not None and self.workers < 1:
            raise InputError(f"The number of workers is {self.workers}. Give 1 or more, or leave it out.")

    @property
    def choices(self) -> dict[str, Any]:
        """All that the numbers depend on."""
        return {"monte_carlo": self.monte_carlo, "sobol": self.sobol, "seed": self.seed}

    def run(
        self, numbers: Mapping[str, Uncertain], arrays: Mapping[str, Uncertain] | None = None
    ) -> tuple[dict[str, dict[str, Any]], dict[str, Simulated]]:
        """The further keys of each number's summary entry, and what Monte Carlo gave for the arrays."""
        entries: dict[str, dict[str, Any]] = {name: {} for name in numbers}
        options: dict[str, Any] = {"seed": self.seed, "workers": self.workers, "progress": self.progress}
        simulated = {}
        wanted = {**numbers, **(arrays or {})}
        if self.monte_carlo is not None and wanted:
            simulated = monte_carlo(wanted, self.monte_carlo, **options)
            for name in numbers:
                entries[name]["monte_carlo"] = _entry(simulated.pop(name))
        if self.sobol and numbers:
            for name, indices in sobol(numbers, **options).items():
                entries[name]["sobol"] = asdict(indices)
        return entries, simulated


def monte_carlo_columns(name: str, x: Uncertain, simulated: Simulated) -> dict[str, np.ndarray]:
    """The further columns of a table, empty where `x` has no value."""
    known = ~np.isnan(x.value)
    numbers = ("mean", "standard_uncertainty", "low", "high", "invalid_draws")
    columns = {f"{name}_mc_{part}": np.where(known, getattr(simulated, part), np.nan) for part in numbers}
    return columns | {f"{name}_mc_linear_is_valid": np.where(known, simulated.linear_is_valid, np.nan)}


def monte_carlo_warnings(results: Mapping[str, Mapping[str, Any]]) -> list[str]:
    sentences = []
    for entry in results.values():
        if simulated := entry.get("monte_carlo"):
            if simulated["invalid_draws"]:
                share = 100 * simulated["invalid_fraction"]
                sentences.append(f"{entry['label']}: {share:.3g} % of the Monte Carlo draws give no valid result.")
            if not simulated["linear_is_valid"]:
                sentences.append(f"{entry['label']}: Monte Carlo does not confirm the linear interval. Use its own.")
    return sentences


def _entry(simulated: Simulated) -> dict[str, Any]:
    return {
        "mean": simulated.mean.item(),
        "standard_uncertainty": simulated.standard_uncertainty.item(),
        "interval": [simulated.low.item(), simulated.high.item()],
        "invalid_draws": simulated.invalid_draws.item(),
        "linear_is_valid": simulated.linear_is_valid.item(),
        "draws": simulated.draws,
        "invalid_fraction": simulated.invalid_draws.item() / simulated.draws,
        "linear_interval": [simulated.linear_low.item(), simulated.linear_high.item()],
        "tolerance": simulated.tolerance.item(),
    }
