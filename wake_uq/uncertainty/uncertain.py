"""Values that carry their sensitivity to every named error source."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from wake_uq.uncertainty import blocks
from wake_uq.uncertainty.autodiff import Traced, derivatives, plain
from wake_uq.uncertainty.blocks import Block
from wake_uq.uncertainty.recipe import Input, Step, apply_matrix
from wake_uq.uncertainty.source import Source


class Uncertain(NDArrayOperatorsMixin):
    """A number or a 1-D array with its errors. Arithmetic and NumPy's functions keep correlations.

    A point without a result has the value NaN, and so has whatever is computed from it.
    """

    __slots__ = ("blocks", "recipe", "value")

    def __init__(
        self, value: ArrayLike, sensitivities: Mapping[Source, Block], recipe: Step | Input | None = None
    ) -> None:
        self.value: NDArray[np.float64] = np.asarray(value, float)
        if self.value.ndim > 1:
            raise ValueError("an uncertain value is a number or a 1-D array")
        self.blocks = sensitivities
        self.recipe = recipe or Input(self.value, sensitivities)

    @classmethod
    def exact(cls, values: ArrayLike | Uncertain) -> Uncertain:
        """Plain numbers as values without error; an uncertain value stays as it is."""
        return values if isinstance(values, Uncertain) else cls(values, {})

    @property
    def u(self) -> NDArray[np.float64]:
        """The combined standard uncertainty."""
        variance = sum((term for _, _, term in self.variance_terms()), np.zeros(self.value.size))
        return np.where(np.isnan(self.value), np.nan, np.sqrt(variance.clip(min=0)).reshape(self.value.shape))

    def variance_terms(self) -> Iterator[tuple[Source, Source, NDArray[np.float64]]]:
        """Each source's variance (named twice), and the cross term of each correlated pair."""
        for source, block in self.blocks.items():
            yield source, source, blocks.row_products(block, block)
            if source.joint:
                slot = source.joint.members.index(source)
                for other, r in zip(source.joint.members[:slot], source.joint.matrix[slot], strict=False):
                    if r and other in self.blocks:
                        yield other, source, 2 * r * blocks.row_products(self.blocks[other], block)

    def transform(self, matrix: Any) -> Uncertain:
        """`matrix @ self`, for a sparse or dense matrix. A vector of weights gives one number."""
        scalar = not sparse.issparse(matrix) and np.ndim(matrix) == 1
        operator = sparse.csr_array(np.atleast_2d(matrix) if scalar else matrix, dtype=float, copy=True)
        # A stored zero would let a NaN through.
        operator.eliminate_zeros()
        value = operator @ self.value.ravel()
        return Uncertain(
            value[0] if scalar else value,
            {source: blocks.product(operator, block) for source, block in self.blocks.items()},
            Step(partial(apply_matrix, operator), [self.recipe], len(value)),
        )

    def mean(self) -> Uncertain:
        return self.transform(np.full(self.value.size, 1 / self.value.size))

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, index: Any) -> Uncertain:
        chosen = np.arange(len(self))[index]
        rows = np.atleast_1d(chosen)
        return Uncertain(
            self.value[chosen],
            {source: blocks.take_rows(block, rows) for source, block in self.blocks.items()},
            Step(partial(np.take, indices=rows, axis=-1), [self.recipe], len(rows)),
        )

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__":
            return NotImplemented
        if isinstance(options.get("out", [None])[0], np.ndarray):
            raise TypeError("a plain array cannot hold an uncertain result: write a = a + b, not a += b")
        return propagate(ufunc, *inputs, period=2 * np.pi if ufunc is np.arctan2 else None)

    def __repr__(self) -> str:
        return f"Uncertain(value={self.value}, u={self.u})"


def propagate(function: Callable[..., Any], *inputs: Any, period: float | None = None) -> Any:
    """Apply a point-by-point NumPy function, giving an `Uncertain` or a tuple of them as it does.

    `period` marks an angle: its Monte Carlo draws stay on the turn nearest to its value.
    """
    given = [Uncertain.exact(x) for x in inputs]
    traced = [(x, Traced(x.value)) for x in given]
    varied = [(x, trace) for x, trace in traced if x.blocks]
    with np.errstate(all="ignore"):
        returned = function(*(trace if x.blocks else x.value for x, trace in traced))
        several = isinstance(returned, tuple)
        outputs = returned if several else (returned,)
        shape = np.broadcast_shapes(*(np.shape(plain(x)) for x in (*outputs, *(x.value for x in given))))
        width = int(np.prod(shape))
        step = Step(function, [x.recipe for x in given], width)
        results = []
        for position, output in enumerate(outputs):
            value = np.broadcast_to(np.asarray(plain(output), float), shape)
            slopes = derivatives(output, [trace for _, trace in varied])
            if not np.isfinite(value.sum()):
                failed = ~np.isfinite(value)
                value = np.where(failed, np.nan, value)
                slopes = [None if slope is None else np.where(failed, 0.0, slope) for slope in slopes]
            finish = partial(_finished, itemgetter(position) if several else None, value, period)
            chained = _chain([x for x, _ in varied], slopes, width)
            results.append(Uncertain(value, chained, Step(finish, [step], width)))
    return tuple(results) if several else results[0]


def concatenate(parts: Sequence[Uncertain]) -> Uncertain:
    """Numbers and arrays joined end to end."""
    starts = np.cumsum([0, *(part.value.size for part in parts)])
    pieces: dict[Source, list[tuple[int, Block]]] = {}
    for start, part in zip(starts, parts, strict=False):
        for source, block in part.blocks.items():
            pieces.setdefault(source, []).append((start, block))
    stacked = {source: blocks.stack(own, starts[-1]) for source, own in pieces.items()}
    value = np.concatenate([part.value.ravel() for part in parts])
    return Uncertain(value, stacked, Step(_side_by_side, [part.recipe for part in parts], len(value)))


def as_one_step(function: Callable[..., Sequence[Uncertain]], *inputs: Uncertain) -> list[Uncertain]:
    """`function(*inputs)`, differentiated by its inputs first and by their sources after.

    The result is the same, but a long function of inputs with many sources takes far less time.
    """
    whole = concatenate(inputs)
    stand_in, starts = Source("inputs", len(whole)), np.cumsum([0, *(x.value.size for x in inputs)])
    seeds = (stand_in.errors(index=start + np.arange(x.value.size)) for x, start in zip(inputs, starts, strict=False))
    results = []
    for output in function(*(Uncertain(x.value, s.blocks, x.recipe) for x, s in zip(inputs, seeds, strict=True))):
        chained = dict(output.blocks)
        if (slopes := chained.pop(stand_in, None)) is not None:
            for source, block in whole.blocks.items():
                part = blocks.product(slopes, block)
                chained[source] = blocks.add(chained[source], part) if source in chained else part
        results.append(Uncertain(output.value, chained, output.recipe))
    return results


def _chain(inputs: Sequence[Uncertain], slopes: Sequence[Any], rows: int) -> dict[Source, Block]:
    total: dict[Source, Block] = {}
    for x, slope in zip(inputs, slopes, strict=True):
        if slope is not None:
            for source, block in x.blocks.items():
                part = blocks.scale_rows(block, slope, rows)
                total[source] = blocks.add(total[source], part) if source in total else part
    return total


def _finished(pick: Callable[[Any], Any] | None, nominal: Any, period: float | None, returned: Any) -> Any:
    draws = np.atleast_2d(pick(returned) if pick else returned)
    if period:
        draws = draws - period * np.rint((draws - nominal) / period)
    return np.broadcast_to(draws, (len(draws), nominal.size))


def _side_by_side(*parts: NDArray[np.float64]) -> NDArray[np.float64]:
    draws = max(len(part) for part in parts)
    return np.hstack([np.broadcast_to(part, (draws, part.shape[1])) for part in parts])
