"""Which reading of an instrument or a logger is which of our columns, and its conversion to SI."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field, FiniteFloat, RootModel, field_validator, model_validator

from wake_uq.acquisition.recording import Recording
from wake_uq.errors import InputError
from wake_uq.formats.toml import Section
from wake_uq.formats.units import kind_of, parse_quantity, same_unit, to_si
from wake_uq.formats.wording import did_you_mean, quoted

ChannelSource = int | str
"""A field number counted from 1, a header, or a query."""

SI_UNITS = {"speed": "m/s", "temperature": "degC", "pressure": "Pa", "voltage": "V"}
_CONDITIONS = {"carriage_speed": ("speed",), "temperature": ("temperature",)}
_PROBE_KINDS = ("pressure", "voltage")


class Channel(Section):
    """The reading times `scale`, plus `offset`, is in `unit`. `range` holds the sensor's limits, with units."""

    source: ChannelSource | None = None
    unit: str | None = None
    scale: FiniteFloat = 1.0
    offset: FiniteFloat = 0.0
    range: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_short_form(cls, given: Any) -> Any:
        if isinstance(given, int | str):
            return {"source": given}
        if isinstance(given, list) and len(given) == 2:
            return {"source": given[0], "unit": given[1]}
        if not isinstance(given, dict):
            raise InputError('write a source and its unit, like [4, "kPa"] or { source = 4, unit = "kPa" }.')
        for key in given.keys() - cls.model_fields.keys():
            hint = did_you_mean(key, cls.model_fields) or f" Use {quoted(cls.model_fields)}."
            raise InputError(f'the key "{key}" is not known.{hint}')
        return given

    @field_validator("range", mode="before")
    @classmethod
    def _either_side_of_zero(cls, given: Any) -> Any:
        return [f"-{given.lstrip('±+ ')}", given.lstrip("±+ ")] if isinstance(given, str) else given

    @model_validator(mode="after")
    def _check(self) -> Channel:
        if isinstance(self.source, int) and self.source < 1:
            raise InputError("fields are counted from 1. Correct the source.")
        if self.scale == 0:
            raise InputError("a scale of 0 would erase the readings. Correct it.")
        if self.unit is None and (self.is_scaled or self.range):
            raise InputError("a scale, an offset or a range needs the channel's unit. Add `unit`.")
        return self

    @property
    def is_scaled(self) -> bool:
        return self.scale != 1 or self.offset != 0


class ChannelMap(RootModel[dict[str, Channel]]):
    """Our columns, such as "3/p_top", each with its `Channel`. A channel without a source has the column's name."""

    @model_validator(mode="after")
    def _check(self) -> ChannelMap:
        owners: dict[ChannelSource, str] = {}
        for column, source in self.sources.items():
            if column not in _CONDITIONS and not re.fullmatch(r".+/[^/]+", column):
                raise InputError(
                    f'"{column}" is not a column.{did_you_mean(column, _CONDITIONS)} '
                    'Use "carriage_speed", "temperature", or a probe and its hole, like "3/p_top".'
                )
            # Probes may share one reference pressure, but one probe's holes may not share a sensor.
            first = owners.setdefault(source, column)
            if first != column and first.rpartition("/")[2] != column.rpartition("/")[2]:
                raise InputError(f'"{first}" and "{column}" have the same source, "{source}". Correct one.')
            if unit := self.root[column].unit:
                _kind(column, unit)
        self.ranges()
        return self

    @property
    def sources(self) -> dict[str, ChannelSource]:
        return {column: channel.source or column for column, channel in self.root.items()}

    @property
    def field_numbers(self) -> list[int]:
        return [source for source in self.sources.values() if isinstance(source, int)]

    def ranges(self) -> dict[str, tuple[float, float]]:
        """The lowest and highest reading, in SI, of each column that states a range."""
        found = {}
        for column, channel in self.root.items():
            if channel.range and channel.unit:
                low, high = (parse_quantity(limit, _kind(column, channel.unit)) for limit in channel.range)
                if low >= high:
                    raise InputError(f'the range of "{column}" is empty. Give the lower limit first.')
                found[column] = (low, high)
        return found

    def require_units(self) -> None:
        """For instruments, which send bare numbers."""
        if not self.root:
            raise InputError('no channel is given. Add a line like "1/p_top" = [4, "kPa"].')
        if missing := [column for column, channel in self.root.items() if not channel.unit]:
            raise InputError(f'no unit is given for {quoted(missing)}. Write each like [4, "kPa"].')

    def recording(
        self,
        time: np.ndarray,
        raw: Mapping[Any, np.ndarray],
        file_units: Mapping[Any, str | None] | None = None,
        **fields: Any,
    ) -> Recording:
        """The readings `raw`, by source, in SI. `file_units` are the units that a file states, by source."""
        columns, units = {}, {}
        for column, source in self.sources.items():
            if source not in raw:
                hint = did_you_mean(str(source), map(str, raw)) or f" Use one of {quoted(raw)}."
                raise InputError(f'there is no "{source}" for the channel "{column}".{hint}')
            channel = self.root[column]
            unit = _agreed_unit(column, channel, (file_units or {}).get(source))
            kind = _kind(column, unit)
            columns[column] = to_si(np.asarray(raw[source], float) * channel.scale + channel.offset, unit, kind)
            units[column] = SI_UNITS[kind]
        return Recording(np.asarray(time, float), columns, units, **fields)


def _kind(column: str, unit: str) -> str:
    allowed = _CONDITIONS.get(column, _PROBE_KINDS)
    kind = kind_of(unit)
    if kind is None or kind not in allowed:
        raise InputError(
            f'"{unit}" is not a unit of {" or ".join(allowed)}, as "{column}" needs. '
            f'Give a unit such as "{SI_UNITS[allowed[0]]}" and, if need be, a scale that leads to it.'
        )
    return kind


def _agreed_unit(column: str, channel: Channel, in_file: str | None) -> str:
    unit = channel.unit or in_file
    if not unit:
        raise InputError(
            f'the channel "{column}" has no unit, or two that disagree. Give its `unit` in [driver.channels].'
        )
    if in_file and kind_of(in_file) and not channel.is_scaled and not same_unit(unit, in_file):
        raise InputError(
            f'the channel "{column}" is in {in_file} in the file but in {unit} in the study. '
            "Correct the unit, or give the scale that leads from one to the other."
        )
    return unit
