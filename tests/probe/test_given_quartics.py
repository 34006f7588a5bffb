import json

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyfit

from tests.probe.probes import Probe, errors, reduced, scattered, unit
from wake_uq.errors import InputError
from wake_uq.probe.calibration import Calibration, from_quartics


def sphere_curves():
    """A sphere with holes at 45° has X = tan 2β and g = 9/8 (cos 2β + sin 2β)."""
    degrees = np.linspace(0, 30, 31)
    double = np.radians(2 * degrees)
    g = 9 / 8 * (np.cos(double) + np.sin(double))
    branches = [(polyfit(np.tan(double), s * degrees, 4), polyfit(s * degrees, g, 4)) for s in (1, -1)]
    return [*branches[0], *branches[1]]


def test_given_curves_reduce_a_sphere_and_leave_their_error_unassessed():
    saved = json.dumps(from_quartics(sphere_curves(), sphere_curves()).to_dict(), allow_nan=False)
    calibration, directions = Calibration.from_dict(json.loads(saved)), scattered(26)
    channels = Probe(45).read(*directions)
    assert abs(errors(reduced(calibration, channels), *directions)).max() < 3e-3
    assert (calibration.diagnose(channels, 1124.0).flags == "").all()
    assert np.isnan(calibration.uncertainty(*directions)).all()
    assert np.degrees(calibration.zero_shift) == pytest.approx((0, 0), abs=0.1)
    heads = calibration.heads(*unit(*directions))
    assert heads["top"] == pytest.approx(Probe(45).heads(*directions, 1.0)["top"], abs=0.01)


def test_curves_in_the_wrong_order_are_refused():
    with pytest.raises(InputError, match="horizontal plane, the angle of curve 1 must rise"):
        from_quartics(sphere_curves(), sphere_curves()[2:] + sphere_curves()[:2])
