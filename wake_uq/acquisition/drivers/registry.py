"""The driver that a study's `[driver]` table names: one of ours, or a plug-in."""

from collections.abc import Mapping
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from wake_uq.acquisition.drivers.base import Driver, Surroundings, checked_settings
from wake_uq.errors import InputError
from wake_uq.formats.wording import did_you_mean, quoted

PLUG_IN_GROUP = "wake_uq.drivers"
_BUILT_IN = {"visa": "VisaDriver", "stream": "StreamDriver", "folder": "FolderDriver", "typed": "TypedDriver"}


def make_driver(keys: Mapping[str, Any], surroundings: Surroundings) -> Driver:
    """The driver for `keys`, with its settings checked. It reaches its instruments when its `with` block starts."""
    driver = _driver_class(keys.get("kind"), surroundings.place)
    return driver(checked_settings(keys, driver.Settings, surroundings.place), surroundings)


def _available() -> dict[str, EntryPoint]:
    ours = {kind: EntryPoint(kind, f"{__package__}.{kind}:{name}", PLUG_IN_GROUP) for kind, name in _BUILT_IN.items()}
    return {entry.name: entry for entry in entry_points(group=PLUG_IN_GROUP)} | ours


def _driver_class(kind: object, place: str) -> type[Driver]:
    available = _available()
    where = f'{place}, [driver], key "kind"'
    if not isinstance(kind, str) or kind not in available:
        choices = sorted({"virtual", *available})
        cause = "this is missing." if kind is None else f'"{kind}" is not a driver.{did_you_mean(str(kind), choices)}'
        raise InputError(f"{where}: {cause} Use one of {quoted(choices)}, or install the plug-in.")
    try:
        driver = available[kind].load()
    except (ImportError, AttributeError) as error:
        raise InputError(f'{where}: the driver "{kind}" cannot be loaded ({error}). Install it again.') from error
    if not (isinstance(driver, type) and issubclass(driver, Driver)):
        raise InputError(f'{where}: the plug-in "{kind}" is not a subclass of Driver. Tell its author.')
    return driver
