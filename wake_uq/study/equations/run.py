"""Opening a model file and working out the budget of its equations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.output import json_text
from wake_uq.formats.toml import read_model
from wake_uq.study.analysis import Analysis, monte_carlo_warnings
from wake_uq.study.equations.doubts import linearity_warnings, model_warnings
from wake_uq.study.equations.expression import CONSTANTS, NoValueError, Operation, apply_checked
from wake_uq.study.equations.quantities import Estimate, correlated_pairs, correlation_matrix, estimates
from wake_uq.study.equations.schema import Model
from wake_uq.study.inputs import Inputs
from wake_uq.study.provenance import Provenance
from wake_uq.study.result import SUMMARY_FORMAT, Headline
from wake_uq.uncertainty.advice import advise
from wake_uq.uncertainty.autodiff import jacobian
from wake_uq.uncertainty.interval import assess, large_sample_warning
from wake_uq.uncertainty.parallel import Progress
from wake_uq.uncertainty.uncertain import Uncertain
from wake_uq.version import VERSION


@dataclass(frozen=True)
class BudgetResult:
    """`summary` is as summary.json. `result["C"]` is the uncertain value itself, to compute further with."""

    summary: dict[str, Any]
    values: dict[str, Uncertain]

    def __getitem__(self, name: str) -> Uncertain:
        return self.values[name]

    def files(self) -> dict[str, str | bytes]:
        return {"summary.json": json_text(self.summary)}


def run_budget(
    path: str | Path,
    *,
    monte_carlo: int | None = None,
    sobol: bool = False,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> BudgetResult:
    """The budget of the model file at `path`, or of the model.toml in that folder. Nothing is written."""
    analysis = Analysis(monte_carlo, sobol, seed, workers, progress)
    path = Path(path, "model.toml") if Path(path).is_dir() else Path(path)
    model, files = read_model(path, Model), Inputs(path)
    try:
        inputs = estimates(model, files.fingerprint())
    except InputError as error:
        raise InputError(f"{path}, [[correlation]]: {error}") from None
    # What has no finite value is flagged or warned of in words.
    with np.errstate(all="ignore"):
        values, failures = _evaluate(model, inputs)
        results = _entries(model, inputs, values, failures, analysis)
        warnings = [*model_warnings(model, inputs), *linearity_warnings(values), *monte_carlo_warnings(results)]
        rule = model.uncertainty.rule
        warnings += large_sample_warning(rule, [assess(x, rule) for x in values.values()])
        correlations = _result_correlations(values)
    summary = {
        "format": SUMMARY_FORMAT,
        "kind": "budget",
        "title": model.title or path.name,
        "results": results,
        "result_correlations": correlations,
        "quantities": {name: x.entry() for name, x in inputs.items()},
        "correlations": [{"between": [a, b], "r": r} for a, b, r in correlated_pairs(model)],
        "warnings": warnings,
        "not_assessed": [],
        "simulated": model.simulated,
        "version": VERSION,
        "inputs": files.checksums,
        "analysis": analysis.choices,
        "provenance": Provenance("budget", [files.given()], analysis.choices),
    }
    return BudgetResult(summary | model.uncertainty.model_dump(), values)


def _evaluate(model: Model, inputs: Mapping[str, Estimate]) -> tuple[dict[str, Uncertain], dict[str, str]]:
    """The results that have a value, and the reason for each that has none."""
    known: dict[str, Any] = CONSTANTS | {name: x.uncertain() for name, x in inputs.items()}
    failures: dict[str, str] = {}
    for name in model.results_in_order():
        equation = model.result[name]
        if failed := [used for used in equation.names if used in failures]:
            failures[name] = f"it uses {failed[0]}, which has none"
            continue
        try:
            known[name] = Uncertain.exact(equation.evaluate(known, apply_checked))
        except NoValueError as error:
            failures[name] = str(error)
    return {name: known[name] for name in model.result if name not in failures}, failures


def _entries(
    model: Model,
    inputs: Mapping[str, Estimate],
    values: Mapping[str, Uncertain],
    failures: Mapping[str, str],
    analysis: Analysis,
) -> dict[str, dict[str, Any]]:
    further, _ = analysis.run(values)
    slopes = _sensitivities(model, inputs)
    entries = {}
    for name, equation in model.result.items():
        flags = [f"{name} has no value: {failures[name]}."] if name in failures else []
        entry = Headline(name, values.get(name), flags, further.get(name, {})).entry(model.uncertainty.rule)
        advice = None
        if entry["uncertainty"] is not None:
            advice = _advice(model, name, values[name], entry["budget"], inputs)
            entry["budget"] = _with_sensitivities(entry["budget"], slopes[name])
        entries[name] = entry | {"equation": equation.text, "advice": advice}
    return entries


def _sensitivities(model: Model, inputs: Mapping[str, Estimate]) -> dict[str, dict[str, float | None]]:
    """Each result's slope by each of its inputs, the exact ones too. None where it is not finite."""

    def results(*values: Any) -> list[Any]:
        known = CONSTANTS | dict(zip(inputs, values, strict=True))
        for name in model.results_in_order():
            known[name] = model.result[name].evaluate(known, Operation.__call__)
        return [known[name] for name in model.result]

    used = model.inputs_of_results()
    return {
        result: {
            name: float(slope) if np.isfinite(slope) else None
            for name, slope in zip(inputs, row, strict=True)
            if name in used[result]
        }
        for result, row in zip(model.result, jacobian(results, *(x.value for x in inputs.values())), strict=True)
    }


def _with_sensitivities(budget: list[dict[str, Any]], slopes: Mapping[str, float | None]) -> list[dict[str, Any]]:
    listed = {line["source"] for line in budget}
    exact = [{"source": n, "kind": "exact", "contribution": 0.0, "share": 0.0} for n in slopes if n not in listed]
    return [line | {"sensitivity": slopes.get(line["source"])} for line in [*budget, *exact]]


def _advice(
    model: Model, name: str, x: Uncertain, budget: list[dict[str, Any]], inputs: Mapping[str, Estimate]
) -> dict[str, Any] | None:
    """The repeats that the advice counts are those of the largest precision source."""
    scattered = (inputs[line["source"]].source for line in budget if line["kind"] == "precision")
    repeats = next((source.dof + 1 for source in scattered if source), 1)
    advice = advise(x, model.uncertainty.rule, repeats, model.target.get(name), model.uncertainty.precision_of)
    return asdict(advice) if advice else None


def _result_correlations(values: Mapping[str, Uncertain]) -> dict[str, dict[str, float | None]]:
    if len(values) < 2:
        return {}
    return {
        name: {other: float(r) if np.isfinite(r) else None for other, r in zip(values, row, strict=True)}
        for name, row in zip(values, correlation_matrix(list(values.values())), strict=True)
    }
