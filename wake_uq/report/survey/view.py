"""A survey's result, with the positions and names that its figures and tables show."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.field.frames import DISC, SHIP
from wake_uq.field.wake import MIRRORED
from wake_uq.report.document import Column
from wake_uq.report.plane import Plane, disc, labels_from_astern
from wake_uq.report.tables import is_bias_only, place_noun, position_column, text_column

MM_PER_M = 1000
_NAMES = {
    "vx": "Axial velocity",
    "vt": "Tangential velocity",
    "vr": "Radial velocity",
    "u": "Axial velocity",
    "v": "Lateral velocity",
    "w": "Vertical velocity",
    "cp": "Static pressure coefficient",
}


@dataclass(frozen=True)
class SurveyView:
    points: pd.DataFrame
    harmonics: pd.DataFrame
    summary: Mapping[str, Any]

    @property
    def is_polar(self) -> bool:
        return "theta_deg" in self.points and bool(self._among(DISC))

    @property
    def is_rings(self) -> bool:
        """Whether each row is the mean round a whole ring, as a vane wheel measures it."""
        return place_noun(self.points) == "ring"

    @property
    def is_mirrored(self) -> bool:
        """Whether the rings were completed from the other side of the disc."""
        return any(flag.startswith(MIRRORED) for entry in self.summary["results"].values() for flag in entry["flags"])

    @property
    def velocities(self) -> list[str]:
        """Those that were measured, the axial one first."""
        return self._among(DISC) or self._among(SHIP)

    @property
    def components(self) -> list[str]:
        has_pressure = "cp" in self.summary["components"] and self.points["cp"].notna().any()
        return [*self.velocities, "cp"] if has_pressure else self.velocities

    @property
    def flagged(self) -> np.ndarray:
        return self.points["flags"].fillna("").ne("").to_numpy()

    def column(self, name: str) -> np.ndarray:
        return self.points[name].to_numpy(dtype=float)

    @cached_property
    def plane(self) -> Plane | None:
        """Where the points lie, seen from astern; None for labels and for whole rings."""
        if "y" not in self.points:
            return None
        geometry = self.summary["geometry"]
        relative = self.is_polar and "r_over_R" in self.points
        scale = 1 / geometry["propeller_radius"] if relative else MM_PER_M
        tip, hub, shaft_y, shaft_z = (
            scale * (geometry.get(key) or 0.0) for key in ("propeller_radius", "hub_radius", "shaft_y", "shaft_z")
        )
        details: dict[str, Any] = {"flagged": self.flagged, "tip_radius": tip, "hub_radius": hub}
        if self.is_polar:
            unit = "/R" if relative else " (mm)"
            return disc(radii(self.points), self.column("theta_deg"), unit, **details)
        y, z = scale * self.column("y"), scale * self.column("z")
        return Plane(y, z, *labels_from_astern(" (mm)"), centre=(shaft_y, shaft_z), **details)

    def position_columns(self, rows: pd.DataFrame) -> list[Column]:
        if self.is_polar:
            return [
                position_column(radius_heading(rows), radii(rows)),
                position_column("θ (°)", rows["theta_deg"]),
            ]
        if self.is_rings:
            return [position_column(radius_heading(rows), radii(rows))]
        if self.plane is None:
            return [text_column("Point", rows["point"])]
        return [position_column(f"{axis} (mm)", MM_PER_M * rows[axis]) for axis in "yz"]

    def with_unit(self, name: str) -> str:
        return name

    def _among(self, names: tuple[str, ...]) -> list[str]:
        return [name for name in names if name in self.summary["components"]]


def full_name(component: str) -> str:
    return f"{_NAMES.get(component, 'Component')} {component}"


def radii(rows: pd.DataFrame) -> np.ndarray:
    """Radius as it is shown: over the propeller's where that is known, else in millimetres."""
    shown = rows["r_over_R"] if "r_over_R" in rows else MM_PER_M * rows["radius"]
    return shown.to_numpy(dtype=float).round(9)


def radius_heading(rows: pd.DataFrame) -> str:
    return "r/R" if "r_over_R" in rows else "r (mm)"


def rings(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """The rows of each radius, from the hub outwards, under its label."""
    label = "r/R = {:.4g}" if "r_over_R" in rows else "r = {:.5g} mm"
    return [(label.format(radius), ring) for radius, ring in rows.groupby(radii(rows))]


def interval_kind(rows: pd.DataFrame, name: str) -> str:
    """What the intervals of a column hold, for a caption."""
    bias_only = is_bias_only(rows, name)
    if not bias_only.any():
        return "95 %"
    everywhere = bias_only.sum() == rows[f"{name}_uncertainty"].count()
    return "95 %, bias only" if everywhere else f"95 %, bias only at {bias_only.sum()} of the points"
