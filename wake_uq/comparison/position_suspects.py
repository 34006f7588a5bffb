"""Slips that put a field in the wrong place: mirrored, or turned about the shaft."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from wake_uq.comparison.pair import DISC_TRANSVERSE, SHIP_TRANSVERSE, Fields, Pair, Suspect
from wake_uq.field.frames import ship_to_disc, to_cartesian
from wake_uq.field.interpolation import interpolation_operator
from wake_uq.field.points import Points

_SEARCH_POINTS = 150
# Degrees: the whole turn first, then twice round the best angle so far.
_WHOLE_TURN, _FINER_STEPS = np.arange(-175, 181, 5.0), (np.linspace(-4, 4, 9), np.linspace(-0.6, 0.6, 13))


def _second_at(pair: Pair, points: Points, theta: np.ndarray, radius: np.ndarray) -> Fields:
    """The second field at other positions, NaN outside it. `theta` may hold a row for each of several trials."""
    y, z = (axis.ravel() for axis in to_cartesian(radius, theta))
    has_both = all(name in pair.second for name in SHIP_TRANSVERSE)
    names = [name for name in pair.second if not (has_both and name in DISC_TRANSVERSE)]
    valid = np.all([np.isfinite(pair.second[name]) for name in names], axis=0)
    operator = interpolation_operator(points, valid, y, z)
    moved = {
        name: np.where(operator.inside, operator.matrix @ np.nan_to_num(pair.second[name]), np.nan).reshape(theta.shape)
        for name in names
    }
    if has_both:
        moved |= dict(zip(DISC_TRANSVERSE, ship_to_disc(moved["v"], moved["w"], theta), strict=True))
    return moved


def mirrored_sides(pair: Pair, points: Points) -> Iterator[Suspect]:
    mirrored = _second_at(pair, points, -points.theta, points.radius)
    claim = "Port and starboard look swapped between {first} and {second}"
    check = ". Check the side each is seen from, and the sense of y and theta."
    for frame in pair.frames():
        kept = {name: mirrored[name] for name in pair.with_axial(frame)}
        lateral = [name for name in frame if name in ("v", "vt")]
        yield Suspect("mirrored side", np.nan, kept | {name: -kept[name] for name in lateral}, claim + check)
        if lateral:
            yield Suspect("mirrored side", np.nan, kept, f"{claim}, in the positions but not in {lateral[0]}{check}")


def angle_offsets(pair: Pair, points: Points) -> Iterator[Suspect]:
    # A sample of the points serves the search, so its cost does not grow with the field.
    rows = np.random.default_rng(0).permutation(len(points))[:_SEARCH_POINTS]
    all_round = _squares_after_turns(pair, points, rows, _WHOLE_TURN)
    for frame in pair.frames():
        names = pair.with_axial(frame)
        angle = _best_of(_WHOLE_TURN, all_round, names)
        for steps in _FINER_STEPS:
            angle = _best_of(angle + steps, _squares_after_turns(pair, points, rows, angle + steps), names)
        angle = (angle + 180) % 360 - 180
        turned = _second_at(pair, points, points.theta - np.radians(angle), points.radius)
        claim = (
            f"The wake of {{first}} looks like that of {{second}} turned about the shaft by {angle:+.1f}° in theta. "
            "Check where each counts theta from, and the heel of the model or the traverse."
        )
        yield Suspect("angle offset", angle, {name: turned[name] for name in names}, claim)


def _squares_after_turns(pair: Pair, points: Points, rows: np.ndarray, degrees: np.ndarray) -> Fields:
    """(D / U_D)² at these `rows`, for each angle that the second field is turned by."""
    turned = _second_at(pair, points, points.theta[rows] - np.radians(degrees)[:, None], points.radius[rows])
    return {name: ((pair.first[name][rows] - turned[name]) / pair.limits[name][rows]) ** 2 for name in pair.first}


def _best_of(degrees: np.ndarray, squares: Fields, names: list[str]) -> float:
    joined = np.hstack([squares[name] for name in names])
    counts = np.isfinite(joined).sum(axis=1)
    means = np.nansum(joined, axis=1) / np.maximum(counts, 1)
    return float(degrees[np.argmin(np.where(counts > counts.max() / 2, means, np.inf))])
