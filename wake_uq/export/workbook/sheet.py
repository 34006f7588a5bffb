"""A data sheet of the workbook, apart from how it is written."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

Limits = Sequence[float | None] | None
Style = Literal["plain", "digits", "share"]
EMPTY = "An empty cell has no value or was not assessed."
AT_95 = f"Bias, precision and uncertainty are at 95 %. {EMPTY}"


@dataclass(frozen=True)
class SheetColumn:
    """Numbers show the digits that `limits` support. Without one, "digits" shows three and "plain" all."""

    heading: str
    values: Sequence[Any]
    limits: Limits = None
    style: Style = "digits"
    starts_group: bool = True
    """Whether a printed page may begin with it."""


@dataclass(frozen=True)
class Sheet:
    """The first `labels` columns say which row it is; they stay in view, and repeat on each page."""

    name: str
    note: str
    columns: list[SheetColumn]
    labels: int = 1
