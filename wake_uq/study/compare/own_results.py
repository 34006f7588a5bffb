"""One of our own results as a measurement to compare."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.comparison.measurement import Measurement
from wake_uq.comparison.ring_means import with_ring_means
from wake_uq.errors import InputError
from wake_uq.field.points import Points
from wake_uq.formats.field_columns import COMPONENTS
from wake_uq.formats.wording import quoted
from wake_uq.study.compare.as_read import AsRead, Geometry
from wake_uq.study.outputs import ARCHIVE, load_result, summary_in
from wake_uq.study.result import Result
from wake_uq.study.schema.comparison import AnyMeasurement, Declaration


def is_result(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() == ".npz"


def read_result(path: Path, name: str, declared: Declaration) -> AsRead:
    if for_tables := sorted(declared.model_fields_set - set(AnyMeasurement.model_fields)):
        raise InputError(
            f"{path}: {quoted(for_tables)} can be declared only for a table, and this is a result. "
            "Remove that from its [[measurement]], or change the study and run it again."
        )
    if path.is_dir() and not (path / ARCHIVE).is_file():
        require_cross_plane(path, summary := summary_in(path))
        if summary.get("kind") not in (None, "probe", "piv"):
            raise _no_field(path, summary)
        raise InputError(f"{path}: the folder holds no {ARCHIVE}. Give a folder that wake-uq run wrote, or a table.")
    result = load_result(path)
    require_cross_plane(path, result.details)
    geometry = geometry_of(result.details, declared)
    names = dict.fromkeys([*result.details.get("components", []), *result.fields])
    fields = {component: result.fields[component] for component in names if component in COMPONENTS}
    if not fields or not {"radius", "y", "point"}.intersection(result.positions):
        raise _no_field(path, result.details)
    # Its own wake fraction holds only for its own disc.
    own_disc = geometry == geometry_of(result.details, Declaration())
    wake_fraction = result.headlines.get("wake_fraction") if own_disc else None
    measurement = Measurement(
        name,
        _points(result.positions, geometry),
        fields,
        labels=usable_labels(result.positions.get("point", [])),
        wake_fraction=wake_fraction.value if wake_fraction else None,
        without_uncertainty=frozenset(component for component, x in fields.items() if not x.blocks),
        simulated=bool(result.details["simulated"] or declared.simulated),
        is_ring_means="radius" in result.positions and not {"theta_deg", "y"}.intersection(result.positions),
    )
    return AsRead(measurement, "m", geometry, is_table=False, rings=_own_rings(result, measurement))


def require_cross_plane(path: Path, summary: dict[str, Any]) -> None:
    if summary.get("kind") == "piv" and summary.get("cross_plane") is None:
        raise InputError(
            f"{path}: these PIV statistics are not on a cross plane of the ship. "
            "Give cross_plane in the [piv] section of a study, and compare what wake-uq run writes."
        )


def geometry_of(summary: dict[str, Any], declared: Declaration) -> Geometry:
    """The study's geometry, with the radii that the comparison file declares in place of its own."""
    radii = declared.model_dump(include={"propeller_radius", "hub_radius"}, exclude_none=True)
    return replace(Geometry(**summary.get("geometry", {})), **radii)


def usable_labels(labels: Any) -> list[str] | None:
    """The labels, if each point has one of its own."""
    texts = [str(label) for label in labels]
    return texts if texts and all(texts) and len(set(texts)) == len(texts) else None


def _points(positions: pd.DataFrame, geometry: Geometry) -> Points | None:
    if "theta_deg" in positions:
        return Points.polar(positions["radius"], np.radians(positions["theta_deg"]))
    if "y" in positions:
        return Points.cartesian(positions["y"] - geometry.shaft_y, positions["z"] - geometry.shaft_z)
    return Points.polar(positions["radius"], 0.0) if "radius" in positions else None


def _own_rings(result: Result, measurement: Measurement) -> Measurement | None:
    rows, values = result.harmonic_table.rows, result.harmonic_table.values["a"]
    is_mean = (rows["harmonic"] == 0).to_numpy()
    if not np.isfinite(values.value[is_mean]).any():
        return None
    chosen = {name: np.flatnonzero(is_mean & (rows["component"] == name)) for name in rows["component"].unique()}
    means = {name: values[own] for name, own in chosen.items() if name in COMPONENTS}
    return with_ring_means(measurement, rows["radius"].to_numpy()[chosen[next(iter(means))]], means)


def _no_field(path: Path, summary: dict[str, Any]) -> InputError:
    return InputError(
        f'{path}: this is output of the kind "{summary.get("kind")}", which holds no measured field. '
        "Give a folder that wake-uq run wrote, or a table."
    )
