"""Rules on a five-hole probe's calibration."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import Delaunay

from wake_uq.audit.evidence import DECLARED, REDUCTION
from wake_uq.audit.finding import Status
from wake_uq.audit.limits import Limit
from wake_uq.audit.rule import ITTC, JANES, PIEN, RAKE_4, rule
from wake_uq.audit.survey_evidence import CALIBRATION, SurveyEvidence
from wake_uq.audit.verdict import NoData, NotApplicable, Verdict, for_each
from wake_uq.field.points import levels
from wake_uq.probe.angles import direction
from wake_uq.probe.diagnosis import OUTSIDE
from wake_uq.probe.table import SAME_ANGLE, CalibrationTable
from wake_uq.study.schema.probe import Probe

_ALIGNMENT_YAW = np.radians(20)
_STEPS_JUDGED_WITHIN = np.radians(30.5)


def _table(survey: SurveyEvidence, probe: Probe) -> CalibrationTable:
    if (table := survey.calibration(probe).table) is None:
        raise NoData(
            "The calibration was given without its points.",
            'Give the measured table in [[probe]], like calibration = "calibration.csv".',
        )
    return table


def reach(survey: SurveyEvidence, probe: Probe) -> float:
    """The least of the four angles that the calibration reaches: up, down and to each side."""
    calibration = survey.calibration(probe)
    table = calibration.table
    pitch, yaw = calibration.usable_outline() if table is None else (table.pitch, table.yaw)
    return float(min(pitch.max(), -pitch.min(), yaw.max(), -yaw.min()))


@rule("probe-calibrated", "A calibration of each probe", f"{ITTC} §4.1 and 4.2; {JANES}", "calibrated")
def probe_calibrated(survey: SurveyEvidence) -> Verdict:
    def check(probe: Probe) -> Verdict:
        if not probe.uncalibrated:
            return Verdict("pass", "The study names a calibration.", "calibrated", evidence=DECLARED)
        remedy = 'Calibrate the probe, and give the table like calibration = "calibration.csv".'
        status: Status = "warn" if probe.other_instrument else "fail"
        return Verdict(status, "Theory stands in for a calibration.", "uncalibrated", remedy, DECLARED)

    return for_each(survey.probes, check)


@rule("calibration-range", "Range of the calibration, and the flow within it", f"{ITTC} §4.3.1 and 4.4")
def calibration_range(survey: SurveyEvidence, limit: Limit) -> Verdict:
    def check(probe: Probe) -> Verdict:
        remedy = f"Calibrate from −{limit.value:g}° to {limit.value:g}° in pitch and in yaw."
        verdict = limit.judge(reach(survey, probe), "The calibration's reach", remedy, CALIBRATION, "each way")
        try:
            rows = survey.reduced(probe)
        except NoData as gap:
            unknown = "Whether the flow stayed inside it is not known, as the data could not be reduced."
            return (verdict if verdict.status != "pass" else replace(gap.verdict, message=verdict.message)).noting(
                unknown
            )
        if outside := int(rows["flags"].str.contains(OUTSIDE, regex=False).sum()):
            return Verdict(
                "fail",
                f"{outside} of {len(rows)} readings lie outside the calibrated range. {verdict.message}",
                f"{verdict.measured}; {outside} readings outside",
                "Calibrate over larger angles, or turn the probe towards the flow at these points.",
                f"{CALIBRATION} and {REDUCTION}",
                outside,
            )
        if rows["u"].isna().all():
            raise NoData(f"{verdict.message} No reading gave a flow angle.", "See the rule flagged-readings.")
        largest = np.degrees(np.abs(survey.flow_angles(probe)).max())
        verdict = replace(
            verdict,
            measured=f"{verdict.measured}; flow up to {largest:.0f}°",
            evidence=f"{CALIBRATION} and {REDUCTION}",
            shortfall=verdict.shortfall + largest,
        )
        return verdict.noting(f"The flow stays inside it, with angles up to {largest:.0f}°.")

    return for_each(survey.five_hole_probes, check)


@rule("calibration-step", "Step between calibration angles", f"{ITTC} §4.3.1")
def calibration_step(survey: SurveyEvidence, limit: Limit) -> Verdict:
    def check(probe: Probe) -> Verdict:
        table, remedy = _table(survey, probe), f"Calibrate every {limit.value:g}° or less."
        settings = [levels(angle, SAME_ANGLE)[0] for angle in (table.pitch, table.yaw)]
        if table.is_cross or len(settings[0]) * len(settings[1]) <= 1.5 * table.direction_count:
            on_sweeps = ~table.off_axis if table.is_cross else slice(None)
            step = max(_widest_step(angle[on_sweeps]) for angle in (table.pitch, table.yaw))
            return limit.judge(step, "The widest step", remedy, CALIBRATION)
        step = typical_spacing(np.c_[table.pitch, table.yaw], _STEPS_JUDGED_WITHIN)
        return limit.judge(step, "The directions form no grid. Their typical spacing", remedy, CALIBRATION)

    return for_each(survey.five_hole_probes, check)


def _widest_step(angle: np.ndarray) -> float:
    """Steps wholly beyond the procedure's range may be as wide as they like."""
    settings = levels(angle, SAME_ANGLE)[0]
    edge = _STEPS_JUDGED_WITHIN - 4 * SAME_ANGLE
    return float(np.diff(settings)[(settings[:-1] < edge) & (settings[1:] > -edge)].max(initial=0.0))


def typical_spacing(points: np.ndarray, within: float) -> float:
    """The step of a square grid that is as dense as the points are, by the triangles `within` of the origin."""
    corners = points[Delaunay(points, qhull_options="QJ").simplices]
    (a, b), (c, d) = (corners[:, 1:] - corners[:, :1]).transpose(1, 2, 0)
    area, distance = abs(a * d - b * c) / 2, np.linalg.norm(corners.mean(axis=1), axis=1)
    area = area[distance <= within] if area[distance <= within].any() else area
    return float(np.sqrt(2 * np.quantile(area, 0.5, weights=area, method="inverted_cdf")))


@rule("calibration-speed", "Calibration speed against model speed", f"{ITTC} §4.2; {PIEN}, calibration")
def calibration_speed(survey: SurveyEvidence, limit: Limit) -> Verdict:
    def check(probe: Probe) -> Verdict:
        table, readings, fluid = _table(survey, probe), survey.readings(probe), probe.calibration_fluid
        if table.speed is not None:
            ratio = np.median(table.speed) / np.median(readings.speed)
        else:
            density = np.median(2 * survey.dynamic_pressure(readings) / readings.speed**2)
            density = fluid.density_at(fluid.temperature or 15.0) if fluid else density
            ratio = np.sqrt(2 * np.median(table.dynamic_pressure) / density) / np.median(readings.speed)
        quantity = "speed"
        if fluid:
            temperature = fluid.temperature if table.temperature is None else float(np.median(table.temperature))
            if (viscosity := fluid.viscosity_at(temperature)) is None:
                raise NoData(
                    "The calibration was made in a fluid of unknown viscosity.", "Add viscosity to calibration_fluid."
                )
            ratio, quantity = ratio * survey.viscosity(probe) / viscosity, "Reynolds number"
        evidence = f"{CALIBRATION} and the runs" + (f"; its fluid {DECLARED}" if fluid else "")
        verdict = limit.judge(float(max(ratio, 1 / ratio)), "", "Calibrate at about the model's speed.", evidence)
        measured = f"{ratio:.3g} × the survey's"
        return replace(verdict, message=f"The calibration's {quantity} is {measured}.", measured=measured)

    return for_each(survey.five_hole_probes, check)


@rule("calibration-repeats", "Directions measured twice in the calibration", f"{RAKE_4}, experimental procedure")
def calibration_repeats(survey: SurveyEvidence, limit: Limit) -> Verdict:
    def check(probe: Probe) -> Verdict:
        table = _table(survey, probe)
        counts = np.unique(np.round(np.c_[table.pitch, table.yaw] / SAME_ANGLE) + 0.0, axis=0, return_counts=True)[1]
        remedy = "Measure a few directions again at the end of the calibration, and add the rows to its table."
        return limit.judge(int((counts > 1).sum()), "The number of repeated directions", remedy, CALIBRATION)

    return for_each(survey.five_hole_probes, check)


@rule("zero-shift", "Shift of the probe's zero angle", f"{RAKE_4}, discussion and recommendations")
def zero_shift(survey: SurveyEvidence, limit: Limit) -> Verdict:
    def check(probe: Probe) -> Verdict:
        shifts = dict(zip(("pitch", "yaw"), np.abs(survey.calibration(probe).zero_shift), strict=True))
        if not np.isfinite(list(shifts.values())).all():
            raise NoData("Opposite holes read alike nowhere in the calibration.", "Calibrate over larger angles.")
        angle = max(shifts, key=lambda name: shifts[name])
        remedy = "The calibration allows for it, but it costs range on one side. Straighten the probe and recalibrate."
        return limit.judge(float(shifts[angle]), f"The {angle} at which opposite holes read alike", remedy, CALIBRATION)

    return for_each(survey.five_hole_probes, check)


@rule("hole-alignment", "Roll of the holes against the calibration's planes", f"{PIEN}, calibration")
def hole_alignment(survey: SurveyEvidence, limit: Limit) -> Verdict:
    def check(probe: Probe) -> Verdict:
        calibration = survey.calibration(probe)
        if calibration.method != "kh-kv":
            raise NotApplicable("It is for the Kh-Kv method; a full chart allows for roll.")
        yaw = min(_ALIGNMENT_YAW, float(np.abs(_table(survey, probe).yaw).max()))
        heads = calibration.heads(*direction(np.zeros(2), np.array([-yaw, yaw])))
        crossed, own = (np.ptp(heads[a] - heads[b]) for a, b in (("bottom", "top"), ("port", "starboard")))
        remedy = "Turn the probe about its axis until top and bottom read alike at ±20° of yaw, or use the omni method."
        subject = "Judged by how top and bottom respond to yaw, the roll"
        return limit.judge(float(np.arctan2(crossed, own)), subject, remedy, CALIBRATION)

    return for_each(survey.five_hole_probes, check)
