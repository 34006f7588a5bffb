"""Each bias element against a closed form, or against running the study again with that error in its tables."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import signal, stats
from uncertainties import ufloat, umath

from tests.surveys import (
    HOLES,
    SPEED,
    Q,
    bias,
    calibration,
    contribution,
    labelled,
    rake,
    reduce,
    sphere,
    wake,
)

COMPONENTS = ["vx", "vt", "vr"]
WATER = 'kind = "fresh water"\ntemperature = "20 degC"'


@pytest.mark.parametrize("step", [10, 30])
def test_carriage_speed_does_not_average_out(tmp_path, step):
    result = reduce(tmp_path, rake(range(0, 360, step)), bias("carriage_speed", "0.25 %"))
    assert contribution(result, "carriage_speed") == approx(0.0025 * (1 - result["wake_fraction"].value), rel=1e-9)


@pytest.mark.parametrize(
    ("on", "limit"),
    [
        ("carriage_speed", "0.25 %"),
        ("pressure", "0.5 %"),
        ("density", "1 kg/m^3"),
        ("temperature", "1 K"),
        ("pitch", "1 deg"),
    ],
)
def test_an_error_common_to_calibration_and_survey_cancels(tmp_path, on, limit):
    once, both = (
        max(contribution(result, on, c).max() for c in COMPONENTS)
        for result in (reduce(tmp_path, rake(), bias(on, limit, during=d), fluid=WATER) for d in ("survey", "both"))
    )
    assert both < 1e-4 * once


def changed(table, column, gain=1.0, offset=0.0):
    return table.assign(**{column: table[column] * gain + offset})


@pytest.mark.parametrize("method", ["omni", "kh-kv", "modified-omni"])
@pytest.mark.parametrize("during", ["survey", "calibration", "both"])
@pytest.mark.parametrize(("limit", "error"), [("0.01 %", {"gain": 1.0001}), ("0.1 Pa", {"offset": 0.1})])
def test_pressure_errors_agree_with_finite_differences(tmp_path, method, during, limit, error):
    runs, table = rake(range(5, 360, 30)), calibration()
    result = reduce(tmp_path, runs, bias("pressure", limit, during=during, channels=["p_top"]), method=method)
    again = reduce(
        tmp_path,
        runs if during == "calibration" else changed(runs, "p_top [Pa]", **error),
        table=table if during == "survey" else changed(table, "p_top [Pa]", **error),
        method=method,
    )
    for name in COMPONENTS:
        difference = abs(again.points[name] - result.points[name]).to_numpy()
        assert contribution(result, "pressure", name) == approx(difference, rel=0.01, abs=1e-6)
    difference = abs(again["wake_fraction"].value - result["wake_fraction"].value)
    assert contribution(result, "pressure") == approx(difference, rel=0.01, abs=5e-7)


def test_whole_chain_agrees_with_uncertainties_on_the_closed_form(tmp_path):
    runs = labelled([(0.8, 0.15, -0.1)])
    sources = [bias("pressure", "2 Pa"), bias("density", "1 kg/m^3"), bias("carriage_speed", "4 mm/s")]
    result = reduce(tmp_path, runs, *sources, traverse="fixed", method="kh-kv")
    centre, top, bottom, port, starboard = (ufloat(runs[f"{hole} [Pa]"][0], 1) for hole in HOLES)
    density, speed = ufloat(1000, 0.5), ufloat(SPEED, 0.002)

    def plane(windward, leeward):
        across, along = (windward - leeward) / np.sin(np.pi / 3), (2 * centre - windward - leeward) / 0.5
        beta = umath.atan2(across, along) / 2
        size = umath.sqrt(umath.hypot(across, along) / (9 / 8 * density)) / speed
        return size * umath.cos(beta), size * umath.sin(beta)

    (first, v), (second, w) = plane(port, starboard), plane(bottom, top)
    for name, expected in {"u": (first + second) / 2, "v": v, "w": w}.items():
        assert (result[name].value[0], result[name].u[0]) == approx((expected.n, expected.s), rel=1e-3)


@pytest.mark.parametrize(
    ("on", "limit", "dr", "dtheta"), [("radius", "0.01 mm", 1e-5, 0), ("theta", "1e-4 rad", 0, 1e-4)]
)
def test_position_errors_agree_with_a_misplaced_rake(tmp_path, on, limit, dr, dtheta):
    result = reduce(tmp_path, rake(), bias(on, limit))
    misplaced = reduce(tmp_path, rake(flow=lambda r, theta: wake(r + dr, theta + dtheta)))
    for name in COMPONENTS:
        difference = abs(misplaced.points[name] - result.points[name]).to_numpy()
        assert contribution(result, on, name) == approx(difference, rel=0.01, abs=2e-8)


def test_alignment_turns_the_vector(tmp_path):
    result = reduce(tmp_path, labelled([(0.8, 0.1, 0.2)]), bias("pitch", "0.01 rad"), traverse="fixed")
    assert [contribution(result, "pitch", c)[0] for c in "uvw"] == approx([0.002, 0, 0.008], abs=1e-6)


def test_temperature_acts_through_the_density(tmp_path):
    result = reduce(tmp_path, labelled([(1, 0, 0)]), bias("temperature", "1 K"), traverse="fixed", fluid=WATER)
    assert contribution(result, "temperature", "u") == approx([0.5 * 2.068e-4], rel=0.01)


def test_sharing_sets_what_averages_out(tmp_path):
    runs = rake(repeats=2, radii=[0.05], flow=lambda r, theta: (1 + 0 * r, 0 * r, 0 * r))
    for shared_by, count in {"survey": 1, "probe": 1, "run": 72, "reading": 72}.items():
        result = reduce(tmp_path, runs, bias("carriage_speed", "1 %", shared_by=shared_by))
        mean = result.harmonics_budget.query("component == 'vx' and harmonic == 0 and source == 'carriage_speed'")
        assert mean.contribution.tolist() == approx([0.01 / np.sqrt(count)], rel=1e-4)


def test_limits_as_full_scale_and_half_width(tmp_path):
    sources = [
        bias("pressure", "2 Pa", "plain"),
        bias("pressure", "0.1 % of full scale", "scaled", full_scale="20 mbar"),
        bias("pressure", "2 Pa", "flat", distribution="rectangular"),
        bias("pressure", "2 Pa", "common", shared_by="probe"),
    ]
    result = reduce(tmp_path, labelled([(1, 0, 0)]), *sources, traverse="fixed")
    plain, scaled, flat, common = (contribution(result, n, "u")[0] for n in ("plain", "scaled", "flat", "common"))
    assert [scaled, flat, common] == approx([plain, plain * 2 / np.sqrt(3), 0], abs=1e-12)


def test_correlated_sources(tmp_path):
    sources = [bias("carriage_speed", "1 %", name) for name in "ab"] + ['[[correlation]]\nbetween = ["a", "b"]\nr = 1']
    assert reduce(tmp_path, labelled([(1, 0, 0)]), *sources, traverse="fixed").points.u_bias[0] == approx(
        0.02, rel=1e-4
    )


def test_calibration_and_solver_join_unasked(tmp_path):
    table = calibration()
    table[[f"{hole} [Pa]" for hole in HOLES]] += np.random.default_rng(0).normal(0, 2, (len(table), 5))
    result = reduce(tmp_path, rake(), table=table)
    assert contribution(result, "probe calibration") > 100 * contribution(result, "solver tolerance") > 0


def test_the_current_that_a_run_shares_stays_in_the_wake_fraction(tmp_path):
    entry = reduce(tmp_path, rake(repeats=10, current=0.01)).summary["results"]["wake_fraction"]
    assert entry["precision"] == approx(1.97 * 0.01 / np.sqrt(360), rel=0.1)


def test_repeats_are_reduced_before_their_scatter_is_taken(tmp_path):
    speeds = [0.70, 0.75, 0.83]
    points = reduce(tmp_path, labelled([(u, 0, 0) for u in speeds], "P"), traverse="fixed").points
    assert points.u_precision[0] == approx(stats.t.ppf(0.975, 2) * stats.sem(speeds), rel=1e-4)
    assert points.u_uncertainty[0] == approx(np.hypot(points.u_bias[0], points.u_precision[0]))
    assert (points.u_dof[0], points.repeats[0]) == (2, 3)


def test_the_large_sample_rule_warns_of_few_repeats(tmp_path):
    result = reduce(tmp_path, rake(repeats=3, own=0.003), '[uncertainty]\nrule = "large-sample"')
    assert "82 %" in " ".join(result.summary["warnings"])


def samples(runs, count=4000, memory=0.8, level=0.04):
    noise = signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], np.random.default_rng(5).normal(size=runs * count))
    place = {
        "run": np.repeat(range(runs), count),
        "point": "P",
        "time [s]": np.tile(np.arange(count) / 100, runs),
    }
    return pd.DataFrame(place | {"carriage_speed [m/s]": SPEED} | sphere(0.8 + level * noise, 0 * noise, 0 * noise))


def test_raw_samples_give_precision_and_the_turbulence_effect(tmp_path):
    result = reduce(tmp_path, samples(1).sample(frac=1, random_state=0), traverse="fixed")
    point = result.points.iloc[0]
    assert point.precision_basis == "samples"
    assert point.u_precision == approx(2 * 0.04 * np.sqrt(9 / 4000), rel=0.25)
    assert point.u_turbulence_effect == approx(0.04**2 / (2 * 0.8), rel=0.15)
    assert "run to run" in " ".join(result.summary["warnings"])


def test_repeats_take_precedence_over_samples(tmp_path):
    result = reduce(tmp_path, samples(3), traverse="fixed")
    assert set(result.budget.query("kind == 'precision'").source) == {"repeat scatter"}


def test_a_transducer_fit_joins_the_budget(tmp_path):
    pressure = np.linspace(-1.2 * Q, 1.2 * Q, 9)
    volts = pressure / 500 + 0.1 + np.random.default_rng(6).normal(0, 0.002, 9)
    tmp_path.joinpath("gauge.csv").write_text(
        pd.DataFrame({"output [V]": volts, "pressure [Pa]": pressure}).to_csv(index=False)
    )
    (slope, offset), covariance = np.polyfit(volts, pressure, 1, cov=True)
    in_pascal = labelled([(0.9, 0, 0)])
    reading = (in_pascal["p_centre [Pa]"][0] - offset) / slope
    in_volts = in_pascal.drop(columns="p_centre [Pa]").assign(**{"p_centre [V]": reading})
    gauge = '[[transducer]]\nname = "T1"\ncalibration = "gauge.csv"\nchannels = "p_centre"\n'
    result = reduce(tmp_path, in_volts, gauge, bias("pressure", "1 mV", channels=["p_centre"]), traverse="fixed")
    per_pascal = contribution(result, "pressure", "u")[0] / (0.001 * slope)
    expected = stats.t.ppf(0.975, 7) * np.sqrt(np.array([reading, 1]) @ covariance @ [reading, 1]) * per_pascal
    assert result.points.u[0] == approx(0.9, abs=1e-5)
    assert contribution(result, "transducer calibration", "u") == approx([expected], rel=1e-6)
