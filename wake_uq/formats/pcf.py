"""Aeroprobe's probe calibration files: `Key=value` lines, then a tab-separated table."""

import re
from pathlib import Path

from wake_uq.errors import InputError
from wake_uq.formats.tables.grid import grid_of_text
from wake_uq.formats.tables.table import Table
from wake_uq.formats.text import decode

# Pressures are above the jet's static pressure, so the total pressure Pt is the dynamic one.
# The static ring P6 is left out: it reads up to a tenth of that away from the true static pressure.
_COLUMNS = {
    "cone": "Theta",
    "roll": "Phi",
    "p_centre": "P1",
    "p_port": "P2",
    "p_starboard": "P3",
    "p_bottom": "P4",
    "p_top": "P5",
    "dynamic_pressure": "Pt",
}
_SIGNATURE = re.compile(rb"(?im)^\W*FileType\s*=\W*PCF\b")
_SETTING = re.compile(r'\s*"?(\w+)\s*=(.*)')
_NUMBERING = "AP Standard"


def is_pcf(content: bytes) -> bool:
    # Dropping zero bytes lets the signature show in UTF-16 too.
    return bool(_SIGNATURE.search(content[:2000].replace(b"\0", b"")))


def parse_pcf(content: bytes, path: Path) -> tuple[Table, int]:
    """The table under this project's column names, and how many of its last rows are check points."""
    lines = decode(content, str(path)).split("\n")
    settings = {}
    for number, line in enumerate(lines):
        if match := _SETTING.match(line):
            settings[match[1].lower()] = match[2].strip('" \t,;')
            # An empty line in its place keeps the row numbers of later messages true.
            lines[number] = ""
    _require_five_holes(settings, path)
    table = Table(path, grid_of_text("\n".join(lines), str(path), None), columns=_COLUMNS)
    fitted, checks = _count(settings, "CalPts", path), _count(settings, "TstPts", path, default="0")
    if fitted + checks != len(table):
        raise InputError(
            f"{path}: CalPts and TstPts announce {fitted + checks} rows, but {len(table)} follow. "
            "Copy the file again, or correct the two counts if rows were removed on purpose."
        )
    return table, checks


def _require_five_holes(settings: dict[str, str], path: Path) -> None:
    if (ports := _count(settings, "NP", path, default="5")) not in (5, 6):
        raise InputError(
            f"{path}, NP: a probe with {ports} ports is not a five-hole probe. "
            "Give a file with NP=5, or NP=6 for one with a static ring."
        )
    if (numbering := settings.get("portnumbering", _NUMBERING)).lower() != _NUMBERING.lower():
        raise InputError(
            f'{path}, PortNumbering: only "{_NUMBERING}" is known, not "{numbering}". '
            "Save the rows as a table with columns cone, roll, p_centre, p_top and so on."
        )


def _count(settings: dict[str, str], key: str, path: Path, default: str = "") -> int:
    text = settings.get(key.lower(), default)
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise InputError(f"{path}, {key}: the header gives no whole number. Add a line like {key}=5.")
    return int(text)
