"""The model file: equations and their inputs."""

from __future__ import annotations

import math
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from wake_uq import limits
from wake_uq.formats.toml import Section
from wake_uq.formats.wording import did_you_mean, quoted, shortened
from wake_uq.study.equations.expression import CONSTANTS, NAME, Expression, parse
from wake_uq.study.schema.common import Format, Name, Target, require_kind
from wake_uq.uncertainty.interval import Rule
from wake_uq.uncertainty.precision import PrecisionOf
from wake_uq.uncertainty.source import Distribution

Number = Annotated[float, Field(strict=True)]
Spread = Annotated[Number, Field(ge=0)]


def _equation(text: Any) -> Expression:
    if not isinstance(text, str):
        raise ValueError('this is not an equation. Write it in double quotes, such as "a * b".')
    return parse(text)


class Quantity(Section):
    """An input. `unit` and `note` are labels: nothing is converted."""

    value: Number | None = None
    limit: Spread | None = None
    u: Spread | None = None
    samples: Annotated[list[Number], Field(min_length=2)] | None = None
    dof: Annotated[float, Field(strict=True, ge=1, allow_inf_nan=True)] = math.inf
    distribution: Distribution | None = None
    unit: str = ""
    note: str = ""

    @model_validator(mode="before")
    @classmethod
    def _bare_number_is_exact(cls, given: Any) -> Any:
        return {"value": given} if isinstance(given, int | float | str) else given

    @model_validator(mode="after")
    def _is_stated_once(self) -> Self:
        stated = self.model_fields_set
        if self.samples:
            if surplus := sorted(stated & {"value", "limit", "u", "dof"}):
                raise ValueError(
                    f"samples give the value, its uncertainty and dof. Remove {quoted(surplus)}; "
                    "a further error is an input of its own, with value = 0, added in the equation."
                )
        elif self.value is None:
            raise ValueError("the input has no value. Give value, or samples.")
        elif {"limit", "u"} <= stated:
            raise ValueError("both limit and u are given. Keep one; a second error is an input of its own.")
        elif self.is_exact and stated & {"dof", "distribution"}:
            raise ValueError("dof or distribution is given without an uncertainty. Add limit or u.")
        elif self.distribution == "t" and not self.is_precision:
            raise ValueError('distribution "t" needs u and a finite dof. Give both, or choose another distribution.')
        return self

    @property
    def is_exact(self) -> bool:
        return self.limit is None and self.u is None and not self.samples

    @property
    def is_precision(self) -> bool:
        return bool(self.samples) or (self.u is not None and math.isfinite(self.dof))


class InputCorrelation(Section):
    """`r` holds for every pair of the names. Without it, each pair's comes from their samples."""

    between: Annotated[list[Name], Field(min_length=2)]
    r: Annotated[Number, Field(ge=-1, le=1)] | None = None


class Options(Section):
    rule: Rule = "t"
    precision_of: PrecisionOf = "mean"


class Model(Section):
    format: Format = 1
    title: str = ""
    simulated: bool = False
    result: Annotated[dict[str, Annotated[Expression, PlainValidator(_equation)]], Field(min_length=1)]
    input: dict[str, Quantity] = Field(default_factory=dict)
    correlation: list[InputCorrelation] = Field(default_factory=list)
    uncertainty: Options = Options()
    target: dict[str, Target] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _is_a_model(cls, keys: Any) -> Any:
        return require_kind(keys, "model")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self._check_declared_names()
        self._check_used_names()
        self._check_correlations()
        self.results_in_order()
        return self

    def results_in_order(self) -> list[str]:
        """Each result after those that it uses."""
        uses = {name: [n for n in equation.names if n in self.result] for name, equation in self.result.items()}
        try:
            return list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            circle = " uses ".join(f'"{name}"' for name in reversed(error.args[1]))
            raise ValueError(f"in [result], {circle}. Rewrite them so that no result depends on itself.") from None

    def inputs_of_results(self) -> dict[str, list[str]]:
        """The inputs that each result rests on, directly or through other results."""
        reached: dict[str, set[str]] = {}
        for name in self.results_in_order():
            reached[name] = set().union(*(reached.get(used, {used}) for used in self.result[name].names))
        return {name: [used for used in self.input if used in reached[name]] for name in self.result}

    def _check_declared_names(self) -> None:
        if len(self.input) + len(self.result) > limits.MODEL_NAMES:
            raise ValueError(
                f"there are more than {limits.MODEL_NAMES} inputs and results. Give repeats as samples, "
                "or split the model."
            )
        for section, names in (("input", self.input), ("result", self.result)):
            for name in names:
                if not NAME.fullmatch(name):
                    raise ValueError(
                        f'in [{section}], "{shortened(name)}" cannot stand in an equation. '
                        "Name it with letters, digits and _, a letter first."
                    )
        if both := [name for name in self.result if name in self.input]:
            raise ValueError(f"{quoted(both)} stands in both [result] and [input]. Rename one.")

    def _check_used_names(self) -> None:
        known = [*CONSTANTS, *self.input, *self.result]
        for result, equation in self.result.items():
            for name in equation.names:
                if name not in known:
                    hint = did_you_mean(name, (other for other in known if other != result))
                    remedy = "Write a power as x**2." if name[-1] in "²³" else "Correct it, or add it to [input]."
                    raise ValueError(f'in [result], "{result}" uses the unknown name {quoted([name])}.{hint} {remedy}')
        for name in self.target:
            if name not in self.result:
                raise ValueError(f'in [target], "{name}" is not a result. Choose from {quoted(self.result)}.')

    def _check_correlations(self) -> None:
        for number, correlation in enumerate(self.correlation, 1):
            place = f"in [[correlation]] number {number}"
            if unknown := [name for name in correlation.between if name not in self.input]:
                raise ValueError(f"{place}, {quoted(unknown)} is not an input. Choose from {quoted(self.input)}.")
            counts = {len(self.input[name].samples or ()) for name in correlation.between}
            if correlation.r is None and (len(counts) > 1 or 0 in counts):
                raise ValueError(
                    f"{place}, r is left out, but {quoted(correlation.between)} do not have equally many samples "
                    "to take it from. Give r, or samples that were taken together."
                )
