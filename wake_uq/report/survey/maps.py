"""The maps of a wake survey, each with its caption."""

import numpy as np

from wake_uq.field.frames import disc_to_ship
from wake_uq.report.document import Block, Figure, Paragraph, PointFigure
from wake_uq.report.maps import Scale, contour_map, vector_map
from wake_uq.report.survey.view import (
    SurveyView,
    full_name,
    interval_kind,
)

_SHEAR_TREATMENTS = {
    "none": "It is neither corrected nor counted in U.",
    "correct": "It has been corrected, and the correction's own uncertainty is in the budgets.",
    "bias": "It is not corrected, but counts in U as a bias limit of its own size.",
}


def wake_maps(view: SurveyView) -> list[PointFigure]:
    plane = view.plane
    if plane is None:
        return []
    first, *others = view.components
    key = " The dashed circle is the propeller's tip." if plane.tip_radius else ""
    if view.flagged.any():
        key += " Crosses mark flagged points, which contours leave out."
    caption = f"{full_name(first)} over carriage speed, seen from astern.{key}"
    figures = [_map(view, first, view.column(first), full_name(first), caption)]
    if len(view.velocities) == 3:
        arrows = vector_map(plane, *_transverse(view), "Transverse velocity")
        caption = "Transverse velocity over carriage speed, seen from astern. Arrows start at the measured points."
        figures.append(PointFigure(arrows, caption, others[0], view.points.index.to_numpy(), plane.x, plane.y))
        others = others[2:]
    for name in others:
        subject = full_name(name) if name == "cp" else f"{full_name(name)} over carriage speed"
        caption = f"{subject}, seen from astern."
        figures.append(_map(view, name, view.column(name), full_name(name), caption, "signed"))
    return figures


def uncertainty_maps(view: SurveyView) -> list[PointFigure]:
    if view.plane is None:
        return []
    return [
        _map(
            view,
            name,
            view.column(f"{name}_uncertainty"),
            f"Uncertainty of {name}",
            f"Half-width of the interval of {name} ({interval_kind(view.points, name)}).",
            "uncertainty",
        )
        for name in view.velocities
        if view.points[f"{name}_uncertainty"].notna().any()
    ]


def shear_blocks(view: SurveyView) -> list[Block]:
    """Maps of the shear error, or of the correction where one was made."""
    names = [name for name in view.velocities if f"{name}_shear_error" in view.points]
    treatment = view.summary.get("shear", "none")
    figures = [figure for name in names for figure in _shear_map(view, name, treatment)]
    if not figures:
        return []
    cause = "In a velocity gradient the probe's side holes meet different flows, which reads as a false velocity."
    return [Paragraph(f"{cause} That error is estimated from the survey. {_SHEAR_TREATMENTS[treatment]}"), *figures]


def _map(
    view: SurveyView,
    quantity: str,
    values: np.ndarray,
    title: str,
    caption: str,
    scale: Scale = "value",
    ringed: np.ndarray | None = None,
) -> PointFigure:
    assert view.plane is not None
    chart = contour_map(view.plane, values, title, scale, ringed)
    return PointFigure(chart, caption, quantity, view.points.index.to_numpy(), view.plane.x, view.plane.y)


def _shear_map(view: SurveyView, name: str, treatment: str) -> list[Figure]:
    error = view.column(f"{name}_shear_error")
    if view.plane is None or np.isnan(error).all():
        return []
    if treatment == "correct":
        caption = f"What was added to the measured {name}, over carriage speed."
        return [_map(view, name, -error, f"Shear correction of {name}", caption, "signed")]
    caption, rivals = f"Estimated shear error of {name}: measured less true, over carriage speed.", None
    if treatment == "none":
        rivals = np.abs(error) > view.column(f"{name}_uncertainty") / 2
        where = f" Rings mark where it exceeds half of U: {rivals.sum()} of {len(rivals)} points."
        caption += where if rivals.any() else " It nowhere exceeds half of U."
    return [_map(view, name, error, f"Shear error of {name}", caption, "signed", rivals)]


def _transverse(view: SurveyView) -> tuple[np.ndarray, np.ndarray]:
    """The transverse velocity's parts to the right and upwards on the page."""
    if not view.is_polar:
        return view.column("v"), view.column("w")
    right, up = disc_to_ship(view.column("vt"), view.column("vr"), np.radians(view.column("theta_deg")))
    return np.asarray(right), np.asarray(up)
