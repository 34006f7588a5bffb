"""The record of how a result was computed, so that it can be computed again with other errors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wake_uq.uncertainty.blocks import Block
from wake_uq.uncertainty.source import Source


@dataclass(frozen=True, eq=False)
class Input:
    """A value plus errors that enter linearly."""

    value: NDArray[np.float64]
    blocks: Mapping[Source, Block] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Step:
    """A function of earlier steps. Arrays have a row per draw and `width` columns."""

    function: Callable[..., Any]
    arguments: Sequence[Input | Step]
    width: int


class Replay:
    """Computes some results anew from drawn values of their sources' variables."""

    def __init__(self, outputs: Sequence[Input | Step]) -> None:
        self._outputs = outputs
        self._order = _in_order(outputs)
        inputs = [node for node in self._order if isinstance(node, Input)]
        self.sources = list(dict.fromkeys(source for node in inputs for source in node.blocks))
        widths = [node.width if isinstance(node, Step) else node.value.size for node in self._order]
        self.width = max([1, *widths, *(source.size for source in self.sources)])
        used = [argument for node in self._order if isinstance(node, Step) for argument in node.arguments]
        self._uses = Counter([*used, *outputs])

    def __call__(self, variables: Mapping[Source, NDArray[np.float64]]) -> list[NDArray[np.float64]]:
        """Each output as (draws, points), from each source's variables as (draws, size)."""
        values: dict[Input | Step, Any] = {}
        uses = self._uses.copy()
        with np.errstate(all="ignore"):
            for node in self._order:
                if isinstance(node, Input):
                    values[node] = _perturbed(node, variables)
                    continue
                values[node] = node.function(*(values[argument] for argument in node.arguments))
                for argument in node.arguments:
                    uses[argument] -= 1
                    if not uses[argument]:
                        del values[argument]
        return [np.atleast_2d(values[output]) for output in self._outputs]


def apply_matrix(matrix: Block, rows: NDArray[np.float64]) -> NDArray[np.float64]:
    """The matrix applied to each draw."""
    return (matrix @ np.atleast_2d(rows).T).T


def _perturbed(node: Input, variables: Mapping[Source, NDArray[np.float64]]) -> NDArray[np.float64]:
    total = node.value.reshape(1, -1)
    for source, block in node.blocks.items():
        total = total + apply_matrix(block, variables[source])
    return total


def _in_order(outputs: Sequence[Input | Step]) -> list[Input | Step]:
    """Every node after its arguments. Not recursive: a long sum is a deep chain."""
    order: list[Input | Step] = []
    seen: set[Input | Step] = set()
    pending = [(node, False) for node in reversed(outputs)]
    while pending:
        node, ready = pending.pop()
        if ready:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            if isinstance(node, Step):
                pending.extend((argument, False) for argument in reversed(node.arguments))
    return order
