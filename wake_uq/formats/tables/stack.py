"""Groups of columns that stand side by side in a file, read as if each had its own rows."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tables.header import normalise
from wake_uq.formats.tables.table import Table
from wake_uq.formats.units import column_height, kind_of, same_unit


class StackedTable(Table):
    """A row for each group in each row of the file, with the group's name in the column `key`.

    `groups` gives the positions of each group's own columns, and `shared` of those that hold for all.
    A group has no row where all its own cells are empty.
    """

    def __init__(
        self, table: Table, key: str, groups: Mapping[str, Mapping[str, list[int]]], shared: Mapping[str, list[int]]
    ) -> None:
        self.path, self.units_key, self._key, self._table = table.path, table.units_key, key, table
        self._views = {name: table.view({**shared, **own}) for name, own in groups.items()}
        self._own = {name: set(own) for name, own in groups.items()}
        self._filled = np.column_stack([table.has_any([at[0] for at in own.values()]) for own in groups.values()])
        self.file_row, self._group = np.nonzero(self._filled)
        if not len(self):
            raise InputError(f"{self.path}: the columns of every {key} are empty. Check that the file is complete.")

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([self._key, *(name for view in self._views.values() for name in view.names)]))

    @property
    def usual_names(self) -> list[str]:
        return self.names

    def __contains__(self, name: str) -> bool:
        return normalise(name) in self.names

    def __len__(self) -> int:
        return len(self.file_row)

    def is_shared(self, name: str) -> np.ndarray:
        """For each row, whether its cell in this column holds for the other groups too."""
        return np.array([normalise(name) not in own for own in self._own.values()])[self._group]

    def where(self, index: int) -> str:
        return f'{self._table.where(self.file_row[index])}, {self._key} "{list(self._views)[self._group[index]]}"'

    def unit(self, name: str) -> str | None:
        """The first group's. The others may differ from it only by a factor, which `numbers` applies."""
        first, *others = (view.unit(name) for view in self._having(name))
        for other in others:
            if first and other and not same_unit(first, other):
                heights = kind_of(first) == "pressure" and (column_height(first) or column_height(other))
                if heights or kind_of(first) != kind_of(other):
                    raise self._mixed_units(name)
        return first

    def numbers(self, name: str, kind: str | None, *, allow_empty: bool = False) -> np.ndarray:
        if kind is None:
            first, *others = (view.unit(name) or "-" for view in self._having(name))
            if not all(same_unit(first, other) for other in others):
                raise self._mixed_units(name)
        return self._stacked(name, lambda view: view.numbers(name, kind, allow_empty=allow_empty), allow_empty, np.nan)

    def labels(self, name: str, *, allow_empty: bool = False) -> np.ndarray:
        if name == self._key:
            return np.array(list(self._views), str)[self._group]
        return self._stacked(name, lambda view: view.labels(name, allow_empty=allow_empty), allow_empty, "")

    def _having(self, name: str) -> list[Table]:
        views = list(self._views.values())
        return [view for view in views if name in view] or views[:1]

    def _stacked(self, name: str, read: Callable[[Table], np.ndarray], optional: bool, empty: object) -> np.ndarray:
        if name not in self or self.is_shared(name).all():
            return read(self._having(name)[0])[self.file_row]
        parts = []
        for (group, view), filled in zip(self._views.items(), self._filled.T, strict=True):
            if name not in view and not optional:
                raise InputError(f'{self.path}: {self._key} "{group}" has no column "{name}", as others do. Add one.')
            if name not in view or not filled.any():
                parts.append(np.full(filled.sum(), empty))
            else:
                parts.append(read(view)[filled] if optional or filled.all() else read(view.subset(filled)))
        return np.concatenate(parts)[np.argsort(np.argsort(self._group, kind="stable"))]

    def _mixed_units(self, name: str) -> InputError:
        units = " and ".join(dict.fromkeys(view.unit(name) or "no unit" for view in self._having(name)))
        return InputError(f'{self.path}: the columns of "{name}" are in {units}. Give every {self._key} the same unit.')
