"""The wake fraction and the harmonics of the measurements, compared."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.comparison.common_grid import CommonGrid
from wake_uq.comparison.measurement import Measurement
from wake_uq.comparison.ring_means import disc_figures, wake_fraction_of
from wake_uq.field.points import Points
from wake_uq.field.wake import DiscFigures
from wake_uq.formats.field_columns import VELOCITIES
from wake_uq.study.compare.entries import compared, tabled
from wake_uq.study.compare.loading import Loaded
from wake_uq.study.schema.comparison import ComparisonFile
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain, concatenate

_HIGHEST_ORDER = 4
_ZERO = 1e-12


def compared_wake(
    loaded: Loaded, grid: CommonGrid, options: ComparisonFile
) -> tuple[dict[str, Any], pd.DataFrame, dict[str, Any]]:
    """The summary's `results`, the table of harmonics, and its entry for each component."""
    names = [m.name for m in loaded.measurements]
    if options.components and set(options.components).isdisjoint(VELOCITIES):
        return {}, pd.DataFrame(), {}
    disc = loaded.propeller_radius, loaded.hub_radius
    # A wake fraction is one less a ratio of speeds, which velocities in m/s do not give.
    fractions = [] if "vx" in loaded.units else [wake_fraction_of(m, *disc) for m in loaded.measurements]
    results = {}
    if len(known := [x for x in fractions if x is not None]) == len(names):
        found = compared([concatenate([x]) for x in known], loaded.stated("vx"), names, options)
        rows = [{suffix or "value": float(column[0]) for suffix, column in table.items()} for table in found.tables]
        numbers = rows[0] if len(names) == 2 else {"by_facility": dict(zip(names, rows, strict=True))}
        results["wake_fraction"] = {"label": "Nominal wake fraction"} | found.entry | numbers
    if grid.points is None or loaded.ring_means_only or not (grid.points.is_polar or loaded.propeller_radius):
        return results, pd.DataFrame(), {}
    # On the common grid, all measurements have the same rings.
    discs = [_harmonics(m, grid.points, own, *disc) for m, own in zip(loaded.measurements, grid.fields, strict=True)]
    frames, entries = [], {}
    for component in discs[0].harmonics:
        terms = [_terms(own, component) for own in discs]
        keys = [key for key in terms[0][0] if all(key in own for own, _ in terms)]
        # Terms that mirroring makes zero were not measured, and would count as agreeing.
        sizes = [abs(values.value) + values.u for _, values in terms]
        keys = [key for key in keys if any(size[own[key]] > _ZERO for size, (own, _) in zip(sizes, terms, strict=True))]
        if not keys:
            continue
        coefficients = [values[[own[key] for key in keys]] for own, values in terms]
        found = compared(coefficients, loaded.stated(component), names, options)
        ring, order, coefficient = zip(*keys, strict=True)
        place = {"r_over_R" if loaded.length_unit == "R" else "radius": discs[0].radii[list(ring)].round(12)}
        labels = pd.DataFrame(place | {"component": component, "harmonic": order, "coefficient": coefficient})
        frames.append(tabled(labels, {"value": found}, names))
        entries[component] = {"unit": loaded.units.get(component, "")} | found.entry
    return results, pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(), entries


def _harmonics(
    measurement: Measurement, points: Points, fields: dict[str, Uncertain], tip: float | None, hub: float | None
) -> DiscFigures:
    """An error common to all points leaves the harmonics alone, so one of unknown kind must count as scatter too."""
    figures = disc_figures(points, fields, tip, hub, _HIGHEST_ORDER)
    scattered = {
        name: x + Source("stated uncertainty", len(x)).errors(np.nan_to_num(x.u))
        for name, x in fields.items()
        if measurement.correlation_unknown.intersection(measurement.origins(name))
    }
    if not scattered:
        return figures
    return replace(figures, harmonics=disc_figures(points, fields | scattered, tip, hub, _HIGHEST_ORDER).harmonics)


def _terms(disc: DiscFigures, component: str) -> tuple[dict[tuple[int, int, str], int], Uncertain]:
    """The ring means and the coefficients a and b end to end, and where each (ring, order, letter) is."""
    terms, means = disc.harmonics[component], disc.ring_means[component]
    keys = [(ring, 0, "a") for ring in range(len(means))]
    keys += [
        (int(ring), int(order), letter) for letter in "ab" for ring, order in zip(terms.ring, terms.order, strict=True)
    ]
    values = concatenate([means, terms.a, terms.b])
    return {
        key: row for row, key in sorted(enumerate(keys), key=lambda item: item[1]) if np.isfinite(values.value[row])
    }, values
