"""Vector maps in Tecplot zones, as TSI Insight, PIVlab and others write them."""

import math
from collections.abc import Sequence

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tecplot import Zone
from wake_uq.formats.vectors.columns import PLANE_THICKNESS, build_map, header_number, name_columns
from wake_uq.formats.vectors.marks import statuses
from wake_uq.piv.vector_map import VectorMap


def zone_maps(zones: Sequence[Zone]) -> list[VectorMap]:
    """The zones as successive maps of one plane."""
    maps = [_zone_map(zone) for zone in zones]
    if len(zones) > 1:
        named = [name_columns(zone.names, zone.units, zone.columns) for zone in zones]
        depths = [columns["z"].values[0] for columns in named if "z" in columns]
        if depths and np.ptp(depths) > PLANE_THICKNESS * max(np.ptp(named[0][key].values) for key in "xy"):
            raise InputError("its zones lie at different z, so they are not one plane. Export a file for each plane.")
    return maps


def _zone_map(zone: Zone) -> VectorMap:
    """The map in a zone. Tecplot has no mark for a bad vector, so the columns tell whose marks apply."""
    columns = name_columns(zone.names, zone.units, zone.columns)
    if "chc" in columns:
        return build_map(
            columns,
            statuses(columns),
            "TSI",
            zone.shape,
            pixel_size=_tsi_pixel_size(zone.aux),
            pulse_delay=header_number(zone.aux.get("MicrosecondsPerDeltaT"), 1e-6),
        )
    return build_map(columns, statuses(columns), "Tecplot", zone.shape)


def _tsi_pixel_size(aux: dict[str, str]) -> float | None:
    across, down = (header_number(aux.get(f"MicrometersPerPixel{axis}"), 1e-6) for axis in "XY")
    if across and down and not math.isclose(across, down, rel_tol=1e-5):
        raise InputError(
            f"its pixels are not square ({across * 1e6:g} by {down * 1e6:g} µm), and a map has one scale. "
            "Dewarp the images to one scale and export it again."
        )
    return across or down
