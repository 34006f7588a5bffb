"""PIV vector maps from any supported format, detected by content."""

from pathlib import Path

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tecplot import is_tecplot, parse_tecplot
from wake_uq.formats.text import read_text
from wake_uq.formats.vectors import dantec, davis, headerless, openpiv, pivlab
from wake_uq.formats.vectors.zones import zone_map
from wake_uq.piv.vector_map import VectorMap


def read_vector_map(path: str | Path) -> VectorMap:
    """The one map in a file, gzipped or not."""
    maps = read_vector_maps(path)
    if len(maps) > 1:
        raise InputError(
            f"{path}: it holds {len(maps)} zones where one map is expected. "
            "Export one zone to a file or, in Python, use read_vector_maps."
        )
    return maps[0]


def read_vector_maps(path: str | Path) -> list[VectorMap]:
    """Every map in a file. The zones of a Tecplot file are successive maps; other formats hold one."""
    text = read_text(path)
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            return _parse(text.lstrip())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _parse(text: str) -> list[VectorMap]:
    if is_tecplot(text):
        return [zone_map(zone) for zone in parse_tecplot(text)]
    for writer in (davis, dantec, pivlab, openpiv, headerless):
        if writer.recognises(text):
            return [writer.parse(text)]
    raise InputError(
        "it is not a vector map in a known format. Export it as text from TSI Insight, DaVis, PIVlab, OpenPIV or "
        "DynamicStudio, or as Tecplot ASCII."
    )
