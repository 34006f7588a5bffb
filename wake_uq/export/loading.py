"""Any job's result, read back from its folder."""

from __future__ import annotations

import io
import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from wake_uq.audit.result import AUDIT_FORMAT
from wake_uq.errors import InputError
from wake_uq.formats.calibration_file import read_calibration
from wake_uq.formats.output import inert
from wake_uq.formats.text import read_bytes
from wake_uq.study.calibrate.check import check_points
from wake_uq.study.calibrate.run import CalibrationResult
from wake_uq.study.outputs import ARCHIVE, load_result
from wake_uq.study.result import SUMMARY_FORMAT

_SUMMARIES = ("summary.json", "audit.json")
_TEXT_COLUMNS = ("point", "plane", "probe", "facility", "component", "coefficient", "precision_basis", "flags")


@dataclass(frozen=True)
class StoredResult:
    """A result whose summary and tables are all there is to it."""

    summary: dict[str, Any]
    points: pd.DataFrame | None = None
    harmonics: pd.DataFrame = field(default_factory=pd.DataFrame)


def summary_files(path: Path) -> list[Path]:
    """The summaries in a folder, or `path` if it is one. An audit can share a folder with another result."""
    if path.is_file() and path.name in _SUMMARIES:
        return [path]
    if found := [path / name for name in _SUMMARIES if (path / name).is_file()]:
        return found
    raise InputError(
        f"{path}: this is not a folder with summary.json or audit.json. "
        "Give the folder that wake-uq run, piv, compare, strut, audit, budget or calibrate wrote."
    )


def load_stored(summary_file: Path) -> Any:
    summary, folder = _read_summary(summary_file), summary_file.parent
    kind = summary["kind"]
    if kind in ("audit", "budget"):
        return StoredResult(summary)
    if kind == "calibration":
        calibration = read_calibration(folder / "calibration.json")
        if calibration.table is None:
            raise damaged(folder / "calibration.json")
        residuals = check_points(calibration, calibration.table, summary["order"])
        return CalibrationResult(calibration, _read_csv(folder / "check.csv"), residuals, summary)
    if kind == "comparison":
        harmonics = _read_csv(folder / "harmonics.csv") if summary["harmonics"] else pd.DataFrame()
        return StoredResult(summary, _read_csv(folder / "points.csv"), harmonics)
    if kind == "strut" or (kind == "piv" and summary["dimensional"]):
        return StoredResult(summary, _read_csv(folder / "points.csv"))
    if kind in ("piv", "probe"):
        return load_result(folder / ARCHIVE)
    raise InputError(f'{summary_file}: a result of the kind "{kind}" cannot be exported. Give another folder.')


def damaged(path: Path) -> InputError:
    return InputError(f"{path}: this result is damaged or cut short. Copy it again, or run its command again.")


def _read_summary(path: Path) -> dict[str, Any]:
    try:
        summary = json.loads(read_bytes(path))
        is_newer = summary["format"] > (AUDIT_FORMAT if summary["kind"] == "audit" else SUMMARY_FORMAT)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise damaged(path) from None
    if is_newer:
        raise InputError(f"{path}: a later release wrote this, in format {summary['format']}. Upgrade wake-uq.")
    return summary


def _read_csv(path: Path) -> pd.DataFrame:
    """Undoes `csv_text`: every digit comes back, and a label such as 007 or NA stays text."""
    content = read_bytes(path)
    if not content.endswith(b"\n"):
        raise damaged(path)
    try:
        cells = pd.read_csv(io.BytesIO(content), dtype=object, na_filter=False)
    except ValueError:
        raise damaged(path) from None
    return pd.DataFrame({name: _column(name, column.tolist()) for name, column in cells.items()})


def _column(name: str, cells: list[str]) -> Any:
    if name not in _TEXT_COLUMNS:
        for kind in (int, float):
            with suppress(ValueError):
                return [kind(cell or "nan") for cell in cells]
    return [cell[1:] if cell == inert(cell[1:]) else cell for cell in cells]
