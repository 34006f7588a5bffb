"""A field as a Tecplot ASCII file: a zone for each plane or facility, structured where its points form a grid."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.export.columns import POSITIONS, heading_of
from wake_uq.export.lattice import Lattice, find_lattice
from wake_uq.export.subject import Subject, one_line
from wake_uq.field.frames import to_polar
from wake_uq.formats.field_columns import COMPONENTS
from wake_uq.formats.output import Files

_LONGEST_TITLE = 120
# Tecplot limits the length of a line.
_PER_LINE = 100


def tecplot_files(subject: Subject) -> Files:
    assert subject.points is not None
    summary, points = subject.summary, subject.points
    key = next((name for name in ("plane", "facility") if name in points), None)
    zones = list(points.groupby(key, sort=False)) if key else [(subject.stem, points)]
    numbers = [name for name in points.select_dtypes(["number", "bool"]) if name not in POSITIONS]
    # Degrees of freedom can be infinite, which the format cannot hold.
    numbers = [name for name in numbers if points[name].notna().any() and not name.endswith("_dof")]
    mark = "SIMULATED: " if summary["simulated"] else ""
    texts = []
    for name, rows in zones:
        frame, shape = _zone(rows, numbers, summary)
        texts.append(f"ZONE T={_quoted(mark + str(name))}, {shape}, DATAPACKING=POINT")
        texts += [
            " ".join(map(repr, values[start : start + _PER_LINE])).replace("nan", "NaN")
            for values in frame.to_numpy(float).tolist()
            for start in range(0, len(values), _PER_LINE)
        ]
    header = [
        f"TITLE = {_quoted(mark + summary['title'])}",
        "VARIABLES = " + "\n".join(_quoted(heading_of(name, summary)) for name in frame),
        f'DATASETAUXDATA Simulated="{str(summary["simulated"]).lower()}"',
        f"DATASETAUXDATA Source={_quoted('wake-uq ' + summary['version'])}",
    ]
    return {f"{subject.stem}.dat": "\n".join([*header, *texts]) + "\n"}


def _zone(rows: pd.DataFrame, numbers: list[str], summary: Mapping[str, Any]) -> tuple[pd.DataFrame, str]:
    places = [name for name in POSITIONS if name in rows]
    frame = rows[places + numbers].astype(float)
    if "flags" in rows:
        frame = frame.assign(flagged=rows["flags"].fillna("").ne("").astype(float))
    shape = f"I={len(frame)}"
    if lattice := find_lattice(rows):
        frame, (slow, fast) = _on_lattice(frame, lattice)
        shape = f"I={fast}, J={slow}" if min(slow, fast) > 1 else f"I={len(frame)}"
    measured = [name for name in numbers if name.removesuffix("_difference") in COMPONENTS]
    frame = frame.assign(has_value=frame[measured].notna().any(axis=1).astype(float))
    return _with_shaft(frame, summary.get("geometry", {})), shape


def _on_lattice(frame: pd.DataFrame, lattice: Lattice) -> tuple[pd.DataFrame, tuple[int, ...]]:
    """Every node with its position, measured or not. A full ring ends on its first point, to close the plot."""
    (slow_name, slow), (fast_name, fast) = lattice.axes.items()
    is_polar = fast_name == "theta_deg"
    if is_polar and len(fast) > 2 and fast[0] + 360 - fast[-1] <= np.diff(fast).max() + 1e-6:
        fast = np.append(fast, fast[0] + 360)
        lattice = Lattice(lattice.axes, np.column_stack([lattice.row, lattice.row[:, 0]]))
    nodes = pd.DataFrame({name: lattice.spread(frame[name].to_numpy()).ravel() for name in frame})
    nodes[fast_name], nodes[slow_name] = (grid.ravel() for grid in np.meshgrid(fast, slow))
    if is_polar and "y" in frame:
        if slow_name == "r_over_R" and "radius" in frame:
            nodes["radius"] = nodes["radius"].groupby(nodes[slow_name]).transform("median")
        radius, theta = nodes.get("radius", nodes[slow_name]), np.radians(nodes[fast_name])
        for name, from_shaft in (("y", -radius * np.sin(theta)), ("z", radius * np.cos(theta))):
            nodes[name] = nodes[name].fillna(from_shaft + (nodes[name] - from_shaft).median())
    others = [name for name in POSITIONS if name in nodes]
    return nodes.fillna(nodes[others].median()), lattice.row.shape


def _with_shaft(frame: pd.DataFrame, geometry: Mapping[str, Any]) -> pd.DataFrame:
    """Where y and z do not count from the shaft, only radius and angle can tell a reader where that is."""
    shaft_y, shaft_z = geometry.get("shaft_y") or 0.0, geometry.get("shaft_z") or 0.0
    if not (shaft_y or shaft_z) or "theta_deg" in frame or "z" not in frame:
        return frame
    radius, theta = to_polar(frame["y"].to_numpy() - shaft_y, frame["z"].to_numpy() - shaft_z)
    relative = {"r_over_R": radius / tip} if (tip := geometry.get("propeller_radius")) else {}
    return frame.assign(**relative, radius=radius, theta_deg=np.degrees(theta))


def _quoted(text: str) -> str:
    """Readers differ on escapes, so a quotation mark becomes an apostrophe and no backslash comes last."""
    line = one_line(text).replace('"', "'")[:_LONGEST_TITLE]
    return f'"{line} "' if line.endswith("\\") else f'"{line}"'
