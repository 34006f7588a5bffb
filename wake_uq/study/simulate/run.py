"""A study rehearsed on the virtual tank, and written as a folder that `run_study` takes."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.field.frames import to_cartesian, to_polar
from wake_uq.formats.flow_table import read_flow
from wake_uq.formats.output import csv_text, write_folder
from wake_uq.formats.toml import read_toml, validate
from wake_uq.simulation.campaign import calibration_sweep, rake_survey, traverse_survey
from wake_uq.simulation.tank import VirtualTank
from wake_uq.simulation.wake import Flow, ShipWake, disc_velocity, true_wake_fraction
from wake_uq.study.demo import demo_study_text
from wake_uq.study.run import study_file
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.simulate.study_file import left_out, simulated_study, study_text
from wake_uq.study.virtual_tank import virtual_tank

# In propeller radii.
_INNERMOST, _OUTERMOST = 0.3, 1.1


@dataclass(frozen=True)
class Rehearsal:
    """`radii` (one for each probe) and `step_deg` lay out a rake, and `spacing` a y-z grid. Lengths are over R."""

    repeats: int = 3
    seed: int = 1
    radii: Sequence[float] = ()
    step_deg: float = 10.0
    spacing: float = 0.1
    samples: int | None = None
    speed: float | None = None


def simulate(folder: Path, plan: Rehearsal, study: Path | None = None, field: Path | None = None) -> list[str]:
    """Write the study, its tables and truth.csv. Returns what the user should know about them."""
    study = study and study_file(study)
    written, place = (read_toml(study), str(study)) if study else (tomllib.loads(demo_study_text()), "the demo study")
    given = validate(written, ProbeStudy, place)
    model, speed = given.model, plan.speed or given.survey.carriage_speed or VirtualTank.speed
    if not (radius := model.propeller_radius):
        raise InputError(f'{place}: the wake has no size. Add a line like propeller_radius = "100 mm" to [model].')
    keys = simulated_study(written, given)
    flow: Flow = ShipWake(radius)
    if field:
        flow, keys["title"] = read_flow(field, radius, speed, (model.shaft_y, model.shaft_z)), _title(field)
    simulated = validate(keys, ProbeStudy, place)
    tank = virtual_tank(simulated, plan.seed, flow=flow, speed=speed)

    runs = (_rake if simulated.survey.traverse == "rake" else _traverse)(tank, simulated, plan, radius)
    runs, planned = _within_flow(runs)
    if runs.empty:
        raise InputError(
            f"{field}: the field covers none of the {planned} points, with room for the probe's holes. Check its "
            "units, and that it lies around the shaft; or choose other points with --radius."
        )
    truth = _truth(flow, runs, simulated, radius)
    tables = {probe.calibration: calibration_sweep(tank, probe.name) for probe in simulated.probe}
    tables |= {"runs.csv": runs, "truth.csv": truth}
    files = {"study.toml": study_text(keys)} | {name: csv_text(x.round(6)) for name, x in tables.items()}
    _require_nothing_lost(folder, list(files), [path for path in (study, field) if path])
    write_folder(folder, files)
    return _remarks(flow, given, len(truth), planned)


def _title(field: Path) -> str:
    return f"Simulated survey of the field in {field.name}"


def _rake(tank: VirtualTank, study: ProbeStudy, plan: Rehearsal, radius: float) -> pd.DataFrame:
    names = [probe.name for probe in study.probe]
    radii = plan.radii or (np.linspace(_INNERMOST, _OUTERMOST, len(names)) if len(names) > 1 else [0.7])
    if len(radii) != len(names) or min(radii) <= 0:
        raise InputError(f"--radius: give a positive r/R for each of the {len(names)} probes, or none at all.")
    _require_modest(len(names) * 360 / plan.step_deg, plan)
    arms = {name: radius * r for name, r in zip(names, radii, strict=True)}
    rolls = {probe.name: probe.roll for probe in study.probe}
    return rake_survey(tank, arms, np.arange(0, 360, plan.step_deg), plan.repeats, plan.samples, rolls=rolls)


def _traverse(tank: VirtualTank, study: ProbeStudy, plan: Rehearsal, radius: float) -> pd.DataFrame:
    if plan.radii:
        raise InputError('--radius lays out a rake, but the study has no traverse = "rake". Use --spacing.')
    steps = int(np.ceil(1 / plan.spacing)) + 1
    _require_modest(np.pi * steps**2, plan)
    y, z = radius * plan.spacing * np.mgrid[-steps : steps + 1, -steps : steps + 1].reshape(2, -1)
    away, model, probe = np.hypot(y, z), study.model, study.probe[0]
    reached = (away >= (model.hub_radius or 0.0)) & (away <= radius * (1 + 1.5 * plan.spacing))
    runs = traverse_survey(tank, probe.name, y[reached], z[reached], plan.repeats, plan.samples, roll=probe.roll)
    runs[["y [mm]", "z [mm]"]] += 1000 * np.array([model.shaft_y, model.shaft_z])
    return runs


def _require_modest(points: float, plan: Rehearsal) -> None:
    if max(plan.repeats, plan.samples or 1) > limits.MAGNITUDE:
        raise InputError("--repeats or --samples is far too large. Ask for fewer.")
    if (rows := points * plan.repeats * (plan.samples or 1)) > limits.SIMULATED_ROWS:
        raise InputError(f"runs.csv would have {rows:.2g} rows. Ask for fewer points, repeats or samples.")


def _place_columns(runs: pd.DataFrame) -> list[str]:
    return ["radius [mm]", "theta [deg]"] if "radius [mm]" in runs else ["y [mm]", "z [mm]"]


def _within_flow(runs: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """The runs without the points where a hole was ever outside the flow, and how many points were planned."""
    point = runs.groupby(_place_columns(runs)).ngroup()
    return runs[~point.isin(point[runs.isna().any(axis=1)])], point.nunique()


def _truth(flow: Flow, runs: pd.DataFrame, study: ProbeStudy, propeller_radius: float) -> pd.DataFrame:
    names, model = _place_columns(runs), study.model
    first, second = runs[names].drop_duplicates().sort_values(names).to_numpy().T
    if "radius [mm]" in names:
        radius, theta = first / 1000, np.radians(second)
        places = {"r_over_R": radius / propeller_radius, "theta_deg": second}
    else:
        radius, theta = to_polar(first / 1000 - model.shaft_y, second / 1000 - model.shaft_z)
        places = {"y [m]": first / 1000, "z [m]": second / 1000}
    velocity = [*disc_velocity(flow, radius, theta), *flow(*to_cartesian(radius, theta))]
    return pd.DataFrame(places | dict(zip(("vx", "vt", "vr", "u", "v", "w"), velocity, strict=True)))


def _require_nothing_lost(folder: Path, names: list[str], inputs: list[Path]) -> None:
    """Only an earlier simulation may be replaced: measurements go by the same file names."""
    earlier = folder / "study.toml"
    replaceable = earlier.is_file() and read_toml(earlier).get("simulated") is True
    for path in (folder / name for name in names):
        if path.exists() and (not replaceable or any(path.samefile(source) for source in inputs)):
            raise InputError(f"{path}: the simulation would replace this file. Choose another folder with -o.")


def _remarks(flow: Flow, study: ProbeStudy, points: int, planned: int) -> list[str]:
    hub, tip = study.model.hub_radius, study.model.propeller_radius
    lines = [f"Simulated {points} points."]
    if hub is not None and tip and np.isfinite(fraction := true_wake_fraction(flow, hub, tip)):
        lines.append(f"  True nominal wake fraction: {fraction:.5f}")
    if points < planned:
        lines.append(f"Note: {planned - points} more points are left out, as a hole would lie outside the field.")
    if study.survey.traverse != "rake" and len(study.probe) > 1:
        lines.append(f'Note: probe "{study.probe[0].name}" measures the whole traverse.')
    if missing := left_out(study):
        lines.append(f"Note: not simulated, and left out of the study: {', '.join(missing)}.")
    return lines
