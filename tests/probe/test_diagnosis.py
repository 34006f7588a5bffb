from functools import cache

import numpy as np
import pytest

from tests.probe.probes import ABSOLUTE, METHODS, THREE_GAUGES, Probe, Q, grid, kinked, scattered, unit
from wake_uq.probe import modified_omni
from wake_uq.probe.angles import from_cone_roll
from wake_uq.probe.calibration import fit_calibration
from wake_uq.probe.diagnosis import HOLES_DISAGREE, MISSING, NOT_CONVERGED, OUTSIDE, STALLED

PROBES = [Probe(20), Probe(30, skew=1), Probe(45), Probe(45, skew=1, law=kinked)]
each_method = pytest.mark.parametrize("method", METHODS)


@cache
def calibrated(probe, method):
    return fit_calibration(probe.table(noise=0.5), method)


def wake(probe, **options):
    return probe.read(*scattered(15, 60), Q * np.linspace(0.25, 1, 60) ** 2, noise=0.5, **options)


@each_method
@pytest.mark.parametrize("probe", PROBES)
def test_the_tables_own_rows_and_a_noisy_deep_wake_are_not_flagged(probe, method):
    calibration = calibrated(probe, method)
    assert set(calibration.diagnose(calibration.table.channels, Q).flags) == {""}
    assert set(calibration.diagnose(wake(probe), Q).flags) == {""}


@each_method
def test_strong_uneven_turbulence_is_not_flagged(method):
    gusts = np.random.default_rng(3).standard_normal((3, 500, 60)) * np.array([0.1, 0.08, 0.04])[:, None, None]
    axial, starboard, top = (np.linspace(0.35, 1, 60) * unit(*scattered(15, 60)))[:, None] + gusts
    pitch, yaw = np.arctan2(top, np.hypot(axial, starboard)), np.arctan2(starboard, axial)
    samples = PROBES[1].read(pitch, yaw, Q * (axial**2 + starboard**2 + top**2))
    means = {name: values.mean(axis=0) for name, values in samples.items()}
    assert set(calibrated(PROBES[1], method).diagnose(means, Q).flags) == {""}


@each_method
@pytest.mark.parametrize("probe", PROBES)
def test_steep_flow_never_passes_for_a_gentler_one(probe, method):
    pitch, yaw = from_cone_roll(*np.radians(np.meshgrid([40, 50, 70, 85], np.arange(0, 360, 5))))
    beyond = np.maximum(abs(pitch), abs(yaw)) > np.radians(33)
    flags = calibrated(probe, method).diagnose(probe.read(pitch, yaw), Q).flags
    assert set(flags[beyond]) <= {OUTSIDE, STALLED}


@each_method
def test_each_fault_gets_its_reason(method):
    channels = PROBES[1].read(np.radians([5.0, 40, 0, 0, 5]), np.zeros(5), Q * np.array([1, 1, -0.3, 0, 1]))
    channels["p_top"][4] = np.nan
    flags = calibrated(PROBES[1], method).diagnose(channels, Q).flags
    assert flags.tolist() == ["", OUTSIDE, STALLED, STALLED, MISSING]


def test_an_iteration_cut_short_is_flagged(monkeypatch):
    calibration = calibrated(PROBES[1], "modified-omni")
    monkeypatch.setattr(modified_omni, "_MOST_PASSES", 1)
    assert calibration.diagnose(PROBES[1].read(0.2, 0.1, Q / 4), Q).flags == NOT_CONVERGED


@each_method
@pytest.mark.parametrize("probe", PROBES[1:3])
@pytest.mark.parametrize("hole", ABSOLUTE)
def test_a_blocked_hole_is_flagged_in_one_reading_or_in_all(probe, method, hole):
    calibration, channels = calibrated(probe, method), wake(probe)
    row = int(abs(channels[hole]).argmax())
    once = np.where(np.arange(60) == row, 0.0, channels[hole])
    assert np.flatnonzero(calibration.diagnose({**channels, hole: once}, Q).flags != "").tolist() == [row]
    for constant in (0.0, channels[hole].mean()):
        assert set(calibration.diagnose({**channels, hole: np.full(60, constant)}, Q).flags) == {HOLES_DISAGREE}


@each_method
@pytest.mark.parametrize("hole", ABSOLUTE)
def test_a_hole_that_keeps_its_last_value_is_flagged(method, hole):
    channels = PROBES[1].read(*scattered(15, 60), Q * np.resize([0.4, 0.9], 60), noise=0.5)
    channels[hole][31] = channels[hole][30]
    assert np.flatnonzero(calibrated(PROBES[1], method).diagnose(channels, Q).flags != "").tolist() == [31]


def test_a_stuck_gauge_is_flagged_without_a_redundant_hole():
    channels = {**wake(PROBES[1], gauges=THREE_GAUGES), "dp_bottom_top": np.full(60, 12.0)}
    diagnosis = calibrated(PROBES[1], "modified-omni").diagnose(channels, Q)
    assert set(diagnosis.flags) == {HOLES_DISAGREE}
    assert np.isnan(diagnosis.mismatch).all()


@each_method
@pytest.mark.parametrize("noise", [0.0, 0.5])
def test_a_steady_centre_hole_in_uniform_oblique_flow_is_sound(method, noise):
    channels = PROBES[2].read(*from_cone_roll(0.2, np.radians(np.arange(0, 360, 10))), noise=noise)
    assert set(calibrated(PROBES[2], method).diagnose(channels, Q).flags) == {""}


def test_kh_kv_reports_how_its_two_axial_velocities_differ():
    heads = Probe().heads(*grid(10, 10))
    channels = {name: heads[name[2:]] for name in ABSOLUTE}
    for name in ("p_top", "p_bottom"):
        channels[name] = heads["centre"] + 1.01**2 * (channels[name] - heads["centre"])
    difference = fit_calibration(Probe().table(), "kh-kv").diagnose(channels, Q).axial_difference
    assert difference == pytest.approx(0.01 / 1.005, abs=1e-6)
