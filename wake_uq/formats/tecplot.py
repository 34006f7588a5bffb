"""Tecplot ASCII files with ordered zones."""

import math
import re
from dataclasses import dataclass

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.labels import split_unit
from wake_uq.formats.number_block import blank_separated, first_word, fixed_point_columns, require_whole_ending
from wake_uq.formats.tecplot_header import RECORDS, Header, is_tecplot, read_header
from wake_uq.formats.wording import shortened

_NEXT_RECORD = re.compile(rf"\b(?:{'|'.join(RECORDS)})\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Zone:
    """`columns[k]` holds variable `names[k]` in `units[k]` (None if unstated), unconverted, with I running fastest.

    `shape` is (I, J, K), or None if the file gives no counts. `aux` joins the file's auxiliary data and the zone's.
    """

    title: str
    names: tuple[str, ...]
    units: tuple[str | None, ...]
    shape: tuple[int, int, int] | None
    columns: np.ndarray
    aux: dict[str, str]


def parse_tecplot(text: str) -> list[Zone]:
    """Every zone in `text`. The caller puts the file's name before an error's message."""
    if not is_tecplot(text):
        raise InputError("it does not open with TITLE, VARIABLES or ZONE. Export it as Tecplot ASCII.")
    if "#" in text:
        text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    header, position, room = Header(), 0, limits.TECPLOT_NUMBERS
    zones: list[Zone] = []
    while True:
        position = read_header(text, position, header)
        if position == len(text) and header.zone is None and zones:
            return zones
        zone, position = _read_zone(text, position, header, room)
        zones.append(zone)
        room -= zone.columns.size
        header.zone, header.zone_aux = None, {}


def _read_zone(text: str, start: int, header: Header, room: int) -> tuple[Zone, int]:
    keys = header.zone or {}
    place = f'zone "{shortened(keys["T"])}"' if keys.get("T") else "the zone"
    _require_ordered(keys, place)
    if not header.variables:
        raise InputError('it has no VARIABLES record. Add one, such as VARIABLES = "x [mm]", "y [mm]".')
    shape, width = _shape(keys, place), len(header.variables)
    if shape and math.prod(shape) * width > room:
        raise _too_large()
    block = "BLOCK" in (keys.get("F", "").upper(), keys.get("DATAPACKING", "").upper())
    end = _end_of_numbers(text, start)
    body = text[start:end]
    columns = None if block else fixed_point_columns(body)
    if columns is None or len(columns) != width or columns.size > room:
        columns = _free_columns(body, width, block, room, at_end=end == len(text))
    if shape and math.prod(shape) != columns.shape[1]:
        raise InputError(
            f"{place} has the wrong number of points: {math.prod(shape)} expected, {columns.shape[1]} found. "
            "The file is damaged or cut short: copy it again."
        )
    names, units = zip(*map(split_unit, header.variables), strict=True)
    return Zone(keys.get("T", ""), names, units, shape, columns, header.aux | header.zone_aux), end


def _end_of_numbers(text: str, start: int) -> int:
    # Every record's keyword has one of these letters and no number has, and `find` is far faster than a pattern.
    end = len(text)
    for letter in "ZzTtVvGgCcSs":
        if (found := text.find(letter, start, end)) >= 0:
            end = found
    record = _NEXT_RECORD.search(text, max(start, end - 2))
    return record.start() if record else len(text)


def _require_ordered(keys: dict[str, str], place: str) -> None:
    kind = keys.get("ZONETYPE", keys.get("ET", keys.get("F", ""))).upper()
    if kind not in ("", "ORDERED", "POINT", "BLOCK") or keys.keys() & {"N", "E", "NODES", "ELEMENTS"}:
        raise InputError(f"{place} is an element zone ({shortened(kind) or 'N, E'}). Export an ordered zone (I, J).")
    if "CELLCENTERED" in keys.get("VARLOCATION", "").upper():
        raise InputError(f"{place} has cell-centred variables. Export them at the nodes.")
    for key in ("VARSHARELIST", "PASSIVEVARLIST", "D"):
        if key in keys:
            raise InputError(f"{place} leaves variables out ({key}). Export it with every variable in every zone.")


def _shape(keys: dict[str, str], place: str) -> tuple[int, int, int] | None:
    if not keys.keys() & set("IJK"):
        return None
    counts = [keys.get(axis, "1") for axis in "IJK"]
    if not all(re.fullmatch("0*[1-9][0-9]{0,8}", count) for count in counts):
        raise InputError(f"I, J and K of {place} must be whole numbers from 1 to 999999999. Export it again.")
    return int(counts[0]), int(counts[1]), int(counts[2])


def _free_columns(body: str, width: int, block: bool, room: int, *, at_end: bool) -> np.ndarray:
    """Columns from numbers whose line breaks mean nothing."""
    body = blank_separated(body)
    if "D" in body or "d" in body:
        body = re.sub(r"(?<=[\d.])[Dd]", "e", body)
    fields = body.split()
    values = _expand_repeats(fields, room) if "*" in body else _numbers(fields)
    if values.size > room:
        raise _too_large()
    if not values.size or values.size % width:
        raise InputError(
            f"a zone holds {values.size} numbers, which are not whole points of {width} variables. "
            "The file is damaged or cut short: copy it again."
        )
    if at_end and not body[-1].isspace():
        if "*" in body:
            require_whole_ending([field.rpartition("*")[2] for field in fields[-2:]])
        else:
            require_whole_ending(fields[-values.size // width :] if block else fields[width - 1 :: width])
    return values.reshape(width, -1) if block else values.reshape(-1, width).T


def _numbers(fields: list[str]) -> np.ndarray:
    try:
        return np.array(fields, float)
    except ValueError:
        raise InputError(f'"{first_word(fields)}" in a zone is not a number. Copy or export it again.') from None


def _expand_repeats(fields: list[str], room: int) -> np.ndarray:
    parts = [field.rpartition("*") for field in fields]
    if not all(re.fullmatch("[0-9]{1,18}", count) and value for count, star, value in parts if star):
        raise InputError("a repeated value is not written like 3*0.0. Copy or export it again.")
    counts = [int(count or 1) for count, _, _ in parts]
    if sum(counts) > room:
        raise _too_large()
    return np.repeat(_numbers([value for _, _, value in parts]), counts)


def _too_large() -> InputError:
    return InputError(f"it has more than {limits.TECPLOT_NUMBERS:,} numbers. Export fewer points or zones.")
