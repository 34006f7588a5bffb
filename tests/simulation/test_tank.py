import numpy as np
import pytest
from scipy import stats

from tests.surveys import sphere
from wake_uq.simulation.errors import DrawnBiases, Noise, PlantedBias, autocorrelated, unit_draws
from wake_uq.simulation.sphere_probe import SphereProbe
from wake_uq.simulation.tank import VirtualTank
from wake_uq.simulation.wake import ShipWake, UniformFlow, true_coefficients, true_wake_fraction

PROBES = {"A": SphereProbe(), "B": SphereProbe()}


def record(tank, probe="A", runs=1, **options):
    return tank.measure(probe, np.arange(runs), np.zeros(runs), np.full(runs, 0.05), on_rake=False, **options)


def test_a_perfect_probe_obeys_the_sphere_law():
    pressures = SphereProbe().pressures(lambda *_: 2 * np.array([0.8, 0.1, -0.2]), 1000.0)
    assert pressures == pytest.approx(list(sphere(0.8, 0.1, -0.2).values()))


def test_each_hole_feels_the_flow_at_its_own_place():
    pressures = SphereProbe(hole_offset=0.002).pressures(lambda _, top: np.array([1 + 10 * top, 0, 0]), 2.0)
    side = 1 - 2.25 / 4
    assert pressures == pytest.approx([1, side * 1.02**2, side * 0.98**2, side, side])


def test_noise_has_unit_variance_and_an_exponential_autocorrelation():
    series = autocorrelated(np.random.default_rng(0), (20_000, 11), 0.01, 0.05)
    assert series.var(axis=0) == pytest.approx(1, abs=0.04)
    assert np.corrcoef(series.T)[0] == pytest.approx(np.exp(-np.arange(11) / 5), abs=0.025)


@pytest.mark.parametrize(
    ("shape", "law"),
    [
        ("normal", stats.norm()),
        ("rectangular", stats.uniform(-(3**0.5), 12**0.5)),
        ("triangular", stats.triang(0.5, -(6**0.5), 24**0.5)),
        ("arcsine", stats.arcsine(-(2**0.5), 8**0.5)),
    ],
)
def test_biases_are_drawn_from_their_distribution(shape, law):
    assert stats.kstest(unit_draws(np.random.default_rng(0), shape, 5000), law.cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("shared_by", "distinct"), [("survey", 1), ("probe", 2), ("channel", 4), ("run", 3), ("reading", 12)]
)
def test_a_bias_takes_one_value_for_all_that_share_it(shared_by, distinct):
    biases = [PlantedBias("offset", "pressure", 1.0, shared_by=shared_by)]
    errors = [
        DrawnBiases(biases, 0, "survey", probe, np.arange(3)).error("pressure", channel=channel)
        for probe in PROBES
        for channel in ("p_top", "p_port")
    ]
    assert len(np.unique(errors)) == distinct


@pytest.mark.parametrize(("during", "cancels"), [("both", True), ("survey", False), ("calibration", False)])
def test_a_gain_error_cancels_only_if_the_calibration_shares_it(during, cancels):
    gain = PlantedBias("gain", "pressure", 0.01, relative=True, during=during)
    tank = VirtualTank(UniformFlow(), PROBES, biases=[gain], noise=Noise.none())
    ratio = record(tank)["p_centre"] / tank.calibrate("A", np.zeros(1), np.zeros(1))["p_centre"]
    assert np.isclose(ratio, 1).all() == cancels


def test_the_probes_of_a_run_share_its_current():
    tank = VirtualTank(UniformFlow(), PROBES, noise=Noise(0.003, 0.004, 0, 0.05, 0, 0))
    first, second = (np.sqrt(record(tank, name, 4000)["p_centre"] / (0.5 * 999.1)) / tank.speed for name in PROBES)
    assert first.std() == pytest.approx(0.005, rel=0.04)
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(9 / 25, abs=0.04)


def test_true_figures_of_flows_with_closed_forms():
    first = true_coefficients(UniformFlow(1, 0.2, 0.1), 0.05, 1)
    assert first == pytest.approx([0, -0.2 - 0.1j, 0.1 - 0.2j], abs=1e-12)

    def bowl(y, z):
        return np.array([0.5 + 30 * (y**2 + z**2), 0 * y, 0 * y])

    assert true_wake_fraction(bowl, 0.02, 0.1) == pytest.approx(0.5 - 15 * (0.1**2 + 0.02**2))


def test_the_ship_wake_is_symmetric_about_the_centre_plane():
    y, z = np.random.default_rng(0).uniform(-0.1, 0.1, (2, 50))
    assert ShipWake()(-y, z) == pytest.approx(ShipWake()(y, z) * [[1], [-1], [1]])
