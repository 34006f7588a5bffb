"""What a reader must be told about PIV statistics."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from wake_uq.piv.quantities import name_in_axes
from wake_uq.piv.statistics import Statistics
from wake_uq.study.piv.block import Block, Layout
from wake_uq.study.schema.piv_study import PivStudy

_ELEMENTS = {
    "the image's scale": ("object_length", "image_length"),
    "pulse delay": ("pulse_delay",),
    "carriage speed": ("carriage_speed",),
    "displacement": ("displacement",),
    "position": ("x", "y", "z"),
}
_FILTERS = {
    "normalised-median": "the normalised median test",
    "space-time-median": "the median test over space and time",
    "both": "the normalised median test and the median test over space and time",
}
SAMPLING_NOTE = "Precision rests on the sampling variance, with the effective number of independent maps."
_MANY_SPURIOUS = 0.05
_FEW_AGREEING = 0.8
_SCATTER_BEYOND_SAMPLING = 1.3
_ENOUGH_FOR_STRESSES = 100
_LISTED = 5


def flags(count: np.ndarray, has_value: np.ndarray) -> np.ndarray:
    return np.where(has_value, "", np.where(count == 0, "no valid vector", "too few valid vectors"))


def filter_note(kind: str, threshold: float) -> str:
    if kind == "none":
        return "No filter was applied. Vectors that the files mark as replaced, rejected or masked are left out."
    return f"Spurious vectors are found by {_FILTERS[kind]}, with a threshold of {threshold:g}, and left out."


def data_warnings(facts: Mapping[str, np.ndarray], skipped: Sequence[str]) -> list[str]:
    sentences = []
    if skipped:
        more = f" And {len(skipped) - _LISTED} more: see summary.json." if len(skipped) > _LISTED else ""
        sentences.append(f"{len(skipped)} corrupt maps were skipped. {' '.join(skipped[:_LISTED])}{more}")
    spurious = facts["spurious"].sum() / max(facts["spurious"].sum() + facts["count"].sum(), 1)
    if spurious > _MANY_SPURIOUS:
        sentences.append(
            f"The filter removed {100 * spurious:.0f} % of the measured vectors. It may be cutting true "
            "fluctuations, which lowers the stresses by an amount that is not in U."
        )
    if not facts["count"].any():
        sentences.append("No map has a valid vector.")
    return sentences


def few_maps_warning(effective_maps: Iterable[float]) -> list[str]:
    """For the planes whose precision rests on sampling."""
    fewest = min((count for count in effective_maps if count > 1), default=np.inf)
    if fewest >= _ENOUGH_FOR_STRESSES:
        return []
    return [f"With only about {fewest:.0f} independent maps, the intervals of the stresses tend to be too narrow."]


def effective_maps(statistics: Statistics) -> float:
    counts = statistics.effective_count[statistics.count > 1]
    return float(np.median(counts)) if len(counts) else 0.0


def plane_entry(block: Block) -> dict[str, Any]:
    """A plane's line in the summary."""
    layout, ratio = block.layout, None
    if len(block.repeats) > 1 and (kept := block.usable_repeats.all(axis=0)).any():
        between = np.var([s.values["u"][kept] for s in block.repeats], axis=0, ddof=1).mean()
        sampled = np.mean([s.values["uu"][kept] / s.effective_count[kept] for s in block.repeats])
        ratio = float(np.sqrt(between / sampled)) if sampled > 0 else None
    return {
        "name": layout.plane.name,
        "setup": layout.setup.name,
        "format": layout.first.format,
        "axes": [("-" if sign < 0 else "") + "xyz"[axis] for axis, sign in layout.axes],
        "normal": "xyz"[layout.normal],
        "low": layout.positions.min(axis=1).tolist(),
        "high": layout.positions.max(axis=1).tolist(),
        "repeats": len(block.repeats),
        "maps": sum(s.maps for s in block.repeats),
        "effective_maps": effective_maps(block.repeats[0]),
        "vectors": {name: int(count.sum()) for name, count in block.counts.items()},
        "scatter_over_sampling": ratio,
    }


def precision_notes(planes: Sequence[Mapping[str, Any]]) -> list[str]:
    repeated = sum(plane["repeats"] > 1 for plane in planes)
    if repeated in (0, len(planes)):
        return ["Precision rests on the scatter of repeated realisations." if repeated else SAMPLING_NOTE]
    return [
        f"Precision rests on repeated realisations in {repeated} planes, and on the sampling variance in the others."
    ]


def study_warnings(planes: Sequence[Mapping[str, Any]], overlaps: Sequence[Mapping[str, Any]]) -> list[str]:
    sentences = [
        f"In their overlap, planes of {' and '.join(dict.fromkeys(o['setups']))} agree on {o['component']} at only "
        f"{o['agreeing']} of {o['points']} points. Some error is missing from the budget."
        for o in overlaps
        if o["points"] >= 10 and o["agreeing"] < _FEW_AGREEING * o["points"]
    ]
    ratios = [plane["scatter_over_sampling"] for plane in planes if plane["scatter_over_sampling"]]
    if ratios and np.median(ratios) > _SCATTER_BEYOND_SAMPLING and any(plane["repeats"] == 1 for plane in planes):
        sentences.append(
            f"The repeated planes scatter {np.median(ratios):.1f} times as much as sampling alone explains. "
            "P of the planes that were not repeated is probably too small by that factor."
        )
    return sentences + few_maps_warning(plane["effective_maps"] for plane in planes if plane["repeats"] == 1)


def not_assessed(
    study: PivStudy, layouts: Sequence[Layout], planes: Sequence[Mapping[str, Any]], unmeasured: str
) -> list[str]:
    declared, sentences = {bias.on for bias in study.bias}, []
    if missing := [element for element, keys in _ELEMENTS.items() if declared.isdisjoint(keys)]:
        sentences.append(f"Bias from {', '.join(missing)}: no [[bias]] source is declared.")
    if any(layout.setup.bias_gradient is None for layout in layouts):
        sentences.append("Stress bias from the evaluation's bias gradient: give bias_gradient.")
    if not all(layout.setup.random_error and layout.scale.pixel_speed for layout in layouts):
        sentences.append("Stress bias from the evaluation's noise: give random_error, the scale and pulse_delay.")
    if all(plane["repeats"] == 1 for plane in planes):
        sentences.append("Scatter between realisations: no plane was repeated.")
    return sentences + [
        f'"{bias.name}" in planes across {bias.on}: it acts through the gradient along {bias.on}, which they lack.'
        for bias in study.bias
        if bias.on in list(unmeasured)
    ]


def scaled_convergence(curves: Mapping[str, Any], factor: float, axes: Sequence[tuple[int, int]]) -> dict[str, Any]:
    """Convergence curves in the result's units and axes."""
    quantities = {
        name_in_axes(name, axes): {key: [x and x * factor ** len(name) for x in curve] for key, curve in lists.items()}
        for name, lists in curves["quantities"].items()
    }
    return {**curves, "quantities": quantities}
