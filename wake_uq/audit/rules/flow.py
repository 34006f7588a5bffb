"""Rules on what the readings show."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wake_uq.audit.evidence import REDUCTION
from wake_uq.audit.limits import Limit
from wake_uq.audit.rule import ITTC, JANES, OWN, PIEN, rule
from wake_uq.audit.rules.calibration import reach
from wake_uq.audit.survey_evidence import RUNS, THIRTEEN_HOLE, SurveyEvidence
from wake_uq.audit.verdict import NoData, NotApplicable, Verdict, for_each
from wake_uq.probe.angles import cone_angle
from wake_uq.probe.diagnosis import OUTSIDE
from wake_uq.study.schema.probe import Probe

_ALL_FLAGGED = "No reading has a velocity.", "See the rule flagged-readings."


def _place(survey: SurveyEvidence, position: int) -> str:
    row = survey.runs.positions.frame.iloc[position]
    if "radius" in row:
        return f"radius {1000 * row['radius']:.4g} mm" + (f" and {row['theta_deg']:.4g}°" if "theta_deg" in row else "")
    return f"y = {1000 * row['y']:.4g} mm and z = {1000 * row['z']:.4g} mm" if "y" in row else f'point "{row.iloc[0]}"'


@rule("flow-angle", "Flow angles against the method", f"{ITTC} §4.3")
def flow_angle(survey: SurveyEvidence, limit: Limit) -> Verdict:
    remedy = 'Calibrate over these angles, and set method = "modified-omni".'

    def check(probe: Probe) -> Verdict:
        method, flags = survey.calibration(probe).method, survey.reduced(probe)["flags"]
        largest = float(np.abs(survey.flow_angles(probe)).max(initial=0.0))
        verdict = limit.judge(largest, f"With the {method} method, the largest pitch or yaw", remedy, REDUCTION)
        if (flags != "").all() and not (flags == OUTSIDE).any():
            raise NoData(*_ALL_FLAGGED)
        if method == "modified-omni":
            return replace(verdict, status="pass", remedy="")
        if verdict.status != "pass" or not (outside := int((flags == OUTSIDE).sum())):
            return verdict
        message = f"{outside} readings lie outside a calibration that reaches {limit.show(reach(survey, probe))}"
        if limit.excess(reach(survey, probe)) < -0.5:
            raise NoData(f"{message}, so their angles are not known.", "Calibrate over larger angles.")
        return Verdict(
            limit.breach, f"{message}, with the {method} method.", "beyond the calibration", remedy, REDUCTION
        )

    return for_each(survey.five_hole_probes, check)


@rule("thirteen-hole-angle", "Flow angles at a 13-hole sphere", f"{JANES}, spherical pitot tube")
def thirteen_hole_angle(survey: SurveyEvidence, limit: Limit) -> Verdict:
    survey.require(THIRTEEN_HOLE)

    def check(probe: Probe) -> Verdict:
        if not len(angle := cone_angle(*survey.flow_angles(probe))):
            raise NoData(*_ALL_FLAGGED)
        remedy = "Turn the sphere towards the flow."
        verdict = limit.judge(angle.max(), "The largest angle off the axis", remedy, REDUCTION)
        if verdict.status == "pass" and (outside := survey.reduced(probe)["flags"].str.contains("outside").sum()):
            raise NoData(f"{outside} readings lie outside the sphere's range, so their angles are not known.", remedy)
        return verdict

    return for_each(survey.probes, check)


@rule("axial-agreement", "Agreement of the two axial velocities", f"{PIEN}, theoretical background")
def axial_agreement(survey: SurveyEvidence, limit: Limit) -> Verdict:
    if not any(
        probe.method == "kh-kv" or survey.calibration(probe).method == "kh-kv" for probe in survey.five_hole_probes
    ):
        raise NotApplicable("Only the Kh-Kv method gives two axial velocities.")
    points = survey.result.points
    remedy = "Look for a partly blocked hole there. At large angles in both planes, use the omni method."
    return _largest(survey, points["axial_difference"] * points["u"], limit, remedy, limit.of)


@rule("net-head-agreement", "Agreement of the two net heads", f"{JANES}, appendix 1")
def net_head_agreement(survey: SurveyEvidence, limit: Limit) -> Verdict:
    survey.require(THIRTEEN_HOLE)
    remedy = "Bleed the tubes and repeat, unless the point lies behind a strut or a skeg."
    return _largest(survey, survey.result.points["net_head_difference"], limit, remedy)


def _largest(survey: SurveyEvidence, difference: pd.Series, limit: Limit, remedy: str, of: str = "") -> Verdict:
    size = difference.abs().dropna()
    if size.empty:
        raise NoData(*_ALL_FLAGGED)
    verdict = limit.judge(
        size.max(), f"The largest difference, at {_place(survey, size.idxmax())},", remedy, REDUCTION, of
    )
    beyond = int((~limit.holds(size.to_numpy())).sum())
    return verdict.noting(f"{beyond} of {len(size)} points exceed the limit." if beyond else "")


@rule("repeat-agreement", "Agreement from one repeat to the next", f"{JANES}, spherical pitot tube")
def repeat_agreement(survey: SurveyEvidence, limit: Limit) -> Verdict:
    changes = pd.concat([_changes(survey, probe) for probe in survey.pressure_probes], ignore_index=True).dropna()
    if changes.empty:
        raise NoData("No point was measured twice.", "Repeat at least some of the points.")
    largest = changes.loc[changes["change"].idxmax()]
    where = f"in run {survey.runs.names[int(largest['run'])]} at {_place(survey, int(largest['point']))}"
    remedy = "Repeat these points, with a longer wait or longer samples. The scatter is part of P."
    verdict = limit.judge(largest["change"], f"The largest change of a pressure, {where},", remedy, RUNS)
    beyond = int((~limit.holds(changes["change"].to_numpy())).sum())
    return verdict.noting(f"{beyond} of {len(changes)} repeats exceed the limit." if beyond else "")


def _changes(survey: SurveyEvidence, probe: Probe) -> pd.DataFrame:
    """Each reading's largest change from the one before at its point, with all brought to one speed."""
    readings = survey.readings(probe)
    zeros, pressures = readings.zeros.level if readings.zeros else {}, {}
    for name in survey.pressures(readings):
        zero = np.nan_to_num(survey.in_pascal(readings, name, zeros[name])) if name in zeros else 0.0
        pressures[name] = survey.in_pascal(readings, name, readings.channels[name]) - zero
    dynamic = survey.dynamic_pressure(readings)
    frame = pd.DataFrame(pressures)
    # The level of absolute gauges holds the depth and the atmosphere, which do not scale with speed.
    gauges = [name for name in frame if name.startswith("p_")]
    if len(gauges) > 1:
        frame[gauges] = frame[gauges].sub(frame[gauges].mean(axis=1), axis=0)
    change = frame.mul(np.median(dynamic) / dynamic, axis=0).groupby(readings.point).diff().abs().max(axis=1)
    return pd.DataFrame({"change": change, "point": readings.point, "run": readings.run})


@rule("flagged-readings", "Readings that give no velocity", OWN, "no such reading")
def flagged_readings(survey: SurveyEvidence) -> Verdict:
    flags = pd.concat([survey.reduced(probe)["flags"] for probe in survey.probes])
    reasons = flags[flags != ""].value_counts()
    measured = f"{reasons.sum()} of {len(flags)} readings"
    if reasons.empty:
        return Verdict("pass", f"All {len(flags)} readings give a velocity.", measured, evidence=REDUCTION)
    message = f"{measured} are left out: {'; '.join(f'{reason} ({count})' for reason, count in reasons.items())}."
    remedy = "The flags in points.csv of wake-uq run say where. Put the cause right and repeat those points."
    return Verdict("fail" if reasons.sum() == len(flags) else "warn", message, measured, remedy, REDUCTION)
