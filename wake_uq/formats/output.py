"""Writing results: whole or not at all, and with text that stays text."""

import json
import math
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wake_uq.errors import InputError

Files = dict[str, str | bytes]
"""The content of each file, by its path in a folder."""

_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def write_folder(folder: str | Path, files: Mapping[str, str | bytes], *, stale: Iterable[str] = ()) -> None:
    """Write all of `files` or leave the folder as it was. Files named in `stale` are removed with that."""
    folder = Path(folder)
    names = list(dict.fromkeys([*files, *(name for name in stale if (folder / name).is_file())]))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".wake-uq-", dir=folder))
        try:
            for number, content in enumerate(files.values()):
                _write_to_disk(staging / f"new-{number}", content)
            _swap([folder / name for name in names], staging)
        finally:
            # Earlier output that could not be put back is kept rather than destroyed.
            if not any(staging.glob("old-*")):
                shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"{error.filename2 or folder}: the output cannot be written ({error.strerror or error}). "
            "Close any program that has these files open, check the free space, or choose another folder."
        ) from None


def write_file(path: str | Path, content: str | bytes) -> None:
    """Write one file whole, or leave the earlier one as it was."""
    path = Path(path)
    write_folder(path.parent, {path.name: content})


def as_bytes(content: str | bytes) -> bytes:
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def _write_to_disk(path: Path, content: str | bytes) -> None:
    with path.open("wb") as file:
        file.write(as_bytes(content))
        file.flush()
        os.fsync(file.fileno())


def _swap(targets: list[Path], staging: Path) -> None:
    """Move every old file out before any new one goes in, so that the two are never mixed."""
    for target in targets:
        if target.is_dir():
            raise InputError(f"{target}: a folder has the name of this output file. Move it or rename it.")
        target.parent.mkdir(parents=True, exist_ok=True)
    old = [(target, staging / f"old-{n}") for n, target in enumerate(targets) if os.path.lexists(target)]
    new = [(staging / f"new-{n}", target) for n, target in enumerate(targets)]
    done = []
    try:
        for source, destination in old + [move for move in new if move[0].exists()]:
            os.replace(source, destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            with suppress(OSError):
                os.replace(destination, source)
        raise
    for _, replaced in old:
        with suppress(OSError):
            replaced.unlink()


def inert(cell: Any) -> Any:
    """`cell`, behind an apostrophe if it is text that a spreadsheet would run as a formula."""
    if not isinstance(cell, str):
        return cell
    formula = cell.lstrip().startswith(("=", "+", "-", "@")) and not _PLAIN_NUMBER.fullmatch(cell)
    # A bare carriage return would start a new row, whose first cell could be a formula.
    return ("'" if formula else "") + cell.replace("\r\n", "\n").replace("\r", "\n")


def csv_text(frame: pd.DataFrame) -> str:
    """The table at full precision, with NaN as an empty cell."""
    columns = [_csv_cells(frame.iloc[:, position]) for position in range(frame.shape[1])]
    lines = [",".join(map(_csv_cell, frame.columns)), *map(",".join, zip(*columns, strict=True))]
    # An empty line would be passed over as no row at all.
    return "\n".join(line or '""' for line in lines) + "\n"


def _csv_cells(column: pd.Series) -> list[str]:
    """Budgets repeat their positions and names many times over, so each distinct value is written out once."""
    codes, distinct = pd.factorize(column)
    written = map(repr if column.dtype == np.float64 else _csv_cell, distinct.tolist())
    return np.array([*written, ""], object)[codes].tolist()


def _csv_cell(value: Any) -> str:
    text = str(inert(value))
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\n]', text) else text


def json_text(content: Any, indent: int | None = 2) -> str:
    """Strict JSON: NumPy values become plain ones, and NaN and infinity become null."""
    return json.dumps(_plain(content), indent=indent, ensure_ascii=False, allow_nan=False) + "\n"


def _plain(item: Any) -> Any:
    if type(item) is str or (type(item) is float and math.isfinite(item)):
        return item
    if isinstance(item, np.ndarray | np.generic):
        item = item.tolist()
    if isinstance(item, Mapping):
        return {_plain(key): _plain(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return [_plain(value) for value in item]
    if isinstance(item, float) and not math.isfinite(item):
        return None
    return item.as_posix() if isinstance(item, Path) else item
