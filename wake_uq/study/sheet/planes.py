"""The steps from a probe's gauges to the velocity in each of its two planes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from wake_uq.probe.channels import hole_weights, recipe
from wake_uq.probe.plane_curves import QuarticCurves, SplineCurves
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.sheet.steps import Steps, weighted_sum
from wake_uq.study.survey.five_hole import FiveHole

OPPOSITE = " (opposite)"
_PIEN_HOLES = {"p_centre": "1, 18", "p_starboard": "2", "p_port": "3", "p_top": "19", "p_bottom": "20"}
_K_STEP = 0.02


class Plane(NamedTuple):
    """At a positive angle the flow meets the hole `windward` and moves towards `leeward`.

    `pien` and `rake_4` are the plane's first columns in those sheets.
    """

    name: str
    windward: str
    leeward: str
    pien: int
    rake_4: int


HORIZONTAL, VERTICAL = Plane("horizontal", "port", "starboard", 4, 1), Plane("vertical", "bottom", "top", 21, 15)


def add_readings(steps: Steps, probe: FiveHole, rows: np.ndarray, study: ProbeStudy) -> None:
    readings = probe.readings
    steps.given("speed", "Carriage speed", "m/s", readings.speed[rows], rake_4="29")
    steps.given("density", "Density of the water", "kg/m³", probe.density[rows])
    for name, net in probe.pressures(readings.channels).items():
        has_zero = readings.zeros is not None and name in readings.zeros.level
        recorded, words = readings.channels[name][rows], f"{name}, mean of its samples" if readings.samples else name
        pien = _PIEN_HOLES.get(name, "")
        pien_unless_zeroed = "" if has_zero else pien
        if name in readings.in_volts:
            steps.given("volts", f"Gauge {words}", "V", recorded)
            pressure = probe.transducers.fit(readings.probe, name).nominal(recorded)
            steps.given(name, f"{name}, read off its transducer's calibration", "Pa", pressure, pien_unless_zeroed)
        elif manometer := study.manometer_of(readings.probe, name):
            factor = manometer.pascal_per_metre(study.fluid) / 1000
            steps.given("height", f"Manometer {words}", "mm", recorded / factor)
            steps.given("factor", "Pressure per unit of its reading", "Pa/mm", factor)
            steps.computed(name, f"{name} as a pressure", "Pa", "height * factor", pien_unless_zeroed)
        else:
            steps.given(name, f"Gauge {words}", "Pa", recorded, pien_unless_zeroed)
        if has_zero:
            steps.given("zero", f"Zero of {name}", "Pa", steps[name].values - net[rows])
            steps.computed(name, f"{name} less its zero", "Pa", f"{name} - zero", pien)


def add_plane(steps: Steps, plane: Plane, curves: SplineCurves | QuarticCurves, channels: list[str]) -> None:
    """Leaves the steps `{name}_axial` and `{name}_cross`; the other keys serve both planes in turn."""

    def old_columns(pien: int | None, rake_4: int, sign: str = "") -> tuple[str, str]:
        return "" if pien is None else f"{plane.pien + pien}{sign}", f"{plane.rake_4 + rake_4}{sign}"

    for column, hole in enumerate((plane.windward, plane.leeward)):
        formula = weighted_sum(recipe(channels, hole_weights(f"dp_centre_{hole}")) or {})
        steps.computed(hole, f"Centre less {hole}", "Pa", formula, *old_columns(None, column))
    first, second = plane.windward, plane.leeward
    steps.computed("side", f"{first.title()} less {second}", "Pa", f"{second} - {first}", *old_columns(0, 2, OPPOSITE))
    steps.computed("central", "Twice the centre less both", "Pa", f"{first} + {second}", *old_columns(1, 3))
    steps.computed("ratio", "Their ratio K", "", "side / central", *old_columns(2, 4, OPPOSITE))
    angle_words, angle_columns = f"Flow angle β, positive towards the {second} hole", old_columns(3, 5, OPPOSITE)
    g_words = "g: the leeward head over the plane's dynamic pressure"
    g_columns = str(plane.pien + 4), f"{plane.rake_4 + 6}, {plane.rake_4 + 7}"
    if isinstance(curves, QuarticCurves):
        branch = (steps["side"].values < 0).astype(int)
        steps.computed("size", "X, the size of K", "", "abs(ratio)")
        formula = _quartic(steps, "β", "X", "size", np.degrees(curves.angle)[branch], ["deg"] * 5)
        steps.computed("angle", angle_words, "deg", formula, *angle_columns)
        units = ["", "1/deg", "1/deg²", "1/deg³", "1/deg⁴"]
        formula = _quartic(steps, "g", "β", "angle", (curves.g * np.radians(1) ** np.arange(5))[branch], units)
        steps.computed("g", g_words, "", formula, *g_columns)
    else:
        angle, g = _read_off(curves, steps["side"].values, steps["central"].values)
        steps.given("angle", f"{angle_words}, read off the curve at K", "deg", angle, *angle_columns)
        steps.given("g", f"{g_words}, read off the curve at β", "", g, *g_columns)
    steps.computed("head", "Leeward head: the larger of the two", "Pa", f"max({first}, {second})", str(plane.pien + 5))
    steps.computed("squared", "Speed in the plane, squared", "m²/s²", "2 * head / (density * g)", *old_columns(6, 8))
    steps.computed("in_plane", "Speed in the plane", "m/s", "sqrt(squared)", *old_columns(7, 9))
    steps.computed("cosine", "Cosine of β", "", "cos(angle)", *old_columns(None, 10))
    steps.computed("sine", "Sine of β", "", "sin(angle)", *old_columns(None, 11, OPPOSITE))
    # Pien lists the cross flow first in one plane, and last in the other.
    axial, cross = (9, 8) if plane == HORIZONTAL else (8, 9)
    steps.computed(
        f"{plane.name}_axial", "Velocity along the probe", "m/s", "in_plane * cosine", *old_columns(axial, 12)
    )
    words = f"Velocity towards the {second} hole"
    steps.computed(f"{plane.name}_cross", words, "m/s", "in_plane * sine", *old_columns(cross, 13, OPPOSITE))


def curve_near(curves: SplineCurves | QuarticCurves, ratios: np.ndarray) -> pd.DataFrame:
    """The curves at round values of K on both sides of each reading, to interpolate in by hand."""
    below = np.floor(ratios[np.isfinite(ratios)] / _K_STEP)
    ratio = np.unique(np.r_[below, below + 1]) * _K_STEP + 0.0
    angle, g = _read_off(curves, ratio, np.ones_like(ratio))
    return pd.DataFrame({"K": ratio, "angle_deg": angle, "g": g}).dropna()


def _read_off(curves: SplineCurves | QuarticCurves, side: np.ndarray, central: np.ndarray) -> tuple[np.ndarray, ...]:
    with np.errstate(all="ignore"):
        angle, pressure = curves.read(side, central)
        return np.degrees(angle), (central + abs(side)) / (2 * pressure)


def _quartic(steps: Steps, of: str, variable: str, key: str, coefficients: np.ndarray, units: list[str]) -> str:
    """Adds each reading's coefficients, and gives the formula of their polynomial in the step `key`."""
    for power, (values, unit) in enumerate(zip(coefficients.T, units, strict=True)):
        words = f"Quartic for {of}, branch by the sign of K: factor of {variable}{'⁰¹²³⁴'[power]}"
        steps.given(f"a{power}", words, unit, values)
    return f"a0 + a1 * {key} + a2 * {key}**2 + a3 * {key}**3 + a4 * {key}**4"
