"""Opening a study file and running it."""

from __future__ import annotations

from pathlib import Path

from wake_uq.formats.toml import read_model
from wake_uq.study.analysis import Analysis
from wake_uq.study.examination import examined
from wake_uq.study.inputs import Inputs
from wake_uq.study.result import Result
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.result import run_survey
from wake_uq.uncertainty.parallel import Progress


def study_file(path: str | Path) -> Path:
    """A folder stands for the study.toml in it."""
    path = Path(path)
    return path / "study.toml" if path.is_dir() else path


def run_study(
    path: str | Path,
    *,
    monte_carlo: int | None = None,
    sobol: bool = False,
    seed: int = 0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Reduce the study at `path`, with `monte_carlo` draws and Sobol indices if asked. Nothing is written."""
    analysis = Analysis(monte_carlo, sobol, seed, workers, progress)
    path = study_file(path)
    study = read_model(path, ProbeStudy)
    return examined(run_survey(study, Inputs(path)), study.uncertainty, analysis)
