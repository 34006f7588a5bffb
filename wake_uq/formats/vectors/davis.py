"""Text exports of LaVision DaVis 7, 8 and 10."""

import re

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.labels import split_unit
from wake_uq.formats.number_block import parse_rows
from wake_uq.formats.vectors.columns import Columns, build_map, name_columns
from wake_uq.formats.vectors.marks import statuses
from wake_uq.piv.vector_map import Status, VectorMap

_OPENING = re.compile(r'#\s*DaVis|"?x ?\[[^\]\n]*\]"? *(?:;(?![^\n]*Vector type)|[^\n]*Velocity u)', re.IGNORECASE)
_PLANAR = {4: "xyuv"}
_STEREO = {5: "xyuvw", 6: "xyzuvw"}


def recognises(text: str) -> bool:
    return bool(_OPENING.match(text))


def parse(text: str, first_line: int) -> VectorMap:
    header, _, body = text.partition("\n")
    first_line += 1
    if re.match(r'"?x ?\[', body, re.IGNORECASE):
        names, _, body = body.partition("\n")
        header, first_line = f"{header};{names}", first_line + 1
    values = parse_rows(body, first_line)
    preamble = re.split(r'"|\bx ?\[', header, maxsplit=1)[0] if header.startswith("#") else ""
    columns = _columns(header[len(preamble) :], preamble, values)
    # Only where no column says so does an exact zero mean that there is no vector.
    zero = np.logical_and.reduce([columns[key].values == 0 for key in "uvw" if key in columns])
    status = statuses(columns, unmarked=(zero, Status.REJECTED))
    return build_map(columns, status, "DaVis", _counts(preamble))


def _counts(preamble: str) -> list[int] | None:
    """The whole numbers after the version and the kind, less the first, which is the step."""
    numbers = [int(word) for word in re.split(r"[;\s]+", preamble)[2:] if re.fullmatch("[0-9]{1,9}", word)]
    if len(numbers) < 2:
        return None
    return numbers[1:] if len(numbers) > 2 else numbers


def _columns(labels: str, preamble: str, values: np.ndarray) -> Columns:
    units: list[str | None]
    if "[" in labels and (";" in labels or not preamble):
        pairs = [split_unit(label.strip('" \t')) for label in re.split("[;,\t]", labels) if label.strip()]
        units = [unit for _, unit in pairs]
        if len(pairs) > 3:
            return name_columns([name for name, _ in pairs], units, values)
    else:
        units = [unit.strip("[]") for unit in re.findall('"([^"]*)"', labels)[1::2]]
    # Such a header describes the two axes and then all the components at once.
    names = (_STEREO if re.search(r"\b3[DC]", preamble) else _PLANAR).get(len(values))
    if names is None or len(units) < 3:
        raise InputError(f"its header does not describe a vector field of {len(values)} columns. Export it again.")
    return name_columns(names, [{"x": units[0], "y": units[1]}.get(name, units[-1]) for name in names], values)
