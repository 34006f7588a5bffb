"""What a report says, apart from the format it is written in.

Every string is plain text; a renderer escapes it for its own format.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import matplotlib.figure
    import numpy as np


@dataclass(frozen=True)
class KeyResult:
    label: str
    value: str
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Headline:
    """The few numbers a reader came for, the most important first."""

    results: Sequence[KeyResult]


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Notice:
    """Sentences that must not be missed."""

    title: str
    items: Sequence[str]
    level: Literal["note", "warning"] = "note"


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[str]
    numeric: bool = True
    bars: Sequence[float] | None = None
    """A fraction of one for each cell, for formats that can draw it beside the text."""


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[Column]
    note: str = ""
    folded: bool | None = None
    """Whether it starts closed, in formats that can fold; None leaves that to its length."""

    def __post_init__(self) -> None:
        if len({len(column.cells) for column in self.columns}) != 1:
            raise ValueError(f"The columns of table {self.caption!r} differ in length.")

    @property
    def row_count(self) -> int:
        return len(self.columns[0].cells)


@dataclass(frozen=True)
class Figure:
    figure: matplotlib.figure.Figure
    caption: str


@dataclass(frozen=True, eq=False)
class PointFigure(Figure):
    """A figure on which a page lets the reader pick a point. To other formats it is a figure like any other."""

    quantity: str
    rows: np.ndarray
    """Which of the result's points it shows."""
    x: np.ndarray
    y: np.ndarray
    """Where they lie, in the coordinates of its first axes."""


@dataclass(frozen=True)
class PointDetails:
    """What a page tells of a picked point. Other formats skip it, so it is only gathered when asked for."""

    gather: Callable[[np.ndarray], Mapping[str, Any]]
    """Takes the rows of the points that the figures show."""


Block = Headline | Paragraph | Bullets | Notice | Table | Figure | PointDetails


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    sections: Sequence[Section]
    subtitle: str = ""
    footer: str = ""
    simulated: bool = False

    def __post_init__(self) -> None:
        """A section with nothing to say is left out."""
        object.__setattr__(self, "sections", [section for section in self.sections if section.blocks])

    def blocks(self) -> Iterator[Block]:
        for section in self.sections:
            yield from section.blocks


def warning_blocks(warnings: Sequence[str], about: str = "these results") -> list[Block]:
    return [Notice(f"Read before using {about}", warnings, "warning")] if warnings else []
