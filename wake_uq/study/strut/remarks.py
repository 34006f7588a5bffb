"""What has to be said about a strut arm's twist, in sentences."""

from __future__ import annotations

from itertools import groupby

import numpy as np
import pandas as pd

from wake_uq.study.strut.arm import Arm
from wake_uq.study.strut.flow import StrutField

# Beyond this U, in degrees, the flow across the arm is too slow against its errors for a linear budget.
_LINEAR_UP_TO = 20.0
_UNITS = {"m": "in metres", "R": "in propeller radii from the shaft", "": "in the table's own unit"}


def conventions(arm: Arm) -> list[str]:
    right = -np.cos(arm.heading), -np.sin(arm.heading)
    towards = zip(right, (("to starboard", "to port"), ("upward", "downward")), strict=True)
    side = " and ".join(words[int(x > 0)] for x, words in towards if abs(x) > 1e-9)
    return [
        f"Positive twist moves the trailing edge {side}: to the right of an arrow pointing at the “to” end, seen "
        "from astern. Swapping the two ends changes its sign.",
        "Twist is a turn about the arm's own axis. At zero twist the arm's centre plane is parallel to the ship's x "
        "axis, whether or not the shaft is inclined.",
        "Rake counts from the ship's transverse plane, and is positive when the “to” end lies further aft.",
    ]


def arm_outside(arm: Arm, flow: StrutField) -> str:
    y, z = flow.points.y + flow.shaft[0], flow.points.z + flow.shaft[1]
    ends = " to ".join(f"({place[0]:g}, {place[1]:g})" for place in (arm.start, arm.end))
    remedy = "Check the ends and give them a unit, like 30mm." if flow.unit == "m" else "Check the ends."
    return (
        f"{flow.path}: no part of the arm from {ends} lies between points with a value. The field has y from "
        f"{y.min():z.4g} to {y.max():z.4g} and z from {z.min():z.4g} to {z.max():z.4g}, {_UNITS[flow.unit]}. {remedy}"
    )


def gaps(fractions: np.ndarray, flags: np.ndarray) -> list[str]:
    """For each flag, the stretches of the arm that carry it."""
    stretches: dict[str, list[str]] = {}
    for flag, run in groupby(zip(flags, 100 * fractions, strict=True), key=lambda pair: pair[0]):
        percent = [place for _, place in run]
        stretches.setdefault(str(flag), []).append(f"{percent[0]:.4g} to {percent[-1]:.4g} %")
    return [f"From {' and '.join(own)} of the arm: {flag}." for flag, own in stretches.items() if flag]


def unstated(arm: Arm, flow: StrutField) -> list[str]:
    return [name for name in arm.components if not flow.measurement.states_uncertainty(name)]


def warnings(arm: Arm, flow: StrutField, points: pd.DataFrame) -> list[str]:
    sentences = []
    if flagged := int((points["flags"] != "").sum()):
        sentences.append(f"{flagged} of {len(points)} stations are flagged; points.csv says why.")
    if wide := int((points["twist_deg_uncertainty"] > _LINEAR_UP_TO).sum()):
        sentences.append(f"U exceeds {_LINEAR_UP_TO:g}° at {wide} stations, where a linear budget is only a guide.")
    if arm.inclination and arm.leaves_plane:
        sentences.append(
            f"The measured plane is normal to the inclined shaft. An arm that lies in it has a rake of "
            f"{np.degrees(arm.rake_of_plane):z.2f}°; this one was given {np.degrees(arm.rake):z.2f}°."
        )
    if not flow.inclination_is_known and "vx" in flow.measurement.fields:
        sentences.append(
            "The table's vx is taken to lie along a level shaft. If it does not, give --shaft-inclination."
        )
    if flow.is_table and not unstated(arm, flow):
        text = "A table holds no correlations, so the errors of its components are taken as independent of each other."
        if flow.measurement.correlation_unknown:
            text += " Each one's is taken as common to all points."
        if flow.about:
            text += " Give the result's folder to keep them."
        sentences.append(text)
    return sentences + flow.measurement.notes + _inherited(flow, "warnings")


def not_assessed(arm: Arm, flow: StrutField) -> list[str]:
    sentences = ["Errors in building and placing the arm, and what the arm itself does to the flow."]
    if missing := unstated(arm, flow):
        sentences.insert(0, f"The uncertainty of the twist: the field states none for {' and '.join(missing)}.")
    if arm.leaves_plane:
        sentences.append("The change of the flow along x: the arm leaves the measured plane, whose flow is used.")
    return sentences + _inherited(flow, "not_assessed")


def _inherited(flow: StrutField, key: str) -> list[str]:
    return [f"In the field: {sentence}" for sentence in flow.about.get(key, [])]
