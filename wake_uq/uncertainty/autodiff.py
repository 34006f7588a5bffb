"""Exact point-by-point derivatives of plain NumPy functions, by a reverse sweep over recorded steps.

A data-reduction equation written with arithmetic, NumPy's elementary functions and `np.where` needs
nothing from here. A table look-up or an iteration calls `plain` on its arguments and returns
`with_slopes`, so that it is differentiated at its result and not through its workings.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

# A number, an array of any shape (Monte Carlo passes draws x points), or a Traced array.
Array: TypeAlias = Any

_Slope: TypeAlias = Callable[..., Any]

# One slope per argument, each a function of the result y and the arguments.
_SLOPES: dict[np.ufunc, tuple[_Slope, ...]] = {
    np.add: (lambda y, a, b: 1.0, lambda y, a, b: 1.0),
    np.subtract: (lambda y, a, b: 1.0, lambda y, a, b: -1.0),
    np.multiply: (lambda y, a, b: b, lambda y, a, b: a),
    np.true_divide: (lambda y, a, b: np.divide(1.0, b), lambda y, a, b: -y / b),
    np.power: (
        lambda y, a, b: np.where(b == 0, 0.0, b * np.power(a, b - 1.0)),
        lambda y, a, b: np.where(y == 0, 0.0, y * np.log(a)),
    ),
    np.hypot: (lambda y, a, b: a / y, lambda y, a, b: b / y),
    np.arctan2: (lambda y, a, b: b / (a * a + b * b), lambda y, a, b: -a / (a * a + b * b)),
    np.maximum: (lambda y, a, b: 1.0 * (a >= b), lambda y, a, b: 1.0 * (a < b)),
    np.minimum: (lambda y, a, b: 1.0 * (a <= b), lambda y, a, b: 1.0 * (a > b)),
    np.negative: (lambda y, a: -1.0,),
    np.positive: (lambda y, a: 1.0,),
    np.absolute: (lambda y, a: np.where(a < 0, -1.0, 1.0),),
    np.square: (lambda y, a: 2 * a,),
    np.sqrt: (lambda y, a: 0.5 / y,),
    np.cbrt: (lambda y, a: 1 / (3 * y * y),),
    np.exp: (lambda y, a: y,),
    np.log: (lambda y, a: 1 / a,),
    np.log2: (lambda y, a: 1 / (a * np.log(2)),),
    np.log10: (lambda y, a: 1 / (a * np.log(10)),),
    np.sin: (lambda y, a: np.cos(a),),
    np.cos: (lambda y, a: -np.sin(a),),
    np.tan: (lambda y, a: 1 + y * y,),
    np.arcsin: (lambda y, a: 1 / np.sqrt(1 - a * a),),
    np.arccos: (lambda y, a: -1 / np.sqrt(1 - a * a),),
    np.arctan: (lambda y, a: 1 / (1 + a * a),),
    np.sinh: (lambda y, a: np.cosh(a),),
    np.cosh: (lambda y, a: np.sinh(a),),
    np.tanh: (lambda y, a: 1 - y * y,),
    np.radians: (lambda y, a: np.pi / 180,),
    np.deg2rad: (lambda y, a: np.pi / 180,),
    np.degrees: (lambda y, a: 180 / np.pi,),
    np.rad2deg: (lambda y, a: 180 / np.pi,),
}
_STEPWISE = {
    np.less,
    np.less_equal,
    np.greater,
    np.greater_equal,
    np.equal,
    np.not_equal,
    np.sign,
    np.isnan,
    np.isfinite,
    np.floor,
    np.ceil,
    np.rint,
}
_serial = itertools.count()


class _Step(NamedTuple):
    """How an array was computed. It does not hold the array, which is freed as soon as the equation drops it."""

    serial: int
    slopes: Sequence[tuple[_Step, Any]]
    chosen: bool


class Traced(NDArrayOperatorsMixin):
    """An array that remembers which arrays it was computed from, and how steeply."""

    __slots__ = ("step", "value")

    def __init__(self, value: Any, slopes: Sequence[tuple[Traced, Any]] = (), chosen: bool = False) -> None:
        self.value = value
        self.step: _Step = _Step(next(_serial), [(x.step, slope) for x, slope in slopes], chosen)

    @property
    def shape(self) -> tuple[int, ...]:
        return np.shape(self.value)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or (ufunc not in _SLOPES and ufunc not in _STEPWISE):
            raise TypeError(f"numpy.{ufunc.__name__} cannot be differentiated point by point")
        # `out` is ignored: `a += b` then rebinds a, which keeps earlier steps intact.
        values = [plain(x) for x in inputs]
        result = ufunc(*values)
        if ufunc in _STEPWISE:
            return result
        steps = zip(inputs, _SLOPES[ufunc], strict=True)
        return Traced(result, [(x, slope(result, *values)) for x, slope in steps if isinstance(x, Traced)])

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if function is np.where:
            condition, yes, no = args
            condition = np.asarray(condition, bool)
            branches = [(x, taken) for x, taken in ((yes, condition), (no, ~condition)) if is_traced(x)]
            return Traced(np.where(condition, plain(yes), plain(no)), branches, chosen=True)
        if function is np.clip:
            return np.minimum(np.maximum(args[0], args[1]), args[2])
        if function is np.polyval:
            result = 0.0
            for coefficient in args[0]:
                result = result * args[1] + coefficient
            return result
        raise TypeError(f"numpy.{function.__name__} cannot be differentiated point by point")


def is_traced(*arrays: Array) -> bool:
    """Whether derivatives are wanted, so that a look-up can skip its slopes when they are not."""
    return any(isinstance(x, Traced) for x in arrays)


def plain(x: Array) -> Any:
    """The numbers of `x` without their history."""
    return x.value if isinstance(x, Traced) else x


def with_slopes(value: Any, slopes: Iterable[tuple[Array, Any]]) -> Array:
    """`value` together with its derivatives, given as (argument, d value / d argument) pairs."""
    traced = [(x, slope) for x, slope in slopes if isinstance(x, Traced)]
    return Traced(value, traced) if traced else value


def derivatives(output: Array, inputs: Sequence[Traced]) -> list[Any]:
    """d output / d input for each input, or None where the output does not depend on it."""
    if not isinstance(output, Traced):
        return [None] * len(inputs)
    steps = {output.step.serial: output.step}
    pending = [output.step]
    while pending:
        for parent, _ in pending.pop().slopes:
            if parent.serial not in steps:
                steps[parent.serial] = parent
                pending.append(parent)
    branched = any(step.chosen for step in steps.values())
    total: dict[int, Any] = {output.step.serial: 1.0}
    for serial in sorted(steps, reverse=True):
        step = steps[serial]
        if not step.slopes:
            continue
        weight = total.pop(serial)
        for parent, slope in step.slopes:
            part = weight if isinstance(slope, float) and slope == 1.0 else weight * slope
            if branched and np.isnan(part).any():
                # The branch that np.where did not take may hold NaN, which must not leak out.
                part = np.where(weight == 0, 0.0, part)
            total[parent.serial] = total[parent.serial] + part if parent.serial in total else part
    return [total.get(x.step.serial) for x in inputs]


def jacobian(function: Callable[..., Any], *values: Any) -> list[list[Any]]:
    """For a function that returns a tuple: each output's derivative by each argument, point by point."""
    inputs = [Traced(np.asarray(value, float)) for value in values]
    with np.errstate(all="ignore"):
        rows = [derivatives(output, inputs) for output in function(*inputs)]
    return [[0.0 if slope is None else slope for slope in row] for row in rows]
