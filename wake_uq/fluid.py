"""Density and viscosity of fresh and sea water. Temperature is in °C and absolute salinity in g/kg."""

import gsw
import numpy as np

from wake_uq.errors import InputError
from wake_uq.uncertainty.autodiff import Array, is_traced, plain, with_slopes

STANDARD_GRAVITY = 9.80665
STANDARD_SALINITY = 35.16504

# The ITTC sea-water table equals TEOS-10 at a sea pressure of 10.1325 dbar, its fresh-water table at
# none. Scaling that pressure with salinity meets both; it adds 0.045 kg/m³ to standard sea water.
_DBAR_PER_SALINITY = 10.1325 / STANDARD_SALINITY
_SALINITY_STEP = 1e-4

# Pure water at 0.1 MPa: viscosity in µPa s is the sum of a (T / 300 K)^b.
_VISCOSITY_TERMS = ((280.68, -1.9), (511.45, -7.7), (61.131, -19.6), (0.45903, -40.0))


def water_density(temperature_degC: Array, salinity: Array = 0.0) -> Array:
    """Density in kg/m³ from TEOS-10, for numbers, arrays of any shape or Traced arrays."""
    t, s = plain(temperature_degC), plain(salinity)
    _require_within(t, -5, 50, "water temperature", "degC")
    _require_within(s, 0, 50, "salinity", "g/kg")
    state = _state(t, s)
    density = gsw.rho_t_exact(*state)
    slopes = []
    if is_traced(temperature_degC):
        slopes.append((temperature_degC, -density * gsw.alpha_wrt_t_exact(*state)))
    if is_traced(salinity):
        # gsw's own saline contraction differs from the slope of its density in the fifth digit.
        low, high = np.maximum(s - _SALINITY_STEP, 0.0), s + _SALINITY_STEP
        slopes.append((salinity, (gsw.rho_t_exact(*_state(t, high)) - gsw.rho_t_exact(*_state(t, low))) / (high - low)))
    return with_slopes(density, slopes)


def water_viscosity(temperature_degC: Array, salinity: Array = 0.0) -> Array:
    """Kinematic viscosity in m²/s: that of pure water, times a factor quadratic in salinity."""
    density = water_density(temperature_degC, salinity)
    t, salt = np.multiply(temperature_degC, 1.0), np.multiply(salinity, 1e-3)
    pure = 1e-6 * sum(a * ((t + 273.15) / 300) ** b for a, b in _VISCOSITY_TERMS)
    linear = 1.541 + 1.998e-2 * t - 9.52e-5 * t * t
    quadratic = 7.974 - 7.561e-2 * t + 4.724e-4 * t * t
    return pure * (1 + linear * salt + quadratic * salt * salt) / density


def _state(temperature: Array, salinity: Array) -> tuple[Array, Array, Array]:
    return salinity, temperature, np.multiply(salinity, _DBAR_PER_SALINITY)


def _require_within(values: Array, low: float, high: float, name: str, unit: str) -> None:
    values = np.asarray(values)
    outside = values[(values < low) | (values > high)]
    if outside.size:
        raise InputError(
            f"A {name} of {outside[0]:g} {unit} is outside the range {low} to {high} {unit} in which "
            "water's properties are computed. Check the value and its unit, or give the density directly."
        )
