"""A probe study run from its file to its result."""

from __future__ import annotations

from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.field.frames import DISC, SHIP
from wake_uq.study.about import about
from wake_uq.study.inputs import Inputs
from wake_uq.study.result import HarmonicTable, Headline, Result
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.stored_runs import survey_runs
from wake_uq.study.survey import description, remarks
from wake_uq.study.survey.components import in_both_frames, measured_components
from wake_uq.study.survey.curve_tables import curve_tables
from wake_uq.study.survey.flags import point_flags
from wake_uq.study.survey.readings import read_runs
from wake_uq.study.survey.reduction import Reduction, reduce_runs
from wake_uq.study.wake_figures import ring_figures, wake_figures
from wake_uq.uncertainty.uncertain import Uncertain


def run_survey(study: ProbeStudy, inputs: Inputs) -> Result:
    runs = survey_runs(study, inputs)
    reduction = reduce_runs(study, read_runs(runs.table, study), inputs)
    fields = _components(study, reduction, reduction.velocity)
    primary = _primary(list(fields), inputs)
    headlines, harmonics = _figures(study, reduction, fields)
    fields |= reduction.scalars
    facts = _facts(study, reduction)
    details = about(study, inputs, "probe") | {
        "simulated": study.is_simulated or runs.simulated,
        "excluded_runs": runs.excluded,
        "shear": study.survey.shear,
        "components": [*primary, *reduction.scalars],
        "method_notes": description.method_notes(study, reduction) + runs.notes,
        "warnings": remarks.warnings(study, reduction)
        + runs.warnings
        + remarks.shear_warning(study, {name: fields[name] for name in primary}, facts),
        "not_assessed": remarks.not_assessed(study, reduction),
        "instrument": study.probe[0].instrument,
        "tables": curve_tables(reduction.stations),
        "conventions": description.conventions(study, reduction),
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


def _figures(
    study: ProbeStudy, reduction: Reduction, fields: dict[str, Uncertain]
) -> tuple[dict[str, Headline], HarmonicTable]:
    positions, measured = reduction.runs.positions, measured_components(study, reduction)
    if positions.points is not None and positions.on_rings:
        return ring_figures(positions.points.radius, reduction.velocity[0], study.model)
    velocity = dict(zip("uvw", reduction.velocity, strict=True))
    scalars = {name: x for name, x in reduction.scalars.items() if name == "cp"}
    if not {"vx", "vt", "vr"} <= measured:
        velocity = {"u": velocity["u"]} if "vx" in measured else {}
        scalars |= {name: fields[name] for name in ("vt", "vr") if name in fields}
    return wake_figures(positions.points, velocity, scalars, study.model, study.survey.harmonics)


def _primary(names: list[str], inputs: Inputs) -> list[str]:
    """The components of the frame that comes first."""
    if not names:
        raise InputError(f"{inputs.study}: as it is held, the instrument measures no component. Check its roll.")
    return [name for name in names if (name in SHIP) == (names[0] in SHIP)]


def _components(study: ProbeStudy, reduction: Reduction, vector: Any, rows: Any = slice(None)) -> dict[str, Any]:
    """A vector in the disc's axes, by the names of the result. What the instrument cannot tell is left out."""
    measured, positions = measured_components(study, reduction), reduction.runs.positions
    points = positions.points
    named = in_both_frames(vector, study.model.shaft_inclination, 0.0 if points is None else points.theta[rows])
    if positions.on_rings:
        order = DISC[:1]
    elif points is None or not (points.is_polar or study.model.propeller_radius):
        order = SHIP if "u" in measured else (*DISC[:1], *SHIP)
    else:
        order = DISC + SHIP if points.is_polar else SHIP + DISC
    return {name: named[name] for name in order if name in measured}


def _facts(study: ProbeStudy, reduction: Reduction) -> dict[str, np.ndarray]:
    """The columns of points.csv that carry no uncertainty."""
    visits = reduction.readings[["position", "probe"]].drop_duplicates()
    probes = (visits["probe"] + ", ").groupby(visits["position"]).sum().str[:-2]
    bias_only = (reduction.basis == "not assessed") & (reduction.repeats > 0)
    facts = {
        "probe": probes.to_numpy(),
        "repeats": reduction.repeats,
        "precision_basis": np.where(bias_only, "not assessed: U is bias only", reduction.basis),
        "flags": point_flags(reduction),
    }
    if reduction.turbulence is not None:
        effects = _components(study, reduction, reduction.turbulence.T)
        facts |= {f"{name}_turbulence_effect": effect for name, effect in effects.items()}
    if reduction.shear:
        errors = _components(study, reduction, reduction.shear.error[:3])
        facts |= {f"{name}_shear_error": error for name, error in errors.items()}
    return facts | reduction.checks
