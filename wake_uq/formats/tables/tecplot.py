"""A Tecplot file as the rows of a table."""

import numpy as np
import pandas as pd

from wake_uq.errors import InputError
from wake_uq.formats.tables.grid import Grid, grid_of_frame
from wake_uq.formats.tables.header import Heading, normalise
from wake_uq.formats.tecplot import Zone, parse_tecplot
from wake_uq.formats.wording import quoted


def grid_of_tecplot(text: str, place: str, zone: str | int | None) -> Grid:
    """The points of the zone with this title or number, or of all zones one after another."""
    try:
        zones = _chosen(parse_tecplot(text), zone)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if len({(z.names, z.units) for z in zones}) > 1:
        raise InputError(f"{place}: its zones have different variables. Choose one zone with the key sheet.")
    headings = [
        Heading(f"{name} [{unit}]" if unit else name, normalise(name), unit, None)
        for name, unit in zip(zones[0].names, zones[0].units, strict=True)
    ]
    return grid_of_frame(pd.DataFrame(np.hstack([z.columns for z in zones]).T), headings)


def _chosen(zones: list[Zone], wanted: str | int | None) -> list[Zone]:
    chosen = [zone for number, zone in enumerate(zones, 1) if wanted in (None, number, zone.title)]
    if not chosen:
        titles = quoted(zone.title or number for number, zone in enumerate(zones, 1))
        raise InputError(f'there is no zone "{wanted}". The zones are {titles}. Give a title, or a number from 1.')
    return chosen
