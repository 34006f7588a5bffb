"""Flow angles and directions in the probe's own axes: axial, starboard, top."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wake_uq.errors import InputError
from wake_uq.uncertainty.autodiff import Array

ORDERS = ("pitch-yaw", "yaw-pitch")


class Flow(NamedTuple):
    """The flow at a probe, with its angles in pitch-yaw order."""

    pitch: Array
    yaw: Array
    dynamic_pressure: Array


def direction(pitch: Array, yaw: Array, order: str = "pitch-yaw") -> tuple[Array, Array, Array]:
    """The unit vector (axial, starboard, top) of a flow at these angles."""
    if _pitch_first(order):
        level = np.cos(pitch)
        return level * np.cos(yaw), level * np.sin(yaw), np.sin(pitch)
    upright = np.cos(yaw)
    return upright * np.cos(pitch), np.sin(yaw), upright * np.sin(pitch)


def angles(axial: Array, starboard: Array, top: Array, order: str = "pitch-yaw") -> tuple[Array, Array]:
    """The (pitch, yaw) of a vector of any length."""
    if _pitch_first(order):
        return np.arctan2(top, np.hypot(axial, starboard)), np.arctan2(starboard, axial)
    return np.arctan2(top, axial), np.arctan2(starboard, np.hypot(axial, top))


def from_cone_roll(cone: Array, roll: Array) -> tuple[Array, Array]:
    """The (pitch, yaw) of a flow `cone` off the axis, with `roll` counted from starboard towards the top."""
    return angles(np.cos(cone), np.sin(cone) * np.cos(roll), np.sin(cone) * np.sin(roll))


def cone_angle(pitch: Array, yaw: Array) -> Array:
    """The angle between the flow and the probe's axis."""
    axial, starboard, top = direction(pitch, yaw)
    return np.arctan2(np.hypot(starboard, top), axial)


def _pitch_first(order: str) -> bool:
    if order not in ORDERS:
        raise InputError(f"The rotation order '{order}' is unknown. Use {' or '.join(ORDERS)}.")
    return order == "pitch-yaw"
