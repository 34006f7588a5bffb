"""The horizontal-vertical (Kh-Kv) method: each plane gives its own angle and the velocity in that plane."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from wake_uq.probe.angles import Flow, angles, direction
from wake_uq.probe.channels import CENTRAL, HORIZONTAL, SADDLE, VERTICAL
from wake_uq.probe.plane_curves import QuarticCurves, SplineCurves
from wake_uq.probe.region import OVERRUN, Region
from wake_uq.probe.response import combinations, zero_shift
from wake_uq.probe.surface import Surface
from wake_uq.uncertainty.autodiff import Array

CURVES: dict[str, type[SplineCurves] | type[QuarticCurves]] = {
    "spline": SplineCurves,
    "quartic": QuarticCurves,
}


@dataclass(frozen=True, eq=False)
class KhKv:
    """Each plane has two signals: the difference of its side holes, and twice the centre minus both."""

    name: ClassVar[str] = "kh-kv"
    weights: ClassVar[np.ndarray] = np.array([VERTICAL, (CENTRAL - SADDLE) / 2, HORIZONTAL, (CENTRAL + SADDLE) / 2])

    vertical: SplineCurves | QuarticCurves
    horizontal: SplineCurves | QuarticCurves
    # Tangents of the zero shift in pitch and in yaw.
    tilt: np.ndarray

    @classmethod
    def fit(cls, response: Surface, support: Region, curves: str) -> tuple[KhKv, Region]:
        signals = combinations(response, cls.weights)
        upright, level = (
            np.linspace(angle.min() - OVERRUN, angle.max() + OVERRUN, 161) for angle in plane_angles(*support.outline())
        )
        method = cls(
            CURVES[curves].fit(upright, *signals(upright, 0 * upright)[:2]),
            CURVES[curves].fit(level, *signals(0 * level, level)[2:]),
            np.tan(np.nan_to_num(zero_shift(response))),
        )

        def is_usable(pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
            fitted = signals(pitch, yaw)
            return (fitted[1] > 0) & (fitted[3] > 0) & np.isfinite(method.reduce(tuple(fitted), 1.0).pitch)

        return method, support.where(is_usable)

    def reduce(self, signals: tuple[Array, ...], first_guess: Array) -> Flow:
        first_axial, top, second_axial, starboard = self._components(signals)
        axial = (first_axial + second_axial) / 2
        return Flow(*angles(axial, starboard, top), axial * axial + starboard * starboard + top * top)

    def axial_difference(self, signals: tuple[np.ndarray, ...]) -> np.ndarray:
        """The vertical plane's axial velocity minus the horizontal plane's, over their mean."""
        first, _, second, _ = self._components(signals)
        return 2 * (first - second) / (first + second)

    def chart(self, heads: np.ndarray, pitch: np.ndarray, yaw: np.ndarray) -> dict[str, np.ndarray]:
        centre, top, bottom, port, starboard = heads
        axial, across, up = direction(pitch, yaw)
        vertical_share, horizontal_share = axial**2 + up**2, axial**2 + across**2
        return {
            "K_V": (top - bottom) / (2 * centre - top - bottom),
            "K_H": (starboard - port) / (2 * centre - starboard - port),
            "g_VT": (centre - top) / vertical_share,
            "g_VB": (centre - bottom) / vertical_share,
            "g_HP": (centre - port) / horizontal_share,
            "g_HS": (centre - starboard) / horizontal_share,
        }

    def _components(self, signals: tuple[Array, ...]) -> list[Array]:
        """Axial and cross components of the vertical plane, then of the horizontal one, as roots of q."""
        components = []
        for curves, pair in ((self.vertical, signals[:2]), (self.horizontal, signals[2:])):
            angle, q = curves.read(*pair)
            speed = np.sqrt(q)
            components += [speed * np.cos(angle), speed * np.sin(angle)]
        first_axial, top, second_axial, starboard = components
        # A zero shift in one plane tips the other, whose axial velocity then holds some of the cross flow.
        return [first_axial - self.tilt[1] * starboard, top, second_axial - self.tilt[0] * top, starboard]


def plane_angles(pitch: np.ndarray, yaw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The flow's angle as seen in the vertical plane and in the horizontal plane."""
    axial, _, top = direction(pitch, yaw)
    return np.arctan2(top, axial), yaw


def between_sweeps(pitch: np.ndarray, yaw: np.ndarray) -> Region:
    """The directions whose angle in each plane lies within that plane's sweep."""
    across = np.linspace(yaw.min(), yaw.max(), 21)
    rim = np.arctan(np.outer(np.tan([pitch.min(), pitch.max()]), np.cos(across)))
    return Region.around(np.r_[pitch, rim.ravel()], np.r_[yaw, across, across])
