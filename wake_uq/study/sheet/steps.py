"""Numbered steps, each computed from the very formula that the sheet prints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wake_uq.study.equations.expression import NAME, Operation, parse


@dataclass(frozen=True)
class Step:
    """`values` stand in the sheet's `columns`. `pien` and `rake_4` are the columns of those reports' sheets."""

    number: int
    part: str
    operation: str
    formula: str
    unit: str
    pien: str
    rake_4: str
    columns: Sequence[str]
    values: np.ndarray


@dataclass
class Steps:
    """Adds steps for some `columns` to `rows`, under the heading `part`. Formulas call earlier steps by their keys."""

    rows: list[Step]
    columns: Sequence[str]
    part: str = ""
    _by_key: dict[str, Step] = field(default_factory=dict)

    def __getitem__(self, key: str) -> Step:
        return self._by_key[key]

    def given(
        self, key: str, operation: str, unit: str, values: Any, pien: str = "", rake_4: str = "", formula: str = ""
    ) -> None:
        each = np.broadcast_to(np.asarray(values, float), len(self.columns)) + 0.0
        step = Step(len(self.rows) + 1, self.part, operation, formula, unit, pien, rake_4, self.columns, each)
        self.rows.append(step)
        self._by_key[key] = step

    def computed(self, key: str, operation: str, unit: str, formula: str, pien: str = "", rake_4: str = "") -> None:
        """Angles are in degrees."""
        with np.errstate(all="ignore"):
            values = parse(formula).evaluate({name: step.values for name, step in self._by_key.items()}, _in_degrees)
        shown = NAME.sub(lambda word: f"[{self[word[0]].number}]" if word[0] in self._by_key else word[0], formula)
        self.given(key, operation, unit, values, pien, rake_4, shown)


def weighted_sum(factors: Mapping[str, float]) -> str:
    """The formula of a linear combination, its added terms first."""
    terms = sorted(factors.items(), key=lambda term: term[1] < 0)
    words = (f"{'-' if f < 0 else '+'} {'' if abs(f) == 1 else f'{abs(f):.13g} * '}{key}" for key, f in terms)
    return f"0 {' '.join(words)}".removeprefix("0 + ")


def _in_degrees(operation: Operation, arguments: list[Any]) -> Any:
    of_angle = operation.function in (np.sin, np.cos, np.tan)
    return operation([np.radians(x) for x in arguments] if of_angle else arguments)
