"""PIV vector maps from any supported format, detected by content."""

import re
from itertools import islice
from pathlib import Path

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tecplot import parse_tecplot
from wake_uq.formats.tecplot_header import is_tecplot
from wake_uq.formats.text import read_text
from wake_uq.formats.vectors import dantec, davis, headerless, openpiv, pivlab
from wake_uq.formats.vectors.zones import zone_maps
from wake_uq.piv.vector_map import VectorMap

_TYPESET = str.maketrans("\xa0−", " -")
_LINE = re.compile(r"(?m)^[ \t]*(?=\S)")
_MOST_TITLE_LINES = 100


def read_vector_map(path: str | Path) -> VectorMap:
    """The one map in a file, gzipped or not."""
    maps = read_vector_maps(path)
    if len(maps) > 1:
        raise InputError(f"{path}: it holds {len(maps)} zones where one map is expected. Export a file for each zone.")
    return maps[0]


def read_vector_maps(path: str | Path) -> list[VectorMap]:
    """Every map in a file. The zones of a Tecplot file are successive maps; other formats hold one."""
    text = read_text(path)
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            return _parse(text if text.isascii() else text.translate(_TYPESET))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _parse(text: str) -> list[VectorMap]:
    """Lines of title may stand above a header, but not above bare numbers, where they may be names unknown to us."""
    for count, line in enumerate(islice(_LINE.finditer(text), _MOST_TITLE_LINES)):
        rest, number = text[line.end() :], text.count("\n", 0, line.end()) + 1
        if is_tecplot(rest):
            return zone_maps(parse_tecplot(rest))
        for writer in (davis, dantec, pivlab, openpiv, *([] if count else [headerless])):
            if writer.recognises(rest):
                return [writer.parse(rest, number)]
        if headerless.recognises(rest):
            break
    raise InputError(
        "it is not a vector map in a known format. Export it as text from TSI Insight, DaVis, PIVlab, OpenPIV or "
        "DynamicStudio, or as Tecplot ASCII."
    )
