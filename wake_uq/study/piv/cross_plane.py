"""Overlapping planes merged into one cross plane."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.field.gradients import gradient_operators
from wake_uq.field.interpolation import interpolation_operator
from wake_uq.field.points import Points, levels
from wake_uq.piv.quantities import MEANS, STRESSES, turbulence, vorticity
from wake_uq.study.piv.assembly import Assembly
from wake_uq.study.piv.block import Block, Layout
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.survey.positions import position_frame
from wake_uq.uncertainty.interval import Rule, assess
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain, concatenate

# Light sheets closer than this, in metres, lie in the same place.
_SAME_SHEET = 1e-6


@dataclass(frozen=True)
class _Cut:
    """What one plane gives to the cross plane: values at some of its `nodes`, and their slopes along x."""

    layout: Layout
    nodes: np.ndarray
    fields: dict[str, Uncertain]
    x_slopes: dict[str, np.ndarray]
    shift: list[Uncertain]
    counts: dict[str, np.ndarray]
    repeats: int


def common_nodes(layouts: Sequence[Layout], x: float, place: str) -> np.ndarray:
    """Ship x, y, z of the cross plane's grid. It has a line wherever a light sheet cuts it."""
    for layout in layouts:
        nearest, farthest = layout.positions[0].min(), layout.positions[0].max()
        if not nearest - _SAME_SHEET <= x <= farthest + _SAME_SHEET:
            raise InputError(
                f'{place}: the plane "{layout.plane.name}" lies from x = {1000 * nearest:.5g} to {1000 * farthest:.5g} '
                f"mm and misses the cross plane at {1000 * x:.5g} mm. Check its x and axes, and cross_plane."
            )
    lines = [_lines(layouts, axis, place) for axis in (1, 2)]
    _require_modest(len(lines[0]) * len(lines[1]), place)
    y, z = (grid.ravel() for grid in np.meshgrid(*lines))
    return np.array([np.full(len(y), x), y, z])


def _require_modest(nodes: float, place: str) -> None:
    if nodes > limits.GRID_NODES:
        raise InputError(
            f"{place}: the planes lie so far apart that the cross plane would have more than {limits.GRID_NODES:,} "
            "nodes. Check their y and z, and the units."
        )


def _lines(layouts: Sequence[Layout], axis: int, place: str) -> np.ndarray:
    if sheets := [layout.origin[axis] for layout in layouts if layout.normal == axis]:
        return levels(np.array(sheets), _SAME_SHEET)[0]
    own = [levels(layout.positions[axis])[0] for layout in layouts]
    lines = own[0]
    if len(lines) == 1:
        return levels(np.concatenate(own))[0]
    # The first plane's own grid, continued as far as the others reach.
    step, everything = np.median(np.diff(lines)), np.concatenate(own)
    _require_modest(np.ptp(everything) / step, place)
    before, after = (
        np.arange(1, int(gap / step + 1e-6) + 1) for gap in (lines[0] - everything.min(), everything.max() - lines[-1])
    )
    return np.concatenate([lines[0] - step * before[::-1], lines, lines[-1] + step * after])


def merged(blocks: Iterable[Block], nodes: np.ndarray, study: PivStudy, place: str) -> Assembly:
    """Each node is the mean of the planes that reach it, weighted by their numbers of vectors."""
    cuts = [cut for block in blocks if (cut := _cut(block, nodes))]
    if not cuts:
        raise InputError(f"{place}: no plane has enough valid vectors on the cross plane. Check the planes' places.")
    size, model = nodes.shape[1], study.model
    points = Points.cartesian(nodes[1] - model.shaft_y, nodes[2] - model.shaft_z)
    fields: dict[str, Uncertain] = {}
    facts = {name: _summed(cuts, [cut.counts[name] for cut in cuts], size) for name in cuts[0].counts}
    facts["repeats"] = np.rint(
        _weights(cuts, size) @ np.concatenate([np.full(len(c.nodes), c.repeats) for c in cuts])
    ).astype(int)
    overlaps = []
    for name in (*MEANS, *STRESSES):
        if own := [cut for cut in cuts if name in cut.fields]:
            node, weights = np.concatenate([cut.nodes for cut in own]), _weights(own, size)
            given = _placed(own, name, points, weights)
            fields[name] = given.transform(weights) + np.where(np.bincount(node, minlength=size), 0.0, np.nan)
            if name in MEANS:
                facts[f"{name}_overlap_difference"], found = _overlaps(own, name, given, size, study.uncertainty.rule)
                overlaps += found
    fields |= turbulence(fields)
    if "v" in fields and "w" in fields:
        gradients = gradient_operators(points, np.isfinite(fields["v"].value + fields["w"].value))
        fields["vorticity_x"] = vorticity(fields["v"], fields["w"], gradients)
    unmeasured = "x" if any(cut.layout.normal == 0 for cut in cuts) else ""
    unmeasured += "".join(axis for axis, along in zip("yz", nodes[1:], strict=True) if np.ptp(along) == 0)
    return Assembly(position_frame(points, model), fields, facts, points, overlaps, unmeasured)


def _cut(block: Block, nodes: np.ndarray) -> _Cut | None:
    layout = block.layout
    in_sheet = np.flatnonzero(abs(nodes[layout.normal] - layout.origin[layout.normal]) <= _SAME_SHEET)
    targets = nodes[layout.in_plane][:, in_sheet]
    operator = interpolation_operator(layout.points, block.valid, *targets)
    if not operator.inside.any():
        return None
    best, rough = operator.matrix[operator.inside], operator.rough[operator.inside]
    along_x = sparse.csr_array(best.shape)
    if layout.normal:
        along_x = best @ (block.gradients.dy if layout.in_plane[0] == 0 else block.gradients.dz)
    used = np.unique(np.concatenate([best.indices, rough.indices, along_x.indices]))
    measured = block.fields(used)
    error = Source("grid interpolation", identity=f"{block.identity}/interpolation")
    fields = {
        name: x.transform(best[:, used]) + error.errors((best - rough)[:, used] @ np.nan_to_num(x.value) / 2)
        for name, x in measured.items()
    }
    reached = in_sheet[operator.inside]
    nearest = np.asarray(best.argmax(axis=1)).ravel()
    return _Cut(
        layout,
        reached,
        fields,
        {name: along_x[:, used] @ np.nan_to_num(x.value) for name, x in measured.items()},
        block.misplacement(nodes[:, reached]),
        {name: count[nearest] for name, count in block.counts.items()},
        len(block.repeats),
    )


def _summed(cuts: Sequence[_Cut], values: Sequence[np.ndarray], size: int) -> np.ndarray:
    return np.bincount(np.concatenate([cut.nodes for cut in cuts]), np.concatenate(values), size).astype(int)


def _weights(cuts: Sequence[_Cut], size: int) -> Any:
    node, count = np.concatenate([cut.nodes for cut in cuts]), np.concatenate([cut.counts["count"] for cut in cuts])
    share = count / np.bincount(node, count)[node]
    return sparse.csr_array((share, (node, np.arange(len(node)))), shape=(size, len(node)))


def _placed(cuts: Sequence[_Cut], name: str, points: Points, weights: Any) -> Uncertain:
    """The planes' values end to end, with position errors acting through the merged field's gradients."""
    node = np.concatenate([cut.nodes for cut in cuts])
    given = concatenate([cut.fields[name] - cut.shift[0] * cut.x_slopes[name] for cut in cuts])
    gradients = gradient_operators(points, np.bincount(node, minlength=len(points)) > 0)
    field = weights @ given.value
    for axis, operator in ((1, gradients.dy), (2, gradients.dz)):
        given = given - concatenate([cut.shift[axis] for cut in cuts]) * (operator @ field)[node]
    return given


def _overlaps(
    cuts: Sequence[_Cut], name: str, given: Uncertain, size: int, rule: Rule
) -> tuple[np.ndarray, list[dict[str, Any]]]:
    """The spread of the planes at each node, and how well each pair of set-ups agrees where both measured."""
    node = np.concatenate([cut.nodes for cut in cuts])
    setup = np.repeat([cut.layout.setup.name for cut in cuts], [len(cut.nodes) for cut in cuts])
    order = np.lexsort((setup, node))
    same = np.flatnonzero(np.diff(node[order]) == 0)
    first, second = order[same], order[same + 1]
    highest, lowest = np.full(size, -np.inf), np.full(size, np.inf)
    np.maximum.at(highest, node, given.value)
    np.minimum.at(lowest, node, given.value)
    spread = np.where(np.bincount(node, minlength=size) > 1, highest - lowest, np.nan)
    difference = assess(given[first] - given[second], rule)
    entries = []
    for pair in dict.fromkeys(zip(setup[first].tolist(), setup[second].tolist(), strict=True)):
        rows = (setup[first] == pair[0]) & (setup[second] == pair[1])
        d, limit = difference.value[rows], difference.uncertainty[rows]
        numbers = {
            "mean_difference": d.mean(),
            "rms_difference": np.sqrt(np.mean(d**2)),
            "mean_uncertainty": limit.mean(),
        }
        counts = {"points": len(d), "agreeing": int((abs(d) <= limit).sum())}
        entries.append({"component": name, "setups": list(pair)} | counts | {k: float(v) for k, v in numbers.items()})
    return spread, entries
