"""Rings interpolated from a survey that was not measured on rings."""

from __future__ import annotations

import numpy as np

from wake_uq.field.frames import TURN
from wake_uq.field.interpolation import interpolation_operator
from wake_uq.field.points import ROUNDING, Points
from wake_uq.field.scattered import usual_spacing
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain

_FEWEST_RINGS, _MOST_RINGS = 5, 17
_FEWEST_ANGLES, _MOST_ANGLES = 12, 144


def ring_points(points: Points, hub: float | None, tip: float | None) -> Points:
    """Rings from hub to tip, or as far as the survey goes, spaced about as finely as its points."""
    step = max(usual_spacing(points), ROUNDING)
    outer = tip if tip is not None else max(points.radius.max(), 2 * (hub or step))
    inner = hub or min(step, outer / _FEWEST_RINGS)
    radii = np.linspace(inner, outer, np.clip(round((outer - inner) / step) + 1, _FEWEST_RINGS, _MOST_RINGS))
    counts = np.clip(4 * np.rint(TURN * radii / step / 4).astype(int), _FEWEST_ANGLES, _MOST_ANGLES)
    theta = np.concatenate([np.linspace(0, TURN, count, endpoint=False) for count in counts])
    return Points.polar(np.repeat(radii, counts), theta)


def resample(points: Points, values: Uncertain, targets: Points, *, mirror: bool, odd: bool) -> Uncertain:
    """The values at the targets, NaN outside the survey. An `odd` component changes sign in the mirror."""
    if mirror:
        points, values = _with_mirror_image(points, values, odd)
    valid = np.isfinite(values.value)
    operator = interpolation_operator(points, valid, targets.y, targets.z)
    difference = (operator.matrix - operator.rough) @ np.where(valid, values.value, 0.0)
    # Part of the error changes from one grid cell to the next, and part follows the shape of the wake.
    local = Source("grid interpolation", size=len(targets)).errors(difference)
    common = Source("grid interpolation").errors(difference, np.zeros(len(targets), int))
    return values.transform(operator.matrix) + local + common + np.where(operator.inside, 0.0, np.nan)


def _with_mirror_image(points: Points, values: Uncertain, odd: bool) -> tuple[Points, Uncertain]:
    """The survey with the images of the points that lie beyond its reach on the other side."""
    side = np.sign(points.y.max() + points.y.min())
    reach = max(-(side * points.y).min(), 0.0)
    imaged = np.flatnonzero(side * points.y > reach + 0.2 * usual_spacing(points))
    source = np.append(np.arange(len(points)), imaged)
    flip = np.where(np.arange(len(source)) < len(points), 1.0, -1.0)
    return Points.cartesian(points.y[source] * flip, points.z[source]), values[source] * (flip if odd else 1.0)
