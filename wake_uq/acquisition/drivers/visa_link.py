"""Commands and whole replies, exchanged with one instrument through PyVISA."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any, Literal

from pydantic import Field, PositiveInt

from wake_uq.acquisition.drivers.base import Surroundings, Wait, import_extra
from wake_uq.acquisition.recording import RunFailed
from wake_uq.errors import InputError
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.toml import Section
from wake_uq.formats.wording import shortened


class VisaAddress(Section):
    """`simulation` names a pyvisa-sim file, which then stands in for the instrument."""

    resource: Annotated[str, Field(min_length=1)]
    backend: Literal["py", "ivi"] | None = None
    simulation: str | None = None
    baud: PositiveInt | None = None
    read_termination: Literal["\n", "\r", "\r\n", ""] = "\n"
    write_termination: Literal["\n", "\r", "\r\n", ""] = "\n"
    timeout: Wait = 5.0


class VisaLink:
    def __init__(self, address: VisaAddress, surroundings: Surroundings) -> None:
        self._address = address
        self._surroundings = surroundings
        self._pyvisa = import_extra("pyvisa", "visa", surroundings.place)
        self._instrument: Any = None

    @property
    def is_open(self) -> bool:
        return self._instrument is not None

    def open(self) -> None:
        address, library = self._address, self._library()
        options: dict[str, Any] = {"baud_rate": address.baud} if address.baud else {}
        try:
            self._instrument = self._pyvisa.ResourceManager(library).open_resource(
                address.resource,
                read_termination=address.read_termination,
                write_termination=address.write_termination,
                timeout=address.timeout * 1000,
                **options,
            )
        except Exception as error:  # PyVISA's back ends raise even a bare Exception when they cannot connect.
            cause = shortened(str(error), 200)
            raise RunFailed(f"{address.resource} cannot be opened ({cause}). Check `resource` and the cable.") from None

    def close(self) -> None:
        instrument, self._instrument = self._instrument, None
        if instrument is not None:
            with suppress(self._pyvisa.Error, OSError):
                instrument.close()

    def write(self, command: str) -> None:
        with self._exchanging(command):
            self._instrument.write(command)

    def query(self, command: str) -> str:
        with self._exchanging(command):
            self._instrument.write(command)
            reply: str = self._instrument.read_raw().decode("latin-1")
        if not reply.strip() or not reply.endswith(self._address.read_termination):
            raise RunFailed(
                f'{self._address.resource} gave no whole reply to "{command}". Check the cable and `read_termination`.'
            )
        return reply.strip()

    def discard_replies(self) -> None:
        """Drop replies that came late, which would otherwise answer the next queries, each one out of step."""
        with suppress(self._pyvisa.Error, OSError, NotImplementedError):
            self._instrument.clear()
            if re.fullmatch(r"(GPIB|USB|TCPIP).*::INSTR", self._instrument.resource_name):
                return  # A bus instrument is clear by now, and would log an error if read without a query.
        deadline = time.monotonic() + self._address.timeout
        with suppress(self._pyvisa.Error, OSError):
            while self._instrument.read_raw():
                if time.monotonic() > deadline:
                    raise RunFailed(f'{self._address.resource} sends without being asked. Use kind = "stream".')

    def _library(self) -> str:
        address = self._address
        if not address.simulation:
            return f"@{address.backend}" if address.backend else ""
        path = resolve_path(self._surroundings.folder, address.simulation)
        if not path.is_file():
            raise InputError(f'{self._surroundings.place}, key "simulation": there is no file {path}. Correct it.')
        return f"{path}@sim"

    @contextmanager
    def _exchanging(self, command: str) -> Iterator[None]:
        try:
            yield
        except (self._pyvisa.Error, OSError) as error:
            raise RunFailed(
                f'{self._address.resource} did not answer "{command}" ({error}). '
                "Check the cable, the command, the terminations and `timeout`."
            ) from None
