"""Each point's values, budget and repeats, laid out in columns for the page's script.

Everything is rounded here, so that the page shows the digits that the tables do.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.report.document import Block, PointDetails
from wake_uq.report.results import FieldResult
from wake_uq.report.survey.view import SurveyView
from wake_uq.report.tables import BIAS_ONLY_MARK, interval_column
from wake_uq.uncertainty.rounding import decimal_places, format_number, format_to

MOST_BYTES = 4_000_000
"""About how much the details may add to a page."""
_BYTES_OF_VALUE, _BYTES_OF_SOURCE = 28, 7
_FACTS = {
    "probe": "Probe",
    "repeats": "Repeats",
    "count": "Vectors used",
    "precision_basis": "Precision",
}
_BELOW_LAST_DIGIT = 0.4


def point_details(result: FieldResult, view: SurveyView, noun: str, *further: Sequence[str]) -> list[Block]:
    """Of the velocities, and of each `further` group of quantities that the page has room for."""
    has_values = view.points[view.velocities].notna().to_numpy().any()
    return [PointDetails(partial(_gather, result, view, noun, further))] if has_values else []


def _quantities(view: SurveyView, further: Sequence[Sequence[str]], count: int) -> list[str]:
    names = view.velocities
    for group in further:
        if count <= _room(view, [*names, *group]):
            names = [*names, *group]
    return [name for name in names if view.points[name].notna().any()]


def _room(view: SurveyView, names: Sequence[str]) -> int:
    """For how many points the details of these quantities fit."""
    sources = sum(len(view.summary["typical_budget"].get(name, ())) for name in names)
    return MOST_BYTES // (_BYTES_OF_VALUE * len(names) + _BYTES_OF_SOURCE * sources)


def _gather(
    result: FieldResult, view: SurveyView, noun: str, further: Sequence[Sequence[str]], shown: np.ndarray
) -> dict[str, Any]:
    points, budget, readings = view.points, getattr(result, "budget", None), getattr(result, "readings", None)
    names = _quantities(view, further, len(shown))
    kept = _kept_rows(shown, _room(view, names))
    rows = points.iloc[kept]
    others = [name for name in view.components if name not in names and points[name].notna().any()]
    notes = ["points.csv holds the other quantities."] if others else []
    if len(kept) < len(shown):
        notes.append(f"{len(kept):,} of the {len(shown):,} {noun}s can be picked; points.csv holds them all.")
    return {
        "noun": noun,
        "rows": kept,
        # The least certain node of PIV is one with hardly any vectors, and a poor place to start.
        "first": _largest(rows["count" if "count" in rows else f"{names[0]}_uncertainty"]),
        "notes": notes,
        "biasOnlyMark": BIAS_ONLY_MARK,
        "position": [{"heading": one.heading, **_coded(one.cells)} for one in view.position_columns(rows)],
        "facts": [{"heading": heading, **_coded(rows[key])} for key, heading in _FACTS.items() if key in rows],
        "flags": _coded(rows["flags"]),
        "quantities": [
            {"name": name, "label": view.with_unit(name)}
            | _values(rows, name)
            | _budget(budget, name, points[name].notna().to_numpy(), kept)
            for name in names
        ],
        "repeats": None if readings is None else _repeats(readings, view, names, kept),
    }


def _kept_rows(rows: np.ndarray, most: int) -> np.ndarray:
    """All rows, or a scatter of them: every nth row of a grid would leave whole columns out."""
    return rows if len(rows) <= most else np.sort(np.random.default_rng(0).choice(rows, most, replace=False))


def _coded(cells: Sequence[Any] | pd.Series) -> dict[str, Any]:
    """Texts that repeat, each stored once."""
    codes, texts = pd.factorize(pd.Series(cells, dtype=object).fillna("").astype(str))
    return {"texts": list(texts), "codes": codes.tolist()}


def _values(rows: pd.DataFrame, name: str) -> dict[str, Any]:
    return {
        "value": interval_column(name, rows, name).cells,
        **{part: _coded(list(map(format_number, rows[f"{name}_{part}"]))) for part in ("bias", "precision")},
        "leastCertain": _largest(rows[f"{name}_uncertainty"]),
    }


def _largest(column: pd.Series) -> int:
    return int(column.fillna(-1).to_numpy(dtype=float).argmax())


def _budget(budget: pd.DataFrame | None, name: str, has_value: np.ndarray, kept: np.ndarray) -> dict[str, Any]:
    """Contributions in units of each point's last digit, and shares in thousandths."""
    lines = None if budget is None else budget[budget["component"] == name]
    if lines is None or lines.empty:
        return {"places": [], "sources": []}
    # A budget lists the same sources, in the same order, for every point that has a value.
    count = len(lines) // has_value.sum()
    contribution, share = np.zeros((2, len(has_value), count))
    contribution[has_value] = np.nan_to_num(lines["contribution"].to_numpy(dtype=float), posinf=0).reshape(-1, count)
    share[has_value] = np.nan_to_num(lines["share"].to_numpy(dtype=float)).reshape(-1, count)
    places = np.array([decimal_places(largest or 1.0, 3) for largest in contribution[kept].max(axis=1)])
    sources = [
        {
            "name": line.source,
            "kind": line.kind,
            "contribution": _whole(contribution[kept, index] * 10.0**places),
            "share": _whole(1000 * share[kept, index]),
        }
        for index, line in enumerate(lines.head(count).itertuples())
    ]
    return {"places": places.tolist(), "sources": sources}


def _whole(numbers: np.ndarray) -> list[float]:
    """Rounded, except that what is small stays apart from what is nothing."""
    return [_BELOW_LAST_DIGIT if 0 < number <= 0.5 else round(number) for number in numbers.tolist()]


def _repeats(readings: pd.DataFrame, view: SurveyView, names: list[str], kept: np.ndarray) -> dict[str, Any]:
    """The readings in the order of their points; those of point i run from `starts[i]` to `starts[i + 1]`."""
    rows = readings[readings["position"].isin(kept)].sort_values("position", kind="stable")
    position, flags = rows["position"].to_numpy(), rows["flags"].fillna("")
    values = {}
    for name in (name for name in names if name in rows):
        half = view.column(f"{name}_uncertainty")[position]
        each = rows[name].to_numpy(dtype=float)
        # The runs' own mean, as a correction moves the point's value but not its runs.
        mean = pd.Series(each).groupby(position).transform("mean").to_numpy()
        with np.errstate(all="ignore"):
            departure = (each - mean) / half
        values[name] = {
            "texts": [format_to(value, u) if np.isfinite(value) else "–" for value, u in zip(each, half, strict=True)],
            "departures": [round(float(part), 2) if np.isfinite(part) else None for part in departure],
        }
    corrected = view.summary.get("shear") == "correct"
    return {
        "starts": [*np.searchsorted(position, kept).tolist(), len(rows)],
        "run": _coded(rows["run"]),
        "flags": _coded(flags),
        "values": values,
        "note": "The runs and their mean are as measured, before the shear correction." if corrected else "",
    }
