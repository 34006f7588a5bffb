"""A million readings of a simulated probe, from five pressures to pitch, yaw and dynamic pressure."""

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from timing import Ratio, both, fastest

from wake_uq.probe.angles import direction
from wake_uq.probe.calibration import fit_calibration
from wake_uq.probe.table import CalibrationTable
from wake_uq.simulation.sphere_probe import HOLE_NAMES, SphereProbe

READINGS = 1_000_000


def pressures(pitch, yaw):
    probe = SphereProbe.imperfect(np.random.default_rng(0))
    heads = probe.pressures(lambda *_: np.array(direction(pitch, yaw)), 2000.0)
    return {f"p_{hole}": head for hole, head in zip(HOLE_NAMES, heads, strict=True)}


def coefficients(p):
    central = 4 * p["p_centre"] - p["p_top"] - p["p_bottom"] - p["p_port"] - p["p_starboard"]
    return (p["p_top"] - p["p_bottom"]) / central, (p["p_starboard"] - p["p_port"]) / central, central


def ratios():
    pitch, yaw = np.radians(np.mgrid[-30:31:5, -30:31:5].reshape(2, -1))
    table = pressures(pitch, yaw)
    calibration = fit_calibration(CalibrationTable("simulated", pitch, yaw, table, np.full(len(pitch), 1000.0)))
    *chart, central = coefficients(table)
    linear = LinearNDInterpolator(np.transpose(chart), np.c_[pitch, yaw, central / 1000])
    true = np.radians(np.random.default_rng(1).uniform(-20, 20, (2, READINGS)))
    survey = pressures(*true)

    def ours():
        return calibration.reduce(calibration.signals(survey), 1000.0)

    def theirs():
        *place, central = coefficients(survey)
        found = linear(*place).T
        return found[0], found[1], central / found[2]

    assert np.abs(ours()[:2] - true).max() < np.abs(theirs()[:2] - true).max()
    own, peer = fastest(ours, theirs)
    yield Ratio("Omni reduction: time over LinearNDInterpolator", own / peer, highest=1, detail=both(own, peer))
