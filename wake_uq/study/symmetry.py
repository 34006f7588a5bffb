"""A result that mirroring one side of the disc makes zero, which must not be shown as if it were measured."""

from collections.abc import Mapping
from typing import Any

ZERO_FLAG = "The mean of vt is zero by symmetry, not by measurement."
ZERO_BY_SYMMETRY = "zero by symmetry"


def is_zero_by_symmetry(entry: Mapping[str, Any]) -> bool:
    """Of an entry of a summary's `results`."""
    return ZERO_FLAG in entry.get("flags", ())
