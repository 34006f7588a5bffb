"""The maps of a PIV result, each with its caption."""

from collections.abc import Sequence

import numpy as np

from wake_uq.report.document import Block, PointFigure
from wake_uq.report.maps import Scale, contour_map, vector_map
from wake_uq.report.piv.view import PivView, Sheet, usual_limits
from wake_uq.report.survey.view import interval_kind

LEFT_OUT = {
    "spurious": "found spurious by the filter",
    "rejected": "marked as bad in the files",
    "replaced": "marked as interpolated in the files",
    "masked": "masked in the files",
}
_MEANINGS = {
    "k": "Turbulent kinetic energy, (uu + vv + ww) / 2",
    "k_planar": "Half the sum of the two measured normal stresses, which is less than the kinetic energy",
    "anisotropy_planar": "The difference of the two measured normal stresses over their sum",
    "vorticity": "Mean vorticity, ∂v/∂x − ∂u/∂y",
    "vorticity_x": "Mean vorticity about x, ∂w/∂y − ∂v/∂z",
    "vorticity_y": "Mean vorticity about y, ∂u/∂z − ∂w/∂x",
    "vorticity_z": "Mean vorticity about z, ∂v/∂x − ∂u/∂y",
}


def value_maps(view: PivView, names: Sequence[str]) -> list[Block]:
    return [
        _map(sheet, sheet.column(name), view.with_unit(name), _meaning(name), _scale(sheet, name), name)
        for sheet in view.sheets
        for name in filter(sheet.has, names)
    ]


def vector_maps(view: PivView) -> list[Block]:
    figures: list[Block] = []
    for sheet in view.sheets:
        if all(map(sheet.has, sheet.in_plane)):
            right, up = sheet.in_plane
            title = _titled(sheet, f"{right} and {view.with_unit(up)}")
            arrows = vector_map(sheet.plane, sheet.well_sampled(sheet.column(right)), sheet.column(up), title)
            caption = "Mean velocity in the plane, at well-sampled nodes. On a dense grid only some have an arrow."
            figures.append(sheet.figure(arrows, caption, right))
    return figures


def uncertainty_maps(view: PivView) -> list[Block]:
    return [
        _map(
            sheet,
            sheet.column(f"{name}_uncertainty"),
            f"Uncertainty of {view.with_unit(name)}",
            f"Half-width of the interval of {name} ({_interval_kind(sheet, name)})",
            "uncertainty",
            name,
        )
        for sheet in view.sheets
        for name in (*view.velocities, *view.starting("k"))
        if sheet.has(f"{name}_uncertainty")
    ]


def rejection_maps(view: PivView) -> list[Block]:
    figures: list[Block] = []
    for sheet in view.sheets:
        every = sheet.rows[["count", *LEFT_OUT]].sum(axis=1).to_numpy(dtype=float)
        every = np.where(every > 0, every, np.nan)
        used = np.where(every > 0, sheet.column("count"), np.nan)
        figures.append(_map(sheet, used, "Vectors used", "The number of valid vectors at each node", "count"))
        figures += [
            _map(sheet, 100 * sheet.column(name) / every, f"{name.capitalize()} (%)", f"Vectors {reason}", "count")
            for name, reason in LEFT_OUT.items()
            if sheet.column(name).any()
        ]
    return figures


def overlap_maps(view: PivView) -> list[Block]:
    caption = "The largest mean {} less the smallest, where several planes measured it"
    return [
        _map(sheet, sheet.column(column), f"Disagreement on {name}", caption.format(name), "uncertainty", name)
        for sheet in view.sheets
        for name in view.velocities
        if sheet.has(column := f"{name}_overlap_difference")
    ]


def _map(sheet: Sheet, values: np.ndarray, title: str, caption: str, scale: Scale, quantity: str = "") -> PointFigure:
    limits = None if scale == "count" else usual_limits(sheet.well_sampled(values))
    chart = contour_map(sheet.plane, values, _titled(sheet, title), scale, limits=limits)
    return sheet.figure(chart, f"{caption}.", quantity)


def _titled(sheet: Sheet, title: str) -> str:
    return f"{title}, {sheet.name}" if sheet.name else title


def _scale(sheet: Sheet, name: str) -> Scale:
    """Zero is white where a field reaches well to both sides of it."""
    low, high = usual_limits(sheet.well_sampled(sheet.column(name)))
    return "signed" if min(-low, high) > 0.1 * (high - low) else "value"


def _meaning(name: str) -> str:
    if name in _MEANINGS:
        return _MEANINGS[name]
    stem, _, stress = name.rpartition("_")
    if stem == "anisotropy":
        is_normal = stress[0] == stress[1]
        return f"Anisotropy, {stress} / 2k − 1/3" if is_normal else f"Anisotropy, {stress} / 2k"
    if len(name) == 1:
        return f"Mean velocity {name}"
    return f"Reynolds {'normal' if name[0] == name[1] else 'shear'} stress {name}"


def _interval_kind(sheet: Sheet, name: str) -> str:
    return interval_kind(sheet.rows, name) if sheet.has(f"{name}_bias") else "95 %, precision only"
