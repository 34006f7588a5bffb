"""Why a point of a survey has no value, and which of its readings stand out."""

from __future__ import annotations

import numpy as np

from wake_uq.study.survey.reduction import Reduction

_OUTLYING = 8.0


def point_flags(reduction: Reduction) -> np.ndarray:
    """Why a point has no value, or which of its readings were left out or stand out."""
    readings = reduction.readings
    flags = np.full(len(reduction.repeats), "", object)
    for position, rows in readings[readings["flags"] != ""].groupby("position"):
        reasons, kept = "; ".join(dict.fromkeys(rows["flags"])), reduction.repeats[position]
        left_out = f" ({len(rows)} of {len(rows) + kept} readings left out: run {', '.join(rows['run'])})"
        flags[position] = reasons + (left_out if kept else "")
    for position, run in _outlying(reduction):
        flags[position] += f"{'; ' if flags[position] else ''}run {run} lies far from the other repeats (kept)"
    return flags


def _outlying(reduction: Reduction) -> list[tuple[int, str]]:
    """Readings far outside both their own point's scatter and that of the survey's most scattered points."""
    readings = reduction.readings.dropna()
    readings = readings[reduction.repeats[readings["position"]] > 2]
    if readings["position"].nunique() < 10:
        return []
    velocity, position = readings[list("uvw")], readings["position"]
    distance = ((velocity - velocity.groupby(position).transform("median")) ** 2).sum(axis=1) ** 0.5
    usual = np.maximum(distance.groupby(position).transform("median"), max(distance.quantile(0.9), 1e-4))
    far = readings[distance > _OUTLYING * usual]
    return list(zip(far["position"], far["run"], strict=True))
