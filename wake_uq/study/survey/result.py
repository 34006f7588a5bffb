"""A probe study run from its file to its result."""

from __future__ import annotations

from typing import Any

import numpy as np

from wake_uq.field.frames import ship_to_disc
from wake_uq.probe.mounting import shaft_to_ship
from wake_uq.study.about import about
from wake_uq.study.inputs import Inputs
from wake_uq.study.result import Result
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.stored_runs import survey_runs
from wake_uq.study.survey import remarks
from wake_uq.study.survey.readings import read_runs
from wake_uq.study.survey.reduction import Reduction, reduce_runs
from wake_uq.study.wake_figures import wake_figures
from wake_uq.uncertainty.uncertain import propagate


def run_survey(study: ProbeStudy, inputs: Inputs) -> Result:
    runs = survey_runs(study, inputs)
    reduction = reduce_runs(study, read_runs(runs.table, study), inputs)
    points = reduction.runs.positions.points
    fields = _components(study, reduction, reduction.velocity) | reduction.scalars
    headlines, harmonics = wake_figures(
        points,
        dict(zip("uvw", reduction.velocity, strict=True)),
        reduction.scalars,
        study.model,
        study.survey.harmonics,
    )
    primary = ["vx", "vt", "vr"] if points is not None and points.is_polar else ["u", "v", "w"]
    facts = _facts(study, reduction)
    details = about(study, inputs, "probe") | {
        "simulated": study.is_simulated or runs.simulated,
        "excluded_runs": runs.excluded,
        "shear": study.survey.shear,
        "components": [*primary, *reduction.scalars],
        "method_notes": remarks.method_notes(study, reduction) + runs.notes,
        "warnings": remarks.warnings(study, reduction)
        + runs.warnings
        + remarks.shear_warning(study, {name: fields[name] for name in primary}, facts),
        "not_assessed": remarks.not_assessed(study, reduction),
        "conventions": remarks.conventions(study, reduction),
        "sources": [
            bias.model_dump(include={"name", "on", "limit", "during", "distribution"}) | {"shared_by": bias.sharing}
            for bias in study.bias
        ],
    }
    each = reduction.readings
    velocities = _components(study, reduction, each[list("uvw")].to_numpy().T, each["position"])
    readings = each.drop(columns=[*"uvw", "flags"]).assign(**velocities, flags=each["flags"])
    return Result(
        reduction.runs.positions.frame,
        fields,
        facts,
        headlines,
        harmonics,
        details,
        readings,
    )


def _components(study: ProbeStudy, reduction: Reduction, vector: Any, rows: Any = slice(None)) -> dict[str, Any]:
    """A vector in the disc's axes, by the names of the result. Plain arrays stay plain."""
    x, y, z = vector

    def apply(function: Any, *arguments: Any) -> Any:
        return function(*arguments) if isinstance(x, np.ndarray) else propagate(function, *arguments)

    points, inclination = reduction.runs.positions.points, study.model.shaft_inclination
    ship = dict(zip("uvw", apply(shaft_to_ship, x, y, z, inclination) if inclination else (x, y, z), strict=True))
    if points is None or not (points.is_polar or study.model.propeller_radius):
        return ship
    disc = dict(zip(("vx", "vt", "vr"), (x, *apply(ship_to_disc, y, z, points.theta[rows])), strict=True))
    return disc | ship if points.is_polar else ship | disc


def _facts(study: ProbeStudy, reduction: Reduction) -> dict[str, np.ndarray]:
    """The columns of points.csv that carry no uncertainty."""
    visits = reduction.readings[["position", "probe"]].drop_duplicates()
    probes = (visits["probe"] + ", ").groupby(visits["position"]).sum().str[:-2]
    bias_only = (reduction.basis == "not assessed") & (reduction.repeats > 0)
    facts = {
        "probe": probes.to_numpy(),
        "repeats": reduction.repeats,
        "precision_basis": np.where(bias_only, "not assessed: U is bias only", reduction.basis),
        "flags": remarks.point_flags(reduction),
    }
    if reduction.turbulence is not None:
        effects = _components(study, reduction, reduction.turbulence.T)
        facts |= {f"{name}_turbulence_effect": effect for name, effect in effects.items()}
    if reduction.shear:
        errors = _components(study, reduction, reduction.shear.error[:3])
        facts |= {f"{name}_shear_error": error for name, error in errors.items()}
    return facts | reduction.checks
