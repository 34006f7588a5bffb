"""Rules on how the runs were made."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from wake_uq.audit.evidence import DECLARED, STORE, Evidence
from wake_uq.audit.limits import Limit
from wake_uq.audit.rule import GUI, ITTC, RAKE_4, rule
from wake_uq.audit.survey_evidence import RUNS, SurveyEvidence
from wake_uq.audit.verdict import NoData, Verdict, declared
from wake_uq.formats.wording import counted
from wake_uq.study.survey.readings import Readings

_SAMPLES = "the raw samples"
_LONG_POINTS = 2


def _durations(readings: Readings) -> np.ndarray:
    """Each sample stands for one interval. NaN for a reading of one row, which may be a mean."""
    if readings.samples is None:
        return np.full(len(readings), np.nan)
    start, time = readings.samples.start, readings.samples.time
    count = np.diff(start)
    return np.where(count > 1, (time[start[1:] - 1] - time[start[:-1]]) * count / np.maximum(count - 1, 1), np.nan)


def _all_durations(survey: SurveyEvidence) -> np.ndarray:
    return np.concatenate([_durations(readings) for readings in survey.runs.probes])


@rule("sampling-time", "Sampling time of a reading", f"{ITTC} §4.5")
def sampling_time(survey: SurveyEvidence, limit: Limit) -> Verdict:
    seconds, remedy = _all_durations(survey), f"Sample for {limit.value:g} s or more at steady speed."
    stated = survey.study.test.sampling_time
    if (known := np.isfinite(seconds)).any():
        verdict = limit.judge(seconds[known].min(), "The shortest sampling time", remedy, _SAMPLES)
        if short := int((~limit.holds(seconds[known])).sum()):
            return verdict.noting(f"{short} of {len(seconds)} readings are too short.")
        if known.all():
            return verdict
    what = (
        f"The sampling time of {(~known).sum()} readings"
        if known.any()
        else "The runs hold only means, so the sampling time"
    )
    stated = declared(stated, what, 'sampling_time = "10 s"', "[test], or give raw samples with a time column")
    return limit.judge(stated, "The sampling time", remedy, DECLARED)


@rule("long-samples", "Long samples at a couple of points", f"{ITTC} §4.5")
def long_samples(survey: SurveyEvidence, limit: Limit) -> Verdict:
    seconds, test = _all_durations(survey), survey.study.test
    if np.isfinite(seconds).any():
        longest = np.zeros(len(survey.runs.positions.frame))
        np.fmax.at(longest, survey.runs.joined("point"), seconds)
        evidence = _SAMPLES
    else:
        stated = test.long_samples
        if stated is None and test.sampling_time and limit.holds(test.sampling_time):
            stated = [test.sampling_time] * len(survey.runs.positions.frame)
        what = "The runs hold only means, so the length of any long samples"
        longest, evidence = np.array(declared(stated, what, 'long_samples = ["30 s", "30 s"]', "[test]")), DECLARED
    count, length = int(limit.holds(longest).sum()), f"{limit.value:g} s or more"
    measured = f"{counted(count, 'point')} with {length}"
    if count >= _LONG_POINTS:
        return Verdict("pass", f"{count} points were sampled for {length}.", measured, evidence=evidence)
    remedy = f"Sample for {limit.value:g} s at two points where the flow is most unsteady."
    return Verdict(
        limit.breach, f"{'Only one' if count else 'No'} point was sampled for {length}.", measured, remedy, evidence
    )


@rule("waiting-time", "Waiting time between runs", f"{GUI} §3")
def waiting_time(evidence: Evidence, limit: Limit) -> Verdict:
    remedy = "Wait longer. The source's time is for a 100 m tank; if yours calms sooner, waive the rule and say so."
    # The virtual tank does not wait, so the clock of its runs says nothing.
    towed = sorted((run for run in evidence.stored if run.kind != "zero" and not run.simulated), key=lambda r: r.time)
    counted = {run.number for run in evidence.measuring_runs}
    waits = {
        run.number: max((run.time - before.time).total_seconds() - before.order.seconds, 0.0)
        for before, run in pairwise(towed)
        if run.number in counted
    }
    if waits:
        first = min(waits, key=lambda number: waits[number])
        verdict = limit.judge(waits[first], f"The shortest wait, before run {first},", remedy, f"the times in {STORE}")
        early = sum(not limit.holds(wait) for wait in waits.values())
        return verdict.noting(f"{early} of {len(waits)} runs started too soon." if early else "")
    stated, plan = evidence.study.test.waiting_time, evidence.study.acquisition
    if stated is None and plan and "waiting_time" in plan.model_fields_set:
        return limit.judge(plan.waiting_time, "The planned wait", remedy, DECLARED)
    stated = declared(stated, "The wait between runs", 'waiting_time = "12 min"', "[test]")
    return limit.judge(stated, "The wait", remedy, DECLARED)


@rule("carriage-speed", "One carriage speed throughout", f"{RAKE_4}, experimental apparatus")
def carriage_speed(survey: SurveyEvidence, limit: Limit) -> Verdict:
    speed, run = survey.runs.joined("speed"), survey.runs.joined("run")
    if survey.table and "carriage_speed" not in survey.table:
        raise NoData("The speed of each run is not known.", 'Add a column "carriage_speed [m/s]" to the runs.')
    departure = np.abs(speed / np.median(speed) - 1)
    subject = f"The largest departure, in run {survey.runs.names[run[departure.argmax()]]},"
    remedy = "Repeat the runs that are off speed, or put each speed in a study of its own."
    verdict = limit.judge(departure.max(), subject, remedy, RUNS, f"of {np.median(speed):.4g} m/s")
    return verdict if departure.any() else replace(verdict, message=f"Every run has {speed[0]:.4g} m/s.")
