"""Drawings of the axes and of the probes' attitude that a study declared."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Circle, Rectangle

from wake_uq.instruments.catalogue import FIVE_HOLE
from wake_uq.report import document
from wake_uq.report.figures import BLUE, INK, MUTED, RED, RULE, house_style, new_sketch
from wake_uq.report.tables import position_column, text_column

_Y_LIMITS = (-1.5, 1.7)
_MOST_ROLLS_DRAWN = 3
# Each side hole's initial, and its angle from the probe's top, anticlockwise from astern.
_HOLES = {"T": 0, "P": 90, "B": 180, "S": 270}


def convention_blocks(conventions: Mapping[str, Any]) -> list[document.Block]:
    probes = conventions["probes"]
    turns = conventions.get("traverse") == "rake"
    inclination = conventions["shaft_inclination_deg"] or 0.0
    motion = "turns with θ" if turns else "keeps its attitude at every position"
    rolls = list(dict.fromkeys(probe.get("roll_deg") or 0.0 for probe in probes if _has_five_holes(probe)))
    blocks: list[document.Block] = [
        document.Figure(_axes_from_astern(), "Ship and disc axes from astern. x, u and vx point at the reader.")
    ]
    blocks += [
        document.Figure(
            _probe_attitudes(turns, roll),
            f"A probe with {roll:g}° of roll, from astern; it {motion}. "
            "Its top (T), port (P), bottom (B) and starboard (S) holes surround the centre hole.",
        )
        for roll in rolls[:_MOST_ROLLS_DRAWN]
    ]
    blocks.append(
        document.Figure(
            _shaft_from_port(inclination),
            f"The shaft and the disc, seen from port. The shaft is inclined by {inclination:g}°.",
        )
    )
    if conventions["statements"]:
        blocks.append(document.Bullets(conventions["statements"]))
    return [*blocks, _probe_table(probes)] if probes else blocks


def _has_five_holes(probe: Mapping[str, Any]) -> bool:
    return probe.get("instrument", FIVE_HOLE) == FIVE_HOLE


def _probe_table(probes: Sequence[Mapping[str, Any]]) -> document.Table:
    columns = [
        text_column("Probe", [probe["name"] for probe in probes]),
        text_column("Instrument", [probe.get("instrument", FIVE_HOLE) for probe in probes]),
    ]
    if any(map(_has_five_holes, probes)):
        for key, heading in (("method", "Method"), ("order", "Rotation order")):
            columns.append(text_column(heading, [probe[key] if _has_five_holes(probe) else "" for probe in probes]))
    if any(_has_five_holes(probe) or probe.get("roll_deg") for probe in probes):
        columns.append(position_column("Roll (°)", np.array([probe.get("roll_deg") or 0.0 for probe in probes])))
    return document.Table("Probes", columns)


@house_style()
def _axes_from_astern() -> Figure:
    figure, axes = new_sketch(_Y_LIMITS)
    axes.add_patch(Circle((0, 0), 1, fill=False, ec=MUTED, ls="--"))
    _arrow(axes, np.zeros(2), 1.2 * _direction(0), "z, w", INK)
    _arrow(axes, np.zeros(2), 1.15 * _direction(270), "y, v", INK)
    theta = 55
    point = 0.8 * _direction(theta)
    axes.plot([0, point[0]], [0, point[1]], color=BLUE, linewidth=0.7, marker="o", markevery=[1])
    axes.add_patch(Arc((0, 0), 0.8, 0.8, theta1=90, theta2=90 + theta, color=BLUE))
    _label(axes, 0.54 * _direction(theta / 2), "θ", BLUE)
    _arrow(axes, point, 0.5 * _direction(theta), "vr", BLUE)
    _arrow(axes, point, 0.7 * _direction(theta + 90), "vt", BLUE)
    _label(axes, (-1.1, -1.15), "port")
    _label(axes, (1.05, -1.15), "starboard")
    return figure


@house_style()
def _probe_attitudes(turns: bool, roll_deg: float) -> Figure:
    """The probe at three angles. Roll counts as theta does: anticlockwise from astern."""
    figure, axes = new_sketch(_Y_LIMITS)
    axes.add_patch(Circle((0, 0), 0.9, fill=False, ec=MUTED, ls="--"))
    for theta in (0, 120, 240):
        centre = 0.9 * _direction(theta)
        axes.add_patch(Circle(tuple(centre), 0.43, fc="white", ec=INK, zorder=2))
        axes.add_patch(Circle(tuple(centre), 0.05, color=INK, zorder=3))
        for initial, angle in _HOLES.items():
            hole = centre + 0.27 * _direction(angle + roll_deg + (theta if turns else 0))
            is_top = initial == "T"
            axes.add_patch(Circle(tuple(hole), 0.115, color=BLUE if is_top else RULE, zorder=3))
            _label(axes, hole, initial, "white" if is_top else INK)
        _label(axes, centre + np.array([0, -0.6 if theta else 0.55]), f"θ = {theta}°")
    return figure


@house_style()
def _shaft_from_port(inclination_deg: float) -> Figure:
    """Bow to the left. A positive inclination lowers the shaft's aft end."""
    figure, axes = new_sketch(_Y_LIMITS)
    aft, top = _direction(270 - inclination_deg), _direction(-inclination_deg)
    axes.plot([-1.4, 0.95], [0, 0], color=MUTED, linewidth=0.6, linestyle=":")
    axes.add_patch(Rectangle((-1.3, -0.04), 1.3, 0.08, angle=-inclination_deg, rotation_point=(0, 0), color=MUTED))
    axes.plot(*np.column_stack([-0.75 * top, 0.75 * top]), color=INK, linewidth=1.6)
    _label(axes, 0.9 * top, "disc")
    _arrow(axes, np.zeros(2), 0.95 * aft, "vx", BLUE)
    _arrow(axes, np.array([-1.35, 0.55]), np.array([0.6, 0]), "flow", RED, reach=0.25)
    origin = np.array([-1.25, -1.2])
    _arrow(axes, origin, np.array([0.5, 0]), "x, u", INK)
    _arrow(axes, origin, np.array([0, 0.45]), "z, w", INK)
    _label(axes, (-1.2, 1.2), "bow")
    _label(axes, (1.2, 1.2), "stern")
    return figure


def _direction(theta_deg: float) -> np.ndarray:
    """The unit vector at an angle anticlockwise from the top of the page."""
    return np.array([-np.sin(np.radians(theta_deg)), np.cos(np.radians(theta_deg))])


def _arrow(axes: Axes, start: np.ndarray, step: np.ndarray, name: str, colour: str, reach: float = 0.2) -> None:
    axes.arrow(*start, *step, color=colour, width=0.004, head_width=0.06, length_includes_head=True)
    _label(axes, start + step * (1 + reach / np.hypot(*step)), name, colour)


def _label(axes: Axes, at: Sequence[float] | np.ndarray, text: str, colour: str = MUTED) -> None:
    axes.text(at[0], at[1], text, color=colour, ha="center", va="center", zorder=4)
