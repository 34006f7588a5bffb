"""The wake fraction and the harmonics of the measurements, compared."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.comparison.common_grid import SHIP, CommonGrid, completed
from wake_uq.field.points import Points
from wake_uq.field.wake import DiscFigures, analyse_disc
from wake_uq.study.compare.entries import Compared, compared
from wake_uq.study.compare.loading import Loaded
from wake_uq.study.schema.comparison import ComparisonFile
from wake_uq.uncertainty.uncertain import Uncertain, concatenate

_HIGHEST_ORDER = 4


def compared_wake(
    loaded: Loaded, grid: CommonGrid, stated: list[bool], options: ComparisonFile
) -> tuple[dict[str, Any], pd.DataFrame, dict[str, Any]]:
    """The summary's `results`, the table of harmonics, and its entry for each component."""
    names = [m.name for m in loaded.measurements]
    fractions = [
        m.wake_fraction if m.wake_fraction is not None else _own_fraction(m.points, m.fields, loaded)
        for m in loaded.measurements
    ]
    results = {}
    if len(known := [x for x in fractions if x is not None]) == len(names):
        found = compared([concatenate([x]) for x in known], stated, names, options)
        rows = [{suffix or "value": float(column[0]) for suffix, column in table.items()} for table in found.tables]
        numbers = rows[0] if len(names) == 2 else {"by_facility": dict(zip(names, rows, strict=True))}
        results["wake_fraction"] = {"label": "Nominal wake fraction"} | found.entry | numbers
    if grid.points is None or not (grid.points.is_polar or loaded.propeller_radius):
        return results, pd.DataFrame(), {}
    # On the common grid, all measurements have the same rings.
    discs = [_disc(grid.points, fields, loaded) for fields in grid.fields]
    frames, entries = [], {}
    for component in discs[0].harmonics:
        terms = [_terms(disc, component) for disc in discs]
        keys = [key for key in terms[0][0] if all(key in own for own, _ in terms)]
        if not keys:
            continue
        found = compared([values[[own[key] for key in keys]] for own, values in terms], stated, names, options)
        ring, order, coefficient = zip(*keys, strict=True)
        place = {"r_over_R" if loaded.length_unit == "R" else "radius": discs[0].radii[list(ring)].round(12)}
        labels = pd.DataFrame(place | {"component": component, "harmonic": order, "coefficient": coefficient})
        frames.append(tabled(labels, {"value": found}, names))
        entries[component] = found.entry
    return results, pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(), entries


def tabled(labels: pd.DataFrame, found: Mapping[str, Compared], names: list[str]) -> pd.DataFrame:
    """A row per label for two measurements, and a row per label and facility for more."""
    frames = []
    for k, name in enumerate(names if len(names) > 2 else names[:1]):
        columns = {f"{c}_{suffix}".rstrip("_"): x for c in found for suffix, x in found[c].tables[k].items()}
        facility = {"facility": name} if len(names) > 2 else {}
        frames.append(pd.concat([labels.assign(**facility), pd.DataFrame(columns)], axis=1))
    return pd.concat(frames, ignore_index=True)


def _disc(points: Points, fields: dict[str, Uncertain], loaded: Loaded) -> DiscFigures:
    velocity = {name: x for name, x in completed(fields, points.theta).items() if name in SHIP}
    return analyse_disc(
        points,
        velocity,
        propeller_radius=loaded.propeller_radius,
        hub_radius=loaded.hub_radius,
        harmonics=_HIGHEST_ORDER,
    )


def _own_fraction(points: Points | None, fields: dict[str, Uncertain], loaded: Loaded) -> Uncertain | None:
    if points is None or loaded.hub_radius is None or not loaded.propeller_radius:
        return None
    return _disc(points, fields, loaded).wake_fraction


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
