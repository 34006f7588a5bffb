"""The vector files of a plane, sorted into repeats and carriage runs."""

from __future__ import annotations

import glob
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

from wake_uq.errors import InputError
from wake_uq.formats.wording import natural_order

_Item = TypeVar("_Item")
_MARKS = ("repeat", "run")
_NO_MAP = re.compile(r"(?i)(\.|readme|licen[cs]e).*|.*\.(md|log|ini|db|toml|pdf|tiff?|png|bmp|jpe?g)")
_WILDCARDS = {"**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}


def find_maps(folder: Path, patterns: Iterable[str], place: str) -> list[list[list[Path]]]:
    """Repeats, each a list of carriage runs, each a list of files in the order of their names.

    `{repeat}` and `{run}` in a pattern match like `*` and name the repeat and the run. Without `{run}`,
    each folder is one carriage run. A pattern that names a folder takes its files, but for notes and images.
    """
    found: dict[str, dict[str, list[Path]]] = {}
    for pattern in patterns:
        matches = _matches(folder, pattern.replace("\\", "/"))
        if not matches:
            raise InputError(f'{place}: no file matches "{pattern}" in {folder}. Correct the pattern.')
        for path, marks in matches:
            runs = found.setdefault(marks.get("repeat", ""), {})
            runs.setdefault(marks.get("run", str(path.parent)), []).append(path)
    repeats = [[in_name_order(run) for run in _by_name(runs)] for runs in _by_name(found)]
    refuse_doubles((path for runs in repeats for run in runs for path in run), place)
    return repeats


def files_in(folder: Path) -> list[Path]:
    return in_name_order(p for p in folder.iterdir() if p.is_file() and not _NO_MAP.fullmatch(p.name))


def in_name_order(paths: Iterable[Path]) -> list[Path]:
    return sorted(paths, key=lambda path: natural_order(str(path)))


def refuse_doubles(paths: Iterable[Path], place: str) -> None:
    seen: set[str] = set()
    for path in paths:
        if str(path) in seen:
            raise InputError(f"{place}: {path} is given twice, which would count it as two samples. Give it once.")
        seen.add(str(path))


def _by_name(named: dict[str, _Item]) -> list[_Item]:
    return [named[name] for name in sorted(named, key=natural_order)]


def _matches(folder: Path, pattern: str) -> list[tuple[Path, dict[str, str]]]:
    wild, expression = "", ""
    for part in re.split(r"(\*\*/|[*?]|\{repeat\}|\{run\})", pattern.rstrip("/")):
        if (mark := part[1:-1]) in _MARKS and part[0] == "{":
            wild += "*"
            expression += f"(?P={mark})" if f"<{mark}>" in expression else f"(?P<{mark}>[^/]+?)"
        else:
            wild += part if part in _WILDCARDS else glob.escape(part)
            expression += _WILDCARDS.get(part, re.escape(part))
    matches = []
    for name in glob.iglob(wild, root_dir=folder, recursive=True):
        if match := re.fullmatch(expression, name.replace("\\", "/"), re.IGNORECASE):
            path = folder / name
            matches += [(file, match.groupdict()) for file in (files_in(path) if path.is_dir() else [path])]
    return matches
