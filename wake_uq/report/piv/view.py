"""A PIV result, with the sheets, names and units that its figures and tables show."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wake_uq.piv.quantities import MEANS, STRESSES
from wake_uq.report.document import Column, PointFigure
from wake_uq.report.plane import Plane
from wake_uq.report.survey.view import MM_PER_M, SurveyView
from wake_uq.report.tables import position_column, text_column

MOST_SHEETS = 3
_WILD = 0.01
_SHIP_AXES = {"x": "fore  ←  x (mm)  →  aft", "y": "port  ←  y (mm)  →  starboard", "z": "z (mm)"}
# The axes to the right and up the page, for a sheet with this normal.
_SEEN_ALONG = {"x": "yz", "y": "xz", "z": "xy"}


@dataclass(frozen=True)
class Sheet:
    """The points of one map. `in_plane` names the velocities to the right and up the page."""

    name: str
    rows: pd.DataFrame
    plane: Plane
    in_plane: tuple[str, ...]

    def column(self, name: str) -> np.ndarray:
        return self.rows[name].to_numpy(dtype=float)

    def has(self, name: str) -> bool:
        return name in self.rows and bool(self.rows[name].notna().any())

    def well_sampled(self, values: np.ndarray) -> np.ndarray:
        """The values without those of nodes with few vectors, as at the edge of the view, which are often wild."""
        count = self.column("count")
        known = np.isfinite(values)
        return np.where(count >= np.median(count[known]) / 2, values, np.nan) if known.any() else values

    def figure(self, chart: Figure, caption: str, quantity: str) -> PointFigure:
        return PointFigure(chart, caption, quantity, self.rows.index.to_numpy(), self.plane.x, self.plane.y)


class PivView(SurveyView):
    @property
    def velocities(self) -> list[str]:
        return self._among(MEANS)

    @property
    def stresses(self) -> list[str]:
        return self._among(STRESSES)

    @property
    def components(self) -> list[str]:
        return list(self.summary["components"])

    def starting(self, stem: str) -> list[str]:
        """A derived quantity in the forms that were measured, such as k or k_planar."""
        return [name for name in self.components if name.startswith(stem)]

    def with_unit(self, name: str) -> str:
        if name.startswith("vorticity"):
            return f"{name} ({'1/s' if self.summary['dimensional'] else '1/m'})"
        if name.startswith("anisotropy") or not self.summary["dimensional"]:
            return name
        return f"{name} ({'m/s' if name in MEANS else 'm²/s²'})"

    @cached_property
    def sheets(self) -> list[Sheet]:
        """What is mapped: the camera's view, the merged cross plane, or the first few planes."""
        points = self.points
        if self.summary["dimensional"]:
            return [Sheet("", points, _plane(points, {"x": "x (mm)", "y": "y (mm)"}), ("u", "v"))]
        if "plane" not in points and self.plane:
            return [Sheet("", points, replace(self.plane, flagged=None), ("v", "w"))]
        sheets = []
        for entry in self.summary["planes"][:MOST_SHEETS]:
            rows, axes = points[points["plane"] == entry["name"]], _SEEN_ALONG[entry["normal"]]
            plane = _plane(rows, {axis: _SHIP_AXES[axis] for axis in axes})
            sheets.append(Sheet(entry["name"], rows, plane, tuple(MEANS["xyz".index(axis)] for axis in axes)))
        return sheets

    def position_columns(self, rows: pd.DataFrame) -> list[Column]:
        plane = [text_column("Plane", rows["plane"])] if "plane" in rows else []
        return plane + [position_column(f"{axis} (mm)", MM_PER_M * rows[axis]) for axis in "xyz" if axis in rows]


def usual_limits(values: np.ndarray) -> tuple[float, float]:
    """The least and the greatest value, the outer 1 % at each end aside: a few wild nodes would set the scale."""
    low, high = np.nanquantile(values, [_WILD, 1 - _WILD], method="nearest")
    return float(low), float(high)


def _plane(rows: pd.DataFrame, labels: dict[str, str]) -> Plane:
    (right, right_label), (up, up_label) = labels.items()
    return Plane(MM_PER_M * rows[right].to_numpy(float), MM_PER_M * rows[up].to_numpy(float), right_label, up_label)
