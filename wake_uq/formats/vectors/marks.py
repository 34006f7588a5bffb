"""The columns with which each program marks a bad vector.

All of them count in every format, because a map that was saved again by a spreadsheet no longer shows its writer.
"""

import numpy as np

from wake_uq.formats.vectors.columns import Columns
from wake_uq.piv.vector_map import Status

DANTEC_REJECTED, DANTEC_DISABLED, DANTEC_SUBSTITUTED = 1, 2, 16
PIVLAB_MASKED, PIVLAB_FILTERED, PIVLAB_MEASURED = 0, 2, (1, 3)

Mark = tuple[np.ndarray, Status]


def marks(columns: Columns) -> list[Mark]:
    """The rows that each marking column picks, and what it says of them."""
    found = [(~(columns[name].values > 0), Status.REJECTED) for name in ("chc", "isvalid") if name in columns]
    found += [(columns[name].values != 0, Status.REJECTED) for name in ("isnan", "flag", "flags") if name in columns]
    if "status" in columns:
        code = columns["status"].values
        found += [
            (code != 0, Status.REJECTED),
            (code == DANTEC_SUBSTITUTED, Status.REPLACED),
            (code == DANTEC_DISABLED, Status.MASKED),
        ]
    if "vectortype" in columns:
        kind = columns["vectortype"].values
        found += [
            (~np.isin(kind, PIVLAB_MEASURED), Status.REJECTED),
            (kind == PIVLAB_FILTERED, Status.REPLACED),
            (kind == PIVLAB_MASKED, Status.MASKED),
        ]
    if "mask" in columns:
        found.append((columns["mask"].values != 0, Status.MASKED))
    return found


def statuses(columns: Columns, unmarked: Mark | None = None) -> np.ndarray:
    """Each row's status; a later mark overrules an earlier one. `unmarked` serves where no column marks anything."""
    status = np.full(columns["x"].values.size, Status.MEASURED, np.uint8)
    for rows, mark in marks(columns) or ([unmarked] if unmarked else []):
        status[rows] = mark
    return status
