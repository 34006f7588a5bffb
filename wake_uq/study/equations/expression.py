"""An equation's text read into steps of arithmetic. The text is parsed and never executed."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from wake_uq import limits
from wake_uq.formats.wording import did_you_mean, shortened
from wake_uq.uncertainty.uncertain import Uncertain

NAME = re.compile(r"[^\W\d]\w*")
CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}
_TYPESET_SIGNS = str.maketrans("−–×·", "--**")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])\d+,\d")
_WORD = re.compile(rf"(?P<number>(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)|{NAME.pattern}")
_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.true_divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_AS_IN_NUMPY = "sqrt cbrt exp log log2 log10 sin cos tan arcsin arccos arctan arctan2 sinh cosh tanh hypot abs"
_FUNCTIONS: dict[str, np.ufunc] = {name: getattr(np, name) for name in _AS_IN_NUMPY.split()} | {
    "ln": np.log,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "radians": np.radians,
    "degrees": np.degrees,
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
}
_OF_ANY_NUMBER = (np.minimum, np.maximum, np.hypot)
_REMEDIES = {
    "^": "Write a power with two stars: x**2.",
    "=": "Give only the right-hand side of the equation.",
    **dict.fromkeys("[]{}", "Use round brackets."),
}
_GRAMMAR = "Use numbers with a decimal point, names, + - * / **, round brackets and functions such as sqrt(x)."


class NoValueError(ArithmeticError):
    """A step of an equation has no finite value. The message says which."""


@dataclass(frozen=True)
class Operation:
    """A function of the last `count` values. `text` is its part of the equation."""

    function: np.ufunc
    count: int
    text: str

    def __call__(self, arguments: list[Any]) -> Any:
        return self.function(*arguments) if self.count == 1 else reduce(self.function, arguments)


@dataclass(frozen=True)
class Expression:
    """Numbers, names and operations, each operation after its arguments."""

    text: str
    steps: tuple[float | str | Operation, ...]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(step for step in self.steps if isinstance(step, str)))

    def evaluate(self, values: Mapping[str, Any], apply: Callable[[Operation, list[Any]], Any]) -> Any:
        """The value for these `values` of the names, with each operation carried out by `apply`."""
        stack: list[Any] = []
        for step in self.steps:
            if isinstance(step, Operation):
                stack[-step.count :] = [apply(step, stack[-step.count :])]
            else:
                stack.append(values[step] if isinstance(step, str) else step)
        return stack[0]


def apply_checked(operation: Operation, arguments: list[Any]) -> Uncertain:
    """An operation on uncertain values, which fails at once if it has no finite result."""
    given = [Uncertain.exact(x) for x in arguments]
    result: Uncertain = operation(given)
    if np.isnan(result.value):
        numbers = " and ".join(f"{x.value.item():g}" for x in given)
        raise NoValueError(f"{shortened(operation.text)} has no finite value for {numbers}")
    return result


def parse(text: str) -> Expression:
    """The expression in `text`. Anything else raises a ValueError with the cause and the remedy."""
    text = " ".join(text.translate(_TYPESET_SIGNS).split())
    if len(text) > limits.EQUATION_LENGTH:
        raise ValueError(
            f"the equation is longer than {limits.EQUATION_LENGTH} characters. Split it into several results."
        )
    if foreign := re.search(r"[^\w .,()*/+-]", text):
        raise ValueError(f'"{foreign[0]}" has no meaning in an equation. {_REMEDIES.get(foreign[0], _GRAMMAR)}')
    # Python sees only stand-ins of equal length, so its keywords and its rules for letters and integers play no part.
    masked = _WORD.sub(lambda word: ("1" if word["number"] else "x") * len(word[0]), text)
    try:
        tree = ast.parse(masked, mode="eval")
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError(
            f'"{shortened(text)}" cannot be read. Close every bracket, write * between factors, '
            "and split a deeply nested equation into several results."
        ) from None
    return Expression(text, tuple(_steps(tree.body, text, 0)))


def _steps(node: ast.expr, text: str, depth: int) -> list[float | str | Operation]:
    if depth > limits.EQUATION_DEPTH:
        raise ValueError(
            f"the equation is more than {limits.EQUATION_DEPTH} operations deep. Split it into several results."
        )
    part = text[node.col_offset : node.end_col_offset]
    match node:
        case ast.Name():
            return [part]
        case ast.Constant() if _WORD.fullmatch(part):
            if not math.isfinite(float(part)):
                raise ValueError(f"the number {shortened(part)} is too large. Choose larger units.")
            return [float(part)]
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            function, arguments = _OPERATORS[type(op)], [operand]
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            function, arguments = _OPERATORS[type(op)], [left, right]
        case ast.Call(ast.Name() as name, arguments, []):
            function = _function(text[name.col_offset : name.end_col_offset], len(arguments))
            if len(arguments) > 2 and (comma := _DECIMAL_COMMA.search(part)):
                raise ValueError(
                    f'in "{shortened(part)}", "{comma[0]}" could hold a decimal comma. '
                    "Write a decimal point, or a space after a comma between arguments."
                )
        case _:
            raise ValueError(f'"{shortened(part)}" is not arithmetic. {_GRAMMAR}')
    steps = []
    for argument in arguments:
        steps += _steps(argument, text, depth + 1)
    return [*steps, Operation(function, len(arguments), part)]


def _function(name: str, count: int) -> np.ufunc:
    if name != "log" and name.lower() == "log":
        raise ValueError(f"{name} is to base 10 in a spreadsheet, and natural elsewhere. Write log10 or ln.")
    if name != "atan2" and name.lower() == "atan2":
        raise ValueError(f"{name} takes x first in a spreadsheet, and y first elsewhere. Write atan2(y, x).")
    if name.lower() not in _FUNCTIONS:
        hint = did_you_mean(name, _FUNCTIONS) or f" Write * before a bracket, or use: {', '.join(_FUNCTIONS)}."
        raise ValueError(f'"{shortened(name)}" is not a function.{hint}')
    function = _FUNCTIONS[name.lower()]
    open_ended = function in _OF_ANY_NUMBER
    if count < function.nin or (count > function.nin and not open_ended):
        wanted = "one argument" if function.nin == 1 else "two arguments" + " or more" * open_ended
        raise ValueError(f"{name} takes {wanted}, not {count}. A comma separates arguments; decimals take a point.")
    return function
