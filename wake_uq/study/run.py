"""Opening a study file and running it."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from wake_uq.formats.toml import read_toml, validate
from wake_uq.study.analysis import Analysis
from wake_uq.study.examination import examined
from wake_uq.study.inputs import Inputs
from wake_uq.study.provenance import Provenance
from wake_uq.study.result import Result
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.result import run_survey
from wake_uq.uncertainty.parallel import Progress


def study_file(path: str | Path) -> Path:
    """A folder stands for the study.toml in it."""
    path = Path(path)
    return path / "study.toml" if path.is_dir() else path


def read_study(path: str | Path) -> ProbeStudy | PivStudy:
    path = study_file(path)
    keys = read_toml(path)
    if "piv" in keys or "plane" in keys:
        return validate(keys, PivStudy, str(path))
    return validate(keys, ProbeStudy, str(path))


def run_study(
    path: str | Path,
    *,
    monte_carlo: int | None = None,
    sobol: bool = False,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    skip_corrupt: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Reduce the study at `path`, with `monte_carlo` draws and Sobol indices if asked. Nothing is written."""
    analysis = Analysis(monte_carlo, sobol, seed, workers, progress)
    study, inputs = read_study(path), Inputs(study_file(path))
    choices = analysis.choices
    if isinstance(study, ProbeStudy):
        result = run_survey(study, inputs)
    else:
        from wake_uq.study.piv.result import run_piv_study

        result = run_piv_study(
            study, inputs, workers=workers, scheduler=scheduler, skip_corrupt=skip_corrupt, progress=progress
        )
        choices["skip_corrupt"] = skip_corrupt
    result = replace(result, details=result.details | {"provenance": Provenance("run", [inputs.given()], choices)})
    return examined(result, study.uncertainty, analysis)
