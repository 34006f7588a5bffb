"""Manometer readings, typed by the operator."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from pydantic import field_validator

from wake_uq.acquisition.channel_map import ChannelMap
from wake_uq.acquisition.drivers.positioning import PositionedDriver, PositionedSettings
from wake_uq.acquisition.recording import Order, Recording
from wake_uq.errors import InputError
from wake_uq.formats.units import kind_of, parse_quantity, to_si


class TypedSettings(PositionedSettings):
    """A channel may be its unit alone. Its source, if any, is the label of its tube."""

    channels: ChannelMap
    name: str = "Manometer"

    @field_validator("channels", mode="before")
    @classmethod
    def _from_units_alone(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {column: {"unit": entry} if isinstance(entry, str) else entry for column, entry in given.items()}

    @field_validator("channels")
    @classmethod
    def _has_units(cls, channels: ChannelMap) -> ChannelMap:
        channels.require_units()
        return channels


class TypedDriver(PositionedDriver):
    Settings = TypedSettings
    settings: TypedSettings

    def record(self, order: Order) -> Recording:
        channels = self.settings.channels
        self.await_carriage(order)
        self.surroundings.operator.tell("Let the readings settle, then type them.")
        # Probes that share a tube are asked for it once.
        source_of = channels.sources
        columns = {source: column for column, source in reversed(source_of.items())}
        readings = {column: self._ask(column) for column in source_of if column in columns.values()}
        while column := self._to_correct(readings):
            readings[column] = self._ask(column)
        raw = {source_of[column]: np.array([reading]) for column, reading in readings.items()}
        return channels.recording(np.zeros(1), raw, instruments=[f"{self.settings.name}, read by eye"])

    def _ask(self, column: str) -> float:
        channel = self.settings.channels.root[column]
        label = f"{column}, tube {channel.source}" if channel.source else column
        while True:
            text = self.surroundings.operator.ask(f"{label} [{self._scale_of(column)}]")
            try:
                return _reading(text, str(channel.unit), unit_allowed=not channel.is_scaled)
            except InputError as error:
                self.surroundings.operator.tell(str(error))

    def _scale_of(self, column: str) -> str:
        channel = self.settings.channels.root[column]
        return "as on the scale" if channel.is_scaled else str(channel.unit)

    def _to_correct(self, readings: dict[str, float]) -> str | None:
        """The column that the operator wants to type again, or None once all are confirmed."""
        operator = self.surroundings.operator
        numbered = {str(number): column for number, column in enumerate(readings, 1)}
        operator.tell("\n".join(f"{n}. {c} = {readings[c]:.10g} {self._scale_of(c)}" for n, c in numbered.items()))
        while True:
            answer = operator.ask("Type yes if all are right, or the number of a line to correct").strip().lower()
            if answer in ("y", "yes") or answer in numbered:
                return numbered.get(answer)


def _reading(text: str, unit: str, *, unit_allowed: bool) -> float:
    """What was typed, as a number of `unit`."""
    is_bare = re.fullmatch(r"[-+−]?[0-9.,]+(?:[eE][-+]?[0-9]+)?", text.strip())
    if not is_bare and not unit_allowed:
        raise InputError("Type the number on the scale, without a unit.")
    kind = str(kind_of(unit))
    value = parse_quantity(f"{text} {unit}" if is_bare else text, kind)
    return float((value - to_si(0.0, unit, kind)) / to_si(1.0, unit, kind, difference=True))
