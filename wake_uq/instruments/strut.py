"""The twist that turns a strut arm's sections into the flow (Janes, DTMB report 487, appendix 2).

Seen from astern, the arm points along `heading`: anticlockwise from up, as theta counts. `rake` tilts it out of the
ship's transverse plane, its far end aft. Twist is a right-handed turn about the arm, so a positive one moves the
trailing edge to the right of the arm, seen from astern. Velocities are in the ship's axes, and angles in radians.
"""

import numpy as np

from wake_uq.field.frames import ship_to_disc
from wake_uq.uncertainty.autodiff import Array


def section_flow(u: Array, v: Array, w: Array, heading: float, rake: float) -> tuple[Array, Array]:
    """The flow in a section normal to the arm: along the untwisted chord, and across it to the right."""
    leftward, spanwise = ship_to_disc(v, w, heading)
    return u * np.cos(rake) - spanwise * np.sin(rake), -leftward


def twist(u: Array, v: Array, w: Array, heading: float, rake: float) -> Array:
    """The turn that leaves no flow through the arm's centre plane. NaN where the flow meets the trailing edge."""
    chordwise, across = section_flow(u, v, w, heading, rake)
    return np.arctan2(across, chordwise) + np.where(chordwise > 0, 0.0, np.nan)


def janes_twist(u: Array, v: Array, w: Array, heading: float, rake: float) -> Array:
    """sin(twist) = sin(twist without rake) / cos(rake), which leaves out the flow along the arm."""
    return np.arcsin(np.sin(twist(u, v, w, heading, 0.0)) / np.cos(rake))
