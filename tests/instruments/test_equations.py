"""Each instrument against a closed form or a figure of Janes's report, and its budget against Monte Carlo."""

import numpy as np
import pytest
from uncertainties import ufloat, umath

from wake_uq import InputError, Instrument, reduce_readings
from wake_uq.instruments.thirteen_hole import zero_pressure_angle
from wake_uq.uncertainty.monte_carlo import monte_carlo
from wake_uq.uncertainty.source import Source

RHO = 1000.0
TOWED = np.linspace(0.5, 3, 11)


def cylinder(speed, off_null=0.0):
    """Potential flow, Cp = 1 - 4 sin², with side holes at 40°."""
    at = {"p_centre": 0, "p_port": 40, "p_starboard": -40}
    return {name: RHO * speed**2 / 2 * (1 - 4 * np.sin(np.radians(a - off_null)) ** 2) for name, a in at.items()}


def sphere(axial, starboard, top, zero=41.8103149):
    squared = axial**2 + starboard**2 + top**2
    head_on = {"p_centre": axial}
    for side, across in {"port": starboard, "starboard": -starboard, "bottom": top, "top": -top}.items():
        for k in (1, 2, 3):
            head_on[f"p_{side}_{k}"] = axial * np.cos(np.radians(25 * k)) + across * np.sin(np.radians(25 * k))
    suction = 1 / np.sin(np.radians(zero)) ** 2
    return {name: 5000 + RHO / 2 * (squared - suction * (squared - x**2)) for name, x in head_on.items()}


def two_sweeps(zero):
    steps = np.radians(np.arange(-25, 26, 5))
    pitch, yaw = np.r_[steps, 0 * steps], np.r_[0 * steps, steps]
    flow = 2 * np.cos(pitch) * np.cos(yaw), 2 * np.sin(yaw), 2 * np.sin(pitch)
    return sphere(*flow, zero) | {"speed": 2.0, "pitch": pitch, "yaw": yaw}


# The readings at 1.5 m/s along the axis, and the calibration.
CASES = {
    "pitot-static": ({"dp_total_static": 1.04 * 500 * 1.5**2}, {"dp_total_static": 1.04 * 500 * TOWED**2}),
    "bow-log": (
        {"p_total": 300 + 500 * 1.5**2, "p_quasi_static": 300 - 100 * 1.5**2},
        {"dp_total_quasi_static": 600 * TOWED**2},
    ),
    "cylinder": (cylinder(1.5) | {"angle": 0.02}, cylinder(TOWED) | {"angle": 0.02}),
    "thirteen-hole": (sphere(1.5, 0, 0, 47.3), two_sweeps(47.3)),
    "vane-wheel": ({"revolutions": 10 * (1.5 - 0.05) / 0.4, "duration": 10}, {"revolution_rate": (TOWED - 0.05) / 0.4}),
    "pressure-ring": ({"force": 1.2 * 500 * 0.002 * 1.5**2}, {"force": 1.2 * 500 * 0.002 * TOWED**2}),
}


def reduced(name, readings, calibration=None, **settings):
    calibration = calibration and {"speed": TOWED, "density": RHO} | calibration
    return reduce_readings(name, {"density": RHO} | readings, calibration, **settings)


@pytest.mark.parametrize("name", CASES)
def test_the_speed_of_a_closed_form_is_recovered(name):
    assert reduced(name, *CASES[name])["axial"].value == pytest.approx([1.5], abs=1e-9)


@pytest.mark.parametrize("name", CASES)
def test_the_linear_budget_agrees_with_monte_carlo(name):
    generator = np.random.default_rng(1)
    readings, calibration = CASES[name]
    readings = {key: x + Source(key).errors(3.0 if x > 100 else 0.003 * x) for key, x in readings.items()}
    scatter = 1 + 0.002 * generator.standard_normal(len(calibration.get("pitch", TOWED)))
    speed = calibration.get("speed", TOWED) * scatter * (1 + Source("carriage").errors(0.002))
    found = reduced(name, readings | {"density": ufloat(RHO, 1)}, calibration | {"speed": speed})
    for axis in {"axial", "starboard", "top"} & set(found):
        drawn = monte_carlo({axis: found[axis]}, 10_000, seed=0, workers=1)[axis]
        assert drawn.standard_uncertainty == pytest.approx(found[axis].u, rel=0.04)
        assert drawn.mean == pytest.approx(found[axis].value, abs=0.05 * found[axis].u[0])


@pytest.mark.parametrize("name", [name for name in CASES if name != "thirteen-hole"])
def test_a_reading_beyond_the_calibration_is_flagged_and_leaves_the_others(name):
    readings, calibration = CASES[name]
    scaled = {key: x * np.array([1, 1 if key in ("angle", "duration") else 5]) for key, x in readings.items()}
    found = reduced(name, scaled, calibration)
    assert found["flags"][0] == "" and "outside the calibrated range" in found["flags"][1]
    assert found["axial"].value[0] == pytest.approx(1.5) and np.isnan(found["axial"].value[1])


def test_an_uncalibrated_pitot_tube_is_bernoulli_with_the_slopes_of_uncertainties():
    head, density = ufloat(1200, 5), ufloat(1025, 2)
    speed = reduce_readings("pitot-static", {"dp_total_static": head, "density": density})["axial"]
    expected = umath.sqrt(2 * head / density)
    assert (speed.value[0], speed.u[0]) == pytest.approx((expected.n, expected.s))


def test_reversed_flow_on_a_pitot_tube_is_flagged():
    assert "no flow" in reduced("pitot-static", {"dp_total_static": [-3.0]})["flags"][0]


def test_a_cylinder_gives_the_angle_from_its_calibrated_zero_and_must_be_at_the_null():
    calibration = CASES["cylinder"][1]
    found = reduced("cylinder", cylinder(2.0, np.array([0, 2])) | {"angle": 0.02 + np.radians(12)}, calibration)
    assert found["starboard"].value[0] == pytest.approx(2 * np.sin(np.radians(12)))
    assert list(found["flags"]) == ["", "the cylinder is not at its null"]


def test_a_bow_log_refuses_the_curve_of_the_other_head():
    with pytest.raises(InputError, match=r"speed by static head.*speed by quasi-static head"):
        reduced("bow-log", {"dp_total_static": 900.0}, CASES["bow-log"][1])


def test_janes_zero_pressure_angle_at_ten_degrees_of_cross_flow():
    assert np.degrees(zero_pressure_angle(np.radians(47.3), np.radians(10))) == pytest.approx(46.4, abs=0.1)


@pytest.mark.parametrize(
    ("zero", "calibration", "settings"),
    [(41.8103149, None, {}), (47.3, None, {"zero_pressure_angle": np.radians(47.3)}), (47.3, two_sweeps(47.3), {})],
)
def test_the_13_hole_sphere_recovers_oblique_flow_with_equal_net_heads(zero, calibration, settings):
    flow = np.array([[1.2, 1.0, 0.7, 1.0], [0.3, -0.25, 0.0, 0.55], [-0.2, 0.3, 0.3, 0.0]])
    found = reduced("thirteen-hole", sphere(*flow, zero), calibration, **settings)
    for axis, true in zip(("axial", "starboard", "top"), flow, strict=True):
        np.testing.assert_allclose(found[axis].value[:3], true[:3], atol=1e-7)
    np.testing.assert_allclose(found["net_head_difference"][:3], 0, atol=1e-4)
    assert list(found["flags"] != "") == [False, False, False, True]


def test_a_blocked_hole_of_the_13_hole_sphere_parts_the_net_heads():
    readings = sphere(1.5, 0.0, 0.0) | {"p_port_2": 5000.0}
    assert reduced("thirteen-hole", readings)["flags"][0] == "the two net heads disagree"


def test_a_curves_interval_covers_the_true_line():
    generator, inside = np.random.default_rng(0), []
    for _ in range(300):
        noisy = {"revolution_rate": TOWED / 0.4, "speed": TOWED + 0.003 * generator.standard_normal(11)}
        speed = reduced("vane-wheel", {"revolution_rate": 1.2 / 0.4}, noisy)["axial"]
        (source,) = speed.blocks
        inside.append(abs(speed.value[0] - 1.2) < source.coverage * speed.u[0])
    assert 0.93 <= np.mean(inside) <= 0.98


def test_a_bent_curve_takes_a_higher_degree():
    found = reduced("vane-wheel", {"revolution_rate": 1.5}, {"revolution_rate": TOWED, "speed": TOWED + 0.1 * TOWED**2})
    assert found["axial"].value == pytest.approx([1.725])


def test_a_new_instrument_needs_only_its_equation():
    class HotFilm(Instrument):
        name = "test hot film"
        channels = ({"bridge": "voltage"},)

        def calibrate(self, run, fit):
            fit("King's law", np.sqrt(run["speed"]), run["bridge"] ** 2)

        def reduce(self, reading, curves):
            return {"axial": curves["King's law"](reading["bridge"] ** 2) ** 2}

    volts = np.sqrt(2 + 3 * np.sqrt([*TOWED, 1.5]))
    assert reduced(HotFilm.name, {"bridge": volts[-1]}, {"bridge": volts[:-1]})["axial"].value == pytest.approx([1.5])


@pytest.mark.parametrize(
    ("name", "readings", "calibration", "message"),
    [
        ("pitot", {}, None, "no instrument .* Choose from: five-hole, "),
        ("vane-wheel", {"revolution_rate": 1}, None, "no theory"),
        ("vane-wheel", {"rate": 1}, {"revolution_rate": TOWED}, "needs the columns revolution_rate; or revolutions"),
        ("vane-wheel", {"revolution_rate": 1}, {"revolution_rate": 2.0}, "do not span a range"),
        ("pitot-static", {"dp_total_static": 1}, {"dp_total_static": 1 - TOWED}, "data row 4 gives no point"),
    ],
)
def test_bad_input_is_named(name, readings, calibration, message):
    with pytest.raises(InputError, match=message):
        reduced(name, readings, calibration)
