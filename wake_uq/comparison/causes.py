"""Which of the usual slips would explain why two measurements disagree."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wake_uq.comparison.pair import Fields, Pair, Suspect, pair_of, rms, undone
from wake_uq.comparison.suspects import MATTERS, MATTERS_FOR_SHEAR, suspects
from wake_uq.field.points import Points

# The mean of (D / U_D)² that the stated errors give. Shear bias is seldom much larger, so it need not explain this.
_STATED_SQUARES = 1 / 4
_MOST_SQUARES_LEFT = 1 / 3
_FEWEST_POINTS = 6
_MOST_CAUSES = 4
# A flipped sign needs no fitting, so it is preferred to whatever does only a little better.
_FAVOUR_FOR_SIGN = 1.02


@dataclass(frozen=True)
class Cause:
    """A slip that would explain a difference, and the rms of D in `components` before and after undoing it.

    `estimate` takes the second measurement to the first: a factor, a velocity, an angle in degrees, or for
    shear bias the length that multiplies the gradient. A mirrored side has none (NaN).
    """

    kind: str
    components: tuple[str, ...]
    estimate: float
    rms_before: float
    rms_after: float
    sentence: str


def likely_causes(
    points: Points | None, first: Fields, second: Fields, limits: Fields, names: tuple[str, str] = ("A", "B")
) -> list[Cause]:
    """The best explanation first. Each is undone before the next is sought, so none repeats another."""
    pair = pair_of(points, first, second, limits)
    axial = "vx" if "vx" in first and ("u" not in first or (points is not None and points.is_polar)) else "u"
    causes: list[Cause] = []
    while len(causes) < _MOST_CAUSES and pair.largest_ratio(pair.first) > MATTERS_FOR_SHEAR:
        likely = [suspect for suspect in suspects(pair) if _explains(pair, suspect)]
        if not likely:
            break
        best = max(likely, key=lambda suspect: _merit(pair, suspect))
        causes.append(_cause(pair, best, axial, names))
        pair = undone(pair, best)
    return causes


def _differences(pair: Pair, second: Fields, names: list[str], *, weighted: bool = True) -> np.ndarray:
    """A row of D as it is and a row with another `second`, where both are known."""
    rows = np.hstack(
        [(pair.first[n] - [pair.second[n], second[n]]) / (pair.limits[n] if weighted else 1.0) for n in names]
    )
    return rows[:, np.isfinite(rows).all(axis=0)]


def _explains(pair: Pair, suspect: Suspect) -> bool:
    names = list(suspect.second)
    before, after = _differences(pair, suspect.second, names)
    measured = _differences(pair, pair.second, names).shape[1]
    if len(before) < max(_FEWEST_POINTS, measured / 2):
        return False
    was, left = np.mean(before**2), np.mean(after**2)
    if suspect.kind != "shear bias":
        return bool(pair.largest_ratio(names) > MATTERS and left < _MOST_SQUARES_LEFT * was)
    return bool(
        pair.largest_ratio(names) > MATTERS_FOR_SHEAR
        and left - _STATED_SQUARES < _MOST_SQUARES_LEFT * (was - _STATED_SQUARES)
        and left < _left_by_offsets(pair)
    )


def _left_by_offsets(pair: Pair) -> float:
    """The mean of (D / U_D)² about each transverse component's own mean. A shared error would explain that much."""
    return min(
        float(np.mean([np.var(_differences(pair, pair.second, [name])[0]) for name in frame]))
        for frame in pair.frames()
    )


def _merit(pair: Pair, suspect: Suspect) -> float:
    """The fall in the sum of (D / U_D)², counted in one frame for all suspects."""
    frames = pair.frames()
    counted = frames[0] if pair.points is not None and len(frames[0]) == 2 else [n for f in frames for n in f]
    before, after = _differences(pair, undone(pair, suspect).second, pair.with_axial(counted))
    return float(before @ before - after @ after) * (_FAVOUR_FOR_SIGN if suspect.kind == "flipped sign" else 1.0)


def _cause(pair: Pair, suspect: Suspect, axial: str, names: tuple[str, str]) -> Cause:
    before, after = map(rms, _differences(pair, suspect.second, list(suspect.second), weighted=False))
    components = tuple(axial if name == "u" else name for name in suspect.second)
    listed = " and ".join(filter(None, (", ".join(components[:-1]), components[-1])))
    claim = suspect.claim.format(first=names[0], second=names[1], components=listed)
    sentence = f"{claim} Allowing for it takes the rms difference from {before:.2g} to {round(after, 9):.2g}."
    return Cause(suspect.kind, components, suspect.estimate, before, after, sentence)
