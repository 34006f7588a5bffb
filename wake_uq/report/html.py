"""A document as one HTML page that needs no network and runs no script."""

import base64
from collections.abc import Sequence
from itertools import groupby

import jinja2

from wake_uq.report.document import Block, Document, Figure
from wake_uq.report.figures import figure_bytes

FOLD_TABLES_LONGER_THAN = 16
_PIXELS_PER_INCH = 96


def render_html(document: Document) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("wake_uq.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        runs_of_one_kind=_runs_of_one_kind,
        data_uri=lambda block: _data_uri(block, document.simulated),
        pixel_width=lambda block: round(block.figure.get_figwidth() * _PIXELS_PER_INCH),
    )
    return environment.get_template("report.html").render(
        document=document,
        sections=[section for section in document.sections if section.blocks],
        fold_above=FOLD_TABLES_LONGER_THAN,
    )


def _runs_of_one_kind(blocks: Sequence[Block]) -> list[tuple[str, list[Block]]]:
    """Neighbouring blocks of one kind, so that figures can sit side by side."""
    return [(kind.__name__, list(run)) for kind, run in groupby(blocks, key=type)]


def _data_uri(block: Figure, simulated: bool) -> str:
    image = figure_bytes(block.figure, "svg", simulated=simulated)
    return "data:image/svg+xml;base64," + base64.b64encode(image).decode("ascii")
