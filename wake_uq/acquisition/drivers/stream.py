"""Scanners that send one line of numbers per sample, on a serial port or over TCP."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PositiveInt, model_validator

from wake_uq.acquisition.channel_map import ChannelMap
from wake_uq.acquisition.drivers.base import Command, Surroundings, Wait, before_the_first_run, import_extra
from wake_uq.acquisition.drivers.byte_links import ByteLink, SerialLink, TcpLink
from wake_uq.acquisition.drivers.positioning import PositionedDriver, PositionedSettings
from wake_uq.acquisition.drivers.replies import LineFormat
from wake_uq.acquisition.recording import Order, Recording, RunFailed
from wake_uq.errors import InputError

# Adapters and the sender's own buffers need a moment to give up what they held back.
_SHORTEST_FLUSH = 0.2


class StreamSettings(LineFormat, PositionedSettings):
    channels: ChannelMap
    serial_port: str | None = None
    baud: PositiveInt = 9600
    framing: Annotated[str, Field(pattern=r"^[78][NEO][12]$")] = "8N1"
    host: str | None = None
    port: Annotated[int, Field(ge=1, le=65535)] | None = None
    name: str = "Scanner"
    start: tuple[Command, ...] = ()
    stop: tuple[Command, ...] = ()
    write_termination: Literal["\n", "\r", "\r\n", ""] = "\r\n"
    ignore: tuple[Command, ...] = ()
    timeout: Wait = 2.0
    longest_line: Annotated[int, Field(ge=1, le=2**20)] = 4096

    @property
    def address(self) -> str:
        return self.serial_port or f"{self.host}:{self.port}"

    @model_validator(mode="after")
    def _check(self) -> StreamSettings:
        by_serial = self.serial_port and not self.host and not self.port
        by_tcp = self.host and self.port and not self.serial_port
        if not (by_serial or by_tcp):
            raise InputError("the scanner needs one address. Give either `serial_port`, or `host` and `port`.")
        self.channels.require_units()
        if len(self.channels.field_numbers) < len(self.channels.sources):
            raise InputError('each channel needs the number of its field, counted from 1. Write it like [4, "kPa"].')
        self.require_fields(self.channels.field_numbers)
        return self


class StreamDriver(PositionedDriver):
    Settings = StreamSettings
    settings: StreamSettings

    def __init__(self, settings: StreamSettings, surroundings: Surroundings) -> None:
        super().__init__(settings, surroundings)
        self._pyserial = import_extra("serial", "serial", surroundings.place) if settings.serial_port else None
        self._link: ByteLink | None = None

    def open(self) -> None:
        with before_the_first_run(self.surroundings.place):
            self._connected()

    def close(self) -> None:
        self._disconnect()
        super().close()

    def record(self, order: Order) -> Recording:
        self._connected()
        self.await_carriage(order)
        try:
            link = self._started(order.settling)
            try:
                return self._sample_for(link, order.seconds)
            finally:
                # A whole run is not thrown away because the link was lost after it.
                with suppress(OSError):
                    self._send(link, self.settings.stop)
        except OSError as error:
            self._disconnect()
            raise RunFailed(f"The link to {self.settings.address} was lost ({error}). Check the cable.") from None
        except RunFailed:
            self._disconnect()
            raise

    def _connected(self) -> ByteLink:
        settings = self.settings
        if self._link is None:
            try:
                if settings.serial_port:
                    self._link = SerialLink(
                        self._pyserial, settings.serial_port, settings.baud, settings.framing, settings.timeout
                    )
                else:
                    self._link = TcpLink(str(settings.host), int(settings.port or 0), settings.timeout)
            except (OSError, ValueError) as error:
                raise RunFailed(
                    f"{settings.address} cannot be opened ({error}). "
                    "Check the address and the cable, and that no other program uses the scanner."
                ) from None
        return self._link

    def _disconnect(self) -> None:
        link, self._link = self._link, None
        if link:
            with suppress(OSError):
                link.close()

    def _started(self, settling: float) -> ByteLink:
        """A link that was dropped between runs gets one more try, as the carriage is already under way."""
        try:
            return self._start_and_flush(settling)
        except OSError:
            self._disconnect()
            return self._start_and_flush(settling)

    def _start_and_flush(self, settling: float) -> ByteLink:
        link = self._connected()
        self._send(link, self.settings.start)
        end = time.monotonic() + max(settling, _SHORTEST_FLUSH)
        while time.monotonic() < end:
            link.read()
        return link

    def _send(self, link: ByteLink, commands: tuple[str, ...]) -> None:
        for command in commands:
            link.write((command + self.settings.write_termination).encode("ascii"))

    def _sample_for(self, link: ByteLink, seconds: float) -> Recording:
        settings, fields = self.settings, self.settings.channels.field_numbers
        lines = self._whole_lines(link)
        samples = [settings.read_fields(next(lines), fields)]
        start = time.monotonic()
        while time.monotonic() - start < seconds:
            samples.append(settings.read_fields(next(lines), fields))
        # Lines arrive in bursts, so even spacing is nearer the scanner's own clock than the times of arrival.
        times = np.linspace(0, time.monotonic() - start, len(samples))
        raw = {field: np.array([sample[field] for sample in samples]) for field in fields}
        return settings.channels.recording(times, raw, instruments=[f"{settings.name} at {settings.address}"])

    def _whole_lines(self, link: ByteLink) -> Iterator[str]:
        """Lines of data of which both the start and the end were seen."""
        settings = self.settings
        pending, start_seen = "", False
        deadline = time.monotonic() + settings.timeout
        while time.monotonic() < deadline:
            *lines, pending = re.split(r"[\r\n]", pending + link.read().decode("latin-1"))
            if max(map(len, [*lines, pending])) > settings.longest_line:
                raise RunFailed(
                    f"{settings.address} sent a line of more than {settings.longest_line} characters. "
                    "Check `baud`, and that the scanner sends text; or raise `longest_line`."
                )
            for line in lines:
                if start_seen and line.strip() and not line.lstrip().startswith(settings.ignore):
                    yield line
                    deadline = time.monotonic() + settings.timeout
                start_seen = True
        cause = "stopped in the middle of a line" if pending else "sent no line of data"
        raise RunFailed(
            f"{settings.address} {cause} for {settings.timeout:g} s. Check the cable, `start` and `timeout`."
        )
