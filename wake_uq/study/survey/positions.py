"""Where each row of a runs table was measured."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.field.points import Points, group_positions
from wake_uq.formats.table import Table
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


def read_positions(table: Table, study: ProbeStudy) -> tuple[Positions, np.ndarray]:
    """The distinct positions of a runs table, and the position of each row."""
    conventions, model, tolerance = study.conventions, study.model, study.survey.position_tolerance
    if study.other_instrument and study.other_instrument.on_rings:
        points, index = group_positions(_radius(table, model), 0.0, polar=True, tolerance=tolerance)
        return Positions(pd.DataFrame(radius_columns(points.radius, model)), points, on_rings=True), index
    if "theta" in table and ("radius" in table or "r_over_R" in table):
        theta = from_top(table.numbers("theta", "angle"), conventions)
        points, index = group_positions(_radius(table, model), theta, polar=True, tolerance=tolerance)
    elif "y" in table and "z" in table:
        y = table.numbers("y", "length") * (1 if conventions.y_positive == "starboard" else -1)
        z = table.numbers("z", "length") * (1 if conventions.z_positive == "up" else -1)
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
    return Positions(frame, points), index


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
    codes, found = pd.factorize(labels)
    order = sorted(range(len(found)), key=lambda i: natural_order(str(found[i])))
    return [str(found[i]) for i in order], np.argsort(order)[codes]


def from_top(theta: np.ndarray, conventions: Conventions) -> np.ndarray:
    return _THETA_OF[conventions.theta_zero] + (theta if conventions.theta_direction == "anticlockwise" else -theta)


def _radius(table: Table, model: ShipModel) -> np.ndarray:
    if "radius" in table or "r_over_R" not in table:
        radius = table.numbers("radius", "length")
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
