"""Rules on the uncertainty analysis."""

from __future__ import annotations

import re
from collections.abc import Mapping, Set

import numpy as np
from scipy.special import stdtr

from wake_uq.audit.evidence import DECLARED, REDUCTION, Evidence
from wake_uq.audit.finding import Status
from wake_uq.audit.limits import Limit
from wake_uq.audit.rule import GUI, ITTC, rule
from wake_uq.audit.survey_evidence import SurveyEvidence
from wake_uq.audit.verdict import NoData, Verdict, declared, for_each
from wake_uq.instruments.catalogue import FIVE_HOLE
from wake_uq.study.schema.bias import POSITIONS
from wake_uq.study.schema.probe import Probe
from wake_uq.study.survey.remarks import shear_warning
from wake_uq.uncertainty.interval import assess

_CHAIN = {
    "the transducers": r"transduc|sensor|gau?ge|manomet|scanner",
    "the amplifiers": r"amplif|condition",
    "the A/D converter": r"a/d|\badc?\b|\bdaq\b|convert|digiti|quanti[sz]",
}


def missing_elements(missing: Mapping[str, str], expected: int, status: Status = "fail") -> Verdict:
    """`missing` holds the value of `on` for each element that no source covers."""
    measured = f"{expected - len(missing)} of {expected} elements"
    if not missing:
        return Verdict("pass", "Every element has a bias source.", measured, evidence=DECLARED)
    remedy = "Add a [[bias]] section for each, with " + ", ".join(f'on = "{on}"' for on in missing.values()) + "."
    message = f"No bias source covers: {', '.join(missing)}."
    return Verdict(status, message, measured, remedy, DECLARED, len(missing))


@rule("bias-elements", "Elements of the bias limit", f"{ITTC} §5; {GUI} §5.2", "a source for each element")
def bias_elements(survey: SurveyEvidence) -> Verdict:
    """The procedure's tolerance of the analysis is no element here, because the reduction always adds it."""
    study = survey.study

    def check(probe: Probe) -> Verdict:
        acting = {b.on for b in study.bias if b.during != "calibration" and probe.name in (b.probes or [probe.name])}
        if any(probe.name in (transducer.probes or [probe.name]) for transducer in study.transducer):
            acting.add("pressure")
        water = ("density",) if study.fluid.density else ("density", "temperature")
        place = ("y", *POSITIONS) if study.survey.traverse != "rake" else POSITIONS
        needed = {"pressure": ("pressure",), "carriage speed": ("carriage_speed",), "probe position": place}
        further = {f"water {on}": (on,) for on in water} | {"pitch alignment": ("pitch",), "yaw alignment": ("yaw",)}
        if probe.other_instrument:
            return _of_other_instrument(acting)
        missing = {name: keys[0] for name, keys in (needed | further).items() if acting.isdisjoint(keys)}
        grave = bool(missing.keys() & needed.keys()) or acting.isdisjoint(water)
        return missing_elements(missing, len(needed | further), "fail" if grave else "warn")

    return for_each(survey.probes, check)


def _of_other_instrument(acting: Set[str]) -> Verdict:
    """The procedure is not written for it, so only the elements that every instrument has are asked for."""
    needed = {"the reading": ("pressure", "signal", "velocity"), "carriage speed": ("carriage_speed",)}
    return missing_elements({name: keys[0] for name, keys in needed.items() if acting.isdisjoint(keys)}, 2, "warn")


@rule("pressure-chain", "Bias of transducer, amplifier and converter", f"{ITTC} §5", "a source for each part")
def pressure_chain(survey: SurveyEvidence) -> Verdict:
    survey.require(FIVE_HOLE)
    names = [bias.name for bias in survey.study.bias if bias.on == "pressure"]
    names += ["transducer calibration"] * len(survey.study.transducer)
    missing = [part for part, words in _CHAIN.items() if not re.search(words, " ".join(names), re.IGNORECASE)]
    measured, evidence = f"{len(_CHAIN) - len(missing)} of {len(_CHAIN)} parts", "the names of the bias sources"
    if not missing:
        return Verdict("pass", "Each part has a pressure bias.", measured, evidence=evidence)
    remedy = 'Add a [[bias]] with on = "pressure" for each. If one limit covers several parts, name them all in it.'
    return Verdict("warn", f"No pressure bias is named for {' or '.join(missing)}.", measured, remedy, evidence)


@rule(
    "shear-bias",
    "Error of the probe in shear",
    f"{GUI} §5.3",
    "corrected, in U, or under half of U (wake-uq's own limit)",
)
def shear_bias(survey: SurveyEvidence) -> Verdict:
    for probe in survey.five_hole_probes:
        declared(probe.hole_offset, "The side holes' place", 'hole_offset = "1.5 mm"', "each [[probe]]")
    result, treatment = survey.result, survey.study.survey.shear
    if "u_shear_error" not in result.facts or np.isnan(result.facts["u_shear_error"]).all():
        raise NoData("The points give no gradients.", "Measure on a grid or on rings, and give the positions.")
    if treatment != "none":
        done = "corrected" if treatment == "correct" else "included in U"
        return Verdict("pass", f"The shear error is {done}.", done, evidence=REDUCTION)
    fields = {name: result.fields[name] for name in result.details["components"][:3]}
    measured = (
        f"up to {np.nanmax(np.abs([result.facts[f'{name}_shear_error'] for name in fields])):.2g} of carriage speed"
    )
    if not shear_warning(survey.study, fields, result.facts):
        return Verdict(
            "pass", f"The shear error, {measured}, is under half of U everywhere.", measured, evidence=REDUCTION
        )
    message = f"The shear error, {measured}, exceeds half of U at some points and is neither corrected nor in U."
    return Verdict("warn", message, measured, 'Set shear = "correct" or "bias" in [survey].', REDUCTION)


@rule("precision", "A precision limit at every point", f"{ITTC} §5", "P at every point")
def precision(survey: SurveyEvidence) -> Verdict:
    points = survey.result.points
    basis = points.loc[points["repeats"] > 0, "precision_basis"]
    if basis.empty:
        raise NoData("No point has a value.", "See the rule flagged-readings.")
    lacking = int(basis.str.startswith("not assessed").sum())
    measured, remedy = f"P at {len(basis) - lacking} of {len(basis)} points", "Repeat at least some of the points."
    if lacking:
        return Verdict("fail", f"At {lacking} points U is bias only.", measured, remedy, REDUCTION)
    if sampled := int((basis == "samples").sum()):
        message = f"At {sampled} points P rests on the samples of one run, which miss the scatter between runs."
        return Verdict("warn", message, measured, remedy, REDUCTION)
    return Verdict("pass", "P rests on repeated runs at every point.", measured, evidence=REDUCTION)


@rule("coverage-factor", "Repeats enough for the coverage factor", f"{GUI} §4.3; {ITTC} §5")
def coverage_factor(evidence: Evidence, limit: Limit) -> Verdict:
    result, chosen = evidence.result, evidence.study.uncertainty.rule
    intervals = [assess(result.fields[name], chosen) for name in result.details["components"][:3]]
    dof = np.concatenate([interval.precision_dof[np.isfinite(interval.precision)] for interval in intervals])
    if not np.isfinite(dof).any():
        raise NoData("No point has a precision limit from repeats.", "Repeat at least some of the points.")
    fewest = round(float(np.nanmin(dof)), 1)
    remedy = 'Make more repeats, or set rule = "t" in [uncertainty].'
    verdict = limit.judge(fewest + 1, "The fewest that a precision limit rests on", remedy, REDUCTION, "repeats")
    if chosen == "large-sample":
        return verdict.noting(f"The factor 2 then covers {100 * (2 * stdtr(fewest, 2.0) - 1):.0f} % of that error.")
    message = f"Student's t allows for the number of repeats, which is {fewest + 1:g} at the least."
    return Verdict("pass", message, f"{verdict.measured}, with Student's t", evidence=REDUCTION)
