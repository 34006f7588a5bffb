import numpy as np
import pandas as pd
import pytest
from pytest import approx

from wake_uq import InputError, piv_statistics
from wake_uq.study.piv import streaming

X, Y = (grid.ravel() for grid in np.meshgrid(np.arange(4.0), np.arange(3.0)))


def write_zones(path, maps, z=0, x=X):
    lines = ['VARIABLES = "x [mm]" "y [mm]" "z [mm]" "u [m/s]" "v [m/s]"']
    for depth, xs, (u, v) in zip(np.broadcast_to(z, len(maps)), np.broadcast_to(x, (len(maps), 12)), maps, strict=True):
        lines += ["ZONE I=4, J=3, F=BLOCK", " ".join(map(str, np.concatenate([xs, Y, 0 * X + depth, u, v])))]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.fixture
def maps():
    return np.random.default_rng(0).normal(1, 0.1, (17, 2, 12))


def test_zones_are_successive_maps(tmp_path, maps):
    result = piv_statistics(write_zones(tmp_path / "a.dat", maps), filter="none")
    assert result.summary["maps"] == 17
    assert result.points.u.tolist() == approx(maps[:, 0].mean(axis=0))
    assert result.points.vv.tolist() == approx(maps[:, 1].var(axis=0, ddof=1))


def test_zones_give_what_separate_files_give(tmp_path, maps, monkeypatch):
    monkeypatch.setattr(streaming, "_LONGEST_CHUNK", 5)
    maps[9, 0, 5] = 9
    for number, one in enumerate(maps):
        write_zones(tmp_path / "single" / f"{number}.dat", [one])
    for number, some in enumerate(np.split(maps, [7, 8])):
        write_zones(tmp_path / "zoned" / f"{number}.dat", some)
    single, zoned = (piv_statistics(tmp_path / name, filter="both").points for name in ("single", "zoned"))
    pd.testing.assert_frame_equal(single, zoned)
    assert zoned.spurious[5] >= 1


def test_a_corrupt_file_among_files_of_zones(tmp_path, maps):
    (tmp_path / "a.dat").write_text("nothing")
    write_zones(tmp_path / "b.dat", maps)
    with pytest.raises(InputError, match=r"a\.dat"):
        piv_statistics(tmp_path)
    summary = piv_statistics(tmp_path, skip_corrupt=True).summary
    assert (summary["maps"], len(summary["skipped"])) == (17, 1)


def test_zones_of_other_places_are_not_averaged(tmp_path, maps):
    with pytest.raises(InputError, match=r"a\.dat: its zones lie at different z"):
        piv_statistics(write_zones(tmp_path / "a.dat", maps[:2], z=[0, 5]))
    with pytest.raises(InputError, match=r"a\.dat, zone 2 has its nodes in other places"):
        piv_statistics(write_zones(tmp_path / "a.dat", maps[:2], x=[X, X + 4]))


def test_later_zones_are_not_dropped(tmp_path, maps):
    write_zones(tmp_path / "a.dat", maps[:1])
    write_zones(tmp_path / "b.dat", maps[:3])
    with pytest.raises(InputError, match=r"b\.dat: it holds 3 zones"):
        piv_statistics(tmp_path)


def test_a_plane_across_x_is_named_as_such(tmp_path):
    rows = "".join(f"5 {y} {z} 1 2 3\n" for y in (0, 1) for z in (0, 1))
    (tmp_path / "a.dat").write_text(f'VARIABLES="X mm","Y mm","Z mm","U m/s","V m/s","W m/s" ZONE I=2 J=2\n{rows}')
    with pytest.raises(InputError, match="z varies"):
        piv_statistics(tmp_path)


def test_files_at_different_z_are_not_averaged(tmp_path, maps):
    for name, one, z in zip("abc", maps, (20, 20.001, 25), strict=False):
        write_zones(tmp_path / f"{name}.dat", [one], z=z)
    with pytest.raises(InputError, match=r"c\.dat lies at z = 25 mm, but the first map, .*a\.dat, at z = 20 mm"):
        piv_statistics(tmp_path)
    result = piv_statistics(tmp_path, filter="none", skip_corrupt=True)
    assert result.points.u.tolist() == approx(maps[:2, 0].mean(axis=0))
    assert "c.dat lies at z = 25 mm" in result.summary["skipped"][0]


def test_z_is_compared_as_a_length(tmp_path, maps):
    write_zones(tmp_path / "a.dat", maps[:1], z=20)
    other = write_zones(tmp_path / "b.dat", maps[1:2], z=2)
    other.write_text(other.read_text().replace("z [mm]", "z [cm]"))
    assert piv_statistics(tmp_path).summary["maps"] == 2


def test_a_first_file_without_z_does_not_hide_other_planes(tmp_path, maps):
    for name, one, z in zip("abc", maps, (0, 0, 5), strict=False):
        write_zones(tmp_path / f"{name}.dat", [one], z=z)
    first = tmp_path / "a.dat"
    first.write_text(first.read_text().replace("z [mm]", "peak"))
    with pytest.raises(InputError, match=r"b\.dat has a stated z, but the first map, .*, has no stated z"):
        piv_statistics(tmp_path)


@pytest.mark.parametrize("x", [X, 0 * X], ids=["a plane", "a line"])
def test_files_at_different_x_are_not_averaged(tmp_path, x):
    for name, shift in (("a", 0), ("b", 5)):
        rows = sorted({f"{across + shift} {up} 1 2\n" for across, up in zip(x, Y, strict=True)})
        (tmp_path / f"{name}.txt").write_text("# x[mm] y[mm] u[m/s] v[m/s]\n" + "".join(rows))
    with pytest.raises(InputError, match=r"b\.txt has its nodes in other places"):
        piv_statistics(tmp_path)
