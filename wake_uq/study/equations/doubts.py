"""Reasons to doubt a model's results, found without being asked."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise

import numpy as np

from wake_uq.formats.wording import quoted
from wake_uq.study.equations.expression import Operation
from wake_uq.study.equations.quantities import Estimate, correlated_pairs, gradients
from wake_uq.study.equations.schema import Model
from wake_uq.uncertainty.draws import draw
from wake_uq.uncertainty.recipe import Replay
from wake_uq.uncertainty.rounding import format_number
from wake_uq.uncertainty.uncertain import Uncertain

_TRIALS = 2000
# The rms departure from the tangent plane, over u, beyond which the linear result is doubted.
_TOLERATED_CURVATURE = 0.1
_DEGREES = ("°", "deg", "degree", "degrees")


def model_warnings(model: Model, inputs: Mapping[str, Estimate]) -> Iterator[str]:
    used = {name for equation in model.result.values() for name in equation.names}
    if unused := [name for name in inputs if name not in used]:
        yield f"No equation uses {quoted(unused)}, so it adds nothing to any budget."
    yield from _undeclared_pairing(model)
    yield from _degrees_as_radians(model)
    drawn_as_t = {name: x.source.dof for name, x in inputs.items() if x.u and x.source and x.source.distribution == "t"}
    if few := [name for name, dof in drawn_as_t.items() if dof <= 2 and name in used]:
        yield (
            f"With 2 or fewer degrees of freedom in {quoted(few)}, Monte Carlo's standard deviation does not settle, "
            "however many draws are made. Its interval does."
        )


def linearity_warnings(results: Mapping[str, Uncertain]) -> Iterator[str]:
    """Each equation is compared with its tangent plane, at fixed trial inputs within ±2u."""
    if not results:
        return
    # Curvature shrinks with the step and rounding error does not, which tells them apart.
    for (name, x), bend, rounding in zip(results.items(), *_departures(list(results.values()), 1.0, 1e-4), strict=True):
        u = x.u.item()
        if not np.isfinite(u):
            cause = "the equation has no finite slope at these inputs, so there is no linear uncertainty"
        elif not np.isfinite(bend):
            cause = "the equation has no value for some inputs within ±2u, so the linear interval is not to be trusted"
        elif bend <= _TOLERATED_CURVATURE * u or bend <= 10 * rounding:
            continue
        else:
            shape = "is flat at these inputs but curves" if u == 0 else "curves strongly"
            cause = f"the equation {shape} within ±2u, so the linear u = {format_number(u)} is not to be trusted"
        yield f"{name}: {cause}. Use the interval from --monte-carlo."


def _departures(values: list[Uncertain], *scales: float) -> Iterator[np.ndarray]:
    """The rms departure of each value from its linear estimate, with the trial errors times each scale."""
    replay = Replay([x.recipe for x in values])
    sources = list(replay.variables)
    drawn = draw(replay.variables, _TRIALS, np.random.default_rng(0), student=False)
    trials = np.array([drawn[source] for source in sources]).reshape(len(sources), _TRIALS).clip(-2, 2)
    change = (gradients(values, sources) @ trials).T
    for scale in scales:
        found = replay({source: scale * row[:, None] for source, row in zip(sources, trials, strict=True)}, _TRIALS)
        yield np.sqrt(np.mean((found - [x.value.item() for x in values] - scale * change) ** 2, axis=0))


def _undeclared_pairing(model: Model) -> Iterator[str]:
    declared = {frozenset(names) for *names, _ in correlated_pairs(model)}
    counts = {name: len(x.samples) for name, x in model.input.items() if x.samples}
    pairs = [(a, b) for a, b in combinations(counts, 2) if counts[a] == counts[b] and {a, b} not in declared]
    for count in dict.fromkeys(counts[a] for a, _ in pairs):
        names = quoted(dict.fromkeys(name for pair in pairs for name in pair if counts[name] == count))
        yield (
            f"{names} have {count} samples each and are taken as independent. If they were read together, add "
            f"[[correlation]] with between = [{names}] and no r; if not, add it with r = 0."
        )


def _degrees_as_radians(model: Model) -> Iterator[str]:
    angles = {name for name, x in model.input.items() if x.unit.lower() in _DEGREES}
    for result, equation in model.result.items():
        for argument, step in pairwise(equation.steps):
            if isinstance(step, Operation) and step.function in (np.sin, np.cos, np.tan) and argument in angles:
                yield f"{result}: {step.text} takes radians, but its input is in degrees. Use radians({argument})."
