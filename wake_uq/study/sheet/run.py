"""The analysis sheet of one point, checked against the survey's own result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.probe.kh_kv import KhKv
from wake_uq.study.inputs import Inputs
from wake_uq.study.run import read_study, study_file
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.sheet.choosing import find_point, point_name
from wake_uq.study.sheet.planes import HORIZONTAL, VERTICAL, add_plane, add_readings, curve_near
from wake_uq.study.sheet.resolving import MEANINGS, add_axial, add_disc, add_ship
from wake_uq.study.sheet.steps import Step, Steps
from wake_uq.study.stored_runs import survey_table
from wake_uq.study.survey.five_hole import FiveHole
from wake_uq.study.survey.readings import read_runs
from wake_uq.study.survey.result import run_survey
from wake_uq.study.survey.stations import Station, load_stations

_TEXT_COLUMNS = ["step", "part", "operation", "formula", "unit", "pien", "rake_4"]
_POINT = "point"
_ROUNDING = 1e-9


@dataclass(frozen=True, repr=False)
class AnalysisSheet:
    """`steps` is sheet.csv. `curves` has the calibration's values around those that were read off.

    `about` names the point, and holds its `results` as the survey gives them, the warnings and the input checksums.
    """

    steps: pd.DataFrame
    curves: pd.DataFrame
    about: dict[str, Any]

    def __repr__(self) -> str:
        return f"<AnalysisSheet of {self.about['point']!r}: {len(self.steps)} steps>"


def analysis_sheet(study: str | Path, at: str | float | Sequence[str | float]) -> AnalysisSheet:
    """Every step from the gauges to points.csv at one point: a label, "r/R=0.7, theta=30" or "y=20mm, z=50mm"."""
    declared, inputs = read_study(study), Inputs(study_file(study))
    if not isinstance(declared, ProbeStudy):
        raise InputError(f"{inputs.study}: this is a PIV study. The sheet is for five-hole probes reduced by kh-kv.")
    runs = read_runs(survey_table(declared, inputs), declared)
    text = ", ".join(map(str, at)) if isinstance(at, list | tuple) else str(at)
    point = find_point(text, runs.positions, declared.model)
    stations = load_stations(declared, replace(runs, probes=[r for r in runs.probes if point in r.point]), inputs)
    solvers = [_solver(station, inputs.study) for station in stations]
    result = run_survey(declared, Inputs(inputs.study))
    assert result.readings is not None
    readings = result.readings[result.readings["position"] == point]
    readings = readings.assign(column=_column_names(readings))
    theta = None if runs.positions.points is None else float(runs.positions.points.theta[point])

    rows: list[Step] = []
    blocks, curves = [], []
    for station, solver in zip(stations, solvers, strict=True):
        own = readings[readings["probe"] == station.declared.name]
        steps = Steps(rows, list(own["column"]))
        curves += _add_probe(steps, station, solver, point, theta, declared)
        steps.given("used", "The reading counts in the mean (1) or is flagged (0)", "", own["flags"] == "")
        blocks.append(steps)
    names, published = [name for name in result.fields if name in MEANINGS], result.points.iloc[point]
    final = _add_point(Steps(rows, [_POINT]), blocks, names, published, declared.survey.shear == "correct")
    results = {
        name: {"step": final[name].number, "sheet": float(final[name].values[0])}
        | {"value": float(published[name]), "uncertainty": float(published[f"{name}_uncertainty"])}
        for name in names
    }
    about = {key: result.details[key] for key in ("title", "simulated", "version", "inputs")} | {
        "point": point_name(runs.positions.frame, point),
        "columns": {step.part: list(step.columns) for step in rows},
        "results": results,
        "warnings": _warnings(results, readings, str(published["flags"])),
    }
    return AnalysisSheet(_frame(rows, [*readings["column"], _POINT]), pd.concat(curves, ignore_index=True), about)


def _solver(station: Station, path: Path) -> KhKv:
    probe, place = station.probe, f'{path}, probe "{station.declared.name}"'
    if not isinstance(probe, FiveHole):
        raise InputError(f"{place}: this is not a five-hole probe. The sheet is for those, reduced by kh-kv.")
    if not isinstance(probe.calibration.solver, KhKv):
        raise InputError(
            f'{place}: its method is "{probe.calibration.method}", which has no hand sheet. '
            'Set method = "kh-kv" in a copy of the study; its results will differ a little.'
        )
    return probe.calibration.solver


def _column_names(readings: pd.DataFrame) -> pd.Series:
    names = "run " + readings["run"].astype(str)
    if readings["probe"].nunique() > 1:
        names += ", probe " + readings["probe"]
    return names.where(
        ~names.duplicated(keep=False), names + " (" + (names.groupby(names).cumcount() + 1).astype(str) + ")"
    )


def _add_probe(
    steps: Steps, station: Station, solver: KhKv, point: int, theta: float | None, study: ProbeStudy
) -> list[pd.DataFrame]:
    """Returns the curves near this probe's readings."""
    probe, name, curves = station.probe, station.declared.name, []
    assert isinstance(probe, FiveHole)
    rows = np.flatnonzero(probe.readings.point == point)
    steps.part = f"Probe {name}: readings"
    add_readings(steps, probe, rows, study)
    for plane, own in ((HORIZONTAL, solver.horizontal), (VERTICAL, solver.vertical)):
        steps.part = f"Probe {name}: {plane.name} plane"
        add_plane(steps, plane, own, list(probe.readings.channels))
        curves.append(curve_near(own, steps["ratio"].values).assign(probe=name, plane=plane.name))
    steps.part = f"Probe {name}: the two planes together"
    add_axial(steps, solver.tilt)
    steps.part = f"Probe {name}: into the axes of the disc and the ship"
    add_disc(steps, theta, station.attitude.turn[rows])
    add_ship(steps, study.model.shaft_inclination, probe_is_level=bool(station.attitude.lift))
    return curves


def _add_point(steps: Steps, blocks: list[Steps], names: list[str], published: pd.Series, correct: bool) -> Steps:
    steps.part = "The point: mean of the repeats"
    for name in names:
        used = np.concatenate([block[name].values[block["used"].values == 1] for block in blocks])
        formula = f"mean({', '.join(f'[{block[name].number}]' for block in blocks)})"
        steps.given(name, f"Mean {name}, {MEANINGS[name]}", "", used.mean() if len(used) else np.nan, formula=formula)
    if correct and f"{names[0]}_shear_error" in published:
        steps.part = "The point: shear correction"
        for name in names:
            words = f"Shear error of {name}, from the gradients between the neighbouring points"
            steps.given(f"{name}_error", words, "", published[f"{name}_shear_error"])
        for name in names:
            steps.computed(name, f"Corrected {name}, {MEANINGS[name]}", "", f"{name} - {name}_error")
    return steps


def _warnings(results: dict[str, dict[str, float]], readings: pd.DataFrame, flags: str) -> list[str]:
    flagged = readings[readings["flags"] != ""]
    sentences = [
        f"Left out of the mean, {c}: {flag}." for c, flag in zip(flagged["column"], flagged["flags"], strict=True)
    ]
    if flags:
        sentences.append(f"The point's flags in points.csv: {flags}.")
    differing = [n for n, r in results.items() if not np.isclose(r["sheet"], r["value"], 0, _ROUNDING, equal_nan=True)]
    if differing:
        sentences.insert(0, f"The sheet does NOT reproduce {', '.join(differing)} of points.csv.")
    return sentences


def _frame(rows: list[Step], columns: list[str]) -> pd.DataFrame:
    texts = [(s.number, s.part, s.operation, s.formula, s.unit, s.pien, s.rake_4) for s in rows]
    values = pd.DataFrame([dict(zip(s.columns, s.values, strict=True)) for s in rows], columns=columns)
    return pd.concat([pd.DataFrame(texts, columns=_TEXT_COLUMNS), values], axis=1)
