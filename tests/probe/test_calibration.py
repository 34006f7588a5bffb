import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from tests.probe.probes import (
    ABSOLUTE,
    FROM_CENTRE,
    METHODS,
    THREE_GAUGES,
    Probe,
    Q,
    cross,
    errors,
    grid,
    kinked,
    reduced,
    rms,
    scattered,
    unit,
)
from wake_uq.errors import InputError
from wake_uq.probe.calibration import Calibration, fit_calibration
from wake_uq.uncertainty.autodiff import Traced, derivatives

CONE = Probe(45, skew=1, law=kinked)
OPTIONS = [(method, "spline") for method in METHODS] + [("kh-kv", "quartic")]


@cache
def cone_calibration(method, curves="spline"):
    return fit_calibration(CONE.table(noise=0.5), method, curves=curves)


def errors_and_intervals(method, directions):
    calibration = fit_calibration(CONE.table(directions, noise=4.0), method)
    flow = reduced(calibration, CONE.read(*scattered(28), noise=4.0, seed=9))
    return errors(flow, *scattered(28)), 2 * calibration.uncertainty(*scattered(28))


def assert_slopes_match_differences(function, arguments, step):
    traced = [Traced(x) for x in arguments]
    for k, output in enumerate(function(traced)):
        for i, slope in enumerate(derivatives(output, traced)):
            up, down = (function([x + d * (i == j) for j, x in enumerate(arguments)])[k] for d in (step, -step))
            assert slope == pytest.approx((up - down) / (2 * step), rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("holes", [20, 30, 45])
def test_a_sphere_is_recovered_down_to_a_deep_wake(method, holes):
    probe, (pitch, yaw), q = Probe(holes), scattered(), Q * np.linspace(0.1, 1.3, 400) ** 2
    flow = reduced(fit_calibration(probe.table(), method), probe.read(pitch, yaw, q))
    assert abs(errors(flow, pitch, yaw, q)).max() < 1e-6


@pytest.mark.parametrize("probe", [Probe(20), Probe(45, skew=1), CONE])
def test_modified_omni_converges_all_over_a_wide_table(probe):
    (pitch, yaw), q = scattered(45), Q * np.linspace(0.2, 1.2, 400) ** 2
    calibration = fit_calibration(probe.table(grid(45), gauges=THREE_GAUGES), "modified-omni")
    flow = reduced(calibration, probe.read(pitch, yaw, q, THREE_GAUGES))
    assert rms(errors(flow, pitch, yaw, q)) < 1e-3


def test_the_procedures_constants_give_the_same_flow_as_chosen_ones():
    given = fit_calibration(CONE.table(noise=0.5), "modified-omni", constants=(0.9, 0.4, 0.2))
    channels = CONE.read(*scattered(), Q / 9)
    assert given.constants == (0.9, 0.4, 0.2)
    assert np.allclose(reduced(given, channels), reduced(cone_calibration("modified-omni"), channels))


@pytest.mark.parametrize(("curves", "limit"), [("spline", 1e-6), ("quartic", 3e-3)])
def test_kh_kv_takes_a_cross_whose_zero_is_seven_degrees_off(curves, limit):
    probe, directions = Probe(30, zero=7), scattered(24)
    calibration = fit_calibration(probe.table(cross()), "kh-kv", curves=curves)
    assert np.degrees(calibration.zero_shift) == pytest.approx((7, 0), abs=1e-6)
    assert rms(errors(reduced(calibration, probe.read(*directions)), *directions)) < limit
    assert any("not assessed" in note for note in calibration.notes)


def test_duplicate_and_uneven_angles_are_taken():
    axis = np.radians([-30, -18, -10, -4, 0, 0, 3, 9, 20, 20, 30])
    table = Probe(skew=2).table(tuple(x.ravel() for x in np.meshgrid(axis, axis)), noise=0.5)
    assert rms(errors(reduced(fit_calibration(table), Probe(skew=2).read(*scattered())), *scattered())) < 2e-4


@pytest.mark.parametrize(("method", "curves"), OPTIONS)
def test_derivatives_of_the_flow_match_finite_differences(method, curves):
    calibration = cone_calibration(method, curves)
    signals = calibration.signals(CONE.read(*scattered(25, 30), Q / 2))
    assert_slopes_match_differences(lambda s: calibration.reduce(s, Q), signals, 1e-3)


def test_derivatives_of_heads_match_finite_differences_beyond_the_range_too():
    def five_heads(vector):
        return list(cone_calibration("omni").heads(*vector).values())[:5]

    assert_slopes_match_differences(five_heads, list(unit(*scattered(70, 40))), 1e-6)


@pytest.mark.parametrize(("method", "curves"), OPTIONS)
def test_any_shape_and_any_rubbish_is_reduced_quietly(method, curves):
    calibration = cone_calibration(method, curves)
    signals = np.array(calibration.signals(CONE.read(*scattered(25, 12))))
    flat = np.array(calibration.reduce(signals, Q))
    assert np.allclose(calibration.reduce(signals.reshape(-1, 3, 4), np.full(4, Q)), flat.reshape(3, 3, 4))
    assert np.allclose(calibration.reduce(signals[:, 0].tolist(), Q), flat[:, 0])
    assert calibration.reduce(signals[:, :0], Q).pitch.shape == (0,)
    assert np.isnan(calibration.reduce([np.array([0, np.nan, np.inf])] * len(signals), Q)).all()


@pytest.mark.parametrize("method", METHODS)
def test_the_equation_carries_on_a_little_past_the_range(method):
    pitch = np.radians([33.0, 45.0])
    flow = reduced(fit_calibration(Probe().table(), method), Probe().read(pitch, 0 * pitch))
    assert flow.pitch == pytest.approx([pitch[0], np.nan], abs=1e-6, nan_ok=True)


@pytest.mark.parametrize("method", ["omni", "kh-kv"])
def test_calibration_and_survey_may_record_different_channels(method):
    calibration = fit_calibration(Probe().table(gauges=FROM_CENTRE), method)
    channels = Probe().read(*scattered(), level=300.0)
    flow = reduced(calibration, channels)
    assert abs(errors(flow, *scattered())).max() < 1e-6
    assert calibration.static_pressure(channels, flow) is None


@pytest.mark.parametrize("table_level", [0.0, 5000.0])
def test_omni_gives_the_static_pressure(table_level):
    calibration = fit_calibration(Probe(zero=3).table(level=table_level))
    channels = Probe(zero=3).read(*scattered(), Q / 2, level=-80.0)
    assert calibration.static_pressure(channels, reduced(calibration, channels)) == pytest.approx(-80, abs=1)


def test_modified_omni_says_when_it_takes_the_reference_as_static():
    assert "reference is taken as static" in cone_calibration("modified-omni").notes[0]
    calibration = fit_calibration(Probe().table(gauges=(*ABSOLUTE, "p_static"), level=900.0), "modified-omni")
    assert not calibration.notes
    calibration.signals(Probe().read(0.1, 0.1))
    assert "reference is taken as static" in calibration.notes[0]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ({"gauges": THREE_GAUGES}, {}, "simulated: the omni method needs .4 centre"),
        ({"gauges": FROM_CENTRE}, {"method": "modified-omni"}, "Add p_static"),
        ({"level": 5000.0}, {"method": "modified-omni"}, "reference is not the static"),
        ({"directions": cross()}, {}, "Use the method kh-kv"),
        ({}, {"method": "pien"}, "method 'pien' is unknown"),
        ({}, {"curves": "cubic"}, "curves 'cubic' are unknown"),
        ({}, {"constants": (1, 1)}, "three numbers"),
        ({}, {"tolerance": 0}, "tolerance"),
    ],
)
def test_what_cannot_be_fitted_is_refused(table, options, message):
    with pytest.raises(InputError, match=message):
        fit_calibration(Probe().table(**table), **options)


@pytest.mark.parametrize(
    ("method", "table"),
    [
        ("omni", {}),
        ("omni", {"level": 5000.0}),
        ("kh-kv", {"directions": cross(), "gauges": FROM_CENTRE}),
        ("modified-omni", {"gauges": THREE_GAUGES}),
    ],
)
def test_heads_are_the_spheres_whatever_the_table_recorded(method, table):
    probe, directions = Probe(30), scattered(40)
    heads = fit_calibration(probe.table(**table), method).heads(*(20 * unit(*directions)))
    for hole, expected in probe.heads(*directions, 400.0).items():
        assert heads[hole] == pytest.approx(expected, abs=0.01)


def test_still_water_has_no_heads():
    assert cone_calibration("omni").heads(Traced(np.zeros(1)), 0.0, 0.0)["top"].value == 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("directions", [grid(), grid(30, 10), scattered(33, 150, seed=5)])
def test_predicted_intervals_cover_readings_as_noisy_as_the_table(method, directions):
    error, interval = errors_and_intervals(method, directions)
    assert ((abs(error) <= interval).mean(axis=1) > 0.92).all()


@pytest.mark.parametrize("method", METHODS)
def test_predicted_intervals_of_a_five_degree_table_are_not_needlessly_wide(method):
    error, interval = errors_and_intervals(method, grid())
    assert (interval.mean(axis=1) < 4.5 * rms(error, axis=1)).all()


def test_a_few_points_off_a_cross_bring_in_the_error_of_kh_kv_itself():
    directions = tuple(np.r_[along, off] for along, off in zip(cross(), grid(20, 40), strict=True))
    calibration = fit_calibration(CONE.table(directions), "kh-kv")
    error = errors(reduced(calibration, CONE.read(*scattered(22))), *scattered(22))
    assert (abs(error) <= 2 * calibration.uncertainty(*scattered(22))).mean() > 0.95


def test_solver_tolerance_is_the_size_of_a_round_trips_error():
    calibration, (pitch, yaw) = cone_calibration("omni"), scattered(29)
    heads = calibration.heads(*unit(pitch, yaw))
    flow = reduced(calibration, {f"p_{hole}": head for hole, head in heads.items()})
    assert 0.3 < abs(flow.pitch - pitch).max() / calibration.solver_tolerance[0] < 3


def test_charts_follow_the_procedures_definitions():
    table, beta = Probe(45).table(), np.radians(15)
    omni, kh_kv = fit_calibration(table), fit_calibration(table, "kh-kv").chart(beta, 0.0)
    assert omni.chart(0.0, 0.0) == pytest.approx({"K": 0, "L": 0, "M": 4.5, "P": 1}, abs=1e-9)
    assert omni.chart()["M"] == pytest.approx(omni.chart(table.pitch, table.yaw)["M"])
    assert kh_kv["K_V"] == pytest.approx(-np.tan(2 * beta))
    assert kh_kv["g_VT"] == pytest.approx(9 / 8 * (np.cos(2 * beta) + np.sin(2 * beta)))
    modified = fit_calibration(table, "modified-omni", constants=(0.9, 0.4, 0.2)).chart(-beta, 0.0)
    assert modified["C_pitch"] == pytest.approx(-9 / 4 * (np.sin(2 * beta) + 0.9 * np.sin(beta) ** 2))


def test_the_outline_is_closed_and_stops_where_the_central_signal_vanishes():
    pitch, yaw = fit_calibration(Probe(45).table(grid(45, 7.5))).usable_outline()
    assert (pitch[0], yaw[0]) == (pitch[-1], yaw[-1])
    assert np.degrees(pitch.max()) == pytest.approx(45)
    assert 53 < np.degrees(np.arccos(unit(pitch, yaw)[0].min())) < np.degrees(np.arccos(3**-0.5))


@pytest.mark.parametrize(("method", "curves"), OPTIONS)
def test_a_saved_calibration_gives_the_same_numbers(method, curves):
    calibration, channels = cone_calibration(method, curves), CONE.read(*scattered(25))
    loaded = Calibration.from_dict(json.loads(json.dumps(calibration.to_dict(), allow_nan=False)))
    assert np.array_equal(reduced(loaded, channels), reduced(calibration, channels))
    assert loaded.to_dict() == calibration.to_dict()


@pytest.mark.parametrize("method", METHODS)
def test_calibrations_saved_in_format_one_still_open(method):
    sample = Path(__file__).parent / "samples" / f"simulated-{method}-format-1.json"
    flow = reduced(Calibration.from_dict(json.loads(sample.read_text())), Probe().read(0.2, -0.1))
    assert flow == pytest.approx((0.2, -0.1, Q), rel=1e-5)


@pytest.mark.parametrize("stored", [[], {"format": 2}, {"format": 1, "calibration": {"kind": "Region"}}])
def test_a_foreign_or_damaged_calibration_is_refused(stored):
    with pytest.raises(InputError, match="Calibrate again"):
        Calibration.from_dict(stored)


@pytest.mark.parametrize("method", ["omni", "modified-omni"])
def test_a_coarse_grid_is_not_judged_by_how_it_would_extrapolate(method):
    probe, tried = Probe(45, skew=1, zero=7, law=lambda gamma: 1.6 * np.exp(-(gamma**2)) - 0.6), scattered(29)
    calibration = fit_calibration(probe.table(grid(step=10), noise=0.5), method)
    error = errors(reduced(calibration, probe.read(*tried, noise=0.5, seed=9)), *tried)
    limit = 2 * calibration.uncertainty(*tried)
    assert ((abs(error) <= limit).mean(axis=1) >= 0.95).all()
    assert (limit.mean(axis=1) < 8 * rms(error, axis=1)).all()
