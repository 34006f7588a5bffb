"""The usual slips behind a disagreement, each fitted to a pair of fields."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from wake_uq.comparison.pair import DISC_TRANSVERSE, SHIP_TRANSVERSE, Fields, Pair, Suspect
from wake_uq.comparison.position_suspects import angle_offsets, mirrored_sides
from wake_uq.field.frames import ship_to_disc
from wake_uq.field.gradients import gradient_operators
from wake_uq.field.points import Points

# The rms of D / U_D above which a difference matters. Stated errors that all points share look like an
# offset or a factor themselves, and 1.5 U_D is three of their standard deviations. None looks like shear.
MATTERS, MATTERS_FOR_SHEAR = 1.5, 0.9
_LEAST_CORRELATION = 0.9


def suspects(pair: Pair) -> Iterator[Suspect]:
    for group in _groups(pair):
        yield _flipped(pair, group)
        yield from _scaled(pair, group)
        if len(group) == 1:
            yield from _offsets(pair, group[0])
    if pair.points is not None:
        # These two interpolate, which is too slow to do for a difference that does not matter.
        if pair.largest_ratio(pair.first) > MATTERS:
            yield from mirrored_sides(pair, pair.points)
            yield from angle_offsets(pair, pair.points)
        yield from _sheared(pair, pair.points)


def _groups(pair: Pair) -> list[list[str]]:
    several = [group for frame in pair.frames() for group in (frame, pair.with_axial(frame)) if len(group) > 1]
    return [[name] for name in pair.first] + several


def _flipped(pair: Pair, group: list[str]) -> Suspect:
    claim = "The sign of {components} looks flipped between {first} and {second}. Check which way each counts positive."
    if group in (["v"], ["vt"]):
        claim += " In a symmetric wake, positions counted towards the other side look the same."
    return Suspect("flipped sign", -1.0, {name: -pair.second[name] for name in group}, claim)


def _scaled(pair: Pair, group: list[str]) -> Iterator[Suspect]:
    first, second = ({name: own[name] for name in group} for own in (pair.first, pair.second))
    both, of_first, of_second = pair.dot(first, second), pair.dot(first, first), pair.dot(second, second)
    if abs(both) > _LEAST_CORRELATION * np.sqrt(of_first * of_second):
        # Unlike a regression, the ratio of sizes does not depend on which field comes first.
        factor = float(np.sign(both) * np.sqrt(of_first / of_second))
        claim = (
            f"In {{components}}, {{first}} reads {factor:.4g} times as much as {{second}}. "
            "Check the units, the reference speed and the calibrations."
        )
        yield Suspect("scale factor", factor, {name: factor * values for name, values in second.items()}, claim)


def _fitted(pair: Pair, shape: Fields) -> tuple[float, Fields]:
    """The multiple of `shape` that is closest to the difference, and the second field with it added."""
    size = pair.dot(shape, shape)
    amount = pair.dot(shape, {name: pair.first[name] - pair.second[name] for name in shape}) / size if size else 0.0
    return amount, {name: pair.second[name] + amount * values for name, values in shape.items()}


def _offsets(pair: Pair, name: str) -> Iterator[Suspect]:
    offset, second = _fitted(pair, {name: np.ones_like(pair.first[name])})
    claim = f"In {{components}}, {{first}} less {{second}} is close to {offset:+.2g} throughout. Check the zeros"
    yield Suspect("constant offset", offset, second, claim + ("." if name == "u" else " and the alignment."))
    if name != "u" and "u" in pair.first:
        slope, second = _fitted(pair, {name: pair.first["u"]})
        angle = float(np.degrees(np.arctan(slope)))
        claim = (
            f"The flow angle towards {{components}} in {{first}} less that in {{second}} is close to {angle:+.2f}° "
            "throughout. Check the alignment of the instruments, and the model's trim and drift."
        )
        yield Suspect("flow-angle offset", angle, second, claim)


def _sheared(pair: Pair, points: Points) -> Iterator[Suspect]:
    """A probe's hole on the faster side reads high, so the flow seems to run down the gradient."""
    if "u" not in pair.first:
        return
    axial = (pair.first["u"] + pair.second["u"]) / 2
    operators = gradient_operators(points, np.isfinite(axial))
    dy, dz = (operator @ np.nan_to_num(axial) for operator in (operators.dy, operators.dz))
    slopes = dict(zip(SHIP_TRANSVERSE + DISC_TRANSVERSE, (dy, dz, *ship_to_disc(dy, dz, points.theta)), strict=True))
    for frame in filter(None, pair.frames()):
        length, second = _fitted(pair, {name: slopes[name] for name in frame})
        probe = "{first}" if length < 0 else "{second}"
        claim = (
            "The differences in {components} follow the gradient of the axial velocity, as they would if "
            f"{probe} came from a pressure probe with no correction for shear."
        )
        yield Suspect("shear bias", length, second, claim)
