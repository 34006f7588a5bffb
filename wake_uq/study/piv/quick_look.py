"""Statistics of vector maps with no study file: in SI and in the camera's axes."""

from __future__ import annotations

import glob
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.field.gradients import gradient_operators
from wake_uq.field.points import Points
from wake_uq.formats.output import csv_text, json_text
from wake_uq.formats.toml import validate
from wake_uq.piv.quantities import MEANS, STRESSES, in_other_axes, turbulence, vorticity
from wake_uq.piv.validation import Filter
from wake_uq.piv.vector_map import VectorMap
from wake_uq.study.inputs import checksums_of, group_checksum
from wake_uq.study.piv import remarks
from wake_uq.study.piv.files import files_in, in_name_order, refuse_doubles
from wake_uq.study.piv.scale import scale_of
from wake_uq.study.piv.streaming import Series, first_readable, gather
from wake_uq.study.provenance import Given, Provenance
from wake_uq.study.result import HarmonicTable, Result
from wake_uq.study.schema.piv_study import Camera, FilterKind
from wake_uq.uncertainty.parallel import Progress
from wake_uq.uncertainty.uncertain import Uncertain
from wake_uq.version import VERSION

_EITHER_WAY_UP = ("PIVlab", "OpenPIV")


class QuickLook(Result):
    def files(self) -> dict[str, str | bytes]:
        return {"points.csv": csv_text(self.points), "summary.json": json_text(self.summary)}

    @property
    def _typical_rows(self) -> np.ndarray:
        """A few vectors at the edge of the view would otherwise set the ranges."""
        return self.facts["count"] >= self.facts["count"].max() / 2


def piv_statistics(
    files: str | Path | Iterable[str | Path],
    *,
    filter: FilterKind = "normalised-median",
    y_down: bool = False,
    simulated: bool = False,
    skip_corrupt: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **camera: str | None,
) -> Result:
    """Means and stresses of maps of one plane. Each folder is one carriage run, in the order of its names.

    `camera` takes length_unit, vector_unit, pixel_size and pulse_delay, as text, for files that lack them.
    """
    runs = _runs([files] if isinstance(files, str | Path) else files)
    paths = [path for run in runs for path in run]
    first = first_readable(paths, skip_corrupt)
    stated = validate({key: value for key, value in camera.items() if value}, Camera, "the options")
    scale = scale_of(first, stated, str(paths[0]), lambda key, example: f'Add --{key.replace("_", "-")} "{example}".')
    series = Series(runs, scale.filter(first, filter, Filter.threshold, Filter.epsilon))
    (gathered,) = gather([series], workers=workers, scheduler=scheduler, skip_corrupt=skip_corrupt, progress=progress)
    checksums = checksums_of(paths)
    statistics, checksum = gathered.statistics, group_checksum(checksums)
    choices = {"filter": filter, "y_down": y_down, "simulated": simulated, "skip_corrupt": skip_corrupt} | camera

    up = -1 if y_down or first.y_down else 1
    axes = [(0, 1), (1, up), (2, 1)]
    nodes = np.arange(first.status.size).reshape(first.status.shape)[::up].ravel()
    x, y = (scale.metres * grid.ravel()[nodes] for grid in np.meshgrid(first.x, up * first.y))
    measured = statistics.uncertain(nodes, checksum)
    fields = in_other_axes({name: values * scale.speed ** len(name) for name, values in measured.items()}, axes)
    count = statistics.count[nodes]
    turning = vorticity(fields["u"], fields["v"], gradient_operators(Points.cartesian(x, y), count > 0))
    fields |= turbulence(fields) | {"vorticity": turning}
    nothing = Uncertain.exact(np.full(len(nodes), np.nan))
    facts = {"count": count} | {name: tally[nodes] for name, tally in statistics.tallies.items()}
    facts["flags"] = remarks.flags(count, count > 0)
    notes = [
        remarks.filter_note(filter, Filter.threshold),
        *(scale.filter_note() if filter != "none" else []),
        remarks.SAMPLING_NOTE,
    ]
    if up < 0:
        notes.append("The files' y ran down the image; y and v are reversed to point up.")
    details: dict[str, Any] = {
        "kind": "piv",
        "title": f"PIV statistics of {paths[0].name if len(paths) == 1 else paths[0].resolve().parent.name}",
        "simulated": simulated,
        "version": VERSION,
        "rule": "t",
        "precision_of": "mean",
        "inputs": {"maps": checksum},
        "provenance": Provenance("piv", [Given("files", *each) for each in checksums.items()], choices),
        "components": list(fields),
        "dimensional": True,
        "file_format": first.format,
        "filter": filter,
        "maps": statistics.maps,
        "valid_vectors": int(count.sum()),
        "skipped": gathered.skipped,
        "convergence": remarks.scaled_convergence(statistics.convergence(), scale.speed, axes),
        "method_notes": notes,
        "warnings": remarks.data_warnings(facts, gathered.skipped)
        + remarks.few_maps_warning([remarks.effective_maps(statistics)])
        + _reading_warnings(first, stated, up),
        "not_assessed": ["Bias: U holds only precision and, for vorticity, the grid. A study declares bias sources."],
    }
    columns = dict.fromkeys((*MEANS, *STRESSES), nothing) | fields
    return QuickLook(pd.DataFrame({"x": x, "y": y}).round(12) + 0.0, columns, facts, {}, HarmonicTable.empty(), details)


def _reading_warnings(first: VectorMap, stated: Camera, up: int) -> list[str]:
    sentences = [
        f"The files state their own {key.replace('_', ' ')}, so --{key.replace('_', '-')} is not used."
        for key in ("length_unit", "vector_unit")
        if getattr(first, key) and getattr(stated, key)
    ]
    if up > 0 and first.format in _EITHER_WAY_UP:
        sentences.append(
            f"{first.format} files do not record which way y runs, and it is taken as up. If it runs down the image, "
            "add --y-down: y, v, uv and vorticity change sign."
        )
    return sentences


def _runs(files: Iterable[str | Path]) -> list[list[Path]]:
    """Patterns are expanded here too, since a Windows shell leaves them as typed."""
    runs: dict[Path, list[Path]] = {}
    for name in files:
        found = [Path(name)] if Path(name).exists() else [Path(match) for match in glob.glob(str(name))]
        paths = [file for path in found for file in (files_in(path) if path.is_dir() else [path])]
        if not paths:
            raise InputError(f"{name}: there is no such file, or the folder is empty. Check the name.")
        for path in paths:
            runs.setdefault(path.parent, []).append(path)
    if not runs:
        raise InputError("No vector file was given. Name the files, or their folder.")
    refuse_doubles((path for run in runs.values() for path in run), "the files")
    return [in_name_order(run) for run in runs.values()]
