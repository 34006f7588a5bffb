import numpy as np
import pytest

from tests.probe.probes import ABSOLUTE, METHODS, rms
from wake_uq.probe.angles import direction
from wake_uq.probe.calibration import fit_calibration
from wake_uq.probe.table import CalibrationTable


def read(path, columns=None):
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=columns).T


def named(pressures):
    return dict(zip(ABSOLUTE, pressures, strict=True))


def test_a_real_probe_recovers_the_jet_it_stood_in(shared):
    folder, torr = shared / "data/aeroprobe/jet-study", 101325 / 760
    table, runs = read(folder / "calibration.csv"), read(folder / "runs.csv", range(3, 9))
    calibration = fit_calibration(
        CalibrationTable("jet", *np.radians(table[:2]), named(torr * table[2:7]), torr * table[7])
    )
    channels, jet_q = named(torr * runs[1:]), 1.0979 / 2 * runs[0] ** 2
    pitch, yaw, q = calibration.reduce(calibration.signals(channels), jet_q)
    assert (rms(np.sqrt(q / jet_q) * direction(pitch, yaw) - read(folder / "truth.csv")[1:], 1) < 1e-3).all()
    assert set(calibration.diagnose(channels, jet_q).flags) == {""}


@pytest.mark.parametrize("method", METHODS)
def test_the_shear_of_a_simulated_ship_wake_raises_no_flag(shared, method):
    folder = shared / "examples/rake-survey"
    table, runs = read(folder / "calibration-1.csv"), read(folder / "runs.csv")
    q = 999.1026 / 2 * table[2] ** 2
    calibration = fit_calibration(CalibrationTable("rake", *np.radians(table[:2]), named(table[4:]), q), method)
    assert set(calibration.diagnose(named(runs[5:, runs[1] == 1]), q[0]).flags) == {""}
