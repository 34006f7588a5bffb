"""Advice, Monte Carlo and Sobol indices added to the result of a survey."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from wake_uq.formats.field_columns import VELOCITIES
from wake_uq.study.analysis import Analysis, monte_carlo_columns
from wake_uq.study.result import HarmonicTable, Headline, Result
from wake_uq.study.schema.common import Uncertainty
from wake_uq.uncertainty.advice import advise


def examined(result: Result, options: Uncertainty, analysis: Analysis) -> Result:
    """The result with its least certain points singled out, and those and its headlines looked into."""
    repeats = np.asarray(result.facts["repeats"], float)
    usual = float(1 / np.mean(1 / repeats[repeats > 0])) if repeats.any() else 1.0

    def advised(headline: Headline, count: float, target: float | None) -> Headline:
        advice = None
        if headline.value is not None:
            advice = advise(headline.value, options.rule, count, target, options.precision_of)
        return replace(headline, further={"advice": asdict(advice) if advice else None})

    targets = {"wake_fraction": options.target, "mean_vx": options.target}
    numbers = {name: advised(h, usual, targets.get(name)) for name, h in result.headlines.items()}
    components = result.details["components"]
    for name in components:
        limits = result.points[f"{name}_uncertainty"]
        if name in VELOCITIES and limits.notna().any():
            row = int(limits.idxmax())
            headline = Headline(f"{name} at {_place(result, row)}", result[name][row])
            numbers[f"least_certain/{name}"] = advised(headline, repeats[row], options.point_target)

    harmonics = result.harmonic_table
    arrays = {name: result[name] for name in components} | {"amplitude": harmonics.values["amplitude"]}
    entries, simulated = analysis.run({n: h.value for n, h in numbers.items() if h.value is not None}, arrays)
    numbers = {name: replace(h, further=h.further | entries.get(name, {})) for name, h in numbers.items()}
    columns = {name: monte_carlo_columns(name, arrays[name], found) for name, found in simulated.items()}
    rows = harmonics.rows.assign(**columns.pop("amplitude", {}))
    return replace(
        result,
        headlines=numbers,
        facts=result.facts | {key: values for group in columns.values() for key, values in group.items()},
        harmonic_table=HarmonicTable(rows, harmonics.values),
        details=result.details | {"analysis": analysis.choices},
    )


def _place(result: Result, row: int) -> str:
    position: Any = result.positions.iloc[row]
    if "radius" in position:
        radius = f"r/R = {position.r_over_R:.3g}" if "r_over_R" in position else f"r = {1000 * position.radius:.4g} mm"
        return f"{radius}, {position.theta_deg:.4g}°" if "theta_deg" in position else radius
    if "y" in position or "z" in position:
        return ", ".join(f"{axis} = {1000 * position[axis]:.4g} mm" for axis in "xyz" if axis in position)
    return f"point {position.point}"
