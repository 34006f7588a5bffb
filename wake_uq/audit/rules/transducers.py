"""Rules on the pressure transducers."""

from __future__ import annotations

import datetime
from collections.abc import Iterator

import numpy as np

from wake_uq.audit.evidence import DECLARED, STORE
from wake_uq.audit.limits import Limit
from wake_uq.audit.rule import ITTC, OWN, rule
from wake_uq.audit.survey_evidence import RUNS, SurveyEvidence
from wake_uq.audit.verdict import NoData, NotApplicable, Verdict, declared, for_each, worst
from wake_uq.formats.units import parse_quantity
from wake_uq.study.schema.probe import Probe
from wake_uq.study.schema.probe_study import Transducer
from wake_uq.study.survey.readings import Readings
from wake_uq.study.survey.transducers import beyond_range


def _require_transducers(survey: SurveyEvidence) -> None:
    study = survey.study
    if study.manometer and not study.transducer:
        raise NotApplicable("The pressures were read on manometers.")
    if survey.table and not any(survey.pressures(readings) for readings in survey.runs.probes):
        raise NotApplicable("The instrument records no pressures.")


@rule("transducer-age", "Age of the transducers' calibration", f"{ITTC} §3.4")
def transducer_age(survey: SurveyEvidence, limit: Limit) -> Verdict:
    _require_transducers(survey)
    test = survey.study.test

    def age(calibrated: datetime.date | None) -> Verdict:
        what = "The date of the transducers' calibration"
        calibrated = declared(calibrated, what, "transducers_calibrated = 2025-03-03", "[test]")
        days, evidence = _test_days(survey)
        if calibrated > min(days):
            raise NoData(
                f"The calibration of {calibrated} came after the first run, on {min(days)}.",
                "Give the date of the last calibration before the test.",
            )
        subject = f"On {max(days)}, the age of the calibration of {calibrated}"
        remedy = "Calibrate the transducers every quarter, or before each use."
        return limit.judge((max(days) - calibrated).days, subject, remedy, evidence)

    def of_transducer(transducer: Transducer) -> Verdict:
        return age(transducer.calibrated or test.transducers_calibrated)

    if survey.study.transducer:
        return for_each(survey.study.transducer, of_transducer, "transducer")
    return age(test.transducers_calibrated)


def _test_days(survey: SurveyEvidence) -> tuple[list[datetime.date], str]:
    if days := [run.time.date() for run in survey.measuring_runs]:
        return days, f"test dates from {STORE}; calibration date {DECLARED}"
    return [declared(survey.study.test.date, "The date of the test", "date = 2025-03-14", "[test]")], DECLARED


@rule("transducer-range", "Readings within the transducers' range", f"{ITTC} §3.4")
def transducer_range(survey: SurveyEvidence, limit: Limit) -> Verdict:
    _require_transducers(survey)
    remedy = "Use transducers of a larger range, or calibrate them over a wider one."

    def check(probe: Probe) -> Verdict:
        readings = survey.readings(probe)
        return worst(
            limit.judge(share, f"The largest reading of {channel}", remedy, evidence, limit.of)
            for channel, share, evidence in _shares_of_range(survey, readings)
        )

    return for_each(survey.pressure_probes, check)


def _shares_of_range(survey: SurveyEvidence, readings: Readings) -> Iterator[tuple[str, float, str]]:
    for channel, values in (readings.samples or readings).channels.items():
        if channel not in survey.pressures(readings) or not np.isfinite(values).any():
            continue
        largest = float(np.nanmax(np.abs(survey.in_pascal(readings, channel, values))))
        if channel in readings.in_volts:
            fit = survey.transducers.fit(readings.probe, channel)
            ends = fit.nominal(np.array([fit.lowest, fit.highest]))
            share = largest / np.abs(ends).max()
            if beyond_range(fit, readings.channels[channel]).any():
                share = max(share, np.nanmax(abs(2 * values - fit.lowest - fit.highest)) / (fit.highest - fit.lowest))
            yield channel, float(share), "the runs and the transducer's calibration"
            continue
        ranges = [
            parse_quantity(bias.full_scale, "pressure")
            for bias in survey.study.bias
            if bias.full_scale
            and bias.amount.kind == "pressure"
            and bias.acts("pressure", "survey", readings.probe, channel)
        ]
        line = 'full_scale = "2500 Pa"'
        size = declared(
            min(ranges, default=None), "The transducers' range", line, "a pressure [[bias]] in % of full scale"
        )
        yield channel, largest / size, f"readings from the runs; range {DECLARED}"


@rule("zero-drift", "Drift of the transducers' zeros", OWN)
def zero_drift(survey: SurveyEvidence, limit: Limit) -> Verdict:
    _require_transducers(survey)
    remedy = "Let the transducers warm up, bleed the tubes, and take zeros more often."

    def check(probe: Probe) -> Verdict:
        readings = survey.readings(probe)
        drift, evidence = _largest_drift(survey, readings), RUNS
        if drift is None:
            what = "The change from one zero reading to the next"
            drift, evidence = declared(survey.study.test.zero_drift, what, 'zero_drift = "2 Pa"', "[test]"), DECLARED
        share = abs(drift) / float(np.median(survey.dynamic_pressure(readings)))
        subject = f"The largest change between two zeros, {abs(drift):.2g} Pa,"
        verdict = limit.judge(share, subject, remedy, evidence, limit.of)
        if verdict.status == "pass" and evidence == RUNS and readings.zeros and not readings.zeros.drift_is_known.all():
            lacking = f"{(~readings.zeros.drift_is_known).sum()} readings lack a zero before or after them."
            raise NoData(f"{verdict.message} But {lacking}", "Record zeros at the start and the end of each day.")
        return verdict

    return for_each(survey.pressure_probes, check)


def _largest_drift(survey: SurveyEvidence, readings: Readings) -> float | None:
    """In Pa."""
    changes = []
    for channel, drift in readings.zeros.drift.items() if readings.zeros else ():
        if channel in survey.pressures(readings) and np.isfinite(drift).any():
            per_unit = np.diff(
                survey.in_pascal(readings, channel, np.nanmean(readings.channels[channel]) + np.arange(2))
            )
            changes.append(float(np.nanmax(np.abs(drift)) * abs(per_unit[0])))
    return max(changes, default=None)
