"""The steps from the two planes' velocities to the disc's and the ship's axes."""

from __future__ import annotations

import numpy as np

from wake_uq.study.sheet.planes import OPPOSITE
from wake_uq.study.sheet.steps import Steps

MEANINGS = {
    "vx": "aft along the shaft",
    "vt": "anticlockwise",
    "vr": "outward",
    "u": "aft",
    "v": "to starboard",
    "w": "up",
}
_SIDEWAYS, _UPWARD = "0 - vt * cos(theta) - vr * sin(theta)", "vr * cos(theta) - vt * sin(theta)"


def add_axial(steps: Steps, tilt: np.ndarray) -> None:
    """`tilt` holds the tangents of the zero shift in pitch and in yaw."""
    for name, tangent in zip(("pitch", "yaw"), tilt, strict=True):
        steps.given(name, f"Zero shift in {name} that tips the other plane", "deg", np.degrees(np.arctan(tangent)))
    for key, own, other, shift in (
        ("first", "horizontal", "vertical", "pitch"),
        ("second", "vertical", "horizontal", "yaw"),
    ):
        words = f"Axial velocity of the {own} plane, less the cross flow that its tip lets in"
        steps.computed(key, words, "m/s", f"{own}_axial - tan({shift}) * {other}_cross")
    steps.computed("axial", "Axial velocity: the mean of the two", "m/s", "(first + second) / 2", "34")
    steps.computed("check", "Check: their difference over their mean", "", "(second - first) / axial")


def add_disc(steps: Steps, theta: float | None, turn: np.ndarray) -> None:
    words = "Position angle θ, anticlockwise from the top"
    if theta is None:
        words += " (0 stands in: the point has none)"
    steps.given("theta", words, "deg", np.degrees(theta or 0.0), "14")
    steps.given("turn", "Turn of the top hole from up, anticlockwise: rake and roll", "deg", np.degrees(turn))
    for key, hole, plane, formula, pien in (
        ("gamma", "port", "horizontal", "90 + turn - theta", ("15", "16", "17")),
        ("delta", "bottom", "vertical", "90 + gamma", ("31", "32", "33")),
    ):
        steps.computed(key, f"Angle of the {hole} hole from outward, anticlockwise", "deg", formula, pien[0])
        for name, function, column in (("Tangential", "sin", pien[1]), ("Radial", "cos", pien[2])):
            words = f"{name} part of the {plane} plane's cross flow"
            steps.computed(f"{key}_{function}", words, "m/s", f"0 - {plane}_cross * {function}({key})", column)
    steps.computed("tangential", "Tangential velocity, anticlockwise", "m/s", "gamma_sin + delta_sin", "35")
    steps.computed("radial", "Radial velocity, outward", "m/s", "gamma_cos + delta_cos", "36")
    steps.computed("vx", "Axial velocity over carriage speed", "", "axial / speed", "37", "30")
    steps.computed("vt", "Tangential velocity over carriage speed", "", "tangential / speed", "38", "31")
    steps.computed("vr", "Radial velocity over carriage speed", "", "radial / speed", "39", f"32{OPPOSITE}")


def add_ship(steps: Steps, inclination: float, probe_is_level: bool) -> None:
    """Leaves all six components. A level probe gives the ship's first, and one along the shaft the disc's."""
    steps.computed("v", f"v, {MEANINGS['v']}", "", _SIDEWAYS)
    if not inclination or probe_is_level:
        steps.computed("u", f"u, {MEANINGS['u']}", "", "vx")
        steps.computed("w", f"w, {MEANINGS['w']}", "", _UPWARD)
    if not inclination:
        return
    steps.given("slope", "Inclination of the shaft, aft end lower", "deg", np.degrees(inclination))
    words = "Velocity up the disc, normal to the shaft"
    if probe_is_level:
        steps.computed("up", words, "", "u * sin(slope) + w * cos(slope)")
        steps.computed("vx", f"vx, {MEANINGS['vx']}", "", "u * cos(slope) - w * sin(slope)")
        steps.computed("vt", "vt in the inclined disc", "", "0 - v * cos(theta) - up * sin(theta)")
        steps.computed("vr", "vr in the inclined disc", "", "up * cos(theta) - v * sin(theta)")
    else:
        steps.computed("up", words, "", _UPWARD)
        steps.computed("u", f"u, {MEANINGS['u']}", "", "vx * cos(slope) + up * sin(slope)")
        steps.computed("w", f"w, {MEANINGS['w']}", "", "up * cos(slope) - vx * sin(slope)")
