"""Rules on where the points lie."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import Delaunay

from wake_uq.audit.evidence import Evidence
from wake_uq.audit.limits import Limit
from wake_uq.audit.rule import ITTC, rule
from wake_uq.audit.rules.calibration import typical_spacing
from wake_uq.audit.survey_evidence import RUNS, SurveyEvidence
from wake_uq.audit.verdict import NoData, NotApplicable, Verdict, declared, worst
from wake_uq.field.frames import TURN
from wake_uq.field.points import Points, levels
from wake_uq.instruments.catalogue import FIVE_HOLE
from wake_uq.study.schema.common import ShipModel

_SAME_RADIUS = 0.5e-3
_ON_CENTRE_PLANE = 0.5e-3


def _tip(model: ShipModel) -> float:
    return declared(model.propeller_radius, "The propeller's radius", 'propeller_radius = "100 mm"', "[model]")


def _is_mirrored(points: Points, model: ShipModel) -> bool:
    one_sided = points.y.min() > -_ON_CENTRE_PLANE or points.y.max() < _ON_CENTRE_PLANE
    return bool(one_sided and model.symmetric is not False)


@rule("angular-spacing", "Angular spacing round the disc", f"{ITTC} §4.5")
def angular_spacing(survey: SurveyEvidence, limit: Limit) -> Verdict:
    survey.require(FIVE_HOLE)
    points, model = survey.placed_points(), survey.study.model
    if not (points.is_polar or survey.study.survey.traverse == "rake"):
        return _grid_spacing(points, _tip(model), limit)
    radii, ring = levels(points.radius, _SAME_RADIUS)
    # The first ring at or beyond the tip still enters the means; those farther out do not.
    last = np.searchsorted(radii, (model.propeller_radius or np.inf) - _SAME_RADIUS)
    rings = [number for number, radius in enumerate(radii[: last + 1]) if radius > _SAME_RADIUS]
    if not rings:
        raise NoData("The probe stayed on the shaft's axis.", "Measure on rings round it.")
    mirrored = _is_mirrored(points, model)
    verdict = worst(_ring_spacing(points.theta[ring == k], radii[k], mirrored, limit) for k in rings)
    if not mirrored:
        return verdict
    verdict = verdict.noting("One side was measured, and the other is its mirror image.")
    if verdict.status != "pass" or model.symmetric:
        return verdict
    remedy = "Measure the whole disc or, if the wake is symmetric, add symmetric = true to [model]."
    return replace(verdict, status="warn", remedy=remedy).noting("The study does not declare the wake symmetric.")


def _ring_spacing(theta: np.ndarray, radius: float, mirrored: bool, limit: Limit) -> Verdict:
    angles = np.sort(np.append(theta, -theta % TURN) if mirrored else theta)
    steps = np.diff(angles, append=angles[0] + TURN)
    widest = int(steps.round(9).argmax())
    start = np.degrees(angles[widest])
    subject = f"The widest step, after {start:.4g}° on the ring of radius {1000 * radius:.4g} mm,"
    return limit.judge(steps[widest], subject, f"Measure every {limit.value:g}° or less on every ring.", RUNS)


def _grid_spacing(points: Points, tip: float, limit: Limit) -> Verdict:
    """The procedure has rings in mind, so a coarse grid only warns, unless the facility has set the limit."""
    if not _spans_area(points):
        raise NoData("The points lie on one line.", "Measure over the whole disc.")
    step = typical_spacing(np.c_[points.y, points.z], tip)
    subject = f"The points lie on no rings. At the propeller's tip, their typical spacing of {1000 * step:.3g} mm"
    remedy = f"Space the points {1000 * tip * np.radians(limit.value):.3g} mm apart or less."
    return replace(limit, binding=limit.origin == "facility").judge(step / tip, subject, remedy, RUNS)


def _spans_area(points: Points) -> bool:
    return len(points) > 3 and np.linalg.eigvalsh(np.cov(points.y, points.z))[0] > _SAME_RADIUS**2


@rule("disc-coverage", "Part of the disc that the points span", f"{ITTC} §4.5 and 4.6")
def disc_coverage(evidence: Evidence, limit: Limit) -> Verdict:
    model = evidence.study.model
    points = evidence.placed_points() if isinstance(evidence, SurveyEvidence) else _piv_points(evidence)
    tip = _tip(model)
    hub = declared(model.hub_radius, "The hub's radius", 'hub_radius = "18 mm"', "[model]")
    share = 0.0
    if isinstance(evidence, SurveyEvidence) and evidence.runs.positions.on_rings:
        share = float(np.ptp(points.radius.clip(hub, tip) ** 2) / (tip**2 - hub**2))
    elif _spans_area(points):
        # Places of equal area, from hub to tip.
        radii = np.sqrt(hub**2 + (tip**2 - hub**2) * (np.arange(200) + 0.5) / 200)
        places = Points.polar(*np.meshgrid(radii, np.radians(np.arange(1, 360, 2))))
        share = float(_spanned(points, places, _is_mirrored(points, model)).mean())
    remedy = "The means of the rest are extrapolated. Add points nearer the hub and the tip, all round the disc."
    return limit.judge(share, "The area between the points", remedy, "the points' positions", limit.of)


def _spanned(points: Points, places: Points, mirrored: bool) -> np.ndarray:
    measured = np.c_[points.y, points.z]
    if mirrored:
        measured = np.r_[measured, measured * [-1, 1]]
    inside = Delaunay(measured).find_simplex(np.c_[places.y, places.z]) >= 0
    return inside & (places.radius >= points.radius.min())


def _piv_points(evidence: Evidence) -> Points:
    model = evidence.study.model
    if evidence.study.piv.cross_plane is None or model.propeller_radius is None:
        raise NotApplicable("The study has no propeller disc.")
    rows = evidence.result.points
    rows = rows[rows["flags"] == ""]
    return Points.cartesian(rows["y"] - model.shaft_y, rows["z"] - model.shaft_z)
