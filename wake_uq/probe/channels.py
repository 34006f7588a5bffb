"""Names of pressure channels, and the combinations of holes that a set of channels can give."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np

from wake_uq.errors import InputError
from wake_uq.uncertainty.autodiff import Array

HOLES = ("centre", "top", "bottom", "port", "starboard", "static")

# Weights over HOLES. The first two grow with pitch and with yaw.
VERTICAL = np.array([0.0, -1, 1, 0, 0, 0])
HORIZONTAL = np.array([0.0, 0, 0, 1, -1, 0])
CENTRAL = np.array([4.0, -1, -1, -1, -1, 0])
SADDLE = np.array([0.0, 1, 1, -1, -1, 0])
CENTRE_HEAD = np.array([1.0, 0, 0, 0, 0, -1])
CENTRE = np.array([1.0, 0, 0, 0, 0, 0])


def is_channel(name: str) -> bool:
    """Whether `name` is an absolute gauge such as p_top or a differential one such as dp_centre_top."""
    kind, *holes = name.split("_")
    return len(holes) == len(set(holes) & set(HOLES)) == {"p": 1, "dp": 2}.get(kind)


def hole_weights(name: str) -> np.ndarray:
    """What a channel reads, as weights over HOLES: dp_centre_top is centre minus top."""
    if not is_channel(name):
        raise InputError(
            f"'{name}' is not a pressure channel. Name it p_HOLE or dp_HOLE_HOLE, "
            f"where a hole is one of {', '.join(HOLES)}."
        )
    weights = np.zeros(len(HOLES))
    for hole, sign in zip(name.split("_")[1:], (1, -1), strict=False):
        weights[HOLES.index(hole)] = sign
    return weights


def channel_of(name: str, holes: Mapping[str, Array]) -> Array:
    """What a channel reads when the holes have these pressures. A hole that is left out has none."""
    return sum(w * holes[hole] for hole, w in zip(HOLES, hole_weights(name), strict=True) if w and hole in holes)


def recipe(names: Iterable[str], wanted: np.ndarray) -> dict[str, float] | None:
    """The factor on each channel that gives the `wanted` weights over HOLES, or None if none does."""
    return _recipe(tuple(names), tuple(wanted))


@lru_cache(maxsize=256)
def _recipe(names: tuple[str, ...], wanted: tuple[float, ...]) -> dict[str, float] | None:
    if not names:
        return None
    recorded = np.array([hole_weights(name) for name in names]).T
    factors = np.linalg.lstsq(recorded, wanted)[0]
    if not np.allclose(recorded @ factors, wanted, atol=1e-9):
        return None
    return {name: float(f) for name, f in zip(names, factors.round(13), strict=True) if f}


def combine(channels: Mapping[str, Array], wanted: np.ndarray) -> Array | None:
    """The `wanted` combination of holes, or None if the channels do not hold it."""
    factors = recipe(channels, wanted)
    if factors is None:
        return None
    first, *others = (factor * channels[name] for name, factor in factors.items())
    return sum(others, first)


def require(channels: Mapping[str, Array], wanted: np.ndarray, needed_by: str) -> tuple[Array, ...]:
    """One combination per row of `wanted`; refuses channels that do not hold them all."""
    found = tuple(combine(channels, row) for row in wanted)
    missing = [_spelled(row) for row, value in zip(wanted, found, strict=True) if value is None]
    if missing:
        used = [hole for hole, column in zip(HOLES, wanted.T, strict=True) if column.any()]
        absent = [hole for hole in used if not any(hole in name.split("_") for name in channels)]
        remedy = " and ".join(f"p_{hole}" for hole in absent) or "a gauge that links these holes"
        raise InputError(
            f"{needed_by} needs {' and '.join(missing)}, which the recorded channels "
            f"({', '.join(channels) or 'none'}) do not give. Add {remedy}, or differential gauges instead."
        )
    return found


def lacks_static(names: Iterable[str]) -> bool:
    """Whether the holes are read against a common reference that no channel ties to static pressure."""
    names = list(names)
    return recipe(names, CENTRE_HEAD) is None and recipe(names, CENTRE) is not None


def _spelled(weights: np.ndarray) -> str:
    terms = sorted(((w, hole) for w, hole in zip(weights, HOLES, strict=True) if w), key=lambda t: -t[0])
    words = (f"{'+' if w > 0 else '-'} {'' if abs(w) == 1 else f'{abs(w):g} '}{hole}" for w, hole in terms)
    return f"({' '.join(words).removeprefix('+ ')})"
