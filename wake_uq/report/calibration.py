"""The report of a probe calibration."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from wake_uq.report.calibration_figures import chart_figures, check_figures, range_figure, residual_figures
from wake_uq.report.document import (
    Block,
    Bullets,
    Column,
    Document,
    Headline,
    KeyResult,
    Notice,
    Paragraph,
    Section,
    Table,
    warning_blocks,
)
from wake_uq.report.tables import MOST_ROWS, cut_short_note, text_column
from wake_uq.study.calibrate.check import UNITS
from wake_uq.study.calibrate.run import CalibrationResult
from wake_uq.uncertainty.rounding import format_fixed, format_interval, format_share, format_with_unit

_STATISTICS = {
    "rms_error": "Rms error",
    "largest_error": "Largest error",
    "mean_uncertainty": "Mean 95 % limit",
}


def calibration_document(result: CalibrationResult) -> Document:
    summary = result.summary
    return Document(
        title=f"Probe calibration: {summary['table']}",
        subtitle=f"{summary['residuals']['points']} readings, fitted by the {summary['method']} method",
        sections=[
            Section("Results", _results(summary)),
            Section("Usable range and zero shift", [range_figure(result), _range_table(summary)]),
            Section("Charts", chart_figures(result)),
            Section("Residuals", _residuals(result)),
            Section("Check", _check(result)),
            Section("Method", [Bullets(_method(summary))]),
        ],
        footer=f"Fitted with wake-uq {summary['version']}. Studies can reuse calibration.json.",
        simulated=summary["simulated"],
    )


def _results(summary: Mapping[str, Any]) -> list[Block]:
    check = summary["check"]
    noun = "residual" if check["basis"] == "residuals" else "error"
    usable = KeyResult("Usable range", f"{summary['usable_range']['cone']:.1f}°", ["from the axis, in every direction"])
    errors = [
        KeyResult(
            f"Rms {noun} of {name}",
            format_with_unit(check[name]["rms_error"], unit),
            [
                f"over {check['judged']} {check['basis']}",
                f"within the 95 % limit: {format_share(check[name]['coverage'])}",
            ],
        )
        for name, unit in UNITS.items()
    ]
    blocks: list[Block] = [Headline([usable, *errors])]
    blocks += warning_blocks(summary["warnings"], "this calibration")
    if summary["notes"]:
        blocks.append(Notice("Notes on the fit", summary["notes"]))
    return blocks


def _range_table(summary: Mapping[str, Any]) -> Table:
    names, usable, zero = ("pitch", "yaw"), summary["usable_range"], summary["zero_shift"]
    columns = [
        text_column("Angle", names),
        Column("Lowest usable (°)", [format_fixed(usable[name][0], 1) for name in names]),
        Column("Highest usable (°)", [format_fixed(usable[name][1], 1) for name in names]),
        Column("Zero shift (°)", [format_interval(zero[name], zero[f"{name}_uncertainty"]) for name in names]),
    ]
    note = "Opposite holes read alike at the zero shift. The calibration already corrects for it."
    return Table("Range and zero", columns, note)


def _residuals(result: CalibrationResult) -> list[Block]:
    return [
        Paragraph("Residuals understate the error of a new reading, so the intervals do not rest on them alone."),
        _statistics_table("Residuals of the table", result.summary["residuals"]),
        *residual_figures(result),
    ]


def _check(result: CalibrationResult) -> list[Block]:
    check = result.summary["check"]
    if check["basis"] == "residuals":
        return [
            Paragraph("Not assessed: there are no check points."),
            _point_table("Rows of the table", result.check),
        ]
    return [
        Paragraph(
            f"The check points of {check['table']} took no part in the fit or in predicting the intervals. "
            "About 95 % of their errors should lie within the limits."
        ),
        _statistics_table("Errors at the check points", check),
        *check_figures(result),
        _point_table("Check points", result.check),
    ]


def _statistics_table(caption: str, statistics: Mapping[str, Any]) -> Table:
    columns = [text_column("Quantity", list(UNITS))]
    columns += [
        Column(heading, [format_with_unit(statistics[name][key], unit) for name, unit in UNITS.items()])
        for key, heading in _STATISTICS.items()
    ]
    columns.append(Column("Within the limit", [format_share(statistics[name]["coverage"]) for name in UNITS]))
    note = f"Over {statistics['judged']} of {statistics['points']} points; {statistics['flagged']} flagged."
    return Table(caption, columns, note)


def _point_table(caption: str, points: pd.DataFrame) -> Table:
    rows = points.head(MOST_ROWS)
    columns = [Column(f"Set {name} (°)", [format_fixed(x, 2) for x in rows[name]]) for name in ("pitch", "yaw")]
    columns += [
        Column(
            f"Error of {name} ({unit})",
            list(map(format_interval, rows[f"{name}_error"], rows[f"{name}_uncertainty"])),
        )
        for name, unit in UNITS.items()
    ]
    return Table(caption, [*columns, text_column("Flags", rows["flags"])], cut_short_note(len(points), "check.csv"))


def _method(summary: Mapping[str, Any]) -> list[str]:
    sentences = [
        f"Channels: {', '.join(summary['channels'])}.",
        f"Angles are in {summary['order']} order. Positive pitch is flow towards the probe's top, so the "
        "bottom hole reads higher. Positive yaw is flow towards its starboard side, so the port hole does.",
        "A 95 % limit is predicted from the errors made on leaving parts of "
        "the table out of the fit. It cannot show an error common to all rows, such as a misaligned rig.",
    ]
    if summary["curves"]:
        sentences.append(f"Each plane's curves are {summary['curves']}s.")
    if summary["constants"]:
        sentences.append("Constants: Kφ = {:.4g}, Kθ = {:.4g}, Kq = {:.4g}.".format(*summary["constants"]))
    return sentences
