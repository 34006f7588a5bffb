"""Instruments by name: ours, those defined in the user's program, and installed plug-ins."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from importlib import import_module

from wake_uq.errors import InputError
from wake_uq.instruments.instrument import DEFINED, Instrument

FIVE_HOLE = "five-hole"
_OUR_MODULES = ("tubes", "thirteen_hole", "rings")
_PLUG_INS = "wake_uq.instruments"


def instrument_named(name: str, settings: Mapping[str, float]) -> Instrument:
    for module in _OUR_MODULES:
        import_module(f"wake_uq.instruments.{module}")
    if name not in DEFINED:
        _load_plug_in(name)
    if name not in DEFINED:
        known = ", ".join([FIVE_HOLE, *DEFINED])
        raise InputError(f'there is no instrument "{name}". Choose from: {known}.')
    for key in settings.keys() - inspect.signature(DEFINED[name]).parameters:
        raise InputError(f'the instrument "{name}" has no {key}. Remove that key.')
    return DEFINED[name](**settings)


def _load_plug_in(name: str) -> None:
    from importlib.metadata import entry_points

    for entry in entry_points(group=_PLUG_INS, name=name):
        try:
            entry.load()
        except Exception as error:
            raise InputError(f'the plug-in for "{name}" does not load ({error}). Reinstall it.') from error
