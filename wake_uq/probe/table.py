"""A probe's calibration measurements, checked for the faults that would spoil every fit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.probe.angles import cone_angle
from wake_uq.probe.channels import CENTRAL, HORIZONTAL, VERTICAL, combine, require

FEWEST_DIRECTIONS = 9
# Angles closer than this are one setting of the rig.
SAME_ANGLE = np.radians(0.25)
_ON_SWEEP = np.radians(1.0)


@dataclass(frozen=True, eq=False)
class CalibrationTable:
    """One row per setting of the rig, in SI units and radians, with angles in pitch-yaw order."""

    name: str
    pitch: np.ndarray
    yaw: np.ndarray
    channels: dict[str, np.ndarray]
    dynamic_pressure: np.ndarray
    speed: np.ndarray | None = None
    temperature: np.ndarray | None = None

    def __post_init__(self) -> None:
        for field in ("pitch", "yaw", "dynamic_pressure", "speed", "temperature"):
            if getattr(self, field) is not None:
                object.__setattr__(self, field, self._column(field, getattr(self, field)))
        object.__setattr__(self, "channels", {k: self._column(k, v) for k, v in self.channels.items()})
        self._check_rows(self.dynamic_pressure <= 0, "the dynamic pressure is not positive")
        steep = np.maximum(abs(self.pitch), abs(self.yaw)) > np.pi / 2 + 1e-9
        self._check_rows(steep, "an angle exceeds 90°, so its unit may be wrong")
        self._check_layout()
        self._check_signs()

    @property
    def direction_count(self) -> int:
        """How many different directions were set."""
        return len(np.unique(np.round(np.c_[self.pitch, self.yaw] / SAME_ANGLE) + 0.0, axis=0))

    @property
    def off_axis(self) -> np.ndarray:
        """Which rows lie on neither the central pitch sweep nor the central yaw sweep."""
        return _off_fullest_line(self.pitch) & _off_fullest_line(self.yaw)

    @property
    def is_cross(self) -> bool:
        """Whether the table is two sweeps, with at most a few points off them."""
        return bool(self.off_axis.mean() < 0.4)

    def _refuse(self, reason: str) -> NoReturn:
        raise InputError(f"{self.name}: {reason}")

    def _column(self, label: str, values: np.ndarray) -> np.ndarray:
        column = np.asarray(values, float)
        if column.ndim == 0:
            column = np.full(np.size(self.pitch), column)
        if column.shape != (np.size(self.pitch),):
            self._refuse(f"{label} has {column.size} values for {np.size(self.pitch)} rows. Give one a row.")
        self._check_rows(~np.isfinite(column), f"{label} is missing")
        self._check_rows(abs(column) > limits.MAGNITUDE, f"{label} is far too large for a reading")
        return column

    def _check_rows(self, bad: np.ndarray, reason: str) -> None:
        if bad.any():
            self._refuse(f"in data row {bad.argmax() + 1}, {reason}. Correct or remove that row.")

    def _check_layout(self) -> None:
        if self.direction_count < FEWEST_DIRECTIONS:
            self._refuse(
                f"{self.direction_count} different directions are too few for a calibration. "
                f"Measure at least {FEWEST_DIRECTIONS}; the procedure takes one every 5° up to 30°."
            )
        if np.linalg.eigvalsh(np.cov(self.pitch, self.yaw))[0] < (2 * SAME_ANGLE) ** 2:
            self._refuse(
                "the directions lie in one plane only. Add a sweep in the other plane, or check the unit of the angles."
            )

    def _check_signs(self) -> None:
        sides = require(self.channels, np.array([VERTICAL, HORIZONTAL]), f"{self.name}: a calibration")
        cone = cone_angle(self.pitch, self.yaw)
        near = cone <= max(np.radians(30), np.quantile(cone, 0.75))
        design = np.c_[self.pitch, self.yaw, np.ones_like(cone)][near]
        slopes = np.linalg.lstsq(design, (np.array(sides) / self.dynamic_pressure).T[near])[0][:2]
        if abs(slopes[0, 1] * slopes[1, 0]) > abs(slopes[0, 0] * slopes[1, 1]):
            self._refuse(
                "top and bottom respond to yaw, and port and starboard to pitch. The pitch and yaw columns "
                "look swapped, or the two pairs of holes do. Swap them back."
            )
        pairs = (("pitch", "bottom", "top"), ("yaw", "port", "starboard"))
        faults = [
            f"positive {angle} must raise the {windward} hole above the {leeward} hole, and does not: "
            f"the {leeward} and {windward} columns look swapped, or {angle} has the opposite sign"
            for slope, (angle, windward, leeward) in zip(np.diag(slopes), pairs, strict=True)
            if slope <= 1e-9
        ]
        if faults:
            self._refuse(f"{'; '.join(faults)}. Rename the columns or reverse the angle.")
        central = combine(self.channels, CENTRAL)
        if central is not None and central[cone.argmin()] <= 0:
            self._refuse(
                "facing the flow, the centre hole reads lower than the side holes. The centre column looks "
                "swapped with another, or the gauges' sign is reversed. Correct the columns."
            )


def _off_fullest_line(angle: np.ndarray) -> np.ndarray:
    """Rows away from the value that most rows share; of equally full lines, the one nearest zero."""
    ordered = np.sort(angle)
    sharing = np.searchsorted(ordered, angle + SAME_ANGLE) - np.searchsorted(ordered, angle - SAME_ANGLE)
    return abs(angle - angle[np.argmax(sharing - abs(angle) / np.pi)]) > _ON_SWEEP
