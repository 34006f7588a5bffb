"""Reports of instruments that measure fewer components, and of results that bring tables of their own."""

import numpy as np
import pytest

from wake_uq.report.document import Figure, PointDetails, PointFigure, Table
from wake_uq.report.html import render_html
from wake_uq.report.survey.report import survey_document


def measuring(result, components, instrument="pitot-static"):
    absent = {"u", "v", "w", "vx", "vt", "vr", "cp"} - set(components)
    result.points = result.points.drop(columns=[name for name in result.points if name.split("_")[0] in absent])
    if not result.harmonics.empty:
        result.harmonics = result.harmonics[result.harmonics["component"].isin(components)]
    result.summary["components"] = components
    result.summary["conventions"]["probes"] = [
        {"name": "A", "instrument": instrument, "method": instrument, "order": "pitch-yaw"}
    ]
    return result


def of_kind(document, kind):
    return [block for block in document.blocks() if isinstance(block, kind)]


@pytest.mark.parametrize(
    ("layout", "components"),
    [("rake", ["vx"]), ("half disc", ["vx", "vt"]), ("traverse", ["u", "w"]), ("labels", ["u"])],
)
def test_only_what_was_measured_is_drawn(survey_result, layout, components):
    document = survey_document(measuring(survey_result(layout), components))
    assert {figure.quantity for figure in of_kind(document, PointFigure)} == set(components)
    assert not any("Arrows" in figure.caption or "holes" in figure.caption for figure in of_kind(document, Figure))
    probes = next(table for table in of_kind(document, Table) if table.caption == "Probes")
    assert [column.heading for column in probes.columns] == ["Probe", "Instrument"]
    details = of_kind(document, PointDetails)[0].gather(np.arange(3))
    assert [quantity["name"] for quantity in details["quantities"]] == components


def test_rings_are_drawn_against_radius(survey_result):
    result = measuring(survey_result("one spoke"), ["vx"], "vane-wheel")
    result.points = result.points.drop(columns=["theta_deg", "y", "z"])
    document = survey_document(result)
    (figure,) = of_kind(document, PointFigure)
    np.testing.assert_allclose(figure.figure.axes[0].lines[0].get_xydata(), result.points[["r_over_R", "vx"]])
    assert document.subtitle == "Wake survey of 5 rings, none flagged"
    assert '"noun":"ring"' in render_html(document)


def test_a_results_own_tables_and_groups_follow_the_harmonics(survey_result):
    result = survey_result("one ring")
    columns = [{"heading": "Strut", "cells": ["port"], "numeric": False}]
    result.summary["tables"] = [{"title": "Strut twist", "caption": "Angles", "note": "Aft.", "columns": columns}]
    result.summary["strut_angles"] = {"port": survey_result().summary["results"]["mean_vt"]}
    sections = survey_document(result).sections
    after = [section.title for section in sections].index("Means and harmonics") + 1
    own, group = (section.blocks[0] for section in sections[after : after + 2])
    assert (sections[after].title, own.caption, own.note, own.columns[0].cells) == (
        "Strut twist",
        "Angles",
        "Aft.",
        ["port"],
    )
    assert (group.caption, group.columns[1].cells) == ("Strut angles", ["0.2346 ± 0.0050"])
