"""The bundled study: a rake survey made on the virtual tank."""

from __future__ import annotations

import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from wake_uq.formats.output import csv_text, write_folder
from wake_uq.formats.toml import validate
from wake_uq.simulation.campaign import calibration_sweep, rake_survey
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.virtual_tank import virtual_tank

RADII = {"1": 0.03, "2": 0.05, "3": 0.07, "4": 0.09, "5": 0.11}


def demo_study_text() -> str:
    return files("wake_uq.study").joinpath("demo.toml").read_text(encoding="utf-8")


def write_demo_study(folder: Path, seed: int = 1, repeats: int = 3, text: str | None = None, **settings: Any) -> Path:
    """Simulate the campaign and write its study file and tables. `settings` go to the virtual tank."""
    text = text or demo_study_text()
    study = validate(tomllib.loads(text), ProbeStudy, "the demo study")
    tank = virtual_tank(study, seed, **settings)
    tables = {probe.calibration: calibration_sweep(tank, probe.name) for probe in study.probe}
    tables[study.survey.runs] = rake_survey(tank, RADII, np.arange(0, 360, 10), repeats)
    write_folder(folder, {"study.toml": text} | {name: csv_text(table.round(6)) for name, table in tables.items()})
    return folder / "study.toml"
