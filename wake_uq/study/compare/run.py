"""Measurements loaded, brought to one grid and compared."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.comparison.agreement import verdict
from wake_uq.comparison.causes import likely_causes
from wake_uq.comparison.common_grid import CommonGrid, common_grid
from wake_uq.errors import InputError
from wake_uq.field.frames import DISC, SHIP
from wake_uq.formats.toml import validate
from wake_uq.formats.wording import listed, quoted
from wake_uq.study.compare.entries import Compared, compared, tabled
from wake_uq.study.compare.loading import Loaded, is_comparison_file, load_comparison
from wake_uq.study.compare.result import Comparison
from wake_uq.study.compare.wake import compared_wake
from wake_uq.study.provenance import Given, Provenance
from wake_uq.study.result import SUMMARY_FORMAT
from wake_uq.study.schema.comparison import ComparisonFile
from wake_uq.version import VERSION

_MOST_NAMES_IN_TITLE = 4


def compare(
    paths: Sequence[str | Path],
    *,
    config: str | Path | None = None,
    shared: Sequence[str] = (),
    reference: str | None = None,
    form: str | None = None,
) -> Comparison:
    """Compare result folders or field tables. D is the first less the second, or each less the reference."""
    loaded = load_comparison(paths, config=config, shared=shared)
    given = {key: value for key, value in (("reference", reference), ("form", form)) if value}
    validate(given, ComparisonFile, "the options")
    options = loaded.options.model_copy(update=given)
    names = [m.name for m in loaded.measurements]
    grid = common_grid(loaded.measurements, names.index(options.grid) if options.grid else None, loaded.ring_means_only)
    components = _chosen(grid, options)
    found = {c: compared([own[c] for own in grid.fields], loaded.stated(c), names, options) for c in components}
    primary = _primary(components, grid)
    results, harmonics, harmonic_entries = compared_wake(loaded, grid, options)
    summary = {
        "format": SUMMARY_FORMAT,
        "kind": "comparison",
        "title": options.title or _title(names),
        "verdict": verdict([found[c].entry["p_value"] for c in primary]),
        "components": {c: {"unit": loaded.units.get(c, "")} | found[c].entry for c in components},
        "primary_components": primary,
        "results": results,
        "harmonics": harmonic_entries,
        "causes": _causes(replace(grid, points=None) if loaded.ring_means_only else grid, found, names),
        "measurements": [
            {
                "name": m.name,
                "simulated": m.simulated,
                "is_table": m.name in loaded.tables,
                "points": len(next(iter(m.fields.values()))),
                "interpolated": count,
                "without_uncertainty": sorted(m.without_uncertainty),
                "notes": m.notes,
            }
            for m, count in zip(loaded.measurements, grid.interpolated, strict=True)
        ],
        "grid_of": names[grid.owner],
        "ring_means_only": loaded.ring_means_only,
        "length_unit": loaded.length_unit,
        "geometry": {
            "propeller_radius": loaded.propeller_radius,
            "hub_radius": loaded.hub_radius,
            "shaft": loaded.shaft,
        },
        "shared": loaded.shared + _shared_unasked(grid, loaded),
        "warnings": _warnings(loaded, found, primary),
        "simulated": any(m.simulated for m in loaded.measurements),
        "rule": options.rule,
        "reference": options.reference if len(names) > 2 else None,
        "form": options.form if len(names) > 2 else None,
        "version": VERSION,
        "inputs": loaded.checksums,
        "provenance": Provenance("compare", _given(paths, config, loaded), {"shared": list(shared)} | given),
    }
    return Comparison(tabled(_positions(grid, loaded), found, names), harmonics, summary)


def _given(paths: Sequence[str | Path], config: str | Path | None, loaded: Loaded) -> list[Given]:
    """Whatever was read but not given is named in the comparison file."""
    arguments = [("paths", str(path)) for path in paths] + ([("config", str(config))] if config else [])
    named = {name: digest for name, digest in loaded.checksums.items() if name not in {text for _, text in arguments}}
    return [
        Given(key, Path(text), loaded.checksums[text], named if key == "config" or is_comparison_file(text) else {})
        for key, text in arguments
    ]


def _chosen(grid: CommonGrid, options: ComparisonFile) -> list[str]:
    common = list(grid.fields[0])
    if absent := [name for name in options.components or [] if name not in common]:
        raise InputError(f'Not every field has the component "{absent[0]}". Choose from: {quoted(common)}.')
    return list(options.components or common)


def _primary(components: list[str], grid: CommonGrid) -> list[str]:
    """The velocities in one set of axes: the other set holds the same evidence again."""
    sets = (DISC, SHIP) if grid.points is not None and grid.points.is_polar else (SHIP, DISC)
    return max(([name for name in axes if name in components] for axes in sets), key=len) or components


def _positions(grid: CommonGrid, loaded: Loaded) -> pd.DataFrame:
    points = grid.points
    if points is None:
        return pd.DataFrame({"point": grid.labels})
    radius = "r_over_R" if loaded.length_unit == "R" else "radius"
    if loaded.ring_means_only:
        return pd.DataFrame({radius: points.radius}).round(12)
    columns = {radius: points.radius, "theta_deg": np.degrees(points.theta)} if points.is_polar else {}
    return pd.DataFrame(columns | {"y": points.y + loaded.shaft[0], "z": points.z + loaded.shaft[1]}).round(12) + 0.0


def _causes(grid: CommonGrid, found: dict[str, Compared], names: list[str]) -> list[dict[str, Any]]:
    """Each facility is set against the median of the others, which one faulty facility cannot drag along."""
    velocities = [c for c in found if c in SHIP + DISC]
    causes = []
    for k, name in enumerate(names if len(names) > 2 else names[:1]):
        others = [own for j, own in enumerate(grid.fields) if j != k]
        first = {c: grid.fields[k][c].value for c in velocities}
        second = {c: np.median([own[c].value for own in others], axis=0) for c in velocities}
        limits = {c: found[c].tables[k]["difference_uncertainty"] for c in velocities}
        if len(names) > 2:
            departures = [
                np.nansum(np.abs([found[c].tables[j]["difference"] for c in velocities])) for j in range(len(names))
            ]
            if not departures[k] > np.median(departures):
                continue
            limits = {c: limit * len(names) / (len(names) - 1) for c, limit in limits.items()}
        pair = name, names[1] if len(names) == 2 else "the others"
        causes += [
            asdict(cause) | {"measurement": name}
            for cause in likely_causes(grid.points, first, second, limits, names=pair)
        ]
    return causes


def _shared_unasked(grid: CommonGrid, loaded: Loaded) -> list[str]:
    """Sources that are one and the same in two results, because they come from the same files."""
    sources = [{source for x in own.values() for source in x.blocks} for own in grid.fields]
    sentences = []
    for (first, mine), (second, theirs) in combinations(zip(loaded.measurements, sources, strict=True), 2):
        if common := sorted({s.name for s in mine & theirs if not any(s.name in line for line in loaded.shared)}):
            sentences.append(
                f"{first.name} and {second.name} rest on the same files for {quoted(common)}, which cancel."
            )
    return sentences


def _warnings(loaded: Loaded, found: dict[str, Compared], primary: list[str]) -> list[str]:
    sentences = []
    if loaded.ring_means_only:
        sentences.append(
            f"The rows of {' and '.join(loaded.ring_means_only)} have a radius but no angle, and are taken as "
            "circumferential means. Only such means are compared: the wakes may still differ round the disc."
        )
    for m in loaded.measurements:
        if lacking := sorted(m.without_uncertainty & {name for c in found for name in m.origins(c)}):
            sentences.append(
                f"{m.name} states no uncertainty for {', '.join(lacking)}. U_D holds only "
                "that of the others and of interpolation, so a difference may be its own unstated error."
            )
    unknown = [m.name for m in loaded.measurements if m.correlation_unknown]
    if unknown and any(
        found[c].entry["verdict"] == "agree" and verdict([found[c].entry.get("p_value_if_independent", 1.0)]) != "agree"
        for c in primary
    ):
        sentences.append(
            f"The errors of {' and '.join(unknown)} are taken as common to all points, as nothing says otherwise. "
            "If they are independent from point to point, the fields differ."
        )
    return sentences


def _title(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES_IN_TITLE:
        return f"{len(names)} facilities"
    return " against ".join(names) if len(names) == 2 else listed(names)
