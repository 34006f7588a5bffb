"""An analysis sheet as a page and as lines of text."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wake_uq.formats.wording import marked_if_simulated
from wake_uq.report.document import Block, Bullets, Column, Document, Section, Table, warning_blocks
from wake_uq.report.tables import text_column
from wake_uq.study.sheet.run import AnalysisSheet
from wake_uq.uncertainty.rounding import format_interval

_HOW_TO_READ = [
    "[7] is the value of step 7 in the same column. Angles are in degrees, and ** is a power. A step without a "
    "formula is recorded, stated in the study, or read off a calibration. A mean takes the readings that count.",
    "Starboard, port, top and bottom are the probe's own sides. Turns are seen from astern.",
]
_HISTORY = [
    "“Pien” and “Rake 4” give the matching columns of the sheets in DTMB report 1229 and in the DTNSRDC report on "
    "the calibration of Rake 4. Those work in inches of water, with the density inside their curves.",
    "“Opposite” marks a column of the other sign. Both sheets count an angle towards the side that the flow comes "
    "from; this one counts it towards the side that the flow goes to.",
    "Rake 4 counts the radial velocity inward. Pien's sheet agrees with this one in vt and vr, but his figure 6 "
    "counts them clockwise and inward.",
]


def sheet_document(sheet: AnalysisSheet) -> Document:
    about = sheet.about
    inputs = [text_column("Input", list(about["inputs"])), text_column("SHA-256", list(about["inputs"].values()))]
    sections = [
        Section("Result", _result(sheet)),
        Section("How to read the sheet", [Bullets(_HOW_TO_READ + _HISTORY)]),
        Section("Steps", [_steps(*part) for part in _parts(sheet)]),
        Section("Calibration curves", _curves(sheet.curves)),
        Section("Inputs", [Table("The files that the sheet rests on", inputs)]),
    ]
    footer = f"Computed with wake-uq {about['version']}. sheet.csv holds the unrounded numbers."
    return Document(f"Analysis sheet at {about['point']}", sections, about["title"], footer, about["simulated"])


def sheet_lines(sheet: AnalysisSheet) -> Iterator[str]:
    """Numbers come first, so that they line up however narrow the terminal is."""
    about = sheet.about
    yield f"{marked_if_simulated(about['title'], about['simulated'])}: analysis sheet at {about['point']}"
    yield from _HOW_TO_READ
    for part, rows, columns in _parts(sheet):
        width = max(13, *(len(name) + 1 for name in columns))
        yield f"\n{part}\nStep{''.join(name.rjust(width) for name in columns)}"
        for row in rows.to_dict("records"):
            numbers = "".join(_shown(row[name]).rjust(width) for name in columns)
            formula = f" = {row['formula']}" if row["formula"] else ""
            yield f"{row['step']:4}{numbers} {row['unit']:6} {row['operation']}{formula}"
    stated = (f"{name} {format_interval(r['value'], r['uncertainty'])}" for name, r in about["results"].items())
    yield f"\nThe survey gives (95 %): {', '.join(stated)}"
    yield from (f"Warning: {sentence}" for sentence in about["warnings"])


def _parts(sheet: AnalysisSheet) -> Iterator[tuple[str, pd.DataFrame, list[str]]]:
    """Each part with the columns that belong to it, also where they have no value."""
    for part, rows in sheet.steps.groupby("part", sort=False):
        yield str(part), rows, sheet.about["columns"][part]


def _result(sheet: AnalysisSheet) -> list[Block]:
    results, warnings = sheet.about["results"], sheet.about["warnings"]
    columns = [
        text_column("Component", list(results)),
        Column("Step", [str(r["step"]) for r in results.values()]),
        Column("This sheet", [_shown(r["sheet"]) for r in results.values()]),
        Column("The survey", [_shown(r["value"]) for r in results.values()]),
        Column("With its 95 % interval", [format_interval(r["value"], r["uncertainty"]) for r in results.values()]),
    ]
    note = "The survey's values are computed afresh from the study: they are what wake-uq run writes to points.csv."
    table = Table("Velocities over carriage speed", columns, note)
    return [table, *warning_blocks(warnings, "this sheet")]


def _steps(part: str, rows: pd.DataFrame, readings: list[str]) -> Table:
    def texts(**headings: str) -> list[Column]:
        return [text_column(heading, rows[name]) for name, heading in headings.items() if rows[name].any()]

    columns = [
        *texts(step="Step", operation="Operation", formula="Formula", unit="Unit"),
        *(Column(name, [_shown(x) for x in rows[name]]) for name in readings),
        *texts(pien="Pien", rake_4="Rake 4"),
    ]
    return Table(part, columns, folded=False)


def _curves(curves: pd.DataFrame) -> list[Block]:
    if curves.empty:
        return []
    columns = [text_column(name.title(), curves[name]) for name in ("probe", "plane")]
    headings = {"K": "K", "angle_deg": "β (deg)", "g": "g"}
    columns += [Column(heading, [_shown(x) for x in curves[name]]) for name, heading in headings.items()]
    return [Table("The fitted curves on both sides of each reading", columns, "Interpolate here to check β and g.")]


def _shown(number: float) -> str:
    """Six digits, and 0 for the floating-point remains of cos(90°)."""
    if not np.isfinite(number):
        return "–"
    return f"{number:.6g}" if abs(number) > 1e-15 else "0"
