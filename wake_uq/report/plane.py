"""Where the points of a map lie."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wake_uq.report.mesh import Mesh, disc_coordinates, plane_mesh, ring_mesh


@dataclass(frozen=True)
class Plane:
    """Where the points of a map lie, x to the right and y up, in the units of its labels."""

    x: np.ndarray
    y: np.ndarray
    x_label: str
    y_label: str
    flagged: np.ndarray | None = None
    centre: tuple[float, float] = (0.0, 0.0)
    tip_radius: float | None = None
    hub_radius: float | None = None
    polar: tuple[np.ndarray, np.ndarray] | None = None
    """Radius and theta in degrees, where the points lie on rings."""

    def mesh(self, values: np.ndarray) -> Mesh | None:
        if self.flagged is not None:
            values = np.where(self.flagged, np.nan, values)
        on_rings = ring_mesh(*self.polar, values) if self.polar else None
        if on_rings or (self.polar and len(np.unique(self.polar[0])) <= len(values) / 2):
            return on_rings
        return plane_mesh(self.x, self.y, values)


def disc(radius: np.ndarray, theta_deg: np.ndarray, unit: str, **details: Any) -> Plane:
    """Rings about a shaft, seen from astern. `details` are further fields of the plane."""
    x, y = disc_coordinates(radius, theta_deg)
    return Plane(x, y, *labels_from_astern(unit), polar=(radius, theta_deg), **details)


def labels_from_astern(unit: str) -> tuple[str, str]:
    """`unit` follows the name of each axis, like "/R" or " (mm)"."""
    return f"port  ←  y{unit}  →  starboard", f"z{unit}"
