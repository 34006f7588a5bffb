import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.piv_maps import write_map
from tests.surveys import bias, labelled, rake, reduce
from wake_uq import run_study, write_result
from wake_uq.errors import InputError
from wake_uq.study.compare.loading import load_comparison
from wake_uq.uncertainty.interval import assess


def written(folder, runs, *sections, **options):
    for name, content in reduce(folder, runs, *sections, title=folder.name, **options).files().items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


@pytest.fixture(scope="module")
def surveys(tmp_path_factory):
    """Three surveys of one wake. Their speed errors are of one size, and two have the same name."""
    root, runs = tmp_path_factory.mktemp("surveys"), rake(range(0, 360, 30))
    for name, source in (("A", "carriage"), ("B", "carriage"), ("C", "speed")):
        written(root / name, runs, bias("carriage_speed", "1 %", source))
    return root


def speed_part(x):
    return np.sqrt(sum(line.contribution**2 for line in assess(x).budget if line.source in ("carriage", "speed")))


def declared(root, text, *paths):
    (root / "c.toml").write_text(text)
    return load_comparison([root / path for path in paths], config=root / "c.toml")


def test_sources_cancel_only_when_declared(surveys):
    a, b = load_comparison([surveys / "A", surveys / "B/result.npz"]).measurements
    assert (a.name, b.name) == ("A", "B")
    assert_allclose(speed_part(a.fields["vx"] - b.fields["vx"]), np.sqrt(2) * 0.01 * a.fields["vx"].value)
    a, b = load_comparison([surveys / "A", surveys / "B"], shared=["carriage"]).measurements
    assert_allclose(speed_part(a.fields["vx"] - b.fields["vx"]), 0, atol=1e-12)
    assert speed_part(a.wake_fraction) > 0.005
    assert speed_part(a.wake_fraction - b.wake_fraction) < 1e-12


def test_a_shared_source_may_have_another_name(surveys):
    loaded = declared(surveys, '[[shared]]\nname = "carriage"\nsources.C = "speed"', "A", "C")
    a, c = loaded.measurements
    assert_allclose(speed_part(a.fields["vx"] - c.fields["vx"]), 0, atol=1e-12)
    assert '"speed"' in loaded.shared[0]


def test_a_table_shares_a_part_with_a_result(surveys):
    text = '[[shared]]\nname = "carriage"\nlimit = "{} % of reading"\ncomponents = "vx"'
    a, table = declared(surveys, text.format(0.6), "A", "B/points.csv").measurements
    assert_allclose(assess(table.fields["vx"]).uncertainty, assess(a.fields["vx"]).uncertainty)
    assert_allclose(speed_part(a.fields["vx"] - table.fields["vx"]), 0.004 * a.fields["vx"].value)
    with pytest.raises(InputError, match="more than the stated bias"):
        declared(surveys, text.format(50), "A", "B/points.csv")


def test_our_points_table_is_read_like_its_result(surveys):
    loaded = load_comparison([surveys / "A", surveys / "B/points.csv"])
    a, b = loaded.measurements
    assert (loaded.length_unit, loaded.propeller_radius, loaded.hub_radius) == ("R", 1, pytest.approx(0.2))
    assert_allclose([b.points.y, b.points.z], [a.points.y, a.points.z], atol=1e-12)
    assert set(a.fields) == set(b.fields)


def test_labelled_surveys(tmp_path):
    folder = written(tmp_path / "jet", labelled([(1, 0, 0), (0.9, 0.1, 0)], ["P1", "P2"]), traverse="fixed")
    for measurement in load_comparison([folder, folder / "points.csv"]).measurements:
        assert (measurement.points, measurement.labels) == (None, ["P1", "P2"])
        assert_allclose(measurement.fields["u"].value, [1, 0.9], atol=1e-3)


def test_sources_of_different_sizes_cannot_be_shared(surveys):
    written(surveys / "D", rake(range(0, 360, 30)), bias("carriage_speed", "1 %", "carriage", shared_by="run"))
    with pytest.raises(InputError, match="1 separate errors in one and 12"):
        load_comparison([surveys / "A", surveys / "D"], shared=["carriage"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[shared]]\nname = "cariage"', 'Did you mean "carriage"'),
        ('[[shared]]\nname = "carriage"\nmeasurements = ["A", "C"]', 'C has no source "carriage"'),
        ('[[shared]]\nname = "carriage"\nmeasurements = ["A", "X"]', 'no measurement "X"'),
        ('[[measurement]]\nname = "C"\nspeed = "2 m/s"', "only for a table"),
        ('[[measurement]]\nname = "X"', "unclear which file"),
        ('grid = "X"', 'Choose from "A", "C"'),
        ("[survey]", "this is a study"),
    ],
)
def test_refused_declarations(surveys, text, message):
    with pytest.raises(InputError, match=message):
        declared(surveys, text, "A", "C")


@pytest.mark.parametrize(("kind", "message"), [("piv", "not on a cross plane"), ("calibration", "no measured field")])
def test_other_output_folders_are_refused(surveys, tmp_path, kind, message):
    (tmp_path / "summary.json").write_text(json.dumps({"kind": kind}))
    with pytest.raises(InputError, match=message):
        load_comparison([surveys / "A", tmp_path])


def test_one_measurement_is_too_few(surveys):
    with pytest.raises(InputError, match="two measurements or more"):
        load_comparison([surveys / "A"])


def test_a_piv_cross_plane_counts_from_its_shaft(tmp_path):
    grid = np.arange(5.0)
    for k in range(2):
        write_map(tmp_path / f"maps/{k}.vec", grid, grid, 0.1 * grid + 0.01 * k, 0.2)
    (tmp_path / "study.toml").write_text(
        '[model]\nshaft_y = "2 mm"\n[piv]\ncarriage_speed = "1 m/s"\nfilter = "none"\nminimum_count = 2\n'
        'axes = ["y", "z"]\ncross_plane = "0 mm"\n[[plane]]\nname = "a"\nmaps = "maps"'
    )
    write_result(run_study(tmp_path), tmp_path / "out", report=False)
    loaded = load_comparison([tmp_path / "out", tmp_path / "out/points.csv"])
    assert (loaded.length_unit, loaded.shaft) == ("m", (0.002, 0))
    for measurement in loaded.measurements:
        assert_allclose(measurement.fields["v"].value, 100 * (measurement.points.y + 0.002) + 0.005, atol=1e-6)
