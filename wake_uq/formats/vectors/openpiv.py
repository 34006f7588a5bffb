"""Text files of OpenPIV."""

import re

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.vectors.columns import Column, Columns, build_map, labelled_columns
from wake_uq.formats.vectors.marks import statuses
from wake_uq.piv.vector_map import VectorMap

_HEADER = re.compile(r'#?[ \t]*("?x\b.*)\n', re.IGNORECASE)
_LABEL = re.compile(r"[^\s,;\[(]+(?: ?[\[(][^\])]*[\])])?")
_LARGEST_FLAG = 3


def recognises(text: str) -> bool:
    return bool(_HEADER.match(text))


def parse(text: str, first_line: int) -> VectorMap:
    header = _HEADER.match(text)
    assert header, "`recognises` has matched it"
    labels = _LABEL.findall(header[1].replace('"', ""))
    return _map(labelled_columns(labels, text[header.end() :], first_line + 1))


def unnamed_map(values: np.ndarray) -> VectorMap:
    """The map in a file of four to six columns without a header."""
    columns = dict(zip(("x", "y", "u", "v", "flags", "mask"), map(Column, values), strict=False))
    if "mask" in columns and not np.isin(values[5], (0, 1)).all():
        raise InputError('its sixth column is not a mask. Name the columns in a first line, such as "# x y z u v w".')
    return _map(columns)


def _map(columns: Columns) -> VectorMap:
    fifth = list(columns)[4] if len(columns) > 4 else ""
    if fifth in ("flags", "mask") and _is_signal_to_noise(columns[fifth].values):
        del columns[fifth]
    return build_map(columns, statuses(columns), "OpenPIV")


def _is_signal_to_noise(values: np.ndarray) -> bool:
    """Flags are small whole numbers, and zero for a good vector; a ratio of peaks is neither."""
    values = values[np.isfinite(values)]
    return bool((values % 1).any() or (values.all() and values.max(initial=0) > _LARGEST_FLAG))
