import math

import pint
import pytest

from wake_uq.errors import InputError
from wake_uq.formats.common_units import COMMON_UNITS, USUAL_UNITS
from wake_uq.formats.units import kind_of, parse_quantity, to_si

IN_PINT = {
    **dict.fromkeys(("pixel", "pixels", "pix"), "px"),

    **dict.fromkeys(["psia", "psid", "psig"], "psi"),
    **dict.fromkeys(["mmWC", "mmWG", "mmWS", "mmAq", "kp/m^2"], "mmH2O"),
    **dict.fromkeys(["mWC", "mWS"], "mH2O"),
    "mb": "mbar", "ms^-1": "m/s", "Grad": "deg", "kp": "kgf", "oC": "degC", "U/min": "1/min",
    **dict.fromkeys(["inWC", "inWG"], "inH2O"),
    **dict.fromkeys(["kn", "kts"], "knot"),
    "Torr": "torr", "psf": "lbf/ft^2", "°": "deg", "C": "degC", "F": "degF", "rpm": "1/min", "-": "m/m",
    "1": "m/m", "ppt": "g/kg", "‰": "g/kg", "rps": "1/s", "rev/s": "1/s", "rev/min": "1/min", "fps": "ft/s",
}  # fmt: skip


def test_common_units_agree_with_pint():
    registry = pint.UnitRegistry()
    for name, unit in COMMON_UNITS.items():
        if name != "psu":
            inside = {"angle": "rad", "ratio": ""}.get(unit.kind, USUAL_UNITS[unit.kind][0])
            expected = registry.Quantity(7.0, IN_PINT.get(name, name)).to(inside).magnitude
            assert to_si(7.0, name, unit.kind) == pytest.approx(expected, rel=1e-12, abs=0), name


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("0,3 mm", "length", 3e-4),
        ("−2.5E1MM", "length", -0.025),
        ("5 µm", "length", 5e-6),
        ("2 yard", "length", 1.8288),
        ("1025 kg/m³", "density", 1025),
        ("1025 kg m-3", "density", 1025),
        ("1.5 m s⁻¹", "speed", 1.5),
        ("90°", "angle", math.pi / 2),
        ("59 °F", "temperature", 15),
        ("15 deg C", "temperature", 15),
        ("288.15 K", "temperature", 15),
        ("2 mPa", "pressure", 0.002),
        ("2 MPa", "pressure", 2e6),
        ("1 mm H₂O", "pressure", 9.80665),
        ("35 PSU", "salinity", 35.16504),
        ("10 1/s", "frequency", 10),
        ("0.5 %", "ratio", 0.005),
    ],
)
def test_quantities_as_people_write_them(text, kind, expected):
    assert parse_quantity(text, kind) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["0.2 K", "0.2 degC", "0.36 °F"])
def test_a_temperature_difference_has_no_offset(text):
    assert parse_quantity(text, "temperature", difference=True) == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("6", "length", "no unit"),
        ("6 Pa", "length", "unit of pressure"),
        ("6 blobs", "length", "not a known unit"),
        ("1,234 m", "length", "decimals or thousands"),
        ("1 000 m", "length", "not a number"),
        ("9**9**9 m", "length", "not a number"),
        ("1 m**9**9**9", "length", "not a known unit"),
        ("1e999 m", "length", "too large"),
        ("1 mpa", "pressure", "milli or mega"),
        ("1 kN", "speed", "a unit of force"),
        ("1 rad/s", "frequency", "not a known unit"),
        ("1 nan", "length", "not a known unit"),
    ],
)
def test_what_is_not_a_quantity_is_refused(text, kind, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, kind)


def test_kind_of():
    assert [kind_of(unit) for unit in ("Torr", "arcmin", "kg", "")] == ["pressure", "angle", None, None]
