"""The virtual driver of a probe study."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from wake_uq.acquisition.drivers.base import Surroundings
from wake_uq.acquisition.drivers.virtual import VirtualDriver, VirtualRig, VirtualSettings
from wake_uq.errors import InputError
from wake_uq.probe.angles import angles, direction
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.positions import from_top
from wake_uq.study.virtual_tank import virtual_tank

# The unsteady patch, in propeller radii: above the shaft, where the wake is deepest.
_PATCH_HEIGHT, _PATCH_WIDTH = 0.7, 0.4


def virtual_probe_driver(study: ProbeStudy, settings: VirtualSettings, surroundings: Surroundings) -> VirtualDriver:
    if study.acquisition and any(point.point for point in study.acquisition.points or []):
        raise InputError(
            f"{surroundings.place}, [acquisition]: the virtual tank cannot place a point that has only a label. "
            "Give y and z for each."
        )
    scatter = partial(patch_scatter, settings.peak_scatter, study.model.propeller_radius or 0.1)
    rolls = {probe.name: probe.roll for probe in study.probe}
    rig = VirtualRig(study.survey.traverse == "rake", rolls, partial(_from_shaft, study), partial(_pitch_yaw, study))
    return VirtualDriver(settings, surroundings, virtual_tank(study, settings.seed, scatter=scatter), rig)


def patch_scatter(peak: float, radius: float, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The factor on a probe's run-to-run scatter: `peak` in the patch, and 1 far from it."""
    distance = np.hypot(y / radius, z / radius - _PATCH_HEIGHT)
    return np.asarray(1 + (peak - 1) * np.exp(-((distance / _PATCH_WIDTH) ** 2)))


def _from_shaft(study: ProbeStudy, probe: str, place: Mapping[str, Any]) -> tuple[float, float]:
    conventions = study.conventions
    if "theta" in place:
        theta = from_top(place["theta"], conventions)
        return float(-place["radius"] * np.sin(theta)), float(place["radius"] * np.cos(theta))
    y = place["y"] if conventions.y_positive == "starboard" else -place["y"]
    z = place["z"] if conventions.z_positive == "up" else -place["z"]
    return y - study.model.shaft_y, z - study.model.shaft_z


def _pitch_yaw(study: ProbeStudy, name: str, place: Mapping[str, Any]) -> tuple[float, float]:
    probe = next(probe for probe in study.probe if probe.name == name)
    pitch, yaw = angles(*direction(place["pitch"], place["yaw"], probe.order))
    return probe.pitch_sign * float(pitch), probe.yaw_sign * float(yaw)
