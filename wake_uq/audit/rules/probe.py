"""Rules on the size and shape of the probe."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wake_uq.audit.evidence import DECLARED
from wake_uq.audit.limits import Limit
from wake_uq.audit.rule import ITTC, PIEN, rule
from wake_uq.audit.survey_evidence import SurveyEvidence
from wake_uq.audit.verdict import NoData, Verdict, declared, for_each
from wake_uq.probe.diagnosis import STALLED
from wake_uq.study.schema.probe import Probe

_USUAL_HOLE_RATIO = 0.1


def diameter(probe: Probe) -> float:
    return declared(probe.diameter, "The probe's diameter", 'diameter = "6 mm"', "[[probe]]")


def _hole_diameter(probe: Probe) -> float:
    return declared(probe.hole_diameter, "The holes' diameter", 'hole_diameter = "0.6 mm"', "[[probe]]")


@rule("probe-reynolds", "Reynolds number of the probe", f"{ITTC} §3.2.2")
def probe_reynolds(survey: SurveyEvidence, limit: Limit) -> Verdict:
    remedy = "Use a larger probe or tow faster."
    return for_each(survey.five_hole_probes, lambda p: _reynolds(survey, p, diameter(p), "VD/ν", limit, remedy))


@rule("hole-reynolds", "Reynolds number of the holes", f"{ITTC} §3.2.2")
def hole_reynolds(survey: SurveyEvidence, limit: Limit) -> Verdict:
    remedy = "Use a probe with larger holes or tow faster."
    return for_each(survey.five_hole_probes, lambda p: _reynolds(survey, p, _hole_diameter(p), "Vd/ν", limit, remedy))


def _reynolds(survey: SurveyEvidence, probe: Probe, size: float, symbol: str, limit: Limit, remedy: str) -> Verdict:
    """Judged at carriage speed, with a warning where the wake's own speed is too low."""
    per_speed, plan = size / survey.viscosity(probe), survey.study.acquisition
    if survey.awaits_runs and plan and plan.speed:
        return limit.judge(plan.speed * per_speed, f"At the planned speed, {symbol}", remedy, DECLARED)
    speed = float(survey.readings(probe).speed.min())
    evidence = f"speed from the runs; size {DECLARED}"
    verdict = limit.judge(speed * per_speed, f"At the carriage speed of {speed:.3g} m/s, {symbol}", remedy, evidence)
    if verdict.status != "pass":
        return verdict
    try:
        local = _lowest_local_speed(survey, probe)
    except NoData:
        return verdict.noting("The lowest local speed is not known.")
    lowest = limit.show(local * per_speed)
    verdict = replace(
        verdict, measured=f"{verdict.measured}; {lowest} at the lowest local speed", shortfall=-local * size
    )
    verdict = verdict.noting(f"At the lowest local speed, {local:.2g} m/s, it is {lowest}.")
    if limit.holds(local * per_speed):
        return verdict
    return replace(verdict, status="warn", remedy=f"{remedy} Or check the calibration at that speed.")


def _lowest_local_speed(survey: SurveyEvidence, probe: Probe) -> float:
    rows = survey.reduced(probe)
    speed = np.sqrt(rows["u"] ** 2 + rows["v"] ** 2 + rows["w"] ** 2) * rows["carriage_speed"]
    speed = speed.mask(rows["flags"] == STALLED, 0.0).dropna()
    if speed.empty:
        raise NoData("No reading has a velocity.", "")
    return float(speed.min())


@rule("hole-ratio", "Hole diameter against probe diameter", f"{ITTC} §3.2.2")
def hole_ratio(survey: SurveyEvidence, limit: Limit) -> Verdict:
    def check(probe: Probe) -> Verdict:
        ratio = _hole_diameter(probe) / diameter(probe)
        factor = max(ratio / _USUAL_HOLE_RATIO, _USUAL_HOLE_RATIO / ratio)
        verdict = limit.judge(factor, "", "Use a probe whose holes are about a tenth of its diameter.", DECLARED)
        return replace(
            verdict, message=f"d/D is {ratio:.3g}; the procedure suggests about 0.1.", measured=f"{ratio:.3g}"
        )

    return for_each(survey.five_hole_probes, check)


@rule("probe-size", "Probe diameter against model length", f"{ITTC} §3.2.2")
def probe_size(survey: SurveyEvidence, limit: Limit) -> Verdict:
    probes = survey.five_hole_probes
    length = declared(survey.study.model.length, "The model's length", 'length = "6 m"', "[model]")
    remedy = f"Use a probe of about {length:.2g} mm, a thousandth of the model's length."
    return for_each(probes, lambda p: limit.judge(diameter(p) / length, "The diameter", remedy, DECLARED, limit.of))


@rule("side-hole-angle", "Angle from the centre hole to the side holes", f"{PIEN}, design considerations")
def side_hole_angle(survey: SurveyEvidence, limit: Limit) -> Verdict:
    def check(probe: Probe) -> Verdict:
        if (angle := probe.hole_angle) is None:
            offset = declared(probe.hole_offset, "The side holes' place", 'hole_offset = "1.5 mm"', "[[probe]]")
            angle = float(np.arcsin(min(2 * offset / diameter(probe), 1.0)))
        remedy = "So far round, pressure depends on Reynolds number. Check the calibration at a second, lower speed."
        return limit.judge(angle, "On a round head, the side holes' angle", remedy, DECLARED)

    return for_each(survey.five_hole_probes, check)
