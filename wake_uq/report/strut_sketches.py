"""Drawings that fix the signs of a strut arm's twist and rake. Places on them are complex numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc

from wake_uq.report import document
from wake_uq.report.figures import BLUE, INK, MUTED, RULE, house_style, new_sketch

_Y_LIMITS = (-1.6, 1.6)
_DRAWN_ANGLE = 22.0


def sketches(arm: Mapping[str, Any]) -> list[document.Figure]:
    return [
        document.Figure(_from_astern(arm["heading_deg"]), "This arm, seen from astern."),
        document.Figure(_section(), "A section with positive twist, looking from the “to” end towards “from”."),
        document.Figure(_rake(), "Positive rake, looking at the arm's face."),
    ]


@house_style()
def _from_astern(heading_deg: float) -> Figure:
    figure, axes = new_sketch(_Y_LIMITS)
    along = np.exp(1j * np.radians(90 + heading_deg))
    _arm(axes, along)
    _arrow(axes, 0, -0.45j * along, BLUE)
    _text(axes, -0.95j * along, "positive twist\nmoves the trailing\nedge this way", BLUE)
    for place, word in ((-1.3 - 1.4j, "port"), (1.15 - 1.4j, "starboard"), (1.42j, "up")):
        _text(axes, place, word)
    return figure


@house_style()
def _section() -> Figure:
    """The arm points at the reader, so a right-handed turn about it is anticlockwise."""
    figure, axes = new_sketch(_Y_LIMITS)
    chord, x = np.exp(1j * np.radians(_DRAWN_ANGLE)), np.linspace(0, 1, 40) ** 2
    half = 0.17 * np.sqrt(x) * (1 - x) * 2.6
    outline = (np.r_[x, x[::-1]] * 1.5 - 0.6 + 1j * np.r_[half, -half[::-1]]) * chord
    axes.fill(outline.real, outline.imag, fc=RULE, ec=INK)
    axes.plot([-1.4, 1.4], [0, 0], color=MUTED, ls="--", lw=0.7)
    axes.plot([0, 1.4 * chord.real], [0, 1.4 * chord.imag], color=BLUE, lw=0.7)
    axes.add_patch(Arc((0, 0), 2.4, 2.4, theta2=_DRAWN_ANGLE, color=BLUE))
    _arrow(axes, -1.45 * chord, -0.8 * chord, INK)
    _text(axes, 1.1 + 0.75j, "+ twist", BLUE)
    for place, word in ((-1.1 - 0.7j, "flow"), (-1.15 + 0.15j, "forward"), (1.25 - 0.17j, "aft")):
        _text(axes, place, word)
    return figure


@house_style()
def _rake() -> Figure:
    figure, axes = new_sketch(_Y_LIMITS)
    axes.plot([0, 0], [-1.2, 1.2], color=MUTED, ls="--", lw=0.7)
    _arm(axes, np.exp(1j * np.radians(90 - _DRAWN_ANGLE)))
    axes.add_patch(Arc((0, 0), 1.4, 1.4, theta1=90 - _DRAWN_ANGLE, theta2=90, color=BLUE))
    _text(axes, -0.35 + 0.7j, "+ rake", BLUE)
    for place, word in ((-1.15, "forward"), (1.25, "aft"), (1.38j, "transverse plane")):
        _text(axes, place, word)
    return figure


def _arm(axes: Axes, along: complex) -> None:
    _arrow(axes, -along, along, INK, 2.5)
    _text(axes, -1.2 * along, "from", INK)
    _text(axes, 1.15 * along, "to", INK)


def _arrow(axes: Axes, start: complex, end: complex, colour: str, width: float = 1.2) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": width}
    axes.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=style)


def _text(axes: Axes, place: complex, words: str, colour: str = MUTED) -> None:
    axes.text(place.real, place.imag, words, color=colour, ha="center", va="center", size=8.5)
