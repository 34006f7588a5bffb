"""How a result was made: the job, its files, its choices and the software. Every job records this alike."""

from __future__ import annotations

import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

from wake_uq.version import VERSION


@dataclass(frozen=True)
class Given:
    """A file or folder that a job got as `argument`. `named` has the checksums of the files that it names."""

    argument: str
    path: Path
    checksum: str
    named: Mapping[str, str] = field(default_factory=dict)


class Provenance(dict[str, Any]):
    """The `provenance` of a summary.

    Where the files lay is kept beside its keys, in `given`, so that equal inputs give equal summaries in any folder.
    """

    def __init__(self, job: str, given: Sequence[Given], choices: Mapping[str, Any] | None = None) -> None:
        choices = dict(choices or {})
        super().__init__(job=job, versions=versions(), seed=choices.pop("seed", None), choices=choices)
        self.given = [Given(each.argument, _absolute(each.path), each.checksum, each.named) for each in given]


def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("NumPy", "SciPy", "pandas")}
    return {"wake-uq": VERSION, "Python": platform.python_version()} | libraries


def _absolute(path: Path) -> Path:
    """A link to a study is not followed: the files that it names count from the link's folder."""
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name
