"""Whether a vector map may be averaged with the first of its series."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.vectors.columns import PLANE_THICKNESS
from wake_uq.piv.vector_map import VectorMap
from wake_uq.study.piv.frames import Frame

# In node spacings: files round their coordinates.
_SAME_PLACE = 0.01


def require_alike(frame: Frame, found: VectorMap, first: VectorMap, first_path: Path) -> VectorMap:
    for own, wanted in zip(_traits(found), _traits(first), strict=True):
        if own != wanted:
            raise InputError(f"{frame} has {own}, but the first map, {first_path}, has {wanted}.")
    for axis, wanted_axis in ((found.x, first.x), (found.y, first.y)):
        if abs(axis - wanted_axis).max() > _SAME_PLACE * np.ptp(wanted_axis) / len(wanted_axis):
            raise InputError(f"{frame} has its nodes in other places than the first map, {first_path}.")
    width = max(np.ptp(first.x), np.ptp(first.y))
    if found.z is not None and first.z is not None and abs(found.z - first.z) > PLANE_THICKNESS * width:
        raise InputError(
            f"{frame} lies at {_depth(found.z, found.length_unit)}, but the first map, {first_path}, at "
            f"{_depth(first.z, first.length_unit)}. Give the files of each plane separately."
        )
    return found


def _depth(z: float, length_unit: str | None) -> str:
    return f"z = {1000 * z:.6g} mm" if length_unit == "m" else f"z = {z:.6g}"


def _traits(found: VectorMap) -> list[str]:
    traits = [
        f"a grid of {len(found.x)} x {len(found.y)} nodes",
        f"{len(found.components)} components",
        f"positions in {found.length_unit or 'no stated unit'}",
        f"vectors in {found.vector_unit or 'no stated unit'}",
        "y running down the image" if found.y_down else "no sign of y running down the image",
        "no stated z" if found.z is None else "a stated z",
    ]
    # Displacements can be averaged only if they were made in the same time and at the same scale.
    timed = found.pulse_delay and found.vector_unit != "m/s"
    scaled = found.pixel_size and found.vector_unit == "px"
    return [
        *traits,
        f"a pulse delay of {found.pulse_delay:.4g} s" if timed else "no stated pulse delay",
        f"a pixel size of {found.pixel_size:.4g} m" if scaled else "no stated pixel size",
    ]
