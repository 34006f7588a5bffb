"""SCPI instruments, asked for each sample through PyVISA."""

from __future__ import annotations

import re
import time
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, model_validator

from wake_uq.acquisition.channel_map import ChannelMap, ChannelSource
from wake_uq.acquisition.drivers.base import Command, Surroundings, before_the_first_run
from wake_uq.acquisition.drivers.positioning import PositionedDriver, PositionedSettings
from wake_uq.acquisition.drivers.replies import LineFormat
from wake_uq.acquisition.drivers.visa_link import VisaAddress, VisaLink
from wake_uq.acquisition.recording import Order, Recording, RunFailed
from wake_uq.errors import InputError
from wake_uq.formats.toml import Duration


class VisaSettings(VisaAddress, LineFormat, PositionedSettings):
    """A channel's source is a field of the reply to `query`, or a query of its own."""

    channels: ChannelMap
    setup: tuple[Command, ...] = ()
    query: Command | None = None
    identify: Command | Literal[""] = "*IDN?"
    error_query: Command | None = None
    interval: Annotated[Duration, Field(ge=0)] = 0.1

    @property
    def own_queries(self) -> list[str]:
        return list(dict.fromkeys(source for source in self.channels.sources.values() if isinstance(source, str)))

    @model_validator(mode="after")
    def _check_channels(self) -> VisaSettings:
        self.channels.require_units()
        self.require_fields(self.channels.field_numbers)
        for column, channel in self.channels.root.items():
            if not channel.source or not str(channel.source).isascii():
                raise InputError(f'the channel "{column}" needs a source. Give a field number or a query in ASCII.')
        if self.channels.field_numbers and not self.query:
            raise InputError("channels name fields, but no `query` asks for them. Add it.")
        return self


class VisaDriver(PositionedDriver):
    Settings = VisaSettings
    settings: VisaSettings

    def __init__(self, settings: VisaSettings, surroundings: Surroundings) -> None:
        super().__init__(settings, surroundings)
        self._link = VisaLink(settings, surroundings)
        self._identity = settings.resource

    def open(self) -> None:
        with before_the_first_run(self.surroundings.place):
            self._connect()

    def close(self) -> None:
        self._link.close()
        super().close()

    def record(self, order: Order) -> Recording:
        if not self._link.is_open:
            self._connect()
        self.await_carriage(order)
        time.sleep(order.settling)
        try:
            times, samples = self._sample_for(order.seconds)
            self._require_no_error()
        except RunFailed:
            self._link.close()
            raise
        raw = {source: np.array([sample[source] for sample in samples]) for source in samples[0]}
        simulated = bool(self.settings.simulation)
        return self.settings.channels.recording(np.array(times), raw, instruments=[self._identity], simulated=simulated)

    def _connect(self) -> None:
        """Set up anew after every failure, as the instrument may have been switched off."""
        self._link.open()
        try:
            self._link.discard_replies()
            if self.settings.identify:
                self._identity = f"{self._link.query(self.settings.identify)} at {self.settings.resource}"
            for command in self.settings.setup:
                # An unread reply would be taken for the first sample.
                if "?" in command:
                    self._link.query(command)
                else:
                    self._link.write(command)
            self._require_no_error()
        except RunFailed:
            self._link.close()
            raise

    def _require_no_error(self) -> None:
        if self.settings.error_query:
            reply = self._link.query(self.settings.error_query)
            if not re.match(r"[+-]?0+\s*(,|$)", reply):
                raise RunFailed(f"{self.settings.resource} reports the error {reply!r}. Check the commands.")

    def _sample_for(self, seconds: float) -> tuple[list[float], list[dict[ChannelSource, float]]]:
        start = time.perf_counter()
        times, samples = [], []
        while True:
            times.append(time.perf_counter() - start)
            samples.append(self._sample())
            elapsed = time.perf_counter() - start
            due = max(times[-1] + self.settings.interval, elapsed)
            if due >= seconds:
                return times, samples
            time.sleep(due - elapsed)

    def _sample(self) -> dict[ChannelSource, float]:
        settings = self.settings
        sample: dict[ChannelSource, float] = {}
        if settings.query and settings.channels.field_numbers:
            sample.update(
                settings.read_fields(self._link.query(settings.query), settings.channels.field_numbers).items()
            )
        for query in settings.own_queries:
            sample[query] = settings.read_number(self._link.query(query), f'The reply to "{query}"')
        return sample
