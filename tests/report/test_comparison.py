"""The comparison's report, for every layout of points."""

import numpy as np
import pandas as pd
import pytest

import wake_uq
from wake_uq.report.comparison.report import comparison_document
from wake_uq.report.document import Figure, Table
from wake_uq.report.html import render_html


def grid(names, first, second):
    return dict(zip(names, (axis.ravel() for axis in np.meshgrid(first, second)), strict=True))


PLACES = {
    "rings": grid(("r_over_R", "theta_deg"), [0.4, 0.7, 1.0], np.arange(0, 360, 30)),
    "elongated": grid("yz", np.linspace(-3, 3, 9), np.linspace(0, 0.6, 4)),
    "line": grid("yz", np.linspace(-1, 1, 9), [0.2]),
    "point": grid("yz", [0.1], [0.2]),
    "labels": {"point": ["_a", "$x^$", "<b>x</b>"]},
}


def comparison(folder, layout, offsets, stated=True):
    paths = [folder / f"tank {k}.csv" for k in range(len(offsets))]
    for path, offset in zip(paths, offsets, strict=True):
        table, name = pd.DataFrame(PLACES[layout]), "vx" if layout == "rings" else "u"
        table[name] = 0.7 + 0.2 * np.sin(table.index / 5) + offset
        table.assign(**({f"{name}_uncertainty": 0.01} if stated else {})).to_csv(path, index=False)
    return wake_uq.compare(paths)


def blocks(document, title, kind):
    (section,) = (section for section in document.sections if section.title == title)
    return [block for block in section.blocks if isinstance(block, kind)]


@pytest.mark.parametrize("layout", PLACES)
@pytest.mark.parametrize(
    ("offsets", "stated", "verdict"),
    [((0, 0.005), True, "They agree"), ((0, 0, 0.1), True, "They differ"), ((0, 0.1), False, "Not assessed")],
)
def test_the_verdict_comes_first(tmp_path, layout, offsets, stated, verdict):
    document = comparison_document(comparison(tmp_path, layout, offsets, stated))
    assert next(document.blocks()).results[0].value == verdict
    cells = [cell for b in document.blocks() if isinstance(b, Table) for column in b.columns for cell in column.cells]
    assert not {"nan", "None"} & set(cells)


def test_fields_share_their_colours(tmp_path):
    document = comparison_document(comparison(tmp_path, "elongated", (0, 0.3)))
    first, second = (block.figure.axes for block in blocks(document, "Fields", Figure))
    assert first[1].get_ylim() == second[1].get_ylim()
    assert first[0].get_aspect() == "auto"


def test_the_facility_table_follows_the_closed_form(tmp_path):
    (table,) = blocks(comparison_document(comparison(tmp_path, "line", (0, 0, 0.09))), "Facilities", Table)
    columns = {column.heading: column.cells for column in table.columns}
    assert columns["Mean D"] == ["-0.030", "-0.030", "0.060"]
    assert columns["Mean U_D"] == [f"{0.01 * np.sqrt(2 / 3):.4f}"] * 3


def test_the_page_says_what_has_no_uncertainty(tmp_path):
    page = render_html(comparison_document(comparison(tmp_path, "labels", (0, 0.1), stated=False)))
    assert "tank 0 states no uncertainty for u" in page


def test_velocities_in_metres_per_second_are_labelled_and_give_no_wake_fraction(tmp_path):
    for name, speed in (("a", 150), ("b", 151)):
        table = pd.DataFrame(PLACES["rings"] | {"vx [cm/s]": speed, "vx_uncertainty": 2, "cp": 0.1})
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    entry = '[[measurement]]\nfile = "{}.csv"\npropeller_radius = "100 mm"\nhub_radius = "30 mm"\n'
    (tmp_path / "c.toml").write_text(entry.format("a") + entry.format("b"))
    result = wake_uq.compare([tmp_path / "c.toml"])
    assert {name: own["unit"] for name, own in result.summary["components"].items()} == {"vx": "m/s", "cp": ""}
    assert result.summary["results"] == {}
    page = render_html(comparison_document(result))
    assert all(words in page for words in ("vx (m/s)", "0.010 m/s", "not compared: the velocities are in m/s"))
    (tmp_path / "c.toml").write_text("".join(entry.format(name) + 'speed = "2 m/s"\n' for name in "ab"))
    assert wake_uq.compare([tmp_path / "c.toml"]).summary["results"]["wake_fraction"]["a"] == pytest.approx(0.25)
