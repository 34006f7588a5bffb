"""A comparison's tables, arranged for the parts of its report."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.report.plane import Plane, labels_from_astern

_UNITS = {"R": "/R", "m": " (m)"}


@dataclass(frozen=True)
class ComparisonView:
    points: pd.DataFrame
    harmonics: pd.DataFrame
    summary: Mapping[str, Any]

    @property
    def names(self) -> list[str]:
        return [measurement["name"] for measurement in self.summary["measurements"]]

    @property
    def is_pair(self) -> bool:
        return len(self.names) == 2

    @property
    def drawn(self) -> list[str]:
        """The components that the verdict rests on and that have a value."""
        return [name for name in self.summary["primary_components"] if self.summary["components"][name]["points"]]

    @property
    def unit(self) -> str:
        return _UNITS.get(self.summary["length_unit"], "")

    @property
    def place(self) -> str:
        """What a row of the comparison is."""
        return "ring" if self.summary["ring_means_only"] else "point"

    def unit_of(self, component: str) -> str:
        """Empty for a quantity over the speed."""
        entry = self.summary["components"].get(component) or self.summary["harmonics"][component]
        return str(entry["unit"])

    def label(self, component: str) -> str:
        return f"{component} ({unit})" if (unit := self.unit_of(component)) else component

    @property
    def positions(self) -> pd.DataFrame:
        """A row per common point."""
        return next(iter(self.differences(self.points).values()))

    def differences(self, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """The rows of each difference, under its name: one for a pair, else one per facility."""
        if self.is_pair:
            return {" − ".join(self.names): table}
        return {f"{name} − reference": table[table["facility"] == name] for name in self.names}

    def values(self, component: str) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Each measurement's values at the common points, and their uncertainties."""
        if self.is_pair:
            sides = [(self.points, f"{component}_{side}") for side in "ab"]
        else:
            sides = [(rows, component) for rows in self.differences(self.points).values()]
        return {
            name: (rows[column].to_numpy(), rows[f"{column}_uncertainty"].to_numpy())
            for name, (rows, column) in zip(self.names, sides, strict=True)
        }

    @cached_property
    def plane(self) -> Plane | None:
        """None where the points span no area: labels, a point or a straight line."""
        rows, geometry = self.positions, self.summary["geometry"]
        if "y" not in rows or len(rows) < 3:
            return None
        y, z = rows["y"].to_numpy(), rows["z"].to_numpy()
        spread = np.linalg.svd(
            [(x - x.mean()) / (np.ptp(x) or 1.0) for x in (y.round(9), z.round(9))], compute_uv=False
        )
        if spread[1] <= 0.01 * spread[0]:
            return None
        centre, polar = tuple(geometry["shaft"]), None
        if "theta_deg" in rows:
            polar = np.hypot(y - centre[0], z - centre[1]), rows["theta_deg"].to_numpy()
            y, z, centre = y - centre[0], z - centre[1], (0.0, 0.0)
        labels = labels_from_astern(self.unit)
        return Plane(y, z, *labels, None, centre, geometry["propeller_radius"], geometry["hub_radius"], polar)
