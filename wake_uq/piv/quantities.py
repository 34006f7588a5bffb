"""The names of what PIV measures, their change of axes, and what follows from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from wake_uq.field.gradients import Gradients
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain

MEANS = ("u", "v", "w")
STRESSES = ("uu", "vv", "ww", "uv", "uw", "vw")


def in_other_axes(fields: Mapping[str, Uncertain], axes: Sequence[tuple[int, int]]) -> dict[str, Uncertain]:
    """`axes[k]` is the new axis (0, 1, 2) that old axis k lies along, and the sign with which it does."""
    turned = {}
    for name, values in fields.items():
        sign = np.prod([axes[MEANS.index(letter)][1] for letter in name])
        turned[name_in_axes(name, axes)] = values if sign > 0 else -values
    return {name: turned[name] for name in (*MEANS, *STRESSES) if name in turned}


def name_in_axes(name: str, axes: Sequence[tuple[int, int]]) -> str:
    return "".join(sorted(MEANS[axes[MEANS.index(letter)][0]] for letter in name))


def turbulence(fields: Mapping[str, Uncertain]) -> dict[str, Uncertain]:
    """Kinetic energy and the anisotropy tensor c_m c_n / 2k - δ/3. Two components give planar forms instead."""
    normal = [fields[name] for name in STRESSES[:3] if name in fields]
    if len(normal) == 2:
        first, second = normal
        return {"k_planar": (first + second) / 2, "anisotropy_planar": (first - second) / (first + second)}
    trace = normal[0] + normal[1] + normal[2]
    measured = [name for name in STRESSES if name in fields]
    return {"k": trace / 2} | {f"anisotropy_{n}": fields[n] / trace - (n[0] == n[1]) / 3 for n in measured}


def vorticity(along_first: Uncertain, along_second: Uncertain, gradients: Gradients) -> Uncertain:
    """∂(second)/∂(first axis) - ∂(first)/∂(second axis), with the error of differencing on the grid."""
    best = along_second.transform(gradients.dy) - along_first.transform(gradients.dz)
    rough = gradients.dy_rough @ along_second.value - gradients.dz_rough @ along_first.value
    error = Source("grid spacing").errors(np.nan_to_num(best.value - rough) / 2)
    return best + error + np.where(gradients.known_y & gradients.known_z, 0.0, np.nan)
