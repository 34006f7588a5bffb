"""What a reader must be told about a survey: warnings, and what was left unassessed."""

from __future__ import annotations

import numpy as np

from wake_uq.probe.fitting import ONLY_SWEEPS, STRAY_ROW
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.meter import Meter
from wake_uq.study.survey.misplacement import unassessed_positions
from wake_uq.study.survey.reduction import Reduction
from wake_uq.study.survey.zeros import unassessed_drift
from wake_uq.uncertainty.interval import assess
from wake_uq.uncertainty.uncertain import Uncertain

_ELEMENTS = {
    "pressure measurement": ("pressure", "signal"),
    "carriage speed": ("carriage_speed",),
    "temperature or density": ("temperature", "density"),
    "probe position": ("radius", "theta", "y", "z"),
    "probe alignment": ("pitch", "yaw"),
}
# An error of half of U lowers the coverage of a 95 % interval to 83 %.
_RIVALLING = 0.5
_SPEED_SPREAD = 0.05
_NEGLIGIBLE = 1e-5
_PLAUSIBLE_SPEED = (0.1, 1.6)


def warnings(study: ProbeStudy, reduction: Reduction) -> list[str]:
    sentences = [
        f'Probe "{probe.name}" is UNCALIBRATED: theory stands in for its calibration, so these results are estimates.'
        for probe in study.probe
        if probe.uncalibrated
    ]
    sentences += [
        f'The source "{name}" acts on no reading. Check its keys on, probes, channels and during.'
        for name in reduction.idle_sources
    ]
    sentences += dict.fromkeys(note for s in reduction.stations for note in s.probe.notes if STRAY_ROW in note)
    if lost := int((reduction.repeats == 0).sum()):
        sentences.append(f"{lost} of {len(reduction.repeats)} points are flagged and have no value.")
    if "samples" in reduction.basis:
        sentences.append(
            "Precision rests on the samples within single runs. They say nothing of the scatter from run to run, "
            "so U may be too small. Repeat some points."
        )
    speed = reduction.readings["carriage_speed"]
    if speed.max() - speed.min() > _SPEED_SPREAD * speed.median():
        sentences.append(
            f"The carriage speed ranges from {speed.min():.3g} to {speed.max():.3g} m/s, and all runs are taken as "
            "one wake. Put surveys at different speeds in separate studies."
        )
    magnitude = np.sqrt(sum(x.value**2 for x in reduction.velocity))[reduction.repeats > 0]
    if len(magnitude) and not _PLAUSIBLE_SPEED[0] < np.median(magnitude) < _PLAUSIBLE_SPEED[1]:
        sentences.append(
            f"The typical velocity is {np.median(magnitude):.3g} times the carriage speed, which is unlike a wake. "
            "Check the units of the pressures, the speed and the density."
        )
    used = {station.declared.name for station in reduction.stations}
    sentences += [f'Probe "{probe.name}" has no readings.' for probe in study.probe if probe.name not in used]
    return sentences


def shear_warning(study: ProbeStudy, fields: dict[str, Uncertain], facts: dict[str, np.ndarray]) -> list[str]:
    """A warning where an untreated shear error rivals U."""
    if study.survey.shear != "none" or not all(f"{name}_shear_error" in facts for name in fields):
        return []
    error = np.abs([facts[f"{name}_shear_error"] for name in fields])
    limit = np.array([assess(x, study.uncertainty.rule).uncertainty for x in fields.values()])
    rivals = (error > _RIVALLING * limit) & (error > _NEGLIGIBLE)
    if not rivals.any():
        return []
    return [
        f"The estimated shear error exceeds half of U at {rivals.any(axis=0).sum()} points, reaches "
        f'{error[rivals].max():.2g} of carriage speed, and is not in U. Set shear = "correct" or "bias" in [survey].'
    ]


def not_assessed(study: ProbeStudy, reduction: Reduction) -> list[str]:
    valid = reduction.repeats > 0
    sentences = []
    if bias_only := int((valid & (reduction.basis == "not assessed")).sum()):
        sentences.append(f"Precision at {bias_only} points, which have one reading each: U is bias only there.")
    if alike := _points_read_alike(reduction):
        sentences.append(
            f"The scatter at {alike} points, whose repeats are identical. If the resolution hides it, declare half a "
            "step as a [[bias]]; if rows were copied, remove the copies."
        )
    declared = {bias.on for bias in study.bias}
    if missing := [element for element, keys in _elements(study, reduction).items() if declared.isdisjoint(keys)]:
        sentences.append(f"Bias from {', '.join(missing)}: no [[bias]] source is declared.")
    if "temperature" in declared and all(r.density is not None for r in reduction.runs.probes):
        sentences.append("Bias from temperature: the density is given directly, so declare its limit instead.")
    sentences += [
        f'The own error of the calibration of probe "{station.declared.name}": it was given without its points.'
        for station in reduction.stations
        if station.probe.calibration_size is None and not station.declared.uncalibrated
    ]
    if swept := [f'"{station.declared.name}"' for station in reduction.stations if ONLY_SWEEPS in station.probe.notes]:
        sentences.append(
            f"The error of Kh-Kv in flow with both pitch and yaw: calibrate probe {', '.join(swept)} "
            "at some points off the two sweeps."
        )
    sentences += [
        f'How far probe "{probe.name}" departs from theory: calibrate it, or declare a [[bias]] on "velocity".'
        for probe in study.probe
        if probe.uncalibrated and "velocity" not in declared
    ]
    if meters := [station.probe for station in reduction.stations if isinstance(station.probe, Meter)]:
        sentences += dict.fromkeys(sentence for meter in meters for sentence in meter.unassessed)
    elif reduction.shear is None:
        remedy = "it needs valid readings"
        if not reduction.gradients:
            remedy = "the points have no positions"
        elif not all(probe.hole_offset for probe in study.probe):
            remedy = "give each probe's hole_offset"
        sentences.append(f"The shear error: {remedy}.")
    elif incomplete := int(reduction.shear.incomplete.sum()):
        sentences.append(
            f"Part of the shear error at {incomplete} points, where a gradient was not measured in both directions "
            "or the corrected reading would leave the calibrated range."
        )
    sentences += unassessed_drift([readings.zeros for readings in reduction.runs.probes if readings.zeros])
    return sentences + unassessed_positions(study, reduction.gradients, valid)


def _points_read_alike(reduction: Reduction) -> int:
    velocity = reduction.readings.dropna().groupby("position")[list("uvw")]
    return int(((velocity.size() > 1) & (velocity.max() == velocity.min()).all(axis=1)).sum())


def _elements(study: ProbeStudy, reduction: Reduction) -> dict[str, tuple[str, ...]]:
    """The procedure's bias elements that this instrument has."""
    elements, probe = dict(_ELEMENTS), reduction.stations[0].probe
    if probe.measures == ("axial",):
        del elements["probe alignment"]
    if not {"pressure", "voltage"} & set(probe.readings.kinds.values()):
        elements["the instrument's signal"] = elements.pop("pressure measurement")
        del elements["temperature or density"]
    return elements
