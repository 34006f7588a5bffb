"""Bare rows of numbers, which both OpenPIV and PIVlab write.

A fifth column of 0 means a good vector in one and a masked vector in the other, so the writer must be certain.
"""

import re

from wake_uq.errors import InputError
from wake_uq.formats.number_block import parse_rows
from wake_uq.formats.vectors import openpiv, pivlab
from wake_uq.piv.vector_map import VectorMap


def recognises(text: str) -> bool:
    return bool(re.match(r"[+-]?\.?\d", text))


def parse(text: str, first_line: int) -> VectorMap:
    values = parse_rows(text, first_line)
    if len(values) == 4:
        return openpiv.unnamed_map(values)
    if len(values) > 4:
        x, fifth = values[0], values[4]
        # PIVlab runs along y first and prefers commas; OpenPIV runs along x first and writes blanks.
        y_first = x.size > 1 and x[0] == x[1] and x[0] != x[-1]
        commas = not re.search(r"\d[\s;]+[-+\d]", text.partition("\n")[0])
        typed = pivlab.are_vector_types(fifth) and fifth.any()
        if typed and (len(values) > 6 or (len(values) == 5 and _is_pivlab(y_first, commas, bool(fifth.all())))):
            return pivlab.unnamed_map(values)
        if len(values) <= 6 and not (commas and fifth.any()) and not (typed and y_first and len(values) == 5):
            return openpiv.unnamed_map(values)
    raise InputError(
        f"it has {len(values)} unnamed columns whose meaning is not certain. Name them in a first line, such as "
        '"# x y u v flags mask" (OpenPIV) or "x [m],y [m],u [m/s],v [m/s],Vector type [-]" (PIVlab).'
    )


def _is_pivlab(y_first: bool, commas: bool, no_zeros: bool) -> bool:
    """Two signs of three. Read as OpenPIV's flags, a column without zeros would leave no vector at all."""
    return int(y_first) + int(commas) + int(no_zeros) >= 2
