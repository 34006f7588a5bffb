import base64
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.quiver import Quiver

from wake_uq.report.document import Figure, Headline, Notice, Table
from wake_uq.report.html import render_html
from wake_uq.report.survey.maps import wake_maps
from wake_uq.report.survey.report import survey_document
from wake_uq.report.survey.view import SurveyView

AWKWARD = "_<b>x</b> $a^$ 50% 伴流"


def blocks(document, kind):
    return [block for block in document.blocks() if isinstance(block, kind)]


def figure_texts(page):
    images = re.findall(r'base64,([^"]+)"', page)
    return [list(ElementTree.fromstring(base64.b64decode(image)).itertext()) for image in images]


@pytest.fixture(scope="module")
def page(survey_result):
    return render_html(survey_document(survey_result(text=AWKWARD, flagged=slice(40, 42))))


def test_the_wake_fraction_comes_before_any_figure(page):
    assert page.index("0.2346 ± 0.0050") < page.index("<img")


def test_the_page_names_nothing_outside_itself(page):
    assert not re.search(r"https?:|<script[^>]* src|<link|@import", page)
    assert len(page) < 3e6


def test_users_text_stays_text_on_the_page_and_in_figures(page):
    assert "<b>" not in page
    assert "_&lt;b&gt;x&lt;/b&gt; $a^$ 50% 伴流" in page
    assert any(AWKWARD in texts for texts in figure_texts(page))


def test_simulated_data_says_so_on_the_page_and_in_every_figure(page):
    assert "Simulated data" in page
    assert all("SIMULATED" in texts for texts in figure_texts(page))


def test_every_layout_lists_every_point_and_its_flag(survey_result, layout):
    result = survey_result(layout, flagged=slice(1))
    tables = blocks(survey_document(result), Table)
    listed = sum(table.row_count for table in tables if table.caption.startswith("Velocities"))
    flagged = next(table for table in tables if table.caption == "Flagged points")
    assert listed == len(result.points)
    first = next(table for table in tables if table.caption.startswith("Velocities"))
    assert (first.columns[-1].cells[0], first.note) == ("(1)", "(1) outside the calibrated range.")
    assert flagged.columns[-1].cells == ["outside the calibrated range"]


def test_a_survey_with_nothing_usable_says_so(survey_result):
    document = survey_document(survey_result("traverse", flagged=slice(None), simulated=False))
    page = render_html(document)
    assert not blocks(document, Headline)
    assert "The points do not cover the disc." in page
    assert "no usable value" in figure_texts(page)[0]
    assert "SIMULATED" not in figure_texts(page)[0]


def test_an_interval_without_precision_is_marked_wherever_it_appears(survey_result):
    document = survey_document(survey_result("one line", precision=np.nan))
    table = next(table for table in blocks(document, Table) if table.caption == "Velocities")
    assert all(cell.endswith("± 0.0040 †") for cell in table.columns[2].cells)
    assert "Bias only" in table.note
    assert "bias only" in blocks(document, Notice)[0].items[0]
    captions = [figure.caption for figure in blocks(document, Figure) if "interval" in figure.caption]
    assert captions
    assert all("bias only" in caption for caption in captions)


def test_the_disc_is_seen_from_astern(survey_result):
    result = survey_result()
    axes = wake_maps(SurveyView(result.points, result.harmonics, result.summary))[1].figure.axes[0]
    arrows = next(artist for artist in axes.collections if isinstance(artist, Quiver))
    drawn = np.column_stack([arrows.X / 10, arrows.Y / 10, arrows.U, arrows.V])
    np.testing.assert_allclose(drawn, result.points[["y", "z", "v", "w"]], atol=1e-9)


def test_a_flag_that_every_result_carries_is_said_once(survey_result):
    result = survey_result()
    for entry in result.summary["results"].values():
        entry["flags"] = ["A ring is bridged."]
    result.summary["results"]["mean_vt"]["flags"].append("Only this one.")
    document = survey_document(result)
    assert blocks(document, Notice)[0].items == ["A ring is bridged."]
    assert [len(key.notes) for key in blocks(document, Headline)[0].results] == [1, 1, 2, 1]


@pytest.mark.parametrize(("treatment", "sign", "rings"), [("none", 1, 3), ("bias", 1, 0), ("correct", -1, 0)])
def test_shear_is_mapped_and_ringed_where_it_rivals_u(survey_result, treatment, sign, rings):
    result = survey_result("one ring")
    result.summary["shear"] = treatment
    error = result.points["vt_shear_error"] = np.where(result.points.index < 3, -0.0026, 0.0024)
    (figure,) = next(s for s in survey_document(result).sections if s.title == "Shear").blocks[1:]
    dots, *marks = figure.figure.axes[0].collections
    np.testing.assert_allclose(dots.get_array(), sign * error)
    assert sum(len(mark.get_offsets()) for mark in marks) == rings


def test_advice_and_the_verdicts_of_points_are_shown(survey_result):
    result = survey_result()
    result.summary["results"]["wake_fraction"]["advice"] = {"sentences": ["Do this.", "Then that."]}
    result.summary["least_certain"] = {"vx": {"label": "vx at the top", "advice": {"sentences": ["Repeat."]}}}
    result.points["vx_mc_linear_is_valid"] = [np.nan, 0, 0] + [1] * 177
    result.points["vx_mc_invalid_draws"] = [np.nan, 5] + [0] * 178
    document = survey_document(result)
    advice = document.sections[0].blocks[-1].items
    assert advice == ["wake fraction: Do this. Then that.", "Least certain vx at the top: Repeat."]
    table = next(table for table in blocks(document, Table) if table.caption == "Monte Carlo at every point")
    assert [column.cells[0] for column in table.columns] == ["vx", "179", "177", "2", "1"]
