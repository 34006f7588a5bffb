"""The point of a survey that a user means."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.field.frames import to_cartesian
from wake_uq.field.points import Points
from wake_uq.formats.wording import did_you_mean, quoted, shortened
from wake_uq.study.schema.common import ShipModel
from wake_uq.study.survey.positions import Positions
from wake_uq.study.typed_numbers import plain_number, quantity

_FIGURE = r"([-+]?[\d.]+(?:e[-+]?\d+)?(?:\s*(?:[a-z]+|°))??)"
_PAIR = re.compile(rf"(?:([a-z_/]+)\s*=\s*)?{_FIGURE}[,;\s]+(?:([a-z_/]+)\s*=\s*)?{_FIGURE}", re.IGNORECASE)
_NAMES = {"r_over_r": "r/r", "r": "radius", "theta_deg": "theta"}
# A position typed with few digits still means a point, if it lies this near: in metres, and against the spacing.
_NEAR, _NEAR_PER_SPACING = 1e-3, 0.1
_SUGGESTED = 3


def find_point(at: str, positions: Positions, model: ShipModel) -> int:
    frame, points, at = positions.frame, positions.points, at.strip()
    labels = [str(label) for label in frame.get("point", [])]
    named = [row for row, label in enumerate(labels) if label and label == at]
    if len(named) > 1:
        raise InputError(f'--at: {len(named)} points are labelled "{at}". Choose one: {_listed(frame, named)}.')
    if named:
        return named[0]
    pair = _PAIR.fullmatch(at)
    if points is None or pair is None:
        remedies = []
        if any(labels):
            remedies.append(f"a label ({quoted(filter(None, labels), 8)})")
        if points is not None:
            remedies.append(f"a position like {_listed(frame, [0])}")
        raise InputError(
            f'--at: there is no point "{shortened(at)}".{did_you_mean(at, labels)} Give {" or ".join(remedies)}.'
        )
    y, z = _place(pair, points, model)
    distance = np.hypot(points.y - y, points.z - z)
    order = np.argsort(distance, kind="stable").tolist()
    spacing = np.hypot(points.y - points.y[order[0]], points.z - points.z[order[0]])[order[1:]].min(initial=np.inf)
    if distance[order[0]] > min(_NEAR, _NEAR_PER_SPACING * spacing):
        raise InputError(f"--at: no point was measured at {at}. The nearest are {_listed(frame, order[:_SUGGESTED])}.")
    return int(order[0])


def point_name(frame: pd.DataFrame, row: int) -> str:
    """As --at takes it."""
    point = frame.iloc[row]
    if "r_over_R" in frame:
        return f"r/R={point['r_over_R']:.6g}, theta={point['theta_deg']:.6g}"
    if "radius" in frame:
        return f"radius={1000 * point['radius']:.6g}mm, theta={point['theta_deg']:.6g}"
    return f"y={1000 * point['y']:.6g}mm, z={1000 * point['z']:.6g}mm" if "y" in frame else str(point["point"])


def _listed(frame: pd.DataFrame, rows: list[int]) -> str:
    return quoted([point_name(frame, row) for row in rows], 8)


def _place(pair: re.Match[str], points: Points, model: ShipModel) -> tuple[float, float]:
    """From the shaft. Figures without names are in the survey's own coordinates."""
    radial = "r/r" if model.propeller_radius and plain_number(pair[2]) is not None else "radius"
    usual = (radial, "theta") if points.is_polar else ("y", "z")
    names = [(name or other).lower() for name, other in zip((pair[1], pair[3]), usual, strict=True)]
    figures = {_NAMES.get(name, name): figure for name, figure in zip(names, (pair[2], pair[4]), strict=True)}

    def size(name: str, kind: str, plain_unit: float = 1.0) -> float:
        number = plain_number(figures[name])
        return quantity(figures[name], kind, "--at") if number is None else number * plain_unit

    if figures.keys() == {"y", "z"}:
        return size("y", "length") - model.shaft_y, size("z", "length") - model.shaft_z
    if figures.keys() == {"radius", "theta"}:
        return to_cartesian(size("radius", "length"), size("theta", "angle", np.radians(1)))
    if figures.keys() != {"r/r", "theta"}:
        raise InputError(f'--at: "{pair[0]}" is no position. Give r/R with theta, radius with theta, or y with z.')
    if not model.propeller_radius:
        raise InputError("--at: r/R needs the propeller's radius. Add propeller_radius to [model], or give radius.")
    return to_cartesian(size("r/r", "ratio") * model.propeller_radius, size("theta", "angle", np.radians(1)))
