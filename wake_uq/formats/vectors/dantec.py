"""Text exports of Dantec DynamicStudio."""

import re

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.vectors.columns import Columns, build_map, labelled_columns, statuses
from wake_uq.piv.vector_map import Status, VectorMap

_GRID_SIZE = re.compile(r"GridSize:\s*\{\s*Width=(\d{1,9})\W+Height=(\d{1,9})")
_REJECTED, _DISABLED, _SUBSTITUTED = 1, 2, 16
_CODES = {"valid": 0, "disabled": _DISABLED, "outside": _DISABLED, "masked": _DISABLED, "substituted": _SUBSTITUTED}
# Unquoted words count only if they are known, so that damage is not taken for a status.
_WORD = re.compile(rf'"(?!nan")[a-z][^"\n]*"|\b(?:rejected|invalid|{"|".join(_CODES)})\b', re.IGNORECASE)


def recognises(text: str) -> bool:
    return text.startswith(">>*HEADER*<<")


def parse(text: str) -> VectorMap:
    header, _, rest = text.partition(">>*DATA*<<")
    names, _, body = rest.lstrip(" \t\n,;").partition("\n")
    labels = [label.strip('" ') for label in re.findall(r'"[^"]*"|[^\t,;"]+', names) if label.strip()]
    if not labels:
        raise InputError("it has no column names after a >>*DATA*<< line. Copy or export it again.")
    if "status" in names.lower():
        body = _WORD.sub(lambda word: str(_CODES.get(word[0].strip('"').lower(), _REJECTED)), body)
    columns = labelled_columns(labels, body.replace('"', ""), header.count("\n") + 3)
    size = _GRID_SIZE.search(header)
    counts = (int(size[1]), int(size[2])) if size else None
    return build_map(columns, statuses(columns, *marks(columns)), "Dantec", counts)


def marks(columns: Columns) -> list[tuple[np.ndarray, Status]]:
    if "status" not in columns:
        return []
    code = columns["status"].values
    return [(code != 0, Status.REJECTED), (code == _SUBSTITUTED, Status.REPLACED), (code == _DISABLED, Status.MASKED)]
