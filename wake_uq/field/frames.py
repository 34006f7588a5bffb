"""The ship's frame (y to starboard, z up) and the propeller disc's (radius, theta).

Theta runs from the top, anticlockwise seen from astern, so 90° is to port. `vt` points towards growing
theta and `vr` outward. Every function takes numbers, arrays or traced arrays.
"""

import numpy as np

from wake_uq.uncertainty.autodiff import Array

TURN = 2 * np.pi
SHIP: tuple[str, ...] = ("u", "v", "w")
DISC: tuple[str, ...] = ("vx", "vt", "vr")


def to_cartesian(radius: Array, theta: Array) -> tuple[Array, Array]:
    """(y, z) of a position on the disc."""
    return -radius * np.sin(theta), radius * np.cos(theta)


def to_polar(y: Array, z: Array) -> tuple[Array, Array]:
    """(radius, theta) of a position, with theta from 0 up to but excluding 2π."""
    theta = np.arctan2(0.0 - y, z)
    theta = np.where(theta < 0, theta + TURN, theta)
    # A tiny negative angle rounds to a whole turn.
    return np.hypot(y, z), np.where(theta >= TURN, theta - TURN, theta)


def ship_to_disc(v: Array, w: Array, theta: Array) -> tuple[Array, Array]:
    """(vt, vr) from the starboard and upward velocities."""
    sin, cos = np.sin(theta), np.cos(theta)
    return -v * cos - w * sin, w * cos - v * sin


def disc_to_ship(vt: Array, vr: Array, theta: Array) -> tuple[Array, Array]:
    """(v, w) from the tangential and radial velocities."""
    sin, cos = np.sin(theta), np.cos(theta)
    return -vt * cos - vr * sin, vr * cos - vt * sin
