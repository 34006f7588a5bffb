"""Text exports of PIVlab."""

import re

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.number_block import parse_rows
from wake_uq.formats.vectors.columns import Column, Columns, build_map, header_number, labelled_columns, statuses
from wake_uq.piv.vector_map import Status, VectorMap

_HEADER = re.compile(r'(PIVlab.*\n)?(FRAME.*\n)?("?x ?\[.*\n)?', re.IGNORECASE)
_FACTOR = re.compile(r"conversion factor (xy|uv) \([^)]*\): *(-?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?)")
_MASKED, _FILTERED, _MEASURED = 0, 2, (1, 3)


def recognises(text: str) -> bool:
    return any(_header(text).groups())


def parse(text: str) -> VectorMap:
    header = _header(text)
    body, first_line = text[header.end() :], header[0].count("\n") + 1
    if not header[3]:
        return unnamed_map(parse_rows(body, first_line))
    labels = [label.strip('" \t') for label in re.split(r'(?<=\])[",;\s]+|[,;\t]', header[3]) if label.strip()]
    columns = labelled_columns(labels, body, first_line)
    factors = {name: header_number(value) for name, value in _FACTOR.findall(header[2] or "")}
    # An uncalibrated export has factors of 1, which are no scale.
    size = factors.get("xy") if columns["x"].unit == "m" else None
    speed = factors.get("uv") if columns["u"].unit == "m/s" else None
    delay = size / speed if size and speed else None
    return build_map(columns, statuses(columns, *marks(columns)), "PIVlab", pixel_size=size, pulse_delay=delay)


def unnamed_map(values: np.ndarray) -> VectorMap:
    """The map in an export without column names, and so without units."""
    if len(values) < 4 or (len(values) > 4 and not are_vector_types(values[4])):
        raise InputError("its columns are not x, y, u, v and the vector type. Export it with column headers.")
    columns = dict(zip(("x", "y", "u", "v", "vectortype"), map(Column, values), strict=False))
    return build_map(columns, statuses(columns, *marks(columns)), "PIVlab")


def are_vector_types(values: np.ndarray) -> bool:
    return bool(np.isin(values, (_MASKED, _FILTERED, *_MEASURED)).all())


def marks(columns: Columns) -> list[tuple[np.ndarray, Status]]:
    found = [(columns["isnan"].values != 0, Status.REJECTED)] if "isnan" in columns else []
    if "vectortype" in columns:
        kind = columns["vectortype"].values
        found += [
            (~np.isin(kind, _MEASURED), Status.REJECTED),
            (kind == _FILTERED, Status.REPLACED),
            (kind == _MASKED, Status.MASKED),
        ]
    return found


def _header(text: str) -> re.Match[str]:
    match = _HEADER.match(text)
    assert match, "every line of the header is optional"
    return match
