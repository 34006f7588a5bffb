"""What is exported: a result, with what several formats make of it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from wake_uq.report.document import Document, Figure, Section
from wake_uq.report.methods.passages import method_passages
from wake_uq.writing import document_of

SIMULATED = "Simulated data: nothing here was measured."
INDEX = "captions.txt"
"""In each folder of numbered files: a line for each, with its name, a tab and its caption."""

_FORBIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_SMALL_WORDS = {"a", "an", "and", "at", "is", "its", "made", "of", "s", "the", "what", "with"}


@dataclass
class Subject:
    result: Any
    pictures: dict[tuple[int, str], bytes] = field(default_factory=dict)
    """Figures as drawn so far, by number and file format."""

    @property
    def summary(self) -> Mapping[str, Any]:
        return self.result.summary

    @property
    def points(self) -> pd.DataFrame | None:
        return getattr(self.result, "points", None)

    @property
    def harmonics(self) -> pd.DataFrame:
        return getattr(self.result, "harmonics", pd.DataFrame())

    @property
    def stem(self) -> str:
        """The name of the files that hold the whole result."""
        return {"probe": "survey"}.get(self.summary["kind"], self.summary["kind"])

    @cached_property
    def passages(self) -> list[str]:
        return method_passages(self.summary, self.points)

    @property
    def methods(self) -> str:
        return "\n\n".join(self.passages)

    @cached_property
    def document(self) -> Document:
        return document_of(self.result)

    @cached_property
    def figures(self) -> list[tuple[Section, Figure]]:
        return [(part, block) for part in self.document.sections for block in part.blocks if isinstance(block, Figure)]


def one_line(text: str) -> str:
    """`text` with a space for its line breaks and for the control codes that no document can hold."""
    return _FORBIDDEN.sub(" ", text)


def numbered_name(number: int, *texts: str) -> str:
    """A file's name, less its ending, from the first telling words of `texts`."""
    letters = unicodedata.normalize("NFKD", " ".join(texts)).encode("ascii", "ignore").decode().lower()
    words = dict.fromkeys(word for word in re.findall(r"[a-z]+\d*|\d+(?:\.\d+)?", letters) if word not in _SMALL_WORDS)
    return "-".join([f"{number:02}", *list(words)[:8]]).replace(".", "p")[:70].rstrip("-")


def index_text(captions: Mapping[str, str], simulated: bool) -> str:
    mark = " (Simulated data.)" if simulated else ""
    return "".join(f"{name}\t{one_line(caption)}{mark}\n" for name, caption in captions.items())
