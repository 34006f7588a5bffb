"""The usual slips behind a disagreement, each fitted to a pair of fields."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from wake_uq.field.frames import ship_to_disc, to_cartesian
from wake_uq.field.gradients import gradient_operators
from wake_uq.field.interpolation import interpolation_operator
from wake_uq.field.points import Points

Fields = dict[str, np.ndarray]
SHIP, DISC = ("v", "w"), ("vt", "vr")
# The rms of D / U_D above which a difference matters. Stated errors that all points share look like an
# offset or a factor themselves, and 1.5 U_D is three of their standard deviations. None looks like shear.
MATTERS, MATTERS_FOR_SHEAR = 1.5, 0.9
_SEARCH_POINTS = 150
# Degrees: the whole turn first, then twice round the best angle so far.
_WHOLE_TURN, _FINER_STEPS = np.arange(-175, 181, 5.0), (np.linspace(-4, 4, 9), np.linspace(-0.6, 0.6, 13))
_LEAST_CORRELATION = 0.9


@dataclass(frozen=True)
class Pair:
    """Two measurements of `u` and of transverse components, and the size of difference that matters."""

    points: Points | None
    first: Fields
    second: Fields
    limits: Fields

    def frames(self) -> list[list[str]]:
        """The transverse components present, frame by frame."""
        present = [[name for name in frame if name in self.first] for frame in (SHIP, DISC)]
        return [frame for frame in present if frame] or [[]]

    def with_axial(self, frame: list[str]) -> list[str]:
        return ["u", *frame] if "u" in self.first else frame

    def largest_ratio(self, names: Iterable[str]) -> float:
        """Of the rms of D / U_D, among these components."""
        return max((rms((self.first[n] - self.second[n]) / self.limits[n]) for n in names), default=0.0)

    def dot(self, left: Fields, right: Fields) -> float:
        """The sum of products, each point weighted by its limit, over the points that both measured."""
        shared = {name: np.isfinite(self.first[name] + self.second[name]) for name in left}
        return float(sum(np.nansum((left[n] * right[n] / self.limits[n] ** 2)[shared[n]]) for n in left))


@dataclass(frozen=True)
class Suspect:
    """`second` holds the components of the second measurement that change if the slip is undone.

    `claim` leaves {first}, {second} and {components} to be filled in.
    """

    kind: str
    estimate: float
    second: Fields
    claim: str


def rms(values: np.ndarray) -> float:
    known = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(known**2))) if len(known) else 0.0


def suspects(pair: Pair) -> Iterator[Suspect]:
    for group in _groups(pair):
        yield _flipped(pair, group)
        yield from _scaled(pair, group)
        if len(group) == 1:
            yield from _offsets(pair, group[0])
    if pair.points is not None:
        # These two interpolate, which is too slow to do for a difference that does not matter.
        if pair.largest_ratio(pair.first) > MATTERS:
            yield from _mirrored(pair, pair.points)
            yield from _turned(pair, pair.points)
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


def _second_at(pair: Pair, points: Points, theta: np.ndarray, radius: np.ndarray) -> Fields:
    """The second field at other positions, NaN outside it. `theta` may hold a row for each of several trials."""
    y, z = (axis.ravel() for axis in to_cartesian(radius, theta))
    has_both = all(name in pair.second for name in SHIP)
    names = [name for name in pair.second if not (has_both and name in DISC)]
    valid = np.all([np.isfinite(pair.second[name]) for name in names], axis=0)
    operator = interpolation_operator(points, valid, y, z)
    moved = {
        name: np.where(operator.inside, operator.matrix @ np.nan_to_num(pair.second[name]), np.nan).reshape(theta.shape)
        for name in names
    }
    if has_both:
        moved |= dict(zip(DISC, ship_to_disc(moved["v"], moved["w"], theta), strict=True))
    return moved


def _mirrored(pair: Pair, points: Points) -> Iterator[Suspect]:
    mirrored = _second_at(pair, points, -points.theta, points.radius)
    claim = "Port and starboard look swapped between {first} and {second}"
    check = ". Check the side each is seen from, and the sense of y and theta."
    for frame in pair.frames():
        kept = {name: mirrored[name] for name in pair.with_axial(frame)}
        lateral = [name for name in frame if name in ("v", "vt")]
        yield Suspect("mirrored side", np.nan, kept | {name: -kept[name] for name in lateral}, claim + check)
        if lateral:
            yield Suspect("mirrored side", np.nan, kept, f"{claim}, in the positions but not in {lateral[0]}{check}")


def _turned(pair: Pair, points: Points) -> Iterator[Suspect]:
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


def _sheared(pair: Pair, points: Points) -> Iterator[Suspect]:
    """A probe's hole on the faster side reads high, so the flow seems to run down the gradient."""
    if "u" not in pair.first:
        return
    axial = (pair.first["u"] + pair.second["u"]) / 2
    operators = gradient_operators(points, np.isfinite(axial))
    dy, dz = (operator @ np.nan_to_num(axial) for operator in (operators.dy, operators.dz))
    slopes = dict(zip(SHIP + DISC, (dy, dz, *ship_to_disc(dy, dz, points.theta)), strict=True))
    for frame in filter(None, pair.frames()):
        length, second = _fitted(pair, {name: slopes[name] for name in frame})
        probe = "{first}" if length < 0 else "{second}"
        claim = (
            "The differences in {components} follow the gradient of the axial velocity, as they would if "
            f"{probe} came from a pressure probe with no correction for shear."
        )
        yield Suspect("shear bias", length, second, claim)
