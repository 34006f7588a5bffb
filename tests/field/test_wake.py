import numpy as np
import pytest

from tests.field.wakes import HUB, RADII, TIP, Wake, grid, outside_hub, rake, scattered
from wake_uq.errors import InputError
from wake_uq.field.frames import disc_to_ship
from wake_uq.field.points import Points
from wake_uq.field.wake import analyse_disc, area_mean_of_rings
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain


def analyse(points, u, v=None, w=None, **options):
    velocity = {name: Uncertain.exact(x) for name, x in zip("uvw", (u, v, w), strict=True) if x is not None}
    return analyse_disc(points, velocity, **{"propeller_radius": TIP, "hub_radius": HUB, **options})


def budget(result):
    variances = {}
    for source, _, variance in result.variance_terms():
        variances[source.name] = variances.get(source.name, 0) + variance.sum()
    return {name: np.sqrt(variance) for name, variance in variances.items()}


def symmetric_flow(points):
    return Wake()(points.y, points.z), -0.5 * points.y, 0.1 + points.y**2


def without(points, degrees, radius=0.05):
    at_angle = np.isin(np.rint(np.degrees(points.theta)), degrees)
    return np.where(at_angle & (points.radius == radius), np.nan, Wake()(points.y, points.z))


def test_an_even_ring_gives_the_discrete_fourier_transform():
    values = np.random.default_rng(0).normal(size=36)
    figures = analyse(rake(radii=[0.05]), values)
    terms, spectrum = figures.harmonics["vx"], np.fft.rfft(values)[1:18] / 18
    assert terms.order.tolist() == list(range(1, 18))
    assert terms.a.value - 1j * terms.b.value == pytest.approx(spectrum)
    assert terms.amplitude.value * np.exp(-1j * terms.phase.value) == pytest.approx(spectrum)
    assert figures.ring_means["vx"].value == pytest.approx([values.mean()])
    assert figures.wake_fraction is None and "two assessed rings" in figures.flags[0]


def test_an_uneven_ring_recovers_the_harmonics_it_resolves():
    points = rake(np.r_[0:30:5, 30:330:15, 330:360:5], [0.05])
    figures = analyse(points, 0.7 + 0.1 * np.cos(3 * points.theta - 1))
    terms = figures.harmonics["vx"]
    assert terms.order.max() == 11 and figures.ring_flags == [""]
    assert terms.amplitude.value == pytest.approx(0.1 * (terms.order == 3), abs=1e-12)
    assert terms.phase.value[2] == pytest.approx(1)


def test_noise_reaches_the_harmonics_as_in_closed_form_and_is_counted_once():
    points = rake()
    noise = np.random.default_rng(0).normal(0, 0.01, 180)
    u = 0.8 + 0.1 * np.cos(points.theta) + noise + Source("noise", size=180).errors(0.01)
    figures = analyse(points, u, harmonics=4)
    terms = figures.harmonics["vx"]
    assert terms.a.u == pytest.approx(0.01 * np.sqrt(2 / 36))
    assert figures.ring_means["vx"].u == pytest.approx(0.01 / 6)
    assert terms.order.max() == 4 and not terms.near_zero[terms.order == 1].any()
    # Pure noise passes three standard uncertainties about once in a hundred.
    assert terms.near_zero[terms.order > 1].mean() > 0.9


def test_a_zero_amplitude_has_an_uncertainty_but_no_phase():
    terms = analyse(rake(), Source("noise", size=180).errors(0.01)).harmonics["vx"]
    assert (terms.amplitude.value == 0).all() and terms.near_zero.all() and np.isnan(terms.phase.value).all()
    assert terms.amplitude.u == pytest.approx(0.01 * np.sqrt(2 / 36))


@pytest.mark.parametrize("points", [rake(), rake(range(0, 181, 15)), grid(keep=outside_hub)])
def test_a_common_speed_error_passes_whole_into_the_wake_fraction(points):
    u = Wake()(points.y, points.z) * (1 + Source("speed").errors(0.0025))
    fraction = analyse(points, u).wake_fraction
    assert budget(fraction)["speed"] == pytest.approx(0.0025 * (1 - fraction.value), rel=1e-10)


@pytest.mark.parametrize("degrees", [range(0, 181, 10), range(-180, 1, 10), range(5, 180, 10), range(-10, 200, 10)])
def test_half_a_disc_gives_the_figures_of_the_whole(degrees):
    half, whole = rake(degrees), rake(np.arange(0, 360, 10) + degrees[0] % 10)
    found, expected = (analyse(points, *symmetric_flow(points)) for points in (half, whole))
    for name in ("vx", "vt", "vr"):
        assert found.harmonics[name].a.value == pytest.approx(expected.harmonics[name].a.value)
        assert found.harmonics[name].b.value == pytest.approx(expected.harmonics[name].b.value)
        assert found.area_means[name].value == pytest.approx(expected.area_means[name].value)
    assert any("mirrored" in flag for flag in found.flags)
    assert not any("mirrored" in flag for flag in expected.flags)


def test_mirrored_readings_do_not_count_twice():
    figures = analyse(rake(range(5, 180, 10)), 1 + Source("noise", size=90).errors(0.01))
    assert figures.ring_means["vx"].u == pytest.approx(0.01 / np.sqrt(18))


def test_mirroring_can_be_refused():
    figures = analyse(rake(range(0, 181, 10)), np.ones(95), symmetric=False)
    assert figures.wake_fraction is None and np.isnan(figures.ring_means["vx"].value).all()
    assert any("symmetric = true" in flag for flag in figures.flags)


def test_a_small_gap_is_bridged_and_told():
    figures = analyse(rake(), without(rake(), [10, 20]))
    means = figures.ring_means["vx"]
    assert abs(means.value[1] - Wake().ring_means(RADII)[1]) < 2 * means.u[1]
    assert "10°, 20°" in figures.ring_flags[1] and figures.ring_flags[1] in figures.flags
    assert figures.ring_flags[0] == ""


def test_a_ring_with_a_large_gap_is_not_assessed_and_spoils_no_other():
    figures = analyse(rake(), without(rake(), range(60, 130, 10)))
    assert np.isnan(figures.ring_means["vx"].value).tolist() == [False, True, False, False, False]
    assert 1 not in figures.harmonics["vx"].ring and "from 50° to 130°" in figures.ring_flags[1]
    assert abs(figures.wake_fraction.value - 1 + Wake().area_mean()) < 2 * figures.wake_fraction.u


@pytest.mark.parametrize("layout", [grid, scattered])
@pytest.mark.parametrize("side", [0, 1, -1])
def test_a_traverse_gives_the_wake_fraction(layout, side):
    points = layout(keep=lambda y, z: outside_hub(y, z) & (side * y >= 0))
    figures = analyse(points, *symmetric_flow(points), scalars={"cp": Uncertain.exact(points.radius**2)})
    error = abs(figures.wake_fraction.value - 1 + Wake().area_mean())
    assert error < min(2 * figures.wake_fraction.u, 1e-3)
    assert "grid interpolation" in budget(figures.wake_fraction)
    assert figures.area_means["cp"].value == pytest.approx((HUB**2 + TIP**2) / 2, rel=2e-3)
    assert figures.area_means["vt"].value == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    "points",
    [grid(keep=lambda y, z: z < 0.055), grid(keep=lambda y, z: z == 0), Points.cartesian([0.05], [0.01])],
)
def test_a_traverse_that_misses_part_of_the_disc_is_not_assessed(points):
    figures = analyse(points, np.ones(len(points)))
    assert figures.wake_fraction is None and "do not cover the disc" in figures.flags[0]


@pytest.mark.parametrize("points", [rake(), grid(), rake([0]), rake([0], [0.0])])
def test_a_survey_without_a_valid_point_is_not_assessed(points):
    figures = analyse(points, np.full(len(points), np.nan))
    assert figures.area_means == {} and "not assessed" in figures.flags[0]


@pytest.mark.parametrize("points", [rake(), grid()])
def test_a_missing_hub_radius_is_asked_for(points):
    figures = analyse(points, np.ones(len(points)), hub_radius=None)
    assert figures.wake_fraction is None and "add hub_radius" in figures.flags[0]
    assert figures.ring_means["vx"].value == pytest.approx(1)


def test_area_mean_of_a_straight_profile_in_any_order():
    radii = np.array([0.07, 0.03, 0.09, 0.05])
    mean = area_mean_of_rings(radii, Uncertain.exact(radii), HUB, TIP)
    assert mean.value == pytest.approx(2 / 3 * (TIP**3 - HUB**3) / (TIP**2 - HUB**2))
    assert set(budget(mean)) == {
        "radial interpolation",
        "extrapolation to the hub",
        "extrapolation to the tip",
    }
    with pytest.raises(InputError, match="hub_radius"):
        area_mean_of_rings(radii, Uncertain.exact(radii), TIP, HUB)


def test_the_example_rake_survey(shared):
    table = np.genfromtxt(shared / "examples/rake-survey/truth.csv", delimiter=",", names=True)
    points = Points.polar(TIP * table["r_over_R"], np.radians(table["theta_deg"]))
    v, w = disc_to_ship(table["vt"], table["vr"], points.theta)
    fraction = analyse(points, table["vx"], v, w).wake_fraction
    assert w.mean() > 0.05
    assert abs(fraction.value - 0.19851) < 2 * fraction.u < 2e-3


@pytest.mark.parametrize("points", [rake(), grid(keep=outside_hub)])
def test_the_coordinates_a_survey_came_in_do_not_matter(points):
    u = Wake()(points.y, points.z)
    polar = analyse(Points.polar(points.radius, points.theta), u).wake_fraction
    cartesian = analyse(Points.cartesian(points.y, points.z), u).wake_fraction
    # Beside the hub, rounding decides which diagonal splits a grid cell, so the two are not identical.
    assert abs(polar.value - cartesian.value) < 0.05 * cartesian.u


def test_a_coarse_ring_is_flagged():
    assert "steps over 30°" in analyse(rake(range(0, 360, 45)), np.ones(40)).ring_flags[0]


def test_half_a_disc_with_finer_steps_at_the_top_has_no_gap():
    points = rake(np.r_[0:20:2, 20:181:10])
    figures = analyse(points, Wake()(points.y, points.z))
    assert figures.ring_flags == [""] * 5
    assert figures.ring_means["vx"].value == pytest.approx(Wake().ring_means(RADII), abs=1e-4)
