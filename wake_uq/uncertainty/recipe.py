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

# Arrays of about this size stay in the processor's cache, yet outweigh Python's cost for each step.
_NUMBERS_PER_CHUNK = 1 << 16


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
        # First, so that pickling for another process meets each step after its arguments and stays shallow.
        self._order = _in_order(outputs)
        self._outputs = outputs
        inputs = [node for node in self._order if isinstance(node, Input)]
        # Only the variables that something depends on need drawing.
        self.variables = _used_variables(inputs)
        self._blocks = {node: [(s, b[:, self.variables[s]]) for s, b in node.blocks.items()] for node in inputs}
        widths = [node.width if isinstance(node, Step) else node.value.size for node in self._order]
        self.width = max([1, *widths, *map(len, self.variables.values())])
        self.chunk = max(1, _NUMBERS_PER_CHUNK // self.width)
        used = [argument for node in self._order if isinstance(node, Step) for argument in node.arguments]
        self._uses = Counter([*used, *outputs])

    def __call__(self, variables: Mapping[Source, NDArray[np.float64]], draws: int) -> NDArray[np.float64]:
        """The outputs side by side, a row per draw, from draws of each source's used `variables`."""
        values: dict[Input | Step, Any] = {}
        uses = self._uses.copy()
        with np.errstate(all="ignore"):
            for node in self._order:
                if isinstance(node, Input):
                    parts = (_errors(block, variables[source]) for source, block in self._blocks[node])
                    values[node] = sum(parts, node.value.reshape(1, -1))
                    continue
                values[node] = node.function(*(values[argument] for argument in node.arguments))
                for argument in node.arguments:
                    uses[argument] -= 1
                    if not uses[argument]:
                        del values[argument]
        return np.hstack([np.broadcast_to(values[x], (draws, values[x].shape[1])) for x in self._outputs])


def apply_matrix(matrix: Block, rows: NDArray[np.float64]) -> NDArray[np.float64]:
    """The matrix applied to each draw."""
    return (matrix @ np.atleast_2d(rows).T).T


def _errors(block: Block, draws: NDArray[np.float64]) -> NDArray[np.float64]:
    if block.nnz == block.shape[0] and (np.diff(block.indptr) == 1).all():
        return block.data * (draws if draws.shape[1] == 1 else draws.take(block.indices, axis=1))
    return apply_matrix(block, draws)


def _used_variables(inputs: Sequence[Input]) -> dict[Source, NDArray[np.intp]]:
    """Correlated sources are drawn together, so all of them get every variable that any one uses."""
    columns: dict[Source, list[Any]] = {}
    for node in inputs:
        for source, block in node.blocks.items():
            for member in source.joint.members if source.joint else [source]:
                columns.setdefault(member, []).append(block.indices)
    return {source: np.unique(np.concatenate(parts)) for source, parts in columns.items()}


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
