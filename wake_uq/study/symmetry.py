"""What a result owes to mirroring one side of the disc, so that none of it is shown as if it were measured."""

from collections.abc import Mapping
from typing import Any

from wake_uq.field.wake import MIRRORED

ZERO_FLAG = "The mean of vt is zero by symmetry, not by measurement."
ZERO_BY_SYMMETRY = "zero by symmetry"


def is_zero_by_symmetry(entry: Mapping[str, Any]) -> bool:
    """Of an entry of a summary's `results`."""
    return ZERO_FLAG in entry.get("flags", ())


def is_mirrored(summary: Mapping[str, Any]) -> bool:
    return any(flag.startswith(MIRRORED) for entry in summary["results"].values() for flag in entry["flags"])
