"""The components of a field table, with the uncertainty that it states."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wake_uq import limits
from wake_uq.errors import InputError
from wake_uq.formats.field_columns import COMPONENTS, VELOCITIES, component_unit
from wake_uq.formats.tables.header import parse_heading
from wake_uq.formats.tables.table import Table
from wake_uq.piv.quantities import STRESSES
from wake_uq.study.schema.comparison import Declaration
from wake_uq.study.typed_numbers import names_a_column, percentage, plain_number, quantity
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain

PARTS = ("uncertainty", "bias", "precision")


@dataclass(frozen=True)
class Component:
    """One component of a table. `index` is the position of each row."""

    name: str
    table: Table
    declared: Declaration
    index: np.ndarray

    @property
    def is_dimensional(self) -> bool:
        return self._unit[1] and self.declared.speed is None

    @property
    def correlation_is_unknown(self) -> bool:
        return "uncertainty" in self.limits and self.declared.correlation == "unknown"

    @cached_property
    def values(self) -> np.ndarray:
        """The mean at each position, in the project's axes."""
        return _sign(self.name, self.declared) * self._averaged(self._rows)

    @cached_property
    def limits(self) -> dict[str, np.ndarray]:
        """The stated uncertainty at each position: whole, or as bias and precision, or none."""
        general = self.declared.uncertainty.get("velocities") if self.name in VELOCITIES else None
        figure = self.declared.uncertainty.get(self.name, general)
        if figure is not None:
            return {} if figure == "none" else {"uncertainty": self._declared_limit(figure)}
        columns = {part: self._column_limit(name) for part in PARTS if (name := f"{self.name}_{part}") in self.table}
        whole = columns.pop("uncertainty", None)
        if whole is None:
            return columns
        return _split(whole, columns) if len(columns) == 2 else {"uncertainty": whole}

    def uncertain(self) -> Uncertain:
        """The first source is the bias, or the whole uncertainty."""
        result = Uncertain.exact(self.values)
        coverage = 2.0 if self.declared.uncertainty_level == "95 %" else 1.0
        for part, limit in self.limits.items():
            independent = part == "precision" or self.declared.correlation == "independent"
            # A stated precision limit holds its t factor already, so it must not be expanded as a scatter is.
            source = Source(f"stated {part}", len(limit) if independent else 1)
            result = result + source.errors(np.where(np.isnan(self.values), 0.0, limit / coverage))
        return result

    @cached_property
    def _unit(self) -> tuple[float, bool]:
        return component_unit(self.table, self.name, COMPONENTS[self.name])

    @cached_property
    def _rows(self) -> np.ndarray:
        return self._written(self.name) * self._unit[0] / self._divisor

    @cached_property
    def _divisor(self) -> np.ndarray:
        """What makes each row dimensionless."""
        figure, power, place = self.declared.speed, COMPONENTS[self.name], f"{self.table.path}, speed"
        if figure is None or power == 0 or (self.table.unit(self.name) and not self._unit[1]):
            return np.ones(len(self.table))
        if names_a_column(figure):
            column = parse_heading(figure).name
            factor, dimensional = component_unit(self.table, column, 1)
            speed = self._written(column) * factor
        else:
            number = plain_number(figure)
            dimensional = number is None
            speed = np.full(len(self.table), quantity(figure, "speed", place) if number is None else number)
        if dimensional != self._unit[1]:
            raise InputError(
                f'{place}: only one of the speed and "{self.name}" has a unit. Give both theirs, or give '
                f'"{self.name}" the unit "-" if it is over the speed already.'
            )
        if (speed <= 0).any():
            row = self.table.where(int(np.argmax(speed <= 0)))
            raise InputError(f"{row}: the speed is not positive. Correct it, or leave the row out with select.")
        return speed**power

    def _written(self, column: str) -> np.ndarray:
        values = self.table.numbers(column, None, allow_empty=True)
        is_missing = np.isclose(values[:, None], self.declared.missing, rtol=1e-7, atol=0).any(axis=1)
        if (wild := (np.abs(values) > limits.MAGNITUDE) & ~is_missing).any():
            raise InputError(
                f'{self.table.where(int(wild.argmax()))}, column "{column}": the number is far too large. '
                "Correct it, or declare it as a mark for no value with the key missing."
            )
        return np.where(is_missing, np.nan, values)

    def _averaged(self, rows: np.ndarray) -> np.ndarray:
        used = np.isfinite(rows + self._rows)
        with np.errstate(invalid="ignore"):
            return np.bincount(self.index, np.where(used, rows, 0.0)) / np.bincount(self.index, used)

    def _column_limit(self, column: str) -> np.ndarray:
        """A column without a unit has that of its component."""
        written, (factor, dimensional) = self._written(column), self._unit
        if (written < 0).any():
            raise InputError(
                f'{self.table.where(int(np.argmax(written < 0)))}, column "{column}": the uncertainty is negative. '
                "Correct it, or declare it as a mark for no value with the key missing."
            )
        if unit := self.table.unit(column):
            own_factor, own_dimensional = component_unit(self.table, column, COMPONENTS[self.name])
            # A per cent beside a plain value could be of the speed, the reading or the range.
            if own_dimensional != dimensional or (not dimensional and own_factor != factor):
                raise InputError(
                    f'{self.table.path}, column "{column}": its unit "{unit}" does not fit that of "{self.name}". '
                    "Give the uncertainty in the unit of its component."
                )
            factor = own_factor
        return self._averaged(written * factor / self._divisor)

    def _declared_limit(self, figure: str) -> np.ndarray:
        place = f'{self.table.path}, uncertainty of "{self.name}"'
        if names_a_column(figure):
            return self._column_limit(parse_heading(figure).name)
        if "%" in figure:
            fraction, of = percentage(figure) or (0.0, None)
            if of is None:
                raise InputError(f'{place}: "{figure}" is unclear. Write it like "2 % of range" or "2 % of reading".')
            known = self.values[np.isfinite(self.values)]
            span = np.ptp(known) if len(known) else np.nan
            return fraction * (np.abs(self.values) if of == "reading" else np.full(len(self.values), span))
        if (number := plain_number(figure)) is not None:
            limit = number * self._unit[0]
        elif self._unit[1] and self.name in VELOCITIES:
            limit = quantity(figure, "speed", place)
        else:
            raise InputError(f'{place}: the column is not a speed with a unit. Give a plain number, not "{figure}".')
        if limit < 0:
            raise InputError(f"{place}: it is negative. Give the size of the limit.")
        return self._averaged(limit / self._divisor)


def _split(whole: np.ndarray, parts: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The stated whole, shared out as the parts are. Beside a stated whole, an empty part counts for nothing."""
    bias, precision = parts["bias"], parts["precision"]
    whole = np.where(np.isnan(whole), np.hypot(bias, precision), whole)
    angle = np.arctan2(np.nan_to_num(precision), np.nan_to_num(bias))
    return {"bias": whole * np.cos(angle), "precision": whole * np.sin(angle)}


def _sign(name: str, declared: Declaration) -> int:
    """A component follows its axis unless it is listed in `reverse`; a stress follows its two velocities."""
    against = {
        "u": declared.x_positive == "forward",
        "v": declared.y_positive == "port",
        "w": declared.z_positive == "down",
        "vx": declared.x_positive == "forward",
        "vt": declared.theta_direction == "clockwise",
    }
    inherited = _sign(name[0], declared) * _sign(name[1], declared) if name in STRESSES else 1
    return inherited * (-1 if against.get(name, False) != (name in declared.reverse) else 1)
