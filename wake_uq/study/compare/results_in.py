"""One of our own results as a measurement to compare."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.comparison.measurement import Measurement
from wake_uq.errors import InputError
from wake_uq.field.points import Points
from wake_uq.formats.field_columns import COMPONENTS
from wake_uq.formats.wording import quoted
from wake_uq.study.compare.as_read import AsRead, Geometry
from wake_uq.study.outputs import ARCHIVE, load_result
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
        require_cross_plane(path, summary_in(path))
        raise InputError(f"{path}: the folder holds no {ARCHIVE}. Give a folder that wake-uq run wrote, or a table.")
    result = load_result(path)
    require_cross_plane(path, result.details)
    geometry = geometry_of(result.details, declared)
    names = dict.fromkeys([*result.details["components"], *result.fields])
    fields = {component: result.fields[component] for component in names if component in COMPONENTS}
    wake_fraction = result.headlines.get("wake_fraction")
    measurement = Measurement(
        name,
        _points(result.positions, geometry),
        fields,
        labels=usable_labels(result.positions.get("point", [])),
        wake_fraction=wake_fraction.value if wake_fraction else None,
        without_uncertainty=frozenset(component for component, x in fields.items() if not x.blocks),
        simulated=bool(result.details["simulated"] or declared.simulated),
    )
    return AsRead(measurement, "m", geometry, is_table=False)


def summary_in(folder: Path) -> dict[str, Any]:
    """The summary that wake-uq wrote into a folder; empty if there is none."""
    try:
        summary = json.loads((folder / "summary.json").read_bytes())
    except (OSError, ValueError):
        return {}
    return summary if isinstance(summary, dict) and "kind" in summary else {}


def require_cross_plane(path: Path, summary: dict[str, Any]) -> None:
    kind = summary.get("kind")
    if kind == "piv" and summary.get("cross_plane") is None:
        raise InputError(
            f"{path}: these PIV statistics are not on a cross plane of the ship. "
            "Give cross_plane in the [piv] section of a study, and compare what wake-uq run writes."
        )
    if kind not in (None, "probe", "piv"):
        raise InputError(
            f'{path}: this is output of the kind "{kind}", which holds no measured field. '
            "Give a folder that wake-uq run wrote, or a table."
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
    return None
