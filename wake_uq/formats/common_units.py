"""The units that are known without pint, and their factors to SI."""

import math
from typing import NamedTuple

from wake_uq.fluid import STANDARD_GRAVITY, STANDARD_SALINITY


class Unit(NamedTuple):
    """A reading x in this unit is (x - zero) * factor inside the program."""

    kind: str
    factor: float
    zero: float = 0.0


USUAL_UNITS = {
    "pressure": ("Pa", "kPa", "mbar", "psi", "mmH2O"),
    "length": ("m", "mm", "in"),
    "speed": ("m/s", "knots", "ft/s"),
    "angle": ("deg", "rad"),
    "temperature": ("degC", "degF", "K"),
    "density": ("kg/m^3", "g/cm^3"),
    "time": ("s", "ms", "min"),
    "frequency": ("Hz", "kHz"),
    "voltage": ("V", "mV"),
    "force": ("N", "lbf", "kgf"),
    "salinity": ("g/kg", "psu"),
    "viscosity": ("m^2/s", "cSt"),
    "ratio": ("-", "%"),
    "pixels": ("px",),
}
_INCH = 0.0254
_MM_MERCURY = 13.5951 * STANDARD_GRAVITY
# Starting pint takes half a second, so it is asked only about units that are not listed here.
_FACTORS: dict[str, dict[str, float]] = {
    "pressure": {
        "Pa pascal pascals N/m^2": 1.0,
        "mPa": 1e-3,
        "hPa mbar mb millibar": 1e2,
        "kPa kN/m^2": 1e3,
        "bar": 1e5,
        "MPa": 1e6,
        "atm": 101325.0,
        "Torr": 101325 / 760,
        "psi psia psid psig": 0.45359237 * STANDARD_GRAVITY / _INCH**2,
        "psf lbf/ft^2": 0.45359237 * STANDARD_GRAVITY / 0.3048**2,
        "mmH2O mmWC mmWG mmWS mmAq kgf/m^2 kp/m^2": STANDARD_GRAVITY,
        "cmH2O": 10 * STANDARD_GRAVITY,
        "mH2O mWC mWS": 1000 * STANDARD_GRAVITY,
        "inH2O inWC inWG": 25.4 * STANDARD_GRAVITY,
        "ftH2O": 304.8 * STANDARD_GRAVITY,
        "mmHg": _MM_MERCURY,
        "inHg": 25.4 * _MM_MERCURY,
    },
    "length": {
        "m metre metres meter meters": 1.0,
        "cm": 1e-2,
        "mm": 1e-3,
        "um": 1e-6,
        "in inch inches": _INCH,
        "ft foot feet": 0.3048,
    },
    "speed": {
        "m/s m/sec mps ms^-1": 1.0,
        "cm/s": 1e-2,
        "mm/s": 1e-3,
        "km/h": 1 / 3.6,
        "knot knots kn kt kts": 1852 / 3600,
        "ft/s ft/sec fps": 0.3048,
    },
    "angle": {
        "rad radian radians": 1.0,
        "mrad": 1e-3,
        "deg degree degrees degs ° Grad": math.pi / 180,
        "gon": math.pi / 200,
    },
    "density": {"kg/m^3": 1.0, "g/cm^3 kg/l": 1e3},
    "time": {"s sec second seconds": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0},
    "frequency": {"Hz 1/s rps rev/s": 1.0, "mHz": 1e-3, "kHz": 1e3, "MHz": 1e6, "rpm U/min 1/min rev/min": 1 / 60},
    "voltage": {"V volt volts": 1.0, "mV": 1e-3, "uV": 1e-6},
    "force": {
        "N newton newtons": 1.0,
        "mN": 1e-3,
        "kN": 1e3,
        "kgf kp": STANDARD_GRAVITY,
        "lbf": 0.45359237 * STANDARD_GRAVITY,
    },
    "salinity": {"g/kg ppt ‰": 1.0, "psu": STANDARD_SALINITY / 35},
    "viscosity": {"m^2/s": 1.0, "mm^2/s cSt": 1e-6},
    "ratio": {"- 1 dimensionless": 1.0, "% percent": 1e-2, "ppm": 1e-6},
    "pixels": {"px pixel pixels pix": 1.0},
}
_TEMPERATURES = {
    "degC °C oC C celsius": Unit("temperature", 1.0),
    "degF °F F fahrenheit": Unit("temperature", 5 / 9, 32.0),
    "K kelvin": Unit("temperature", 1.0, 273.15),
}
COMMON_UNITS = {
    name: Unit(kind, factor)
    for kind, factors in _FACTORS.items()
    for names, factor in factors.items()
    for name in names.split()
} | {name: unit for names, unit in _TEMPERATURES.items() for name in names.split()}
