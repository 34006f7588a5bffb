"""The export job: which formats apply to a result, and their files written together."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any

from wake_uq.errors import InputError
from wake_uq.export.figures import figure_files
from wake_uq.export.latex import latex_files
from wake_uq.export.loading import damaged, load_stored, summary_files
from wake_uq.export.netcdf import netcdf_files
from wake_uq.export.subject import INDEX, Subject
from wake_uq.export.tecplot import tecplot_files
from wake_uq.export.word import word_files
from wake_uq.export.workbook.write import workbook_files
from wake_uq.formats.output import Files, write_folder
from wake_uq.formats.wording import did_you_mean

_PICTURES = ("png", "svg", "pdf")
_WRITERS = {
    "workbook": workbook_files,
    "word": word_files,
    "latex": latex_files,
    "tecplot": tecplot_files,
    "netcdf": netcdf_files,
    "methods": lambda subject: {"methods.txt": subject.methods + "\n"},
}
FORMATS = (*_WRITERS, *_PICTURES)
_OTHER_NAMES = {
    "xlsx": ["workbook"],
    "excel": ["workbook"],
    "docx": ["word"],
    "tex": ["latex"],
    "nc": ["netcdf"],
    "figures": _PICTURES,
}
_NETCDF_PACKAGES = ("xarray", "h5netcdf", "h5py")
_LISTED_NAME = re.compile(r"^(\d\d+[a-z0-9-]*\.[a-z]{3})\t", re.MULTILINE)


@dataclass
class Export:
    """The files by their path in the output folder, and a sentence on each format that is not installed."""

    files: Files = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    simulated: bool = False

    def write(self, folder: Path) -> list[Path]:
        write_folder(folder, self.files, stale=self._earlier_files(folder))
        return [folder / name for name in self.files]

    def _earlier_files(self, folder: Path) -> list[str]:
        """Figures and tables of an earlier export, which would pass for this one's. Only listed ones are ours."""
        indexes = [Path(name) for name in self.files if Path(name).name == INDEX and (folder / name).is_file()]
        return [
            (index.parent / name).as_posix()
            for index in indexes
            for name in _LISTED_NAME.findall((folder / index).read_text("utf-8", "replace"))
        ]


def export_result(result: Any, folder: str | Path, *, formats: str | Iterable[str] | None = None) -> list[Path]:
    """Export a result, or the result in a folder, to `folder`: all files or none. Returns their paths.

    `formats` are among workbook, word, latex, png, svg, pdf, tecplot, netcdf and methods.
    By default every one is written that applies and is installed.
    """
    return prepare_export(result, formats).write(Path(folder))


def prepare_export(result: Any, formats: str | Iterable[str] | None) -> Export:
    asked = _resolved([formats] if isinstance(formats, str) else formats or [])
    if not isinstance(result, str | PathLike):
        return _export("The result", [Subject(result)], asked)
    try:
        return _export(str(result), [_stored_subject(file) for file in summary_files(Path(result))], asked)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise damaged(Path(result)) from error


def _export(place: str, subjects: list[Subject], asked: list[str]) -> Export:
    export = Export(simulated=any(subject.summary["simulated"] for subject in subjects))
    for name in asked or FORMATS:
        obstacles = [_obstacle(name, subject) for subject in subjects]
        if all(obstacles):
            if asked:
                raise InputError(f"{place}: it cannot be exported to {name}, as {obstacles[0]}. Choose another format.")
        elif name == "netcdf" and not all(map(find_spec, _NETCDF_PACKAGES)):
            missing = 'NetCDF needs packages that are not installed. Run: pip install "wake-uq[netcdf]"'
            if asked:
                raise InputError(missing)
            export.notes.append(missing)
        else:
            for subject, obstacle in zip(subjects, obstacles, strict=True):
                # An audit that shares its folder with a result gets a folder of its own.
                prefix = "" if subject is subjects[0] else f"{subject.stem}/"
                if not obstacle:
                    export.files |= {prefix + path: content for path, content in _files(name, subject).items()}
    return export


def _resolved(names: Iterable[str]) -> list[str]:
    chosen: list[str] = []
    for name in (part.strip().lower() for text in names for part in text.split(",")):
        if name not in FORMATS and name not in _OTHER_NAMES:
            known = [*FORMATS, "figures"]
            raise InputError(f'"{name}" is not an export format.{did_you_mean(name, known)} Use {", ".join(known)}.')
        chosen += _OTHER_NAMES.get(name, [name])
    return list(dict.fromkeys(chosen))


def _stored_subject(summary_file: Path) -> Subject:
    """The report reads nearly all of a result, so building it finds what a damaged one lacks."""
    subject = Subject(load_stored(summary_file))
    _ = subject.document
    return subject


def _obstacle(name: str, subject: Subject) -> str:
    """Why a format does not apply; empty if it does."""
    if name in _PICTURES and not subject.figures:
        return "its report has no figure"
    if name == "methods" and not subject.methods:
        return "this kind of result has no methods text"
    if name in ("tecplot", "netcdf"):
        if subject.points is None or subject.summary["kind"] == "strut":
            return "it holds no field"
        if name == "tecplot" and not {"y", "radius", "r_over_R"} & set(subject.points):
            return "its points have labels and no positions"
    return ""


def _files(name: str, subject: Subject) -> Files:
    return figure_files(subject, name) if name in _PICTURES else _WRITERS[name](subject)
