import numpy as np
import pytest

from wake_uq.acquisition.recording import Recording
from wake_uq.acquisition.steady import passes, rest_windows, steady_window

TIME = np.arange(0, 60, 0.02)


def towed(times, speeds, noise=0.0):
    speed = np.interp(TIME, times, speeds) + noise * np.random.default_rng(0).standard_normal(len(TIME))
    return Recording(TIME, {"carriage_speed": speed}, {"carriage_speed": "m/s"})


@pytest.mark.parametrize("noise", [0, 0.004])
@pytest.mark.parametrize(
    ("times", "speeds"),
    [
        ([5, 10, 25, 30], [0, 2, 2, 0]),
        ([5, 10, 25, 30], [0, -2, -2, 0]),
        ([5, 8, 10, 25, 30], [0, 2.2, 2, 2, 0]),
        ([5, 10, 25, 28, 30, 53, 55], [0, 2, 2, 0, -1, -1, 0]),
    ],
    ids=["plain", "negative", "overshoot", "longer way back"],
)
def test_the_window_is_most_of_the_steady_stretch_and_none_of_the_rest(times, speeds, noise):
    run = towed(times, speeds, noise)
    window = TIME[steady_window(run)]
    assert 10 < window[0] < 12 and 23 < window[-1] < 25 and passes(run) == 1
    start, end = (TIME[rest] for rest in rest_windows(run))
    assert start[0] == 0 and 4 < start[-1] < 5 and end[0] > times[-1]


@pytest.mark.parametrize("speeds", [[0, 0], [0, 2]])
def test_rest_and_a_ramp_have_no_window(speeds):
    assert steady_window(towed([0, 60], speeds)) is None


def test_a_second_carriage_run_is_counted():
    assert passes(towed([2, 5, 20, 23, 30, 33, 50, 53], [0, 2, 2, 0, 0, 2, 2, 0])) == 2
