"""Numbers out of an instrument's lines, read the same way in every locale."""

import re
from collections.abc import Iterable
from typing import Literal

from pydantic import PositiveInt

from wake_uq.acquisition.recording import RunFailed
from wake_uq.formats.toml import Section
from wake_uq.formats.wording import shortened

# SCPI sends ±9.9E37 for an overload and 9.91E37 for "not a number".
_OVERLOAD = 1e37
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


class LineFormat(Section):
    """A line holds `fields` fields: by default, as many as the highest one in use."""

    fields: PositiveInt | None = None
    decimal: Literal[".", ","] = "."
    overload: tuple[float, ...] = ()

    def read_fields(self, line: str, wanted: Iterable[int]) -> dict[int, float]:
        """The numbers in the `wanted` fields, counted from 1. Other fields may hold any text."""
        wanted = list(wanted)
        separators = ",;" if self.decimal == "." else ";"
        cells = re.split(rf"\s*[{separators}]\s*|\s+", re.sub(rf"\s*[{separators}]$", "", line.strip()))
        expected = self.fields or max(wanted)
        if len(cells) != expected:
            raise RunFailed(
                f"The line {shortened(line)!r} has {len(cells)} fields where {expected} are expected. "
                "If every line is like it, correct `fields` or `decimal` in [driver]."
            )
        return {field: self.read_number(cells[field - 1], f"Field {field}") for field in wanted}

    def read_number(self, text: str, what: str) -> float:
        plain = text.strip().translate(str.maketrans(",.", ".,")) if self.decimal == "," else text.strip()
        if not _NUMBER.fullmatch(plain):
            raise RunFailed(f"{what} is {shortened(text)!r}, which is not a number. Check the cable and the settings.")
        number = float(plain)
        if abs(number) >= _OVERLOAD or number in self.overload:
            raise RunFailed(f"{what} is {shortened(text)}, which marks an overload. Check the sensor and its range.")
        return number

    def require_fields(self, wanted: Iterable[int]) -> None:
        highest = max(wanted, default=0)
        if self.fields and highest > self.fields:
            raise ValueError(f"a channel uses field {highest}, but `fields` is {self.fields}. Correct one.")
