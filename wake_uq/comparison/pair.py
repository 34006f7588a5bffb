"""Two measurements side by side, and a slip that is suspected in the second."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from wake_uq.field.frames import disc_to_ship, ship_to_disc
from wake_uq.field.points import Points

Fields = dict[str, np.ndarray]
SHIP_TRANSVERSE, DISC_TRANSVERSE = ("v", "w"), ("vt", "vr")
# Where no uncertainty is stated, this share of the largest velocity stands in for U_D.
_UNSTATED_LIMIT = 0.005


@dataclass(frozen=True)
class Pair:
    """Two measurements of `u` and of transverse components, and the size of difference that matters."""

    points: Points | None
    first: Fields
    second: Fields
    limits: Fields

    def frames(self) -> list[list[str]]:
        """The transverse components present, frame by frame."""
        present = [[name for name in frame if name in self.first] for frame in (SHIP_TRANSVERSE, DISC_TRANSVERSE)]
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


def pair_of(points: Points | None, first: Fields, second: Fields, limits: Fields) -> Pair:
    """The velocities, with one name for the axial one and with both frames wherever one is complete."""
    given = {
        "u" if name == "vx" else name: name for name in ("vx", "u", *SHIP_TRANSVERSE, *DISC_TRANSVERSE) if name in first
    }
    given = {own: name for own, name in given.items() if np.isfinite(first[name] + second[name]).any()}
    a, b = ({own: np.asarray(fields[name], float) for own, name in given.items()} for fields in (first, second))
    largest = max((np.nanmax(abs(values)) for values in (*a.values(), *b.values())), default=0.0) or 1.0
    sizes = {own: _filled(limits[name], _UNSTATED_LIMIT * largest) for own, name in given.items()}
    for frame, other in ((SHIP_TRANSVERSE, DISC_TRANSVERSE), (DISC_TRANSVERSE, SHIP_TRANSVERSE)):
        if points is not None and all(name in a for name in frame):
            a, b = (own | _other_frame(own, frame, points) for own in (a, b))
            sizes = dict.fromkeys(other, np.hypot(*(sizes[name] for name in frame)) / np.sqrt(2)) | sizes
            break
    return Pair(points, a, b, sizes)


def _filled(limit: np.ndarray, unstated: float) -> np.ndarray:
    stated = limit > 0
    return np.where(stated, limit, np.median(limit[stated]) if stated.any() else unstated)


def _other_frame(fields: Fields, frame: tuple[str, str], points: Points) -> Fields:
    other, turn = (DISC_TRANSVERSE, ship_to_disc) if frame == SHIP_TRANSVERSE else (SHIP_TRANSVERSE, disc_to_ship)
    return dict(zip(other, turn(fields[frame[0]], fields[frame[1]], points.theta), strict=True))


def undone(pair: Pair, suspect: Suspect) -> Pair:
    second = pair.second | suspect.second
    for frame in (SHIP_TRANSVERSE, DISC_TRANSVERSE):
        if pair.points is not None and set(frame) & set(suspect.second) and set(frame) <= set(second):
            second |= _other_frame(second, frame, pair.points)
    return replace(pair, second=second)
