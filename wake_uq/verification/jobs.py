"""Doing a recorded job again."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import StrictFloat, StrictInt, TypeAdapter

from wake_uq.errors import InputError
from wake_uq.verification.record import Record


class _Job(NamedTuple):
    """Only the `keywords` listed here are taken from a record, which may come from anyone."""

    module: str
    function: str
    keywords: str


_JOBS = {
    "run": _Job("study.run", "run_study", "path monte_carlo sobol seed skip_corrupt"),
    "budget": _Job("study.equations.run", "run_budget", "path monte_carlo sobol seed"),
    "calibrate": _Job(
        "study.calibrate.run",
        "calibrate",
        "table check method order curves constants fluid density temperature columns units simulated",
    ),
    "piv": _Job(
        "study.piv.quick_look",
        "piv_statistics",
        "files filter y_down simulated skip_corrupt length_unit vector_unit pixel_size pulse_delay",
    ),
    "compare": _Job("study.compare.run", "compare", "paths config shared reference form"),
    "strut": _Job("study.strut.run", "strut_twist", "field start end rake stations shaft_inclination config"),
    "audit": _Job("audit.run", "audit_study", "path"),
    "audit-table": _Job("audit.printed_budget.run", "audit_budget_table", "path"),
}
_LISTS = ("files", "paths")
# The types of the choices that are not text.
_CHOICES: dict[str, Any] = {
    **dict.fromkeys(("sobol", "skip_corrupt", "simulated", "y_down"), bool),
    **dict.fromkeys(("density", "temperature"), StrictFloat | None),
    **dict.fromkeys(("columns", "units"), dict[str, str] | None),
    **dict.fromkeys(("seed", "stations"), StrictInt),
    **dict.fromkeys(("shared", "start", "end"), list[str]),
    "monte_carlo": StrictInt | None,
    "constants": list[StrictFloat] | None,
}


def require_known(record: Record, place: Path) -> None:
    job = _JOBS.get(record.job)
    asked = {*record.choices, *(each.argument for each in record.inputs)}
    if unknown := [record.job] if job is None else sorted(asked - set(job.keywords.split())):
        raise InputError(f'{place}: this wake-uq does not know "{unknown[0]}". Upgrade it, or restore the record.')
    for name, value in record.choices.items():
        try:
            TypeAdapter(_CHOICES.get(name, str | None)).validate_python(value)
        except ValueError:
            raise InputError(f'{place}: the choice "{name}" is damaged. Restore the record from a copy.') from None


def recompute(record: Record, paths: Sequence[Path]) -> Any:
    """The result of the job on the inputs at `paths`."""
    job = _JOBS[record.job]
    keywords: dict[str, Any] = {name: [] for name in _LISTS if name in job.keywords.split()} | record.choices
    if record.seed is not None:
        keywords["seed"] = record.seed
    for place, path in zip(record.inputs, paths, strict=True):
        if place.argument in _LISTS:
            keywords[place.argument].append(path)
        else:
            keywords[place.argument] = path
    return getattr(import_module(f"wake_uq.{job.module}"), job.function)(**keywords)
