"""Text exports of PIVlab."""

import re

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.number_block import parse_rows
from wake_uq.formats.vectors.columns import Column, build_map, header_number, labelled_columns
from wake_uq.formats.vectors.marks import PIVLAB_FILTERED, PIVLAB_MASKED, PIVLAB_MEASURED, statuses
from wake_uq.piv.vector_map import VectorMap

_HEADER = re.compile(r'("?PIVlab.*\n)?("?FRAME.*\n)?("?x ?\[.*\n)?', re.IGNORECASE)
_FACTOR = re.compile(r"conversion factor (xy|uv) \([^)]*\): *(-?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?)", re.IGNORECASE)


def recognises(text: str) -> bool:
    return any(_header(text).groups())


def parse(text: str, first_line: int) -> VectorMap:
    header = _header(text)
    body, first_line = text[header.end() :], first_line + header[0].count("\n")
    if not header[3]:
        return unnamed_map(parse_rows(body, first_line))
    labels = [label.strip('" \t') for label in re.split(r'(?<=\])[",;\s]+|[,;\t]', header[3]) if label.strip()]
    columns = labelled_columns(labels, body, first_line)
    factors = {name.lower(): header_number(value) for name, value in _FACTOR.findall(header[2] or "")}
    # An uncalibrated export has factors of 1, which are no scale.
    size = factors.get("xy") if columns["x"].unit in ("m", "M") else None
    speed = factors.get("uv") if columns["u"].unit in ("m/s", "M/S") else None
    delay = size / speed if size and speed else None
    return build_map(columns, statuses(columns), "PIVlab", pixel_size=size, pulse_delay=delay)


def unnamed_map(values: np.ndarray) -> VectorMap:
    """The map in an export without column names, and so without units."""
    if len(values) < 4 or (len(values) > 4 and not are_vector_types(values[4])):
        raise InputError("its columns are not x, y, u, v and the vector type. Export it with column headers.")
    columns = dict(zip(("x", "y", "u", "v", "vectortype"), map(Column, values), strict=False))
    return build_map(columns, statuses(columns), "PIVlab")


def are_vector_types(values: np.ndarray) -> bool:
    return bool(np.isin(values, (PIVLAB_MASKED, PIVLAB_FILTERED, *PIVLAB_MEASURED)).all())


def _header(text: str) -> re.Match[str]:
    match = _HEADER.match(text)
    assert match, "every line of the header is optional"
    return match
