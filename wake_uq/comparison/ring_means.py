"""Circumferential means, which are all that a vane wheel or a pressure ring gives to compare with."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wake_uq.comparison.common_grid import completed
from wake_uq.comparison.measurement import Measurement
from wake_uq.errors import InputError
from wake_uq.field.area import area_mean_of_rings
from wake_uq.field.frames import SHIP
from wake_uq.field.points import Points
from wake_uq.field.wake import DiscFigures, analyse_disc
from wake_uq.uncertainty.uncertain import Uncertain


def disc_figures(
    points: Points, fields: dict[str, Uncertain], tip: float | None, hub: float | None, harmonics: int = 0
) -> DiscFigures:
    velocity = {name: x for name, x in completed(fields, points.theta).items() if name in SHIP}
    return analyse_disc(points, velocity, propeller_radius=tip, hub_radius=hub, harmonics=harmonics)


def wake_fraction_of(measurement: Measurement, tip: float | None, hub: float | None) -> Uncertain | None:
    """Its own if it has one. None where the disc is unknown or not covered."""
    points = measurement.points
    if measurement.wake_fraction is not None or points is None or hub is None or not tip:
        return measurement.wake_fraction
    if not measurement.is_ring_means:
        return disc_figures(points, measurement.fields, tip, hub).wake_fraction
    axial = completed(measurement.fields, points.theta).get("vx")
    mean = None if axial is None else area_mean_of_rings(points.radius, axial, hub, tip)
    return 1 - mean if mean is not None and np.isfinite(mean.value).all() else None


def with_ring_means(measurement: Measurement, radii: np.ndarray, means: Mapping[str, Uncertain]) -> Measurement:
    """The measurement with these means in place of its fields."""
    if not any(np.isfinite(x.value).any() for x in means.values()):
        raise InputError(
            f"{measurement.name} has no complete ring round the shaft, so it has no circumferential mean to set "
            "against ring means. Check that its points go round the shaft, and that few of them are flagged."
        )
    return replace(
        measurement,
        points=Points.polar(radii, 0.0),
        fields=dict(means),
        labels=None,
        without_uncertainty=frozenset(name for name in means if not measurement.states_uncertainty(name)),
        correlation_unknown=frozenset(n for n in means if measurement.correlation_unknown & {*measurement.origins(n)}),
        rounding=(measurement.rounding[0] if measurement.points and measurement.points.is_polar else 0.0, 0.0),
        is_ring_means=True,
    )


def as_ring_means(measurement: Measurement, tip: float | None, hub: float | None) -> Measurement:
    points, fields = measurement.points, measurement.fields
    if points is None:
        raise InputError(
            f"{measurement.name} has labels but no positions, so it cannot be set against ring means. "
            "Give the radius and theta, or y and z, of its points."
        )
    if measurement.is_ring_means:
        return measurement
    disc = disc_figures(points, fields, tip, hub)
    notes = list(measurement.notes)
    if any("mirrored" in flag for flag in disc.flags):
        notes.append(f"{measurement.name}: it covers one side, so its wake is taken as symmetric.")
    whole = replace(measurement, notes=notes, wake_fraction=disc.wake_fraction)
    return with_ring_means(whole, disc.radii, disc.ring_means)
