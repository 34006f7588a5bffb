"""Conversion to and from the numbers of the `uncertainties` package, with correlations kept."""

from __future__ import annotations

from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np
from scipy import sparse
from uncertainties.core import AffineScalarFunc, LinearCombination, Variable

from wake_uq.uncertainty.source import Source, square_root
from wake_uq.uncertainty.uncertain import Uncertain


class _StandIn(Variable):
    """One independent variable behind our sources, as `uncertainties` sees it."""

    def __init__(self, source: Source, index: int) -> None:
        super().__init__(0.0, 1.0, source.name)
        self.source, self.index = source, index


# Separate conversions must meet the same variables. Entries last only as long as their numbers do.
_stand_ins: WeakValueDictionary[tuple[str, int], _StandIn] = WeakValueDictionary()
_source_of: WeakValueDictionary[int, Source] = WeakValueDictionary()
_variable_of: WeakKeyDictionary[Source, Variable] = WeakKeyDictionary()


def to_uncertainties(x: Uncertain) -> Any:
    """One `uncertainties` number, or an array of them, with standard uncertainties."""
    slopes: list[dict[Variable, float]] = [{} for _ in range(x.value.size)]
    for source, block in x.blocks.items():
        entries = block.tocoo()
        for member, weight in _mixture(source, inverse=False):
            for row, index, slope in zip(entries.row, entries.col, entries.data, strict=True):
                variable = _variable(member, int(index))
                if variable.std_dev:
                    slopes[row][variable] = slopes[row].get(variable, 0.0) + weight * slope / variable.std_dev
    numbers = [AffineScalarFunc(v, LinearCombination(s)) for v, s in zip(x.value.ravel(), slopes, strict=True)]
    return np.array(numbers, object) if x.value.ndim else numbers[0]


def from_uncertainties(numbers: Any) -> Uncertain:
    """An uncertain value from one `uncertainties` number or a sequence. Tags become source names."""
    given = np.asarray(numbers, object)
    entries: dict[Source, list[tuple[float, int, int]]] = {}
    for row, number in enumerate(given.ravel()):
        for variable, slope in getattr(number, "derivatives", {}).items():
            for source, index, weight in _sources(variable):
                entries.setdefault(source, []).append((slope * weight, row, index))
    blocks = {}
    for source, triples in entries.items():
        data, rows, columns = zip(*triples, strict=True)
        blocks[source] = sparse.csr_array((data, (rows, columns)), shape=(given.size, source.size))
    values = [getattr(number, "nominal_value", number) for number in given.ravel()]
    return Uncertain(np.reshape(values, given.shape), blocks)


def _mixture(source: Source, *, inverse: bool) -> list[tuple[Source, float]]:
    """Correlated sources are mixtures of independent variables, one filed under each member."""
    if not source.joint:
        return [(source, 1.0)]
    root = square_root(source.joint.matrix)
    weights = np.linalg.pinv(root, rcond=1e-7, hermitian=True) if inverse else root
    return list(zip(source.joint.members, weights[source.joint.members.index(source)], strict=True))


def _variable(source: Source, index: int) -> Variable:
    if source in _variable_of:
        return _variable_of[source]
    return _stand_ins.setdefault((source.identity, index), _StandIn(source, index))


def _sources(variable: Variable) -> list[tuple[Source, int, float]]:
    if isinstance(variable, _StandIn):
        return [(member, variable.index, w) for member, w in _mixture(variable.source, inverse=True)]
    source = _source_of.setdefault(id(variable), Source(str(variable.tag or "unnamed")))
    _variable_of[source] = variable
    return [(source, 0, variable.std_dev)]
