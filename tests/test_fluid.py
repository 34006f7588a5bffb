import numpy as np
import pytest

from wake_uq.errors import InputError
from wake_uq.fluid import STANDARD_SALINITY, water_density, water_viscosity
from wake_uq.uncertainty.autodiff import Traced, derivatives

TEMPERATURES = [10, 15, 20, 25]


def test_fresh_water_matches_iapws():
    assert water_density(TEMPERATURES) == pytest.approx([999.7025, 999.1026, 998.2072, 997.0476], abs=1e-3)
    assert water_viscosity(TEMPERATURES) * 1e6 == pytest.approx([1.3063, 1.1386, 1.0034, 0.8927], abs=1e-4)


def test_sea_water_matches_the_ittc_densities_and_reference_viscosities():
    density = water_density(TEMPERATURES, STANDARD_SALINITY)
    assert density == pytest.approx([1027.0000, 1026.0210, 1024.8103, 1023.3873], abs=1e-3)
    viscosity = water_viscosity(TEMPERATURES, STANDARD_SALINITY)
    assert viscosity * 1e6 == pytest.approx([1.3605, 1.189, 1.051, 0.9373], abs=5e-4)


@pytest.mark.parametrize("water", [water_density, water_viscosity])
@pytest.mark.parametrize("salinity", [0.5, STANDARD_SALINITY])
def test_slopes_agree_with_finite_differences(water, salinity):
    t, step = np.array([[2.0, 10.0], [18.0, 30.0]]), 1e-4
    inputs = [Traced(t), Traced(salinity)]
    by_t, by_s = derivatives(water(*inputs), inputs)
    for slope, dt, ds in ((by_t, step, 0), (by_s, 0, step)):
        difference = water(t + dt, salinity + ds) - water(t - dt, salinity - ds)
        np.testing.assert_allclose(slope, difference / (2 * step), rtol=1e-6)


def test_fresh_water_is_densest_near_four_degrees():
    t = Traced(np.array([3.9, 4.1]))
    (slope,) = derivatives(water_density(t), [t])
    assert slope[0] > 0 > slope[1]


def test_kelvin_given_as_celsius_is_refused_but_a_missing_value_stays_missing():
    with pytest.raises(InputError, match="288 degC is outside"):
        water_density([15, 288])
    assert np.isnan(water_density(np.nan))
