import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from tests.piv_maps import write_map
from wake_uq import InputError, piv_statistics

X, Y = np.array([0.0, 1, 2]), np.array([0.0, 1])
PIXELS = ("pixel", "pixel")


def test_the_order_of_rows_does_not_matter(tmp_path):
    u = X + 10 * Y[:, None]
    first, second = (
        piv_statistics(write_map(tmp_path / f"{o}.vec", X, Y, u, 0, order=o), filter="none").points for o in "CF"
    )
    pd.testing.assert_frame_equal(first, second)
    assert first.u.tolist() == approx(1000 * (first.x + 10 * first.y))
    assert first[["u_uncertainty", "uu", "w", "u_bias"]].isna().all(axis=None)


@pytest.mark.parametrize("y", [Y, Y[::-1]])
def test_vorticity_of_solid_rotation(tmp_path, y):
    path = write_map(tmp_path / "a.vec", X, y, -y[:, None], X, units=("m", "m/s"))
    assert piv_statistics(path, filter="none").points.vorticity.tolist() == approx([2] * 6)
    assert piv_statistics(path, filter="none", y_down=True).points.vorticity.tolist() == approx([-2] * 6)


def test_down_the_image_is_negative(tmp_path):
    path = write_map(tmp_path / "a.vec", X, Y, 0, 2, units=PIXELS)
    points = piv_statistics(path, y_down=True, pixel_size="1 mm", pulse_delay="0.01 s").points
    assert points.v.tolist() == approx([-0.2] * 6)
    assert points.y.tolist() == [-0.001] * 3 + [0] * 3


def test_pixels_need_a_scale(tmp_path):
    delay = 'DATASETAUXDATA MicrosecondsPerDeltaT="2000"'
    size = ' DATASETAUXDATA MicrometersPerPixelX="50" DATASETAUXDATA MicrometersPerPixelY="50"'
    scaled = write_map(tmp_path / "a.vec", X, Y, 4, 0, units=PIXELS, header=delay + size)
    assert piv_statistics(scaled).points.u.tolist() == approx([0.1] * 6)
    with pytest.raises(InputError, match=r"b\.vec.*--pixel-size"):
        piv_statistics(write_map(tmp_path / "b.vec", X, Y, 4, 0, units=PIXELS, header=delay))


def test_flagged_vectors_stay_out(tmp_path):
    for k, (u, valid) in enumerate([(1, 1), (0, -1), (3, 1)]):
        write_map(tmp_path / f"{k}.vec", X, Y, u, 0, valid=valid)
    point = piv_statistics(tmp_path).points.iloc[0]
    assert (point.u, point.uu, point["count"], point.rejected) == (2, 2, 2, 1)
    assert (point.u_precision, point.u_dof) == approx((stats.t.ppf(0.975, 1), 1))


def test_energy_and_anisotropy(tmp_path):
    samples = np.random.default_rng(0).normal(size=(12, 3)) @ [[2, 0.5, 0], [0, 1, 0], [0, 0, 0.5]]
    for k, sample in enumerate(samples):
        write_map(tmp_path / f"{k}.v3d", X, Y, *sample)
    point, stress = piv_statistics(tmp_path, filter="none").points.iloc[0], np.cov(samples.T)
    expected = [stress.trace() / 2, stress[0, 0] / stress.trace() - 1 / 3, stress[0, 1] / stress.trace()]
    assert [point.k, point.anisotropy_uu, point.anisotropy_uv] == approx(expected)


def test_a_file_given_twice_is_refused(tmp_path):
    path = write_map(tmp_path / "a.vec", X, Y, 1, 0)
    with pytest.raises(InputError, match="twice"):
        piv_statistics([path, path])


def test_real_stereo_maps(shared):
    points = piv_statistics(sorted((shared / "data/piv/tsi-stereo").glob("*.gz")), filter="none").points
    point = points.iloc[np.hypot(points.x - 0.0183771, points.y - 0.041601).argmin()]
    assert (points["count"].sum(), point["count"]) == (111020, 20)
    assert point[["u", "v", "w"]].tolist() == approx([1.42397, -0.38322, 15.69191], abs=1e-5)
    assert point[["uu", "vv", "ww"]].tolist() == approx([0.023272, 0.044335, 0.086640], abs=1e-6)


def test_a_unit_that_the_file_overrules_is_mentioned(tmp_path):
    result = piv_statistics(write_map(tmp_path / "a.vec", X, Y, 4, 0), vector_unit="mm/s")
    assert result.points.u.tolist() == [4] * 6
    assert result.summary["warnings"] == ["The files state their own vector unit, so --vector-unit is not used."]


def test_an_unrecorded_direction_of_y_is_mentioned(tmp_path):
    rows = "".join(f"{x},{y},1,2,1\n" for x in X for y in Y)
    (tmp_path / "a.txt").write_text(f"x [m],y [m],u [m/s],v [m/s],Vector type [-]\n{rows}")
    assert "--y-down" in piv_statistics(tmp_path).summary["warnings"][0]
    assert not piv_statistics(tmp_path, y_down=True).summary["warnings"]
