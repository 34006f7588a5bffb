"""From a probe's own axes to those of the disc and the ship. All turns are in radians."""

import numpy as np

from wake_uq.uncertainty.autodiff import Array

Vector = tuple[Array, Array, Array]


def tilted(axial: Array, starboard: Array, top: Array, pitch: Array, yaw: Array) -> Vector:
    """The vector turned towards the top by `pitch`, then towards starboard by `yaw`."""
    axial, top = _turned(axial, top, pitch)
    axial, starboard = _turned(axial, starboard, yaw)
    return axial, starboard, top


def rolled(axial: Array, starboard: Array, top: Array, attitude: Array) -> Vector:
    """(x, y, z) components, for a probe whose top points `attitude` anticlockwise from up, seen from astern."""
    return axial, *_turned(starboard, top, attitude)


def shaft_to_ship(axial: Array, starboard: Array, up: Array, inclination: Array) -> Vector:
    """Ship components from those along a shaft whose aft end is lower by `inclination`."""
    x, z = _turned(axial, up, -inclination)
    return x, starboard, z


def _turned(first: Array, second: Array, angle: Array) -> tuple[Array, Array]:
    cos, sin = np.cos(angle), np.sin(angle)
    return first * cos - second * sin, first * sin + second * cos
