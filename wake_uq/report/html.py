"""A document as one HTML page that needs no network, and is complete without its script."""

import base64
import hashlib
from collections.abc import Sequence
from importlib.resources import files
from itertools import groupby

import jinja2

from wake_uq.report.document import Block, Document, Figure, PointDetails, PointFigure
from wake_uq.report.figures import WIDTH, figure_bytes
from wake_uq.report.methods.wording import with_subscripts
from wake_uq.report.picking import picking_data

FOLD_TABLES_LONGER_THAN = 16
PRINT_FOLDED_TABLES_UP_TO = 500
_PIXELS_PER_INCH = 96
_SCRIPTS = ("panel.js", "picking.js")


def render_html(document: Document) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("wake_uq.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters.update(
        with_subscripts=with_subscripts,
        runs_of_one_kind=_runs_of_one_kind,
        data_uri=lambda block: _data_uri(block, document.simulated),
        pixel_size=lambda block: [round(inches * _PIXELS_PER_INCH) for inches in block.figure.get_size_inches()],
    )
    environment.tests.update(
        pickable=lambda block: isinstance(block, PointFigure),
        sketch=lambda block: block.figure.get_figwidth() < 0.75 * WIDTH,
    )
    details = next((block for block in document.blocks() if isinstance(block, PointDetails)), None)
    figures = [block for block in document.blocks() if isinstance(block, PointFigure)]
    points = picking_data(details, figures) if details and figures else None
    script = _script() if points else ""
    return environment.get_template("report.html").render(
        document=document,
        sections=document.sections,
        fold_above=FOLD_TABLES_LONGER_THAN,
        print_up_to=PRINT_FOLDED_TABLES_UP_TO,
        points=points,
        script=script,
        policy=_security_policy(script),
    )


def _script() -> str:
    folder = files("wake_uq.report") / "templates"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in _SCRIPTS)


def _security_policy(script: str) -> str:
    """The browser may fetch nothing, and may run this script alone."""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode("ascii")
    allowed = f"; script-src 'sha256-{digest}'" if script else ""
    return f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'{allowed}"


def _runs_of_one_kind(blocks: Sequence[Block]) -> list[tuple[str, list[Block]]]:
    """Neighbouring blocks of one kind, so that figures can sit side by side."""
    shown = (block for block in blocks if not isinstance(block, PointDetails))
    kinds = groupby(shown, key=lambda block: Figure if isinstance(block, Figure) else type(block))
    return [(kind.__name__, list(run)) for kind, run in kinds]


def _data_uri(block: Figure, simulated: bool) -> str:
    image = figure_bytes(block.figure, "svg", simulated=simulated)
    return "data:image/svg+xml;base64," + base64.b64encode(image).decode("ascii")
