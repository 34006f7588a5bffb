"""How a survey was reduced, and in which conventions, for its summary."""

from __future__ import annotations

from typing import Any

import numpy as np

from wake_uq.formats.wording import from_to
from wake_uq.probe.fitting import ONLY_SWEEPS, STRAY_ROW
from wake_uq.study.schema.probe_study import Conventions, ProbeStudy
from wake_uq.study.survey.reduction import Reduction

_BASIS = {
    "repeats": "the scatter of their own repeats",
    "pooled": "the scatter pooled from the repeated points",
    "samples": "the samples within a run, allowing for their autocorrelation",
}
_SHEAR = {
    "none": "The shear error is estimated, but neither corrected nor included in U.",
    "correct": "The side holes' heads are corrected for shear, and the correction's own uncertainty is included in U.",
    "bias": "The shear error is not corrected; its estimated size is included in U as a bias limit.",
}


def method_notes(study: ProbeStudy, reduction: Reduction) -> list[str]:
    places = "rings" if reduction.runs.positions.on_rings else "points"
    sentences = [_fluid_note(reduction)] + [
        f"Precision at {count} {places} rests on {meaning}."
        for basis, meaning in _BASIS.items()
        if (count := int((reduction.basis == basis).sum()))
    ]
    if reduction.shear:
        sentences.append(_SHEAR[study.survey.shear])
    if any(readings.zeros and readings.zeros.drift_is_known.any() for readings in reduction.runs.probes):
        sentences.append(
            "Zeros are interpolated in time and subtracted. A channel's change from one zero to the next is the "
            "95 % limit of its zero drift between them."
        )
    notes: dict[str, list[str]] = {}
    for station in reduction.stations:
        for note in station.probe.notes:
            notes.setdefault(note, []).append(station.declared.name)
    notes.pop(ONLY_SWEEPS, None)  # It stands under what was not assessed.
    sentences += [
        note if len(names) == len(reduction.stations) > 1 else f"Probe {', '.join(names)}: {note}"
        for note, names in notes.items()
        if STRAY_ROW not in note
    ]
    if any(np.any(readings.roll) for readings in reduction.runs.probes):
        sentences.append("Each reading is turned back by the roll of the probe's arm, as the runs table gives it.")
    sentences += [
        f'"{m.name}" holds {m.liquid}: 1 mm of height is {m.pascal_per_metre(study.fluid) / 1000:.5g} Pa.'
        for m in study.manometer
    ]
    if skipped := sum(readings.samples.skipped for readings in reduction.runs.probes if readings.samples):
        sentences.append(f"Samples with an empty cell are left out of their readings: {skipped} in all.")
    if reduction.turbulence is not None and np.isfinite(reduction.turbulence).any():
        sentences.append(
            "Velocities come from each reading's mean pressures. Turbulence moves them by up to "
            f"{np.nanmax(np.abs(reduction.turbulence)):.2g} of carriage speed from the mean of the instantaneous "
            "velocities; this is reported and not corrected."
        )
    return sentences


def _fluid_note(reduction: Reduction) -> str:
    def span(values: np.ndarray, digits: str) -> str:
        return from_to(format(np.nanmin(values), digits), format(np.nanmax(values), digits))

    density = np.concatenate([np.ravel(station.probe.density) for station in reduction.stations])
    temperature = reduction.runs.joined("temperature")
    warmth = f", at {span(temperature, '.1f')} °C" if np.isfinite(temperature).any() else ""
    return f"The fluid's density was {span(density, '.5g')} kg/m³{warmth}."


def conventions(study: ProbeStudy, reduction: Reduction) -> dict[str, Any]:
    declared, statements = study.conventions, []
    if declared != Conventions():
        statements.append(
            f"The runs table counts theta from the {declared.theta_zero}, {declared.theta_direction} seen from astern, "
            f"y to {declared.y_positive} and z {declared.z_positive}. Results are converted to the axes drawn here."
        )
    if study.model.shaft_inclination:
        statements.append(
            f"The probes are parallel to the {'shaft' if study.survey.probe_axis == 'shaft' else 'ship’s x axis'}. "
            "vx, vt and vr refer to the inclined shaft; u, v and w to the ship."
        )
    for station in reduction.stations:
        for angle in ("pitch", "yaw"):
            if getattr(station.declared, f"{angle}_sign") < 0:
                statements.append(f'The calibration of probe "{station.declared.name}" counts {angle} the other way.')
    return {
        "traverse": study.survey.traverse or "fixed",
        "shaft_inclination_deg": np.degrees(study.model.shaft_inclination),
        "statements": statements,
        "probes": [
            {
                "name": s.declared.name,
                "instrument": s.declared.instrument,
                "method": s.probe.method,
                "roll_deg": np.degrees(s.declared.roll),
                "order": s.declared.order,
            }
            for s in reduction.stations
        ],
    }
