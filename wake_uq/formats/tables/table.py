"""A table's columns by name, with their units, whatever file they came from."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from copy import copy
from itertools import pairwise
from pathlib import Path

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.common_units import USUAL_UNITS
from wake_uq.formats.tables.grid import Grid
from wake_uq.formats.tables.header import Heading, normalise
from wake_uq.formats.tables.names import meaning, without_unit
from wake_uq.formats.tables.numbers import BadCell, parse_cells
from wake_uq.formats.units import same_unit, to_si
from wake_uq.formats.wording import did_you_mean, quoted

_LONGEST_LABEL = 1000
_WHOLE_OR_EMPTY = re.compile(r"(-?\d+([.,]0+)?)?")


class Table:
    """Named columns with units. Only the columns that are asked for are checked."""

    def __init__(
        self,
        path: Path,
        grid: Grid,
        *,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        decimal: str | None = None,
        units_key: str | None = None,
    ) -> None:
        self.path = path
        self.units_key = units_key
        self._grid = grid
        self._decimal = decimal
        self._positions = self._name_columns(columns or {})
        self._meant = self._other_spellings({normalise(name) for name in columns or {}})
        self._units = {normalise(name): unit for name, unit in (units or {}).items()}
        for name in self._units:
            if name in self:
                self.unit(name)

    @property
    def names(self) -> list[str]:
        """The normalised column names, in the file's order."""
        return sorted(self._positions, key=lambda name: self._positions[name])

    @property
    def usual_names(self) -> list[str]:
        """The names, with ours in place of other spellings: "p_starboard" for "Stbd"."""
        ours = {positions[0]: name for name, positions in self._meant.items()}
        return [ours.get(self._positions[name][0], name) for name in self.names]

    @property
    def headings(self) -> list[Heading]:
        """Every column's heading, under the name that it was mapped to."""
        names = {position: name for name, positions in self._positions.items() for position in positions}
        return [heading._replace(name=names.get(i, "")) for i, heading in enumerate(self._grid.headings)]

    def __contains__(self, name: str) -> bool:
        return normalise(name) in self._positions or normalise(name) in self._meant

    def __len__(self) -> int:
        return len(self._grid.row_numbers)

    def subset(self, keep: np.ndarray) -> Table:
        """The rows where `keep` is true, under their old row numbers."""
        table = copy(self)
        table._grid = self._grid.subset(keep)
        return table

    def view(self, positions: Mapping[str, list[int]]) -> Table:
        """The columns at these positions under these names. A unit may be given under the old name or the new."""
        table, headings = copy(self), self.headings
        table._positions, table._meant = dict(positions), {}
        table._units = {name: u for name, at in positions.items() if (u := self._given(name, headings[at[0]].name))}
        return table

    def positions_of(self, header: str) -> list[int]:
        """The columns that have this header in the file, with or without its unit."""
        headings = list(enumerate(self._grid.headings))
        return (
            [i for i, heading in headings if heading.text == header]
            or [i for i, heading in headings if normalise(heading.text) == normalise(header)]
            or [i for i, heading in headings if heading.name == normalise(header)]
        )

    def has_any(self, positions: list[int]) -> np.ndarray:
        """For each row, whether it has a value in any of these columns."""
        return np.any([self._grid.is_filled(position) for position in positions], axis=0)

    def where(self, index: int) -> str:
        """The file and the row, as an editor or a spreadsheet numbers it, of the data row `index`."""
        return f"{self.path.name}, row {self._grid.row_numbers[index]}"

    def unit(self, name: str) -> str | None:
        """The column's unit as written in its header or in `units`."""
        heading = self._grid.headings[self._position(name)]
        in_name = without_unit(heading.name)[1]
        sources = {
            "the header": heading.unit,
            "the row of units": None if heading.unit_below == "-" and (heading.unit or in_name) else heading.unit_below,
            self.units_key or "units": self._given(name, heading.name if normalise(name) in self._meant else ""),
        }
        stated = [(source, unit) for source, unit in sources.items() if unit]
        for (first, unit), (second, other) in pairwise(stated):
            if not same_unit(unit, other):
                raise InputError(
                    f'{self.path}, column "{heading.text}": {first} gives the unit "{unit}" but '
                    f'{second} gives "{other}". Remove the one that is wrong.'
                )
        return stated[0][1] if stated else in_name

    def numbers(self, name: str, kind: str | None, *, allow_empty: bool = False) -> np.ndarray:
        """The column in SI, or as written if `kind` is None. With `allow_empty`, empty cells are NaN."""
        position = self._position(name)
        values = self._grid.numbers(position)
        if values is None:
            values = self._parse(position)
        bad = np.isinf(values) if allow_empty else ~np.isfinite(values)
        if bad.any():
            reason = "is not a finite number. Correct the cell or remove the row."
            raise self._cell_error(int(bad.argmax()), position, reason)
        return values if kind is None else self._in_si(values, name, kind)

    def labels(self, name: str, *, allow_empty: bool = False) -> np.ndarray:
        """The column as text. Whole numbers saved as 1.0, 2.0 and so on become "1", "2"."""
        position = self._position(name)
        codes, texts = self._grid.texts(position)
        if all(map(_WHOLE_OR_EMPTY.fullmatch, texts)):
            texts = [re.sub(r"[.,]0+$", "", text) for text in texts]
        if "" in texts and not allow_empty:
            raise self._cell_error(int(np.argmax(codes == texts.index(""))), position, "")
        if len(longest := max(texts, key=len, default="")) > _LONGEST_LABEL:
            reason = "is too long for a label. Shorten it, or look for a missing separator."
            raise self._cell_error(int(np.argmax(codes == texts.index(longest))), position, reason)
        return np.array(texts, str)[codes]

    def as_printed(self) -> list[list[str]]:
        """Every column as its header, with any row of units, and then its cells with all their digits."""
        columns = []
        for position, heading in enumerate(self._grid.headings):
            codes, texts = self._grid.texts(position)
            header = f"{heading.text} [{heading.unit_below}]" if heading.unit_below else heading.text
            columns.append([header, *(texts[code] for code in codes)])
        return columns

    def unit_error(self, name: str, kind: str) -> InputError:
        """The error for a column that needs a unit of this kind and has none."""
        header = self._grid.headings[self._position(name)].text
        return InputError(f'{self.path}, column "{header}": {self._missing_unit(name, header, kind)}')

    def _name_columns(self, columns: Mapping[str, str]) -> dict[str, list[int]]:
        """The positions that each name could mean; more than one is refused when the name is used."""
        headings = self._grid.headings
        renamed = {normalise(ours): self._mapped(theirs) for ours, theirs in columns.items()}
        taken = {position for positions in renamed.values() for position in positions}
        named: dict[str, list[int]] = {}
        for position, heading in enumerate(headings):
            if heading.name and position not in taken:
                named.setdefault(heading.name, []).append(position)
        return named | renamed

    def _other_spellings(self, mapped: set[str]) -> dict[str, list[int]]:
        """Our names that no column has, but that one stands for."""
        meant: dict[str, list[int]] = {}
        for name, positions in self._positions.items():
            heading = self._grid.headings[positions[0]]
            ours = name if name in mapped else meaning(name, heading.unit or heading.unit_below)[0]
            if ours not in self._positions:
                meant.setdefault(ours, []).extend(positions)
        # Beside r/R, a column R is the propeller's radius.
        if "r_over_r" in meant or "r_over_r" in self._positions:
            meant.pop("radius", None)
        return meant

    def _given(self, name: str, written: str) -> str | None:
        return self._units.get(written) or self._units.get(normalise(name))

    def _mapped(self, header: str) -> list[int]:
        if not (positions := self.positions_of(header)):
            raise self._missing_column(header, [heading.name for heading in self._grid.headings])
        return positions

    def _position(self, name: str) -> int:
        positions = self._positions.get(normalise(name)) or self._meant.get(normalise(name))
        if not positions:
            raise self._missing_column(name, self.names)
        if len(positions) > 1:
            numbers = " and ".join(str(i + 1) for i in positions[:10])
            raise InputError(
                f'{self.path}: columns {numbers} have the same name, "{name}". Rename or remove all but one.'
            )
        return positions[0]

    def _missing_column(self, name: str, names: list[str]) -> InputError:
        found = quoted(heading.text for heading in self._grid.headings if heading.text)
        return InputError(
            f'{self.path}: there is no column "{name}".{did_you_mean(name, names)} '
            f"The columns are {found}. Add the column or correct its name."
        )

    def _parse(self, position: int) -> np.ndarray:
        codes, texts = self._grid.texts(position)
        try:
            return parse_cells(texts, self._decimal, self._grid.decimal)[codes]
        except BadCell as fault:
            raise self._cell_error(int(np.argmax(codes == fault.index)), position, str(fault)) from None

    def _cell_error(self, index: int, position: int, reason: str) -> InputError:
        codes, texts = self._grid.texts(position)
        text = texts[codes[index]]
        cause = f"{quoted([text])} {reason}" if text else "the cell is empty. Fill it in or remove the row."
        return InputError(f'{self.where(index)}, column "{self._grid.headings[position].text}": {cause}')

    def _in_si(self, values: np.ndarray, name: str, kind: str) -> np.ndarray:
        header = self._grid.headings[self._position(name)].text
        unit = self.unit(name)
        if unit is None:
            raise self.unit_error(name, kind)
        try:
            return to_si(values, unit, kind)
        except InputError as error:
            raise InputError(f'{self.path}, column "{header}": {error}') from None

    def _missing_unit(self, name: str, header: str, kind: str) -> str:
        usual = USUAL_UNITS[kind][0]
        message = f'the unit is missing. If it is {usual}, write the header as "{header} [{usual}]"'
        if not self.units_key:
            return message + "."
        key = name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else json.dumps(name, ensure_ascii=False)
        return f'{message}, or add these lines to the study:\n[{self.units_key}]\n{key} = "{usual}"'
