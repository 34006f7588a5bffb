"""Where each row of a runs table was measured."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.field.points import ROUNDING, Points, group_positions
from wake_uq.formats.tables.stack import StackedTable
from wake_uq.formats.tables.table import Table
from wake_uq.formats.wording import natural_order
from wake_uq.study.schema.common import ShipModel
from wake_uq.study.schema.probe_study import Conventions, ProbeStudy

_THETA_OF = {"top": 0.0, "port": np.pi / 2, "bottom": np.pi, "starboard": -np.pi / 2}


@dataclass(frozen=True)
class Positions:
    """The distinct positions. `points` counts from the shaft, and is None where there are only labels."""

    frame: pd.DataFrame
    points: Points | None
    # Ring means stand at the top of their rings, so that only radial gradients exist.
    on_rings: bool = False
    # Each row's own theta at the shaft centre, where a rake turns its probe without moving it; zero elsewhere.
    centre_theta: np.ndarray | float = 0.0


def read_positions(table: Table, study: ProbeStudy, probe: np.ndarray) -> tuple[Positions, np.ndarray]:
    """The distinct positions of a runs table, and the position of each row. `probe` counts into the study's."""
    positions, index = _positions(table, study, _Mounts(table, study, probe))
    if isinstance(table, StackedTable):
        _require_apart(table, index, study)
    return positions, index


class _Mounts:
    """Where the study says that each row's probe sits."""

    def __init__(self, table: Table, study: ProbeStudy, probe: np.ndarray) -> None:
        self._table, self._probe = table, probe
        self._mounts = list(study.mounts.values())

    @property
    def radius(self) -> np.ndarray | None:
        """None unless every probe has one, or if a long table's theta could be the rake's as well as the arm's."""
        radius = np.array([mount.radius for mount in self._mounts], float)[self._probe]
        is_unclear = not isinstance(self._table, StackedTable) and any(mount.angle for mount in self._mounts)
        return None if is_unclear or np.isnan(radius).any() else radius

    def coordinate(self, name: str, kind: str, offset: str) -> np.ndarray:
        """A column that all probes share is the rig's setting, from which each is offset."""
        values = self._table.numbers(name, kind)
        if not isinstance(self._table, StackedTable):
            return values
        offsets = np.array([getattr(mount, offset) for mount in self._mounts])[self._probe]
        return values + offsets * self._table.is_shared(name)


def _positions(table: Table, study: ProbeStudy, mounts: _Mounts) -> tuple[Positions, np.ndarray]:
    conventions, model, tolerance = study.conventions, study.model, study.survey.position_tolerance
    on_rings = study.other_instrument and study.other_instrument.on_rings
    radius = _radius(table, model, mounts) if on_rings or "theta" in table else None
    if on_rings and radius is not None:
        points, index = group_positions(radius, 0.0, polar=True, tolerance=tolerance)
        return Positions(pd.DataFrame(radius_columns(points.radius, model)), points, on_rings=True), index
    centre_theta = np.zeros(len(table))
    if radius is not None:
        theta = from_top(mounts.coordinate("theta", "angle", "angle"), conventions)
        points, index = group_positions(radius, theta, polar=True, tolerance=tolerance)
        central = points.radius[index] < ROUNDING
        settings, setting = group_positions(1.0, theta[central], polar=True)
        centre_theta[central] = settings.theta[setting]
    elif on_rings or ("theta" in table and "z" not in table and isinstance(table, StackedTable)):
        raise InputError(
            f'{table.path}: the radius is missing. Add a column "radius [mm]", one for each probe if each has its '
            f"own columns, or a line for each probe to the study:\n{_mount_example(study)}"
        )
    elif "y" in table and "z" in table:
        y = mounts.coordinate("y", "length", "y") * (1 if conventions.y_positive == "starboard" else -1)
        z = mounts.coordinate("z", "length", "z") * (1 if conventions.z_positive == "up" else -1)
        points, index = group_positions(y - model.shaft_y, z - model.shaft_z, polar=False, tolerance=tolerance)
    elif "point" in table and not any(name in table for name in ("radius", "theta", "y", "z")):
        labels, index = distinct_labels(table.labels("point"))
        return Positions(pd.DataFrame({"point": labels}), None), index
    else:
        raise InputError(
            f"{table.path}: the positions are missing or incomplete; the columns are {', '.join(table.names)}. "
            'Give "radius" with "theta", or "y" with "z", or only a "point" label. Other names can be mapped '
            "in [survey.columns]."
        )
    frame = position_frame(points, model)
    if "point" in table:
        frame["point"] = table.labels("point", allow_empty=True)[np.unique(index, return_index=True)[1]]
    return Positions(frame, points, centre_theta=centre_theta), index


def position_frame(points: Points, model: ShipModel) -> pd.DataFrame:
    """The position columns of points.csv, free of the last digits that unit conversion disturbs."""
    columns = {"y": points.y + model.shaft_y, "z": points.z + model.shaft_z}
    if points.is_polar:
        columns = radius_columns(points.radius, model) | {"theta_deg": np.degrees(points.theta)} | columns
    return pd.DataFrame(columns).round(12) + 0.0


def radius_columns(radius: np.ndarray, model: ShipModel) -> dict[str, np.ndarray]:
    relative = {"r_over_R": (radius / model.propeller_radius).round(12)} if model.propeller_radius else {}
    return relative | {"radius": radius.round(12)}


def distinct_labels(labels: np.ndarray) -> tuple[list[str], np.ndarray]:
    """The labels in natural order (P2 before P10), and the place of each row among them."""
    codes, written = pd.factorize(labels)
    # Labels that look the same are the same, however their accents and spaces are stored.
    same, found = pd.factorize(np.array([unicodedata.normalize("NFC", " ".join(label.split())) for label in written]))
    order = sorted(range(len(found)), key=lambda i: natural_order(str(found[i])))
    return [str(found[i]) for i in order], np.argsort(order)[same][codes]


def from_top(theta: np.ndarray, conventions: Conventions) -> np.ndarray:
    return _THETA_OF[conventions.theta_zero] + (theta if conventions.theta_direction == "anticlockwise" else -theta)


def _require_apart(table: StackedTable, index: np.ndarray, study: ProbeStudy) -> None:
    """Probes that were recorded together would otherwise pass for repeats of one point."""
    if (doubled := pd.DataFrame({"row": table.file_row, "point": index}).duplicated().to_numpy()).any():
        example = _mount_example(study, 'radius = "70 mm", angle = "0 deg"' if "theta" in table else 'y = "20 mm"')
        raise InputError(
            f"{table.where(int(doubled.argmax()))}: another probe in this row has the same position. Give each "
            f'probe its own columns for it, like "radius_{study.probe[0].name}", or a line in the study:\n{example}'
        )


def _mount_example(study: ProbeStudy, keys: str = 'radius = "70 mm"') -> str:
    return f'[acquisition.mounts]\n"{study.probe[0].name}" = {{ {keys} }}'


def _radius(table: Table, model: ShipModel, mounts: _Mounts) -> np.ndarray | None:
    if "radius" in table:
        radius = table.numbers("radius", "length")
    elif "r_over_R" not in table:
        return mounts.radius
    elif model.propeller_radius:
        radius = table.numbers("r_over_R", "ratio" if table.unit("r_over_R") else None) * model.propeller_radius
    else:
        raise InputError(f"{table.path}: r_over_R needs the propeller's radius. Add propeller_radius to [model].")
    if (radius < 0).any():
        raise InputError(
            f"{table.where(int(np.argmax(radius < 0)))}: the radius is negative. "
            "Give its size, and add 180° to theta for the opposite arm."
        )
    return radius
