import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.piv_maps import write_map
from tests.surveys import bias, contribution
from wake_uq import InputError, load_result, run_study, write_result

SCALE = 'object_length = "0.0747 m"\nimage_length = "1008 px"\npulse_delay = "490 us"\n'
GRID = np.arange(5.0)


def study(folder, *sections, piv='axes = ["x", "y"]', speed=1.53):
    text = f'[piv]\ncarriage_speed = "{speed} m/s"\nfilter = "none"\nminimum_count = 2\n{piv}\n' + "\n".join(sections)
    (folder / "study.toml").write_text(text)
    return run_study(folder)


def plane(name, maps=None, **keys):
    return "\n".join(
        [f'[[plane]]\nname = "{name}"\nmaps = "{maps or name}"', *(f'{k} = "{v}"' for k, v in keys.items())]
    )


@pytest.mark.parametrize("in_pixels", [True, False])
def test_table_1_of_the_paper(tmp_path, in_pixels):
    value, units = (9.1498, ("pixel", "pixel")) if in_pixels else (9.1498 * 0.0747 / 1008 / 490e-6, ("mm", "m/s"))
    for k in range(2):
        write_map(tmp_path / f"a/{k}.vec", GRID, GRID, value, 0, units=units)
    limits = {
        "object_length": "0.25 mm",
        "image_length": "0.5 px",
        "pulse_delay": "0.1 us",
        "carriage_speed": "0.003561 m/s",
        "displacement": "0.05 px",
    }
    result = study(tmp_path, plane("a"), *(bias(*item) for item in limits.items()), piv=SCALE + 'axes = ["x", "y"]')
    assert result.points.u[0] == approx(0.90445, abs=5e-6)
    assert [1e3 * contribution(result, on, "u")[0] for on in limits] == approx(
        [3.0269, 0.4486, 0.1846, 2.1051, 4.9425], abs=1e-4
    )


def test_camera_axes_become_ship_axes(tmp_path):
    for k, swing in enumerate((-0.1, 0.1)):
        write_map(tmp_path / f"a/{k}.vec", GRID, GRID, -1 + swing + 0.01 * GRID[:, None], 0.2 + swing)
    points = study(tmp_path, plane("a", x="10 mm", y="5 mm"), piv='axes = ["-x", "z"]', speed=2).points
    point = points.iloc[1]
    assert [point.x, point.y, point.z, point.u, point.w, point.uw] == approx([0.009, 0.005, 0, 0.5, 0.1, -0.005])
    assert points.vorticity_y.tolist() == approx([-5] * 25)
    assert "v" not in points


def test_stress_bias_and_position_error(tmp_path):
    for k, swing in enumerate((-1, 1)):
        write_map(tmp_path / f"a/{k}.vec", GRID, GRID, 8 + swing + 0.1 * GRID, swing / 2, units=("pixel", "pixel"))
    camera = (
        'axes = ["x", "y"]\npixel_size = "1 mm"\npulse_delay = "10 ms"\nbias_gradient = 0.01\nrandom_error = "0.1 px"'
    )
    result = study(tmp_path, plane("a"), bias("x", "0.5 mm"), bias("z", "1 mm"), piv=camera, speed=1)
    assert contribution(result, "stress bias", "uu")[0] == approx((0.02 * 0.02 + 0.01**2) / 1.01**2)
    assert contribution(result, "stress bias", "uv")[0] == approx(0.02 * 0.01 / 1.01**2)
    assert contribution(result, "x", "u") == approx(0.005)
    assert '"z"' in " ".join(result.summary["not_assessed"])


def test_precision_from_repeated_realisations(tmp_path):
    means = [1.0, 1.1, 1.3]
    for repeat, mean in enumerate(means):
        for k, swing in enumerate((-0.2, 0.2)):
            write_map(tmp_path / f"r{repeat}/run{k}/0.vec", GRID, GRID, mean + swing, 0)
    point = study(tmp_path, plane("a", "r{repeat}/run{run}/*.vec"), speed=1).points.iloc[0]
    assert (point.u, point.uu, point.repeats, point["count"]) == approx((np.mean(means), 0.08, 3, 6))
    assert point.u_precision == approx(stats.t.ppf(0.975, 2) * stats.sem(means))


def flow(x, y, z):
    """In metres. The area mean of u at x = 0, from 20 to 100 mm, is 0.6 + 10 (0.1² + 0.02²)."""
    return 0.6 + 20 * (y * y + z * z) + 0.5 * z + 0.2 * x, -0.3 * z + 0 * x, 0.3 * y + 0 * x


def blocks(folder, *sections, offset=0.0):
    """Two overlapping xy set-ups and one xz set-up."""
    along, planes = np.array([-7.0, -2, 3, 8]), []
    for setup, axis, sheets, span in [
        ("port", "z", range(-110, 111, 20), (-115, 21)),
        ("starboard", "z", range(-110, 111, 20), (-22, 119)),
        ("side", "y", range(-110, 111, 20), (-114, 119)),
    ]:
        across = np.arange(*span, 5.0)
        planes.append(f'[[setup]]\nname = "{setup}"\naxes = ["x", "{"y" if axis == "z" else "z"}"]')
        for sheet in sheets:
            x, other = np.meshgrid(along / 1000, across / 1000)
            u, v, w = flow(x, other, sheet / 1000) if axis == "z" else flow(x, sheet / 1000, other)
            for k, swing in enumerate((-1e-4, 0, 1e-4)):
                write_map(
                    folder / f"{setup}{sheet}/{k}.vec",
                    along,
                    across,
                    u + swing + offset * (setup == "side"),
                    (v if axis == "z" else w) + swing,
                )
            planes.append(plane(f"{setup}{sheet}", setup=setup, **{axis: f"{sheet} mm"}))
    model = '[model]\npropeller_radius = "100 mm"\nhub_radius = "20 mm"'
    return study(folder, model, *planes, *sections, piv='cross_plane = "0 mm"', speed=1)


def test_blocks_merge_into_a_cross_plane(tmp_path):
    sources = (
        bias("object_length", "0.4 %", setups=["port", "starboard", "side"], shared_by="survey"),
        bias("pulse_delay", "1 %"),
        bias("z", "1 mm", shared_by="survey"),
    )
    result = blocks(tmp_path, *sources)
    points, wake_fraction = result.points, 1 - (0.6 + 10 * (0.1**2 + 0.02**2))
    assert approx(np.array(flow(0 * points.y, points.y, points.z)), abs=1e-9) == points[["u", "v", "w"]].to_numpy().T
    assert points.vorticity_x.to_numpy() == approx(0.6)
    assert points.k.to_numpy() == approx(1.5e-8)
    assert result["wake_fraction"].value == approx(wake_fraction, abs=1e-6)
    # Three planes reach the middle, and their common scale error is no smaller for it.
    assert contribution(result, "pulse_delay", "u") == approx(0.01 * points.u)
    assert contribution(result, "pulse_delay") == approx(0.01 * (1 - wake_fraction))
    assert contribution(result, "z", "u") == approx(abs(40 * points.z + 0.5) * 0.001)
    assert all(overlap["agreeing"] == overlap["points"] for overlap in result.summary["overlaps"])
    write_result(result, tmp_path / "out", report=False)
    assert load_result(tmp_path / "out").points.u_uncertainty.equals(points.u_uncertainty)


def test_disagreement_in_the_overlap_is_reported(tmp_path):
    result = blocks(tmp_path, offset=0.01)
    assert result.points.u_overlap_difference.to_numpy() == approx(0.01)
    assert "agree on u at only 0" in " ".join(result.summary["warnings"])


@pytest.mark.parametrize(
    ("sections", "piv", "message"),
    [
        ([plane("a")], "", "has no axes"),
        ([plane("a", "b/*.vec")], 'axes = ["x", "y"]', "no file matches"),
        ([plane("a"), plane("b", "a")], 'axes = ["x", "y"]', "twice"),
        ([plane("a"), bias("displacement", "0.05 px")], 'axes = ["x", "y"]', "pulse_delay"),
        ([plane("a")], 'axes = ["x", "y"]\ncross_plane = "1 m"', "misses the cross plane"),
        ([plane("a")], 'axes = ["x", "y"]\nvector_unit = "px"', "does not fit"),
    ],
)
def test_bad_studies(tmp_path, sections, piv, message):
    write_map(tmp_path / "a/0.vec", GRID, GRID, 1, 0)
    with pytest.raises(InputError, match=message):
        study(tmp_path, *sections, piv=piv)


def test_a_corrupt_map_is_named_and_can_be_skipped(tmp_path):
    for k in range(4):
        path = write_map(tmp_path / f"a/{k}.vec", GRID, GRID, k, 0)
    path.write_text(path.read_text()[:-40])
    with pytest.raises(InputError, match=r"3\.vec"):
        study(tmp_path, plane("a"))
    result = run_study(tmp_path, skip_corrupt=True)
    assert result.points["count"].max() == 3
    assert "3.vec" in result.summary["warnings"][0]
