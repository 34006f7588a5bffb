import numpy as np
import pandas as pd
import pytest

from wake_uq import piv_statistics, run_study
from wake_uq.report.document import Figure, Table
from wake_uq.report.html import render_html
from wake_uq.report.maps import contour_map
from wake_uq.report.piv.report import piv_document
from wake_uq.report.piv.view import Sheet, usual_limits
from wake_uq.report.plane import Plane
from wake_uq.simulation.piv import Camera, LightSheet, write_run
from wake_uq.simulation.wake import ShipWake

STUDY = """format = 1
simulated = true
[piv]
carriage_speed = "2 m/s"
axes = ["x", "-z"]
pixel_size = "0.15 mm"
pulse_delay = "750 us"
"""


def write_maps(folder, maps, columns=3, rows=2, hub=0.0):
    camera = Camera(("x", "-z"), 1.5e-4, 7.5e-4, columns, rows, rate=1.0)
    sheet = LightSheet(ShipWake(), camera, (0, 0.02, 0), 2.0, hub_radius=hub)
    return write_run(folder, camera, sheet.carriage_run(np.random.default_rng(0), maps))


def quick_look(paths, **options):
    return piv_statistics(paths, pixel_size="0.15 mm", pulse_delay="750 us", workers=1, simulated=True, **options)


def table(document, caption):
    found = next(b for b in document.blocks() if isinstance(b, Table) and b.caption.startswith(caption))
    return {column.heading: list(column.cells) for column in found.columns}


def titles(document):
    return [block.figure.axes[0].get_title("left") for block in document.blocks() if isinstance(block, Figure)]


def study(folder, planes, more=""):
    text = STUDY + more
    for index in range(planes):
        write_maps(folder / str(index), 12)
        text += f'[[plane]]\nname = "<b>{index}"\nmaps = "{index}"\ny = "{10 * index} mm"\n'
    (folder / "study.toml").write_text(text)
    return run_study(folder / "study.toml", workers=1)


def test_a_quick_look_gives_units_counts_and_the_maps_needed(tmp_path):
    paths = write_maps(tmp_path, 41)
    paths[7].write_text("cut short")
    result = quick_look(paths, skip_corrupt=True)
    document = piv_document(result)
    assert {"u (m/s)", "uv (m²/s²)", "vorticity (1/s)", "Vectors used"} <= set(titles(document))
    assert sum(map(int, table(document, "What became")["Number"])) == 40 * 6
    span = np.ptp(result.points["u"])
    assert float(table(document, "Uncertainty against")["Range"][0]) == pytest.approx(span, rel=0.005)
    needed = table(document, "How many maps")
    expected = 40 * (float(needed["P with 40 maps"][0]) / (0.01 * span)) ** 2
    assert int(needed["Maps for P = 1 % of range"][0].replace(",", "")) == pytest.approx(expected, rel=0.2)
    assert paths[7].name in next(s for s in document.sections if s.title == "Skipped maps").blocks[0].items[0]


@pytest.mark.parametrize(
    ("maps", "shape", "says"),
    [
        (1, {}, "too few independent maps"),
        (9, {"columns": 1, "rows": 1}, "1 node, none without a value"),
        (3, {"hub": 1.0}, "No map has a valid vector"),
    ],
)
def test_scant_data_still_makes_a_page(tmp_path, maps, shape, says):
    assert says in render_html(piv_document(quick_look(write_maps(tmp_path, maps, **shape))))


def test_only_the_first_planes_are_mapped_and_the_report_says_so(tmp_path):
    document = piv_document(study(tmp_path, 4))
    assert [title for title in titles(document) if title.startswith("u,")] == ["u, <b>0", "u, <b>1", "u, <b>2"]
    assert "first 3 of the 4 planes" in document.sections[0].blocks[-1].text
    assert table(document, "Planes")["y (mm)"] == ["0", "10", "20", "30"]


def test_a_cross_plane_is_mapped_once_and_names_stay_text(tmp_path):
    document = piv_document(study(tmp_path, 2, 'cross_plane = "9.6 mm"\n'))
    assert titles(document).count("u") == 1
    page = render_html(document)
    assert "merged at x = 9.6 mm" in page
    assert "&lt;b&gt;1" in page


def test_one_wild_node_does_not_set_the_colour_scale():
    x, y = (grid.ravel() for grid in np.meshgrid(np.arange(20.0), np.arange(20.0)))
    values = np.where(np.arange(400) == 210, 1e4, x)
    figure = contour_map(Plane(x, y, "x", "y"), values, "uu", limits=usual_limits(values))
    assert figure.axes[1].get_ylim() == (0, 20)
    assert figure.axes[0].collections[-1].colorbar.extend == "max"


def test_nodes_with_few_vectors_do_not_set_the_colour_scale():
    x, y = (grid.ravel() for grid in np.meshgrid(np.arange(20.0), np.arange(20.0)))
    rows = pd.DataFrame({"u": np.where(x < 2, 100, y), "count": np.where(x < 2, 2, 50)})
    sheet = Sheet("", rows, Plane(x, y, "x", "y"), ("u", "v"))
    assert usual_limits(sheet.well_sampled(sheet.column("u"))) == (0, 19)
