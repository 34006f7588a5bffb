"""What the planes of a study add up to, and the simple way there: each plane as it lies."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.field.points import Points
from wake_uq.field.position_error import at_intended_position
from wake_uq.piv.quantities import MEANS, turbulence, vorticity
from wake_uq.study.piv.block import Block
from wake_uq.uncertainty.uncertain import Uncertain, concatenate


@dataclass(frozen=True)
class Assembly:
    """`points`, counted from the shaft, is there if the positions form a cross plane."""

    positions: pd.DataFrame
    fields: dict[str, Uncertain]
    facts: dict[str, np.ndarray]
    points: Points | None = None
    overlaps: list[dict[str, Any]] = field(default_factory=list)
    unmeasured_gradients: str = ""


def side_by_side(blocks: Iterable[Block]) -> Assembly:
    frames, fields, facts, normals = [], [], [], set()
    for block in blocks:
        layout = block.layout
        shift = block.misplacement(layout.positions)
        first, second = layout.in_plane
        own = {
            name: at_intended_position(x, block.gradients, shift[first], shift[second])
            for name, x in block.fields(np.arange(len(layout.points))).items()
        }
        turning = vorticity(own[MEANS[first]], own[MEANS[second]], block.gradients)
        fields.append(own | turbulence(own) | {f"vorticity_{'xyz'[layout.normal]}": turning})
        frames.append(
            pd.DataFrame({"plane": layout.plane.name} | dict(zip("xyz", layout.positions.round(12) + 0.0, strict=True)))
        )
        facts.append(block.counts | {"repeats": block.usable_repeats.sum(axis=0)})
        normals.add("xyz"[layout.normal])
    joined = {
        name: concatenate(
            [own.get(name, Uncertain.exact(np.full(len(f), np.nan))) for own, f in zip(fields, frames, strict=True)]
        )
        for name in dict.fromkeys(name for own in fields for name in own)
    }
    columns = {name: np.concatenate([own[name] for own in facts]) for name in facts[0]}
    return Assembly(
        pd.concat(frames, ignore_index=True), joined, columns, unmeasured_gradients="".join(sorted(normals))
    )
