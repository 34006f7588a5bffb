"""One quantity compared across the measurements, as table columns and as an entry of the summary."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.comparison.agreement import agreement, agrees, level, verdict
from wake_uq.comparison.facilities import certified_interval, consensus, facility_bias
from wake_uq.errors import InputError
from wake_uq.study.schema.comparison import ComparisonFile
from wake_uq.study.tabulation import range_entry, typical_budget
from wake_uq.uncertainty.interval import Interval, assess
from wake_uq.uncertainty.uncertain import Uncertain

Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Compared:
    """`tables` has columns by suffix: one set for two measurements, and a set per facility for more."""

    tables: list[Columns]
    entry: dict[str, Any]


def compared(
    values: Sequence[Uncertain], stated: Sequence[bool], names: Sequence[str], options: ComparisonFile
) -> Compared:
    """`stated` says which measurements have an uncertainty of their own."""
    everywhere = np.where(np.isnan(sum(x.value for x in values)), np.nan, 0.0)
    values = [x + everywhere for x in values]
    intervals = [assess(x, options.rule) for x in values]
    own = [range_entry(interval) for interval in intervals]
    spans = [np.ptp(x.value[known]) if (known := np.isfinite(x.value)).any() else np.nan for x in values]
    limits = [
        i.uncertainty if has else np.full(i.value.shape, np.nan) for i, has in zip(intervals, stated, strict=True)
    ]
    # Added to a limit, this empties it where no measurement states an uncertainty.
    blank = 0.0 if any(stated) else np.nan
    if len(values) == 2:
        result = _pair(values, limits, blank, float(np.mean(spans)), options)
    else:
        if options.reference != "mean" and not all(stated):
            raise InputError(
                f'{names[list(stated).index(False)]} states no uncertainty, so it has no weight in the "'
                f'{options.reference}" reference. Choose the reference "mean", or declare its uncertainty.'
            )
        result = _facilities(values, limits, names, blank, float(np.mean(spans)), options)
    result.entry["measurements"] = {
        name: (entry if has else dict.fromkeys(entry)) | {"range": span}
        for name, entry, has, span in zip(names, own, stated, spans, strict=True)
    }
    return result


def tabled(labels: pd.DataFrame, found: Mapping[str, Compared], names: list[str]) -> pd.DataFrame:
    """A row per label for two measurements, and a row per label and facility for more."""
    frames = []
    for k, name in enumerate(names if len(names) > 2 else names[:1]):
        columns = {f"{c}_{suffix}".rstrip("_"): x for c in found for suffix, x in found[c].tables[k].items()}
        facility = {"facility": name} if len(names) > 2 else {}
        frames.append(pd.concat([labels.assign(**facility), pd.DataFrame(columns)], axis=1))
    return pd.concat(frames, ignore_index=True)


def _judged(
    difference: Uncertain, interval: Interval, limit: np.ndarray, span: float
) -> tuple[Columns, dict[str, Any]]:
    d = interval.value
    columns = {"difference": d, "difference_uncertainty": limit, "agrees": agrees(d, limit)}
    return columns, asdict(agreement(difference, interval, limit, span)) | {"budget": typical_budget(interval)}


def _pair(
    values: Sequence[Uncertain], limits: list[np.ndarray], blank: float, span: float, options: ComparisonFile
) -> Compared:
    difference = values[0] - values[1]
    interval = assess(difference, options.rule)
    columns, entry = _judged(difference, interval, interval.uncertainty + blank, span)
    sides = {"a": values[0].value, "a_uncertainty": limits[0], "b": values[1].value, "b_uncertainty": limits[1]}
    return Compared([sides | columns], entry)


def _facilities(
    values: Sequence[Uncertain],
    limits: list[np.ndarray],
    names: Sequence[str],
    blank: float,
    span: float,
    options: ComparisonFile,
) -> Compared:
    found = consensus(values, options.reference, options.form, options.rule)
    reference = assess(found.reference, options.rule)
    common = {"reference": reference.value, "reference_uncertainty": reference.uncertainty + blank}
    common |= {"chi_squared": found.chi_squared, "birge_ratio": found.birge_ratio, "tau": found.tau}
    tables, facilities = [], {}
    for name, x, own, difference, limit in zip(names, values, limits, found.differences, found.limits, strict=True):
        columns, entry = _judged(difference, assess(difference, options.rule), limit + blank, span)
        d, limit = columns["difference"], columns["difference_uncertainty"]
        with np.errstate(all="ignore"):
            columns |= {"en": d / np.where(limit > 0, limit, np.nan), "facility_bias": facility_bias(d, limit)}
        tables.append({"": x.value, "uncertainty": own} | columns | common)
        typical = entry["mean_abs_difference"], entry["mean_uncertainty"]
        facilities[name] = entry | {
            "mean_abs_en": _mean(abs(columns["en"])),
            "facility_bias": float(facility_bias(*typical)),
            "certified_interval": float(certified_interval(*typical)),
            "certified_level": level(float(certified_interval(*typical)), span),
        }
    all_agree = np.min([table["agrees"] for table in tables], axis=0)
    judged = np.isfinite(all_agree)
    p_values = [own["p_value"] for own in facilities.values()]
    means = ("mean_abs_difference", "mean_uncertainty", "uncertainty_level", "difference_level")
    entry = {
        "points": int(judged.sum() or np.isfinite(reference.value).sum()),
        "agreeing": int(all_agree[judged].sum()) if judged.any() else None,
        **{key: float(np.mean([own[key] for own in facilities.values()])) for key in means},
        "dynamic_range": span,
        "birge_ratio": float(np.sqrt(_mean(found.birge_ratio**2))),
        "tau": _mean(found.tau),
        "p_value": min(1.0, len(names) * min(p_values)) if judged.any() else np.nan,
        "verdict": verdict(p_values),
        "facilities": facilities,
    }
    return Compared(tables, entry)


def _mean(values: np.ndarray) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) else np.nan
