"""Tecplot ASCII files with ordered zones."""

import math
import re
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.number_block import blank_separated, first_word, fixed_point_columns, require_whole_ending
from wake_uq.formats.units import common_unit
from wake_uq.formats.wording import shortened

# A backslash escapes a quote, unless it ends a Windows folder name and the next record follows.
_ESCAPED_QUOTE = r'\\"(?![ \t,]*(?:\n|$|[A-Z]+\b[\w ]*=))'
_QUOTED = rf""""(?:[^"\\\n]+|{_ESCAPED_QUOTE}|\\)*+"|'[^'\n]*'"""
_GAP = r"(?:[\s,]|#[^\n]*)*+"
_OPENING = re.compile(rf"{_GAP}(?:(?:TITLE|VARIABLES|FILETYPE)\s*=|DATASETAUXDATA\s|ZONE[\s,]+\w+\s*=)", re.IGNORECASE)
_TOKEN = re.compile(rf"{_GAP}({_QUOTED}|\([^()]*\)|=|[^\s,=\"]+)")
_EQUALS = re.compile(r"\s*=")
_NUMBER = re.compile(r"[+-]?(?:\.?\d|(?:nan|inf)$)", re.IGNORECASE)
_RECORDS = ("ZONE", "TITLE", "VARIABLES", "DATASETAUXDATA", "VARAUXDATA", "TEXT", "GEOMETRY", "CUSTOMLABELS")
_NEXT_RECORD = re.compile(rf"\b(?:{'|'.join(_RECORDS)})\b", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*?)\s*(?:\([^()]*\)\s*)?\[([^\[\]]*)\]|(.+?)\s*\(([^()]*)\)")
_PIXELS = re.compile(r"(?:px|pix|pixels?)(?:/\w+)?", re.IGNORECASE)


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


@dataclass
class _Header:
    """What the records so far have said. Only `zone` and `zone_aux` are forgotten between zones."""

    variables: list[str] = field(default_factory=list)
    aux: dict[str, str] = field(default_factory=dict)
    zone: dict[str, str] | None = None
    zone_aux: dict[str, str] = field(default_factory=dict)


def is_tecplot(text: str) -> bool:
    """Whether `text` opens with a Tecplot record."""
    return bool(_OPENING.match(text))


def parse_tecplot(text: str) -> list[Zone]:
    """Every zone in `text`. The caller puts the file's name before an error's message."""
    if not is_tecplot(text):
        raise InputError("it does not open with TITLE, VARIABLES or ZONE. Export it as Tecplot ASCII.")
    if "#" in text:
        text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    header, position, room = _Header(), 0, limits.TECPLOT_NUMBERS
    zones: list[Zone] = []
    while True:
        position = _read_header(text, position, header)
        if position == len(text) and header.zone is None and zones:
            return zones
        zone, position = _read_zone(text, position, header, room)
        zones.append(zone)
        room -= zone.columns.size
        header.zone, header.zone_aux = None, {}


@lru_cache(maxsize=256)
def split_unit(label: str) -> tuple[str, str | None]:
    """The name and the unit in a label such as "X mm", "u [m/s]", "p (Pa)" or "X (mm)[mm]"."""
    label = label.strip()
    if len(label) > 200:
        return label, None
    if match := _BRACKETED.fullmatch(label):
        name, unit = (match[1], match[2]) if match[2] is not None else (match[3], match[4])
        return name, unit.strip() or None
    name, _, unit = label.rpartition(" ")
    # A lone capital, as in "Velocity V", is a component and not volts.
    if name and (is_pixels(unit) or (common_unit(unit) and not re.fullmatch(r"[A-Zv\d]", unit))):
        return name.rstrip(" ,"), unit
    return label, None


def is_pixels(unit: str) -> bool:
    """Whether `unit` is pixels, or pixels per something."""
    return bool(_PIXELS.fullmatch(unit))


def _read_header(text: str, position: int, header: _Header) -> int:
    """Reads records into `header`, and returns where the numbers start."""
    while (token := _TOKEN.match(text, position)) and not _NUMBER.match(token[1]):
        word, position = token[1].upper(), token.end()
        if word == "ZONE":
            if header.zone is not None:
                return token.start(1)
            header.zone = {}
        elif word == "VARIABLES":
            header.variables, position = _read_names(text, position)
        elif word in ("DATASETAUXDATA", "AUXDATA", "VARAUXDATA"):
            if word == "VARAUXDATA":
                _, position = _take(text, position)
            name, position = _take(text, position)
            value, position = _take_value(text, position, name)
            if word != "VARAUXDATA":
                (header.zone_aux if word == "AUXDATA" else header.aux)[name] = value
        elif word in ("TEXT", "GEOMETRY", "CUSTOMLABELS"):
            position = _skip_record(text, position)
        else:
            value, position = _take_value(text, position, token[1])
            if header.zone is not None:
                header.zone[word] = value
    if not token and text[position:].strip(" \t\n,"):
        raise InputError("a quotation in its header is never closed. Export it again.")
    return token.start(1) if token else len(text)


def _take(text: str, position: int) -> tuple[str, int]:
    token = _TOKEN.match(text, position)
    if not token:
        raise InputError("its header is cut short or has an unclosed quotation. Copy or export it again.")
    word = token[1]
    return (word[1:-1].replace('\\"', '"') if word[0] in "\"'" else word), token.end()


def _take_value(text: str, position: int, key: str) -> tuple[str, int]:
    equals = _EQUALS.match(text, position)
    if not equals:
        raise InputError(f'"{shortened(key)}" in its header is not followed by "=" and a value. Export it again.')
    return _take(text, equals.end())


def _read_names(text: str, position: int) -> tuple[list[str], int]:
    first, position = _take_value(text, position, "VARIABLES")
    names = [first]
    while token := _TOKEN.match(text, position):
        if token[1].upper() in _RECORDS or _NUMBER.match(token[1]) or _EQUALS.match(text, token.end()):
            break
        name, position = _take(text, position)
        if token[1][0] in "([":
            names[-1] += f" {name}"
        else:
            names.append(name)
    return names, position


def _skip_record(text: str, position: int) -> int:
    while (token := _TOKEN.match(text, position)) and token[1].upper() not in _RECORDS:
        position = token.end()
    return position


def _read_zone(text: str, start: int, header: _Header, room: int) -> tuple[Zone, int]:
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
