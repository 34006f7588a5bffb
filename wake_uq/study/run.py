"""Opening a study file and running it."""

from __future__ import annotations

from pathlib import Path

from wake_uq.formats.toml import read_model
from wake_uq.study.inputs import Inputs
from wake_uq.study.result import Result
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.result import run_survey


def study_file(path: str | Path) -> Path:
    """A folder stands for the study.toml in it."""
    path = Path(path)
    return path / "study.toml" if path.is_dir() else path


def run_study(path: str | Path) -> Result:
    """Reduce the study at `path`. Nothing is written."""
    path = study_file(path)
    return run_survey(read_model(path, ProbeStudy), Inputs(path))
