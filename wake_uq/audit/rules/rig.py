"""Rules on the rake and the traverse, which rest mostly on what the study declares."""

from __future__ import annotations

from collections import Counter

import numpy as np

from wake_uq.audit.evidence import DECLARED, STORE, attempt
from wake_uq.audit.limits import Limit
from wake_uq.audit.rule import ITTC, JANES, rule
from wake_uq.audit.rules.probe import diameter
from wake_uq.audit.survey_evidence import RUNS, THIRTEEN_HOLE, SurveyEvidence
from wake_uq.audit.verdict import NotApplicable, Verdict, declared, for_each
from wake_uq.errors import InputError
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.tables.table import Table
from wake_uq.formats.wording import quoted
from wake_uq.instruments.catalogue import FIVE_HOLE
from wake_uq.study.schema.probe import Probe

_DENSEST_GAS = 100.0  # kg/m³


@rule("calibration-submergence", "Depth of the rake in the calibration", f"{ITTC} §4.2")
def calibration_submergence(survey: SurveyEvidence, limit: Limit) -> Verdict:
    fluids = [probe.calibration_fluid or survey.study.fluid for probe in survey.five_hole_probes]
    if all(fluid.density and fluid.density < _DENSEST_GAS for fluid in fluids):
        raise NotApplicable("The probes were calibrated in air.")
    test = survey.study.test
    lines = 'calibration_depth = "400 mm" and rake_length = "250 mm"'
    depth = declared(test.calibration_depth, "The rake's depth in the calibration", lines, "[test]")
    length = declared(test.rake_length or None, "The rake's length", 'rake_length = "250 mm"', "[test]")
    remedy = f"Calibrate again with the rake more than {1000 * limit.value * length:.0f} mm under water."
    return limit.judge(depth / length, f"The depth, {1000 * depth:.0f} mm,", remedy, DECLARED, limit.of)


@rule("same-rake", "The same rake in calibration and test", f"{ITTC} §4.5", "the same rake")
def same_rake(survey: SurveyEvidence) -> Verdict:
    probes, test, folder = survey.five_hole_probes, survey.study.test, survey.inputs.study.parent
    files = {probe.name: survey.inputs.checksums.get(probe.calibration, probe.calibration) for probe in probes}
    users = Counter(files.values())

    def check(probe: Probe) -> Verdict:
        table = attempt(lambda: read_table(resolve_path(folder, probe.calibration), columns=probe.columns))
        in_tables = _rakes(table), _rakes(survey.table)
        calibrated = in_tables[0] or set(filter(None, [test.calibration_rake]))
        towed = in_tables[1] or set(filter(None, [test.rake]))
        evidence = "the tables' rake columns" if all(in_tables) else DECLARED
        measured = f"calibrated {quoted(sorted(calibrated))}, towed {quoted(sorted(towed))}"
        if calibrated and towed and calibrated != towed:
            remedy = "Calibrate the rake that was towed."
            return Verdict("fail", f"The rakes differ: {measured}.", measured, remedy, evidence)
        if probe.calibration and users[files[probe.name]] > 1:
            message = "Probes share one calibration table, though each is made and aligned a little differently."
            return Verdict(
                "warn",
                message,
                "a shared table",
                "Calibrate each probe in its place on the rake.",
                "the files' checksums",
            )
        if not (calibrated or towed) and any(
            run.kind == "calibration" and probe.name in run.order.places for run in survey.stored
        ):
            return Verdict(
                "pass", "The probes were calibrated and towed in one campaign.", "one campaign", evidence=STORE
            )
        lines = 'rake = "R4" and calibration_rake = "R4"'
        declared((calibrated and towed) or None, "Which rake was calibrated and which was towed", lines, "[test]")
        return Verdict("pass", f"Rake {quoted(sorted(towed))} served in both.", measured, evidence=evidence)

    return for_each(probes, check)


def _rakes(table: Table | InputError | None) -> set[str]:
    if not isinstance(table, Table) or "rake" not in table:
        return set()
    return set(table.labels("rake", allow_empty=True)) - {""}


@rule("traverse-extent", "Travel of the traverse", f"{ITTC} §3.3")
def traverse_extent(survey: SurveyEvidence, limit: Limit) -> Verdict:
    survey.require(FIVE_HOLE)
    model, test = survey.study.model, survey.study.test
    if survey.study.survey.traverse == "rake" and test.traverse_width is None and test.traverse_height is None:
        raise NotApplicable("A rake turns about the shaft; the rule disc-coverage judges its reach.")
    beam = declared(model.beam, "The model's beam", 'beam = "900 mm"', "[model]")
    draft = declared(model.draft, "The model's draft", 'draft = "350 mm"', "[model]")

    def judge(width: float, height: float, evidence: str) -> Verdict:
        subject = f"The travel, {1000 * width:.0f} mm across and {1000 * height:.0f} mm up,"
        remedy = (
            f"Use a traverse that covers {500 * limit.value * beam / 100:.0f} mm by {10 * limit.value * draft:.0f} mm."
        )
        shares = {"of half the beam": width / (beam / 2), "of the draft": height / draft}
        of = min(shares, key=lambda name: shares[name])
        return limit.judge(shares[of], subject, remedy, evidence, of)

    # A survey need not use all the travel, so its points can only show that there is enough.
    if survey.table and (points := survey.runs.positions.points) is not None:
        shown = judge(np.ptp(points.y), np.ptp(points.z), f"positions from {RUNS}; hull {DECLARED}")
        if shown.status == "pass":
            return shown
    width = declared(test.traverse_width, "The traverse's travel across", 'traverse_width = "500 mm"', "[test]")
    height = declared(test.traverse_height, "The traverse's travel up", 'traverse_height = "400 mm"', "[test]")
    return judge(width, height, DECLARED)


@rule("wall-clearance", "Gap between the probe and the model", f"{JANES}, spherical pitot tube")
def wall_clearance(survey: SurveyEvidence, limit: Limit) -> Verdict:
    survey.require(FIVE_HOLE, THIRTEEN_HOLE)

    def check(probe: Probe) -> Verdict:
        what = "The smallest gap between a probe's head and the model"
        gap = declared(survey.study.test.wall_clearance, what, 'wall_clearance = "12 mm"', "[test]")
        remedy = "The wall bends the transverse flow, and wake-uq does not correct that. Leave out the nearest points."
        return limit.judge(gap / diameter(probe), f"The smallest gap, {1000 * gap:.3g} mm,", remedy, DECLARED, limit.of)

    return for_each(survey.probes, check)
