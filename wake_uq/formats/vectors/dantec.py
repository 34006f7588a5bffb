"""Text exports of Dantec DynamicStudio."""

import re

from wake_uq.errors import InputError
from wake_uq.formats.vectors.columns import build_map, labelled_columns
from wake_uq.formats.vectors.marks import DANTEC_DISABLED, DANTEC_REJECTED, DANTEC_SUBSTITUTED, statuses
from wake_uq.piv.vector_map import VectorMap

_GRID_SIZE = re.compile(r"GridSize:\s*\{\s*Width=(\d{1,9})\W+Height=(\d{1,9})")
_CODES = {"valid": 0, "substituted": DANTEC_SUBSTITUTED} | dict.fromkeys(
    ("disabled", "outside", "masked"), DANTEC_DISABLED
)
# Unquoted words count only if they are known, so that damage is not taken for a status.
_WORD = re.compile(rf'"(?!nan")[a-z][^"\n]*"|\b(?:rejected|invalid|{"|".join(_CODES)})\b', re.IGNORECASE)


def recognises(text: str) -> bool:
    return text.startswith(">>*HEADER*<<")


def parse(text: str, first_line: int) -> VectorMap:
    header, _, rest = text.partition(">>*DATA*<<")
    names, _, body = rest.lstrip(" \t\n,;").partition("\n")
    labels = [label.strip('" ') for label in re.findall(r'"[^"]*"|[^\t,;"]+', names) if label.strip()]
    if not labels:
        raise InputError("it has no column names after a >>*DATA*<< line. Copy or export it again.")
    if "status" in names.lower():
        body = _WORD.sub(lambda word: str(_CODES.get(word[0].strip('"').lower(), DANTEC_REJECTED)), body)
    columns = labelled_columns(labels, body.replace('"', ""), first_line + header.count("\n") + 2)
    size = _GRID_SIZE.search(header)
    counts = (int(size[1]), int(size[2])) if size else None
    return build_map(columns, statuses(columns), "Dantec", counts)
