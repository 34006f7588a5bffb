"""The twist of a strut arm in a measured field, at stations and as a mean along the arm."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.field.frames import SHIP
from wake_uq.formats.output import csv_text, json_text
from wake_uq.instruments.strut import janes_twist, twist
from wake_uq.study.inputs import checksum
from wake_uq.study.outputs import ARCHIVE
from wake_uq.study.provenance import Given, Provenance
from wake_uq.study.result import BIAS_ONLY, SUMMARY_FORMAT
from wake_uq.study.strut import remarks
from wake_uq.study.strut.arm import Arm, Figure, acute_angle, placed_arm
from wake_uq.study.strut.flow import OUTSIDE, StrutField, load_field
from wake_uq.study.tabulation import budget_frame, interval_columns, summary_entry, typical_budget
from wake_uq.uncertainty.interval import Interval, assess, large_sample_warning
from wake_uq.uncertainty.uncertain import Uncertain, propagate
from wake_uq.version import VERSION

REVERSED = "the flow meets the trailing edge first"
# The mean has points of its own, so that it does not depend on the number of stations.
_FOR_MEAN = np.linspace(0, 1, 401)


@dataclass(frozen=True, repr=False)
class StrutTwist:
    """`points` and `budget` are DataFrames and `summary` a dict, each as its output file.

    `result["twist_deg"]`, or a name in the summary's results, is the uncertain value itself.
    """

    points: pd.DataFrame
    budget: pd.DataFrame
    summary: dict[str, Any]
    _values: dict[str, Uncertain]

    def __getitem__(self, name: str) -> Uncertain:
        if name not in self._values:
            raise KeyError(f'This result has no "{name}". It has: {", ".join(self._values)}.')
        return self._values[name]

    def files(self) -> dict[str, str | bytes]:
        tables = {"points.csv": csv_text(self.points), "budget.csv": csv_text(self.budget)}
        return {**tables, "summary.json": json_text(self.summary)}

    def __repr__(self) -> str:
        return f"<StrutTwist {self.summary['title']!r}: {len(self.points)} stations>"


def strut_twist(
    field: str | Path,
    start: Sequence[Figure],
    end: Sequence[Figure],
    *,
    rake: Figure = 0.0,
    stations: int = 11,
    shaft_inclination: Figure | None = None,
    config: str | Path | None = None,
) -> StrutTwist:
    """The twist, in degrees, of an arm from `start` to `end`: each (y, z), like ("0 mm", "30 mm") or in metres.

    Positive twist moves the trailing edge to the right of the arrow from `start` to `end`, seen from astern.
    Positive `rake` puts `end` further aft. Angles without a unit are in degrees.
    """
    if not 2 <= stations <= limits.STRUT_STATIONS:
        raise InputError(f"--stations: {stations} is out of range. Give a number from 2 to {limits.STRUT_STATIONS}.")
    inclination = None if shaft_inclination is None else acute_angle(shaft_inclination, "--shaft-inclination")
    flow = load_field(Path(field), Path(config) if config else None, inclination)
    arm = placed_arm(start, end, rake, flow)
    fractions = np.linspace(0, 1, stations)
    velocity, flags = flow.at(arm.places(np.r_[fractions, _FOR_MEAN]), arm.components)
    if (flags == OUTSIDE).all():
        raise InputError(remarks.arm_outside(arm, flow))
    ship = [velocity.get(name, Uncertain.exact(0.0)) for name in SHIP]
    degrees = propagate(lambda u, v, w: np.degrees(twist(u, v, w, arm.heading, arm.rake)), *ship)
    flags = np.where(np.isnan(degrees.value) & (flags != OUTSIDE), REVERSED, flags)
    with np.errstate(invalid="ignore"):
        janes = np.degrees(janes_twist(ship[0].value, ship[1].value, ship[2].value, arm.heading, arm.rake))

    interval = _assessed(degrees[:stations], arm, flow)
    y, z = arm.places(fractions).round(12).T + 0.0
    positions = pd.DataFrame({"station": np.arange(stations) + 1, "fraction": fractions.round(12), "y": y, "z": z})
    further = {name: x.value for name, x in velocity.items()} | {"janes_twist_deg": janes, "flags": flags}
    points = positions.assign(
        **interval_columns({"twist_deg": interval}), **{name: x[:stations] for name, x in further.items()}
    )
    points["twist_deg_uncertainty"] = interval.uncertainty
    means, results = _means(degrees[stations:], flags[stations:], arm, flow)
    choices: dict[str, Any] = {
        "start": list(map(str, start)),
        "end": list(map(str, end)),
        "rake": str(rake),
        "stations": stations,
    }
    choices["shaft_inclination"] = None if shaft_inclination is None else str(shaft_inclination)
    summary = {
        "format": SUMMARY_FORMAT,
        "kind": "strut",
        "title": f"Strut-arm twist in {flow.measurement.name}",
        "results": results,
        "typical_budget": {"twist_deg": typical_budget(interval)},
        "arm": _described(arm, flow),
        "conventions": remarks.conventions(arm),
        "warnings": remarks.warnings(arm, flow, points) + large_sample_warning(flow.rule, [interval]),
        "not_assessed": remarks.not_assessed(arm, flow),
        "simulated": flow.measurement.simulated,
        "rule": flow.rule,
        "version": VERSION,
    } | _record({"field": field, "config": config}, choices)
    budget = budget_frame(positions, {"twist_deg": interval})
    return StrutTwist(points, budget, summary, {"twist_deg": degrees[:stations]} | means)


def _assessed(x: Uncertain, arm: Arm, flow: StrutField) -> Interval:
    """The interval, split into B and P only as far as the field's own is."""
    interval = assess(x, flow.rule)
    blank = np.full(len(interval.value), np.nan)
    if remarks.unstated(arm, flow):
        return Interval(interval.value, blank, blank, blank, blank, blank, blank, blank, budget=[])
    stated = {line.source: line.contribution for line in interval.budget} if flow.is_table else {}
    if "stated uncertainty" in stated:
        return replace(interval, bias=blank)
    if (precision := stated.get("stated precision")) is not None:
        budget = [replace(b, kind="precision") if b.source == "stated precision" else b for b in interval.budget]
        bias = np.sqrt((interval.uncertainty**2 - precision**2).clip(min=0))
        return replace(interval, bias=bias, precision=precision, budget=budget)
    return interval


def _means(
    degrees: Uncertain, flags: np.ndarray, arm: Arm, flow: StrutField
) -> tuple[dict[str, Uncertain], dict[str, Any]]:
    """By the trapezoidal rule. An arm with a gap has a mean only for the rest, under another name."""
    known = np.isfinite(degrees.value)
    steps = (known[1:] & known[:-1]).astype(float)
    whole = {"label": "Mean twist along the arm (°)"} | summary_entry(None)
    results = {"mean_twist_deg": whole | {"flags": remarks.gaps(_FOR_MEAN, np.where(known, "", flags))}}
    if not steps.any():
        return {}, results
    name, label = "mean_twist_deg", whole["label"]
    if not known.all():
        name, label = "partial_mean_twist_deg", f"Mean twist of the {100 * steps.mean():.4g} % that has a value (°)"
    mean = degrees.transform(np.convolve(steps, [0.5, 0.5]) / steps.sum())
    entry = summary_entry(_assessed(mean, arm, flow))
    notes = remarks.gaps(_FOR_MEAN, np.where(known, flags, ""))
    if entry["bias"] is not None and entry["precision"] is None:
        notes.append(BIAS_ONLY)
    return {name: mean}, results | {name: {"label": label} | entry | {"flags": notes}}


def _described(arm: Arm, flow: StrutField) -> dict[str, Any]:
    return {
        "from": arm.start.tolist(),
        "to": arm.end.tolist(),
        "length_unit": flow.unit,
        "heading_deg": float(np.degrees(arm.heading)),
        "rake_deg": float(np.degrees(arm.rake)),
        "shaft_inclination_deg": float(np.degrees(arm.inclination)),
    }


def _record(files: dict[str, str | Path | None], choices: dict[str, Any]) -> dict[str, Any]:
    paths = {argument: Path(file) for argument, file in files.items() if file}
    given = [Given(name, path, checksum(path / ARCHIVE if path.is_dir() else path)) for name, path in paths.items()]
    inputs = {each.path.resolve().name: each.checksum for each in given}
    return {"inputs": inputs, "provenance": Provenance("strut", given, choices)}
