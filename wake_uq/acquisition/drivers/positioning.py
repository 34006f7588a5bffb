"""Moving the probes by a command to a rake or traverse controller. No command can name the carriage speed."""

from __future__ import annotations

import re
import time
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import field_validator, model_validator

from wake_uq.acquisition.drivers.base import Command, Driver, Surroundings, Wait, in_workshop_units
from wake_uq.acquisition.drivers.visa_link import VisaAddress, VisaLink
from wake_uq.acquisition.recording import Order, RunFailed
from wake_uq.errors import InputError
from wake_uq.formats.toml import Section
from wake_uq.formats.wording import quoted

_NAMES = ("theta", "radius", "x", "y", "z", "pitch", "yaw", "roll")
_SLOT = re.compile(r"\{(" + "|".join(_NAMES) + r")\}")
_POLL = 0.1


class Positioner(VisaAddress):
    """`done` is asked until it gives `done_reply`, for `travel_time` at most."""

    command: Command
    done: Command | None = None
    done_reply: str = "1"
    travel_time: Wait = 120.0

    @field_validator("command")
    @classmethod
    def _has_plain_slots(cls, command: str) -> str:
        if not _SLOT.search(command) or re.search("[{}]", _SLOT.sub("", command)):
            raise InputError(f'put names in braces, like "MOVE {{theta}}", and use only {quoted(_NAMES)}.')
        return command


class PositionedSettings(Section):
    position: Positioner | None = None

    @model_validator(mode="after")
    def _real_readings_need_real_moves(self) -> PositionedSettings:
        if self.position and self.position.simulation and not getattr(self, "simulation", None):
            raise InputError("a simulated controller would leave real probes where they are. Remove `simulation`.")
        return self


class PositionedDriver(Driver):
    """Sends `[driver.position]`'s command, and asks the operator for whatever the command does not set."""

    def __init__(self, settings: Any, surroundings: Surroundings) -> None:
        super().__init__(settings, surroundings)
        self._controller = VisaLink(settings.position, surroundings) if settings.position else None

    def close(self) -> None:
        if self._controller:
            self._controller.close()

    def position(self, order: Order) -> None:
        if self._controller and (command := self._command_for(order)):
            try:
                _move(self._controller, self.settings.position, command)
            except RunFailed:
                self._controller.close()
                raise
            commanded = _SLOT.findall(self.settings.position.command)
            order = replace(order, setting={k: v for k, v in order.setting.items() if k not in commanded})
        super().position(order)

    def _command_for(self, order: Order) -> str | None:
        template = self.settings.position.command
        # With one probe, its place is the traverse's. With several, only the setting tells where the rake goes.
        place = next(iter(order.places.values())) if len(order.places) == 1 else {}
        numbers = {name: value for name, value in (place | order.setting).items() if not isinstance(value, str)}
        missing = [name for name in _SLOT.findall(template) if name not in numbers]
        if missing and order.kind == "survey":
            raise InputError(
                f'{self.surroundings.place}, [driver.position], key "command": the plan does not set '
                f"{quoted(missing)}. Use what it sets: {quoted(numbers) or 'it holds labels only'}."
            )
        return None if missing else _SLOT.sub(lambda slot: _written(slot[1], numbers[slot[1]]), template)


def _written(name: str, value: float) -> str:
    return np.format_float_positional(round(in_workshop_units(name, value)[0], 4) + 0.0, trim="-")


def _move(controller: VisaLink, positioner: Positioner, command: str) -> None:
    if not controller.is_open:
        controller.open()
        if positioner.done:
            controller.discard_replies()
    controller.write(command)
    if not positioner.done:
        return
    deadline = time.monotonic() + positioner.travel_time
    while (reply := controller.query(positioner.done)).lstrip("+") != positioner.done_reply.lstrip("+"):
        if time.monotonic() > deadline:
            raise RunFailed(
                f'"{command}" did not end within {positioner.travel_time:g} s: the controller still says {reply!r}. '
                "Check that the probes can move."
            )
        time.sleep(_POLL)
