"""The page in headless Chromium: picking points, narrow screens, awkward text, printing, and no requests."""

import os
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests import surveys
from tests.report.test_piv import study as piv_study
from wake_uq.report.document import Column, Document, Section, Table
from wake_uq.report.html import render_html
from wake_uq.report.survey import point_details
from wake_uq.writing import document_of

AWKWARD = "</script><b>x</b><!-- {{ 1 }} =1+1 " + "long" * 30
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
STAY_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
TITLE = "#point-panel h3"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright, of the test extra, is not installed")
    program = os.environ.get("WAKE_UQ_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        pytest.skip("there is no Chromium on PATH, and WAKE_UQ_BROWSER is not set")
    with playwright.sync_playwright() as driver:
        try:
            started = driver.chromium.launch(executable_path=program, args=STAY_OFFLINE)
        except playwright.Error as error:
            pytest.skip(f"{program} does not start: {error.message.splitlines()[0]}")
        yield started
        started.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page. Any error, or any request but for the page itself, fails the test."""
    contexts, trouble = [], []

    def opened(html, width=1200, **options):
        path = tmp_path / "report.html"
        path.write_text(html, encoding="utf-8")
        contexts.append(browser.new_context(viewport={"width": width, "height": 900}, offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda sent: sent.url.startswith(("data:", path.as_uri())) or trouble.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield opened
    for context in contexts:
        context.close()
    assert not trouble


@pytest.fixture(scope="module")
def rake(tmp_path_factory):
    runs = surveys.rake(range(0, 360, 30), repeats=3, own=0.003)
    beyond = (runs["radius [mm]"] == 50) & (runs["theta [deg]"] == 180)
    for hole, pressure in surveys.sphere(0.5, 0.5, 0.0).items():
        runs.loc[beyond, hole] = pressure
    sources = [surveys.bias("pressure", f"{size} Pa", f"gauge {size}", shared_by="channel") for size in range(1, 7)]
    sources.append(surveys.bias("carriage_speed", "3 %", AWKWARD))
    return surveys.reduce(tmp_path_factory.mktemp("rake"), runs, *sources, title=AWKWARD)


@pytest.fixture(scope="module")
def rake_html(rake):
    return page_without(rake, "Components", "Shear", "Means and harmonics")


def page_without(result, *titles):
    """Fewer figures make a quicker test."""
    document = document_of(result)
    return render_html(replace(document, sections=[part for part in document.sections if part.title not in titles]))


def rows(page, table):
    lines = page.locator(f"#point-panel .{table} tbody tr").all_inner_texts()
    return [[cell.strip() for cell in line.split("\t")] for line in lines]


def on_disc(frame, r_over_r, theta_deg):
    """A place on the rake's map, from the map's margins and limits alone."""
    box, theta = frame.bounding_box(), np.radians(theta_deg)
    radius = r_over_r / 1.21 * 0.79 * box["height"] / 2
    return {"x": 0.475 * box["width"] - radius * np.sin(theta), "y": 0.48 * box["height"] - radius * np.cos(theta)}


def test_a_click_shows_the_points_values_budget_and_repeats(show, rake, rake_html):
    page = show(rake_html)
    frame = page.locator(".frame").first
    frame.click(position=on_disc(frame, 0.7, 60))
    assert page.inner_text(TITLE) == "r/R = 0.7, θ = 60°"
    page.get_by_role("radio", name="vt").check()
    assert len(rows(page, "budget")) == 6
    page.get_by_role("button", name="Show all").click()

    here = "radius == 0.07 and abs(theta_deg - 60) < 1e-6"
    point, budget = rake.points.query(here), rake.budget.query(f"{here} and component == 'vt' and share > 0")
    value, half = map(float, rows(page, "values")[1][1].split(" ± "))
    assert (value, half) == pytest.approx((point["vt"].item(), point["vt_uncertainty"].item()), abs=5e-4)
    shown = {name: numbers for name, _, *numbers in rows(page, "budget")}
    assert set(shown) == set(budget["source"])
    for line in budget.itertuples():
        contribution, share = (float(text.strip("< %")) for text in shown[line.source])
        assert contribution == pytest.approx(line.contribution, abs=0.01 * budget["contribution"].max())
        assert share == pytest.approx(100 * line.share, abs=0.1)
    readings = rake.readings[rake.readings["position"] == point.index.item()]
    assert [run for run, *_ in rows(page, "repeats")] == ["3", "15", "27"]
    assert [float(row[1]) for row in rows(page, "repeats")] == pytest.approx(list(readings["vt"]), abs=5e-4)


def test_the_keyboard_moves_from_point_to_point(show, rake_html):
    page = show(rake_html)
    frame = page.locator(".frame").first
    frame.click(position=on_disc(frame, 0.7, 0))
    for key, expected in [("ArrowUp", "0.9, θ = 0"), ("PageDown", "0.9, θ = 30"), ("PageUp", "0.9, θ = 0")]:
        page.keyboard.press(key)
        assert page.inner_text(TITLE) == f"r/R = {expected}°"
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.inner_text(TITLE) == "r/R = 0.9, θ = 30°"


def test_the_panel_comes_beside_the_map_in_use_which_stays_put(show, rake_html):
    page = show(rake_html)
    frame = page.locator("figure", has_text="interval of vt").locator(".frame")
    frame.evaluate("frame => frame.scrollIntoView({block: 'center'})")
    before = frame.bounding_box()
    frame.click(position=on_disc(frame, 1.1, 270))
    panel = page.locator("#point-panel").bounding_box()
    assert frame.bounding_box() == pytest.approx(before, abs=1)
    assert panel["y"] == pytest.approx(before["y"], abs=1)
    assert 0 < panel["x"] < panel["x"] + panel["width"] < before["x"]
    assert page.locator("#point-panel h4").first.inner_text() == "Budget of vt"


def test_on_a_phone_a_tap_shows_a_flag_and_nothing_scrolls_sideways(show, rake, rake_html):
    page = show(rake_html, width=360, has_touch=True)
    page.evaluate("document.querySelectorAll('details').forEach(table => table.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    frame = page.locator(".frame").first
    frame.tap(position=on_disc(frame, 0.5, 180))
    assert page.inner_text(".flagged") == f"Flagged: {rake.points['flags'].max()}"
    assert rows(page, "values")[0][1] == "not assessed"
    assert page.locator(".repeats .flag").count() == 3
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_awkward_names_stay_text_and_the_policy_allows_no_source(show, rake_html):
    page = show(rake_html)
    assert page.title() == page.inner_text("h1") == AWKWARD
    assert AWKWARD in [name for name, *_ in rows(page, "budget")]
    assert (page.locator("b").count(), page.locator("script").count()) == (0, 2)
    policy = page.get_attribute("meta[http-equiv=Content-Security-Policy]", "content")
    assert policy.startswith("default-src 'none'; img-src data:;")


def test_the_page_is_complete_without_its_script(show, rake_html):
    with_script, without = show(rake_html), show(rake_html, java_script_enabled=False)
    with_script.evaluate("document.querySelectorAll('#point-panel, .hint').forEach(part => part.remove())")
    assert without.inner_text("main") == with_script.inner_text("main")


@pytest.mark.parametrize(
    ("layout", "last"), [("labels", "Point <b>x</b>"), ("traverse", "y = 120 mm, z = 120 mm"), ("one point", None)]
)
def test_other_layouts_can_be_picked(show, survey_result, layout, last):
    result = survey_result(layout)
    result.summary["kind"] = "probe"
    page = show(page_without(result, "Components", "Uncertainty map", "Budgets", "Conventions"))
    frame = page.locator(".frame").first
    frame.click(position={"x": frame.bounding_box()["width"] - 5, "y": 5})
    assert page.inner_text(TITLE) == (last or "r/R = 0.7, θ = 30°")


def test_each_piv_plane_has_its_own_nodes_and_a_large_result_says_what_it_leaves_out(show, tmp_path, monkeypatch):
    monkeypatch.setattr(point_details, "MOST_BYTES", 800)
    page = show(page_without(piv_study(tmp_path, 2), "Turbulence", "Anisotropy", "Uncertainty map", "Rejected vectors"))
    page.locator("figure", has_text="Mean velocity u").nth(1).locator(".frame").click()
    assert page.inner_text(TITLE).startswith("Plane <b>1, x = ")
    assert re.search(r"\d+ of the 12 nodes can be picked", page.inner_text("#point-panel"))


def test_print_leaves_out_the_panel_and_cuts_no_table(show, rake_html):
    page = show(rake_html, width=680)
    page.emulate_media(media="print")
    assert not page.is_visible("#point-panel")
    assert page.evaluate("document.documentElement.scrollWidth") == 680


@pytest.mark.parametrize(("length", "pages"), [(100, 2), (600, 1)])
def test_a_folded_table_is_printed_unless_it_is_very_long(show, length, pages):
    table = Table("Caption", [Column("n", [str(row) for row in range(length)])])
    page = show(render_html(Document("Title", [Section("Section", [table])])))
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == pages
