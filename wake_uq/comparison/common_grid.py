"""Several measurements brought to the same points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from wake_uq.comparison.measurement import Measurement
from wake_uq.errors import InputError
from wake_uq.field.frames import DISC, SHIP, TURN, disc_to_ship, ship_to_disc
from wake_uq.field.interpolation import Interpolation, interpolation_operator
from wake_uq.field.points import ROUNDING, Points
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain, propagate

# Rounding explains a mismatch only while that is small against the distance to the next point.
_ROUNDING_PER_SPACING = 0.25


@dataclass(frozen=True)
class CommonGrid:
    """`fields[k]` is measurement k at the common points, NaN where it does not reach.

    The points are those of measurement `owner`. `interpolated` counts each one's interpolated points.
    """

    points: Points | None
    labels: list[str] | None
    fields: list[dict[str, Uncertain]]
    owner: int
    interpolated: list[int]


def common_grid(
    measurements: Sequence[Measurement], owner: int | None = None, preferred: Sequence[str] = ()
) -> CommonGrid:
    """By default the points are those of a `preferred` measurement, or else of the coarsest."""
    names = _common_components(measurements)
    if any(m.points is None for m in measurements):
        return _by_label(measurements, names)
    located = [m.points for m in measurements if m.points is not None]
    if owner is None:
        reached = [_reached(points, m.rounding, measurements) for points, m in zip(located, measurements, strict=True)]
        ranks = [
            (not n, m.name not in preferred, n, sum(m.rounding) > 0) for n, m in zip(reached, measurements, strict=True)
        ]
        owner = ranks.index(min(ranks))
    points = located[owner]
    moved = [_moved(m, points, measurements[owner].rounding, names) for m in measurements]
    kept = np.flatnonzero(_in_all([fields for fields, _ in moved], names))
    if not len(kept):
        extents = "; ".join(
            f"{m.name}: {_extent(p, m.is_ring_means)}" for m, p in zip(measurements, located, strict=True)
        )
        raise InputError(
            f"The fields do not overlap: no point of one lies inside all the others ({extents}, from the shaft). "
            "Check their units, signs, origins and model scales."
        )
    subset = Points(points.y[kept], points.z[kept], points.radius[kept], points.theta[kept], points.is_polar)
    fields = [{name: own[name][kept] for name in names} for own, _ in moved]
    return CommonGrid(subset, None, fields, owner, [int(between[kept].sum()) for _, between in moved])


def completed(fields: dict[str, Uncertain], theta: np.ndarray) -> dict[str, Uncertain]:
    """With the disc's components made from the ship's, or the reverse, where they are missing."""
    made = {}
    for have, lack, turn in ((SHIP, DISC, ship_to_disc), (DISC, SHIP, disc_to_ship)):
        if have[0] in fields:
            made[lack[0]] = fields[have[0]]
        if have[1] in fields and have[2] in fields and not (lack[1] in fields and lack[2] in fields):
            made |= dict(zip(lack[1:], propagate(turn, fields[have[1]], fields[have[2]], theta), strict=True))
    return made | fields


def _common_components(measurements: Sequence[Measurement]) -> list[str]:
    offered = [m.fields if m.points is None else completed(m.fields, m.points.theta) for m in measurements]
    stated = dict.fromkeys(name for m in measurements for name in m.fields)
    names = [n for n in stated if all(n in fields and np.isfinite(fields[n].value).any() for fields in offered)]
    for m in measurements:
        if m.fields and not any(np.isfinite(x.value).any() for x in m.fields.values()):
            raise InputError(f"{m.name}: no point has a value. See its flags, or give another measurement.")
    if not names:
        listing = "; ".join(f"{m.name} has {', '.join(m.fields) or 'none'}" for m in measurements)
        raise InputError(f"The fields have no component in common: {listing}. Map their columns in a comparison file.")
    return names


def _by_label(measurements: Sequence[Measurement], names: list[str]) -> CommonGrid:
    if lacking := [m.name for m in measurements if m.labels is None]:
        raise InputError(
            f"{lacking[0]} has positions but another field has only labels. Give all of them positions, or labels."
        )
    rows = [{label: row for row, label in enumerate(m.labels or [])} for m in measurements]
    labels = [label for label in rows[0] if all(label in own for own in rows)]
    if not labels:
        raise InputError("The fields do not overlap: they have no point label in common. Check the labels.")
    fields = [
        {name: m.fields[name][[own[label] for label in labels]] for name in names}
        for m, own in zip(measurements, rows, strict=True)
    ]
    return CommonGrid(None, labels, fields, 0, [0] * len(measurements))


def _reached(points: Points, rounding: tuple[float, float], measurements: Sequence[Measurement]) -> int:
    inside = np.ones(len(points), bool)
    for m in measurements:
        if m.points is not None:
            valid = np.any([np.isfinite(x.value) for x in m.fields.values()], axis=0)
            inside &= interpolation_operator(m.points, valid, *_snapped(points, rounding, m.points, m.rounding)).inside
    return int(inside.sum())


def _snapped(
    targets: Points, their_rounding: tuple[float, float], points: Points, rounding: tuple[float, float]
) -> tuple[np.ndarray, np.ndarray]:
    """The targets, with those that differ from a point by no more than rounding put right on it."""
    distance, nearest = KDTree(np.c_[points.y, points.z]).query(np.c_[targets.y, targets.z], k=2)
    row = nearest[:, 0]
    same = distance[:, 0] <= ROUNDING
    for owner, (first, second) in ((targets, their_rounding), (points, rounding)):
        if owner.is_polar:
            apart = targets.radius - points.radius[row], (targets.theta - points.theta[row] + np.pi) % TURN - np.pi
        else:
            apart = targets.y - points.y[row], targets.z - points.z[row]
        same |= (abs(apart[0]) <= first + ROUNDING) & (abs(apart[1]) <= second + ROUNDING)
    same &= distance[:, 0] <= _ROUNDING_PER_SPACING * distance[:, 1]
    return np.where(same, points.y[row], targets.y), np.where(same, points.z[row], targets.z)


def _moved(
    measurement: Measurement, targets: Points, rounding: tuple[float, float], names: list[str]
) -> tuple[dict[str, Uncertain], np.ndarray]:
    """The fields at the targets, and which targets lie between the measurement's points."""
    points = measurement.points
    assert points is not None
    y, z = _snapped(targets, rounding, points, measurement.rounding)
    own = completed(measurement.fields, points.theta)
    between = KDTree(np.c_[points.y, points.z]).query(np.c_[y, z])[0] > ROUNDING
    # vt and vr turn with position, so between points the ship's components are the smooth ones.
    turned = ("vt", "vr") if between.any() and "v" in own and "w" in own else ()
    wanted = dict.fromkeys([*(name for name in names if name not in turned), *(("v", "w") if turned else ())])
    operators: dict[bytes, Interpolation] = {}
    fields = {}
    for name in wanted:
        valid = np.isfinite(own[name].value)
        if valid.tobytes() not in operators:
            operators[valid.tobytes()] = interpolation_operator(points, valid, y, z)
        fields[name] = _interpolated(own[name], operators[valid.tobytes()], ~between)
    if turned:
        fields["vt"], fields["vr"] = propagate(ship_to_disc, fields["v"], fields["w"], targets.theta)
    return fields, between


def _interpolated(values: Uncertain, operator: Interpolation, on_a_point: np.ndarray) -> Uncertain:
    # A flagged point of the measurement itself is not filled in from its neighbours.
    reached = operator.inside & ~(on_a_point & (np.diff(operator.matrix.indptr) > 1))
    result = values.transform(operator.matrix) + np.where(reached, 0.0, np.nan)
    if on_a_point.all():
        return result
    error = (operator.matrix - operator.rough) @ np.nan_to_num(values.value)
    return result + Source("interpolation to the common grid").errors(error)


def _in_all(fields: Sequence[dict[str, Uncertain]], names: list[str]) -> np.ndarray:
    return np.any([np.all([np.isfinite(own[name].value) for own in fields], axis=0) for name in names], axis=0)


def _extent(points: Points, is_ring_means: bool) -> str:
    axes = {"radius": points.radius} if is_ring_means else {"y": points.y, "z": points.z}
    return ", ".join(f"{axis} from {x.min():.4g} to {x.max():.4g}" for axis, x in axes.items())
