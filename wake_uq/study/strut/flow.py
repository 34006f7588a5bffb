"""A result folder or a field table as the flow that a strut arm stands in."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from wake_uq.comparison.common_grid import completed
from wake_uq.comparison.measurement import Measurement
from wake_uq.errors import InputError
from wake_uq.field.frames import DISC, SHIP
from wake_uq.field.interpolation import interpolation_operator
from wake_uq.field.points import Points
from wake_uq.formats.field_columns import LengthUnit
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.toml import read_toml, validate
from wake_uq.probe.mounting import shaft_to_ship
from wake_uq.study.compare.as_read import AsRead
from wake_uq.study.compare.common_units import require_one_velocity_unit
from wake_uq.study.compare.own_results import is_result, read_result
from wake_uq.study.compare.table_positions import scaled_points
from wake_uq.study.compare.tables import read_field_table
from wake_uq.study.outputs import load_result, summary_in
from wake_uq.study.schema.comparison import ComparisonFile, Declaration
from wake_uq.uncertainty.interval import Rule
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain, propagate

OUTSIDE = "outside the measured field"
BRIDGED = "the nearest point of the field has no value: interpolated from the others"


@dataclass(frozen=True)
class StrutField:
    """`points` count from `shaft`, in `unit`, in a plane normal to the shaft. `about` is the field's own summary."""

    path: Path
    measurement: Measurement
    points: Points
    unit: LengthUnit
    shaft: np.ndarray
    inclination: float
    inclination_is_known: bool
    is_table: bool
    rule: Rule
    about: dict[str, Any]

    def ship_velocity(self, needed: list[str]) -> dict[str, Uncertain]:
        """The `needed` ones of u, v and w at the field's points."""
        own = {name: x for name, x in self.measurement.fields.items() if np.isfinite(x.value).any()}
        made = completed(own, self.points.theta)
        if self.inclination:
            made = own
            if not own.keys() >= set(needed) and own.keys() >= set(DISC):
                level = completed({name: own[name] for name in DISC}, self.points.theta)
                turned = propagate(shaft_to_ship, *(level[name] for name in SHIP), self.inclination)
                made = dict(zip(SHIP, turned, strict=True))
        if missing := [name for name in needed if name not in made]:
            raise InputError(
                f"{self.path}: the twist of this arm needs {' and '.join(missing)}, but the field has values only for "
                f"{', '.join(own) or 'nothing'}. Give a field with u, v and w, or with vx, vt and vr."
            )
        return {name: made[name] for name in needed}

    def at(self, places: np.ndarray, needed: list[str]) -> tuple[dict[str, Uncertain], np.ndarray]:
        """The velocity at rows of (y, z) with the error of interpolating it, and a flag for each row."""
        velocity, targets = self.ship_velocity(needed), places - self.shaft
        valid = np.isfinite(sum(x.value for x in velocity.values()))
        operator = interpolation_operator(self.points, valid, *targets.T)
        blank, error = np.where(operator.inside, 0.0, np.nan), Source("interpolation to the arm")
        moved = {
            name: x.transform(operator.matrix)
            + blank
            + error.errors((operator.matrix - operator.rough) @ np.nan_to_num(x.value))
            for name, x in velocity.items()
        }
        nearest = KDTree(np.c_[self.points.y, self.points.z]).query(targets)[1]
        return moved, np.select([~operator.inside, ~valid[nearest]], [OUTSIDE, BRIDGED], "")


def load_field(path: Path, config: Path | None, inclination: float | None) -> StrutField:
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder. Check the name.")
    if path.suffix.lower() == ".toml":
        raise InputError(f"{path}: give the field itself: a folder that wake-uq run wrote, or a table with --config.")
    options = validate(read_toml(config), ComparisonFile, str(config)) if config else ComparisonFile()
    declared = _declaration(path, options, config) if config else Declaration()
    name = declared.name or path.resolve().name
    if is_result(path):
        read, about = read_result(path, name, declared), load_result(path).details
    else:
        read = read_field_table(path, name, declared)
        about = summary_in(path.parent) if path.name == "points.csv" else {}
    require_one_velocity_unit([read], SHIP)
    points, unit = _located(read, path)
    shaft = np.array([read.geometry.shaft_y, read.geometry.shaft_z]) if unit == "m" else np.zeros(2)
    inclination = _inclination(path, about, inclination)
    rule = about.get("rule", options.rule)
    tilt = inclination or 0.0, inclination is not None
    return StrutField(path, read.measurement, points, unit, shaft, *tilt, read.is_table, rule, about)


def _declaration(path: Path, options: ComparisonFile, config: Path) -> Declaration:
    entries = options.measurement
    own = [e for e in entries if e.file and resolve_path(config.parent, e.file).resolve() == path.resolve()]
    own = own or [e for e in entries if not e.file and (len(entries) == 1 or e.name == path.stem)]
    if len(own) != 1:
        raise InputError(f"{config}: one [[measurement]] must describe {path}. Give exactly one that path as its file.")
    return own[0]


def _located(read: AsRead, path: Path) -> tuple[Points, LengthUnit]:
    """In metres wherever the field says how large it is."""
    points, radius = read.measurement.points, read.geometry.propeller_radius
    if points is None or read.measurement.is_ring_means:
        held = "labelled points" if points is None else "ring means"
        raise InputError(f"{path}: the field has only {held}. Give one with y and z, or with radius and theta.")
    return (scaled_points(points, radius), "m") if read.length_unit == "R" and radius else (points, read.length_unit)


def _inclination(path: Path, about: dict[str, Any], given: float | None) -> float | None:
    if about.get("kind") not in ("probe", "piv"):
        return given
    own = float(np.radians(about.get("conventions", {}).get("shaft_inclination_deg") or 0.0))
    if given is not None and not np.isclose(given, own):
        raise InputError(
            f"{path}: its study has a shaft inclination of {np.degrees(own):g}°. Leave out --shaft-inclination, or "
            "change the study and run it again."
        )
    return own
