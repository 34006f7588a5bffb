"""A field as a NetCDF-4 file, with its harmonics in a group of their own."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wake_uq.export.columns import LABELS, RATIO, meaning_of
from wake_uq.export.lattice import Lattice, find_lattice
from wake_uq.export.subject import SIMULATED, Subject, one_line
from wake_uq.formats.output import Files, json_text

if TYPE_CHECKING:
    import xarray

_UDUNITS = {RATIO: "1", "R": "1", "deg": "degree", "m/s": "m s-1", "m^2/s^2": "m2 s-2", "1/s": "s-1", "1/m": "m-1"}
_ON_NAN = "NaN means no value, or not assessed."
_PARTS = ("bias", "precision", "uncertainty")


def netcdf_files(subject: Subject) -> Files:
    assert subject.points is not None
    summary, points = subject.summary, subject.points
    field = _dataset(points, _arrangement(points), summary)
    for name, entry in summary["results"].items():
        field = field.assign(_scalars(name, entry))
    field.attrs = {
        "title": one_line(summary["title"]),
        "source": f"wake-uq {summary['version']}",
        "simulated": str(summary["simulated"]).lower(),
        "comment": f"{SIMULATED} {_ON_NAN}" if summary["simulated"] else _ON_NAN,
        "methods": one_line(subject.methods),
        "warnings": one_line(" ".join(summary["warnings"])),
        "summary": json_text(summary).encode("utf-8", "replace").decode(),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "field.nc")
        field.to_netcdf(path, engine="h5netcdf")
        if not subject.harmonics.empty:
            harmonics = _dataset(subject.harmonics, _row_by_row("term", subject.harmonics), summary)
            harmonics.attrs = {key: field.attrs[key] for key in ("title", "simulated")}
            harmonics.to_netcdf(path, mode="a", group="harmonics", engine="h5netcdf")
        return {f"{subject.stem}.nc": path.read_bytes()}


def _row_by_row(dimension: str, rows: pd.DataFrame) -> Lattice:
    return Lattice({dimension: np.arange(len(rows))}, np.arange(len(rows)))


def _arrangement(points: pd.DataFrame) -> Lattice:
    """The grid, or else a list of points. Facilities, which share their points, add a first dimension."""
    if "facility" not in points:
        grid = None if "plane" in points else find_lattice(points)
        return grid or _row_by_row("index", points)
    names = points["facility"].unique()
    first = points.iloc[: len(points) // len(names)]
    one = find_lattice(first) or _row_by_row("index", first)
    rows = [np.where(one.row < 0, -1, one.row + number * len(first)) for number in range(len(names))]
    return Lattice({"facility": np.array([one_line(name) for name in names], object)} | one.axes, np.array(rows))


def _dataset(rows: pd.DataFrame, lattice: Lattice, summary: Mapping[str, Any]) -> xarray.Dataset:
    import xarray

    variables: dict[str, Any] = {}
    for name, column in rows.items():
        meaning = meaning_of(name, summary)
        long_name = f"{meaning.text}, over the propeller's radius" if meaning.unit == "R" else meaning.text
        attributes = {"long_name": long_name}
        if meaning.unit:
            attributes["units"] = _UDUNITS.get(meaning.unit, meaning.unit)
        if parts := [f"{name}_{part}" for part in _PARTS if f"{name}_{part}" in rows]:
            attributes["ancillary_variables"] = " ".join(parts)
        if name in lattice.axes:
            variables[name] = (name,), lattice.axes[name], attributes
        else:
            variables[name] = tuple(lattice.axes), lattice.spread(_plain(column)), attributes
    return xarray.Dataset(variables).set_coords([name for name in LABELS if name in rows])


def _plain(column: pd.Series) -> np.ndarray:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(int if column.dtype == bool else None)
    return np.array([one_line(str(text)) for text in column.fillna("")], object)


def _scalars(name: str, entry: Mapping[str, Any]) -> dict[str, Any]:
    """A result for the whole disc. In a comparison of two, that is their difference."""
    keys = ("value", *_PARTS, "difference", "difference_uncertainty")
    return {
        f"{name}_{key}".removesuffix("_value"): (
            (),
            np.nan if entry[key] is None else entry[key],
            {"long_name": f"{entry['label']}: {key.replace('_', ' ')}".removesuffix(": value"), "units": "1"},
        )
        for key in keys
        if key in entry
    }
