"""The figures of a wake survey: ring means, harmonics, area means and the nominal wake fraction."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wake_uq.field import area
from wake_uq.field.area import area_mean_of_rings, millimetres
from wake_uq.field.frames import ship_to_disc
from wake_uq.field.grid import layout_of
from wake_uq.field.harmonics import Harmonics, analyse_rings
from wake_uq.field.points import ROUNDING, Points, levels
from wake_uq.field.rings import Ring
from wake_uq.field.traverse import resample, ring_points
from wake_uq.uncertainty.uncertain import Uncertain, propagate

MIRRORED = "Part of the disc is mirrored from the other side: the wake is taken as symmetric."
_ODD = ("v", "vt")
# How much of the way from hub to tip a traverse may leave unmeasured at either end.
_TRAVERSE_HUB_GAP, _TRAVERSE_TIP_GAP = 0.3, 0.13
_LISTED_ANGLES = 8
# Of carriage speed: more than a probe that is out of line by 1° would show.
_ASYMMETRIC_CROSS_FLOW = 0.02
# Every harmonic depends on every run, so a budget of them all would grow with the square of a survey's size.
_USUAL_ORDERS, _USUAL_ORDERS_OF_A_TRAVERSE = 20, 12


@dataclass(frozen=True)
class DiscFigures:
    """What was not assessed is NaN in `ring_means`, and absent from `harmonics` and `area_means`.

    `ring_flags` has one entry for each ring, empty when there is nothing to say. `flags` are the
    sentences that the area means and the wake fraction carry.
    """

    radii: np.ndarray
    ring_means: dict[str, Uncertain]
    harmonics: dict[str, Harmonics]
    area_means: dict[str, Uncertain]
    wake_fraction: Uncertain | None
    ring_flags: list[str]
    flags: list[str]


def analyse_disc(
    points: Points,
    velocity: dict[str, Uncertain],
    *,
    propeller_radius: float | None,
    hub_radius: float | None,
    symmetric: bool | None = None,
    harmonics: int | None = None,
    scalars: dict[str, Uncertain] | None = None,
) -> DiscFigures:
    """Figures of vx, vt, vr and the `scalars`, from u, v, w over carriage speed (vt and vr need v and w).

    A survey of one side is mirrored unless `symmetric` is False. `harmonics` is the highest order wanted.
    """
    area.check_disc(hub_radius, propeller_radius)
    fields = {**velocity, **(scalars or {})}
    one_sided = _is_one_sided(points)
    mirror = one_sided if symmetric is None else symmetric
    traverse = layout_of(points) != "rings"
    flags = []
    asymmetry = _asymmetry(points, fields)
    if traverse:
        flags += _traverse_flags(fields)
        surveyed, points = points, ring_points(points, hub_radius, propeller_radius)
        fields = {
            name: resample(surveyed, values, points, mirror=mirror and one_sided, odd=name in _ODD)
            for name, values in fields.items()
        }
    if harmonics is None:
        harmonics = _USUAL_ORDERS_OF_A_TRAVERSE if traverse else _USUAL_ORDERS
    premirrored = traverse and mirror and one_sided
    fields = _disc_components(fields, points.theta)
    radii, members = _ring_members(points)
    rings = _rings_of_each(fields, points, members, mirror)
    analysed = {
        name: analyse_rings(rings[name], values, odd=name in _ODD, symmetric=premirrored, highest_order=harmonics)
        for name, values in fields.items()
    }
    ring_flags = [
        _merged({name: _ring_flag(rings[name][k], radii[k], points.theta[members[k]]) for name in fields})
        for k in range(len(radii))
    ]
    if premirrored or any(ring.mirrored.any() for component in rings.values() for ring in component):
        advice = " Set symmetric = false if it is not." if symmetric is None else ""
        flags.append(MIRRORED + advice)
        flags += asymmetry
    elif one_sided and not mirror:
        flags.append("The survey covers one side only. Set symmetric = true if the wake is symmetric.")
    ring_means = {name: means for name, (means, _) in analysed.items()}
    area_means, area_flag = _area_means(radii, ring_means, hub_radius, propeller_radius, traverse)
    return DiscFigures(
        radii=radii,
        ring_means=ring_means,
        harmonics={name: terms for name, (_, terms) in analysed.items()},
        area_means=area_means,
        wake_fraction=1 - area_means["vx"] if "vx" in area_means else None,
        ring_flags=ring_flags,
        flags=area_flag + flags + _carried(ring_flags, traverse),
    )


def analyse_ring_means(radii: np.ndarray, vx: Uncertain, hub: float | None, tip: float | None) -> DiscFigures:
    """Figures of circumferential means that were measured as such, at sorted radii."""
    area.check_disc(hub, tip)
    ring_flags = [
        f"The ring at {millimetres(radius)} is not assessed: its readings are flagged." if np.isnan(mean) else ""
        for radius, mean in zip(radii, vx.value, strict=True)
    ]
    means, flags = _area_means(radii, {"vx": vx}, hub, tip, traverse=False)
    wake_fraction = 1 - means["vx"] if means else None
    return DiscFigures(radii, {"vx": vx}, {}, means, wake_fraction, ring_flags, flags + _carried(ring_flags, False))


def _is_one_sided(points: Points) -> bool:
    """Whether the survey reaches less than half as far to one side of the centre plane as to the other."""
    near, far = sorted([-points.y.min(), points.y.max()])
    return bool(far > ROUNDING and near < 0.45 * far)


def _asymmetry(points: Points, fields: dict[str, Uncertain]) -> list[str]:
    """A sentence if the survey itself shows that it should not be mirrored."""
    if "v" not in fields:
        return []
    across = fields["v"].value[np.abs(points.y) < ROUNDING]
    across = across[np.isfinite(across)]
    if not len(across) or (size := np.sqrt(np.mean(across**2))) < _ASYMMETRIC_CROSS_FLOW:
        return []
    return [
        f"The flow crosses the centre plane at {size:.2g} of carriage speed (rms), which a symmetric wake does not. "
        "The error of mirroring is not in U: survey the whole disc, or check the probes' alignment."
    ]


def _disc_components(fields: dict[str, Uncertain], theta: np.ndarray) -> dict[str, Uncertain]:
    disc = {"vx": fields["u"]} if "u" in fields else {}
    if "v" in fields and "w" in fields:
        disc["vt"], disc["vr"] = propagate(lambda v, w: ship_to_disc(v, w, theta), fields["v"], fields["w"])
    return disc | {name: values for name, values in fields.items() if name not in ("u", "v", "w")}


def _ring_members(points: Points) -> tuple[np.ndarray, list[np.ndarray]]:
    """The radii, and the points on each. A point at the shaft centre is no ring."""
    radii, ring = levels(points.radius)
    members = np.split(np.argsort(ring, kind="stable"), np.cumsum(np.bincount(ring))[:-1])
    first = int(radii[0] < ROUNDING)
    return radii[first:], members[first:]


def _rings_of_each(
    fields: dict[str, Uncertain], points: Points, members: list[np.ndarray], mirror: bool
) -> dict[str, list[Ring]]:
    """Components that are valid at the same points share their rings, and so their operators."""
    shared: dict[bytes, list[Ring]] = {}
    rings = {}
    for name, values in fields.items():
        valid = np.isfinite(values.value)
        if valid.tobytes() not in shared:
            kept = [member[valid[member]] for member in members]
            shared[valid.tobytes()] = [Ring.of(point, points.theta[point], mirror=mirror) for point in kept]
        rings[name] = shared[valid.tobytes()]
    return rings


def _area_means(
    radii: np.ndarray, ring_means: dict[str, Uncertain], hub: float | None, tip: float | None, traverse: bool
) -> tuple[dict[str, Uncertain], list[str]]:
    if hub is None or tip is None:
        keys = " and ".join(k for k, given in (("propeller_radius", tip), ("hub_radius", hub)) if given is None)
        return {}, [f"The area means and the wake fraction are not assessed: add {keys} under [model]."]
    means, remarks = {}, {}
    for name, values in ring_means.items():
        assessed = np.isfinite(values.value)
        reason = _uncovered(radii, assessed, hub, tip) if traverse else None
        reason = reason or area.refusal(radii[assessed], hub, tip)
        if reason:
            remarks[name] = f"The area means are not assessed: {reason}."
        else:
            means[name] = area_mean_of_rings(radii, values, hub, tip, interpolated=traverse)
            remarks[name] = " ".join(area.extrapolation_flags(radii[assessed], hub, tip))
    return means, [flag for flag in [_merged(remarks)] if flag]


def _uncovered(radii: np.ndarray, assessed: np.ndarray, hub: float, tip: float) -> str | None:
    """Why a traverse with these complete rings does not cover the disc."""
    complete = np.flatnonzero(assessed)
    if (
        len(complete)
        and np.all(np.diff(complete) == 1)
        and radii[complete[0]] - hub <= _TRAVERSE_HUB_GAP * (tip - hub)
        and tip - radii[complete[-1]] <= _TRAVERSE_TIP_GAP * (tip - hub)
    ):
        return None
    return (
        f"the valid points of the traverse do not cover the disc from {millimetres(hub)} to "
        f"{millimetres(tip)} round the shaft centre. Check hub_radius, propeller_radius and the positions"
    )


def _ring_flag(ring: Ring, radius: float, planned: np.ndarray) -> str:
    name = f"The ring at {millimetres(radius)}"
    if ring.refusal:
        return f"{name} is not assessed: {ring.refusal}."
    remarks = []
    flagged = np.setdiff1d(planned, ring.theta[~ring.mirrored])
    angles = np.unique(np.degrees(np.append(flagged, ring.bridged)).round(6).round(1) % 360)
    if len(angles):
        listed = ", ".join(f"{angle:g}°" for angle in angles[:_LISTED_ANGLES])
        more = f" and {len(angles) - _LISTED_ANGLES} more" if len(angles) > _LISTED_ANGLES else ""
        remarks.append(f"{name} is bridged where points are flagged or missing: {listed}{more}.")
    if ring.is_coarse:
        remarks.append(f"{name} has steps over 30°: its intervals do not allow for a peak between its points.")
    return " ".join(remarks)


def _traverse_flags(fields: dict[str, Uncertain]) -> list[str]:
    flagged = np.count_nonzero(np.any([np.isnan(values.value) for values in fields.values()], axis=0))
    without = f", without its flagged points ({flagged})" if flagged else ""
    return [f"The rings are interpolated from the traverse{without}."]


def _carried(ring_flags: list[str], traverse: bool) -> list[str]:
    """A traverse's rings are not the user's own, so those left out are told by the extrapolation instead."""
    return [flag for flag in ring_flags if flag and (not traverse or "is bridged" in flag)]


def _merged(sentences: dict[str, str]) -> str:
    """One text for all components, which names them only where they differ."""
    distinct = dict.fromkeys(sentences.values())
    if len(distinct) == 1:
        return next(iter(distinct))
    return " ".join(
        f"({', '.join(name for name, own in sentences.items() if own == sentence)}) {sentence}"
        for sentence in distinct
        if sentence
    )
