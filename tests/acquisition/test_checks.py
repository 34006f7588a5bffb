"""Faults planted in made-up runs, whose turbulence is correlated from sample to sample."""

import numpy as np
import pytest
from scipy.signal import lfilter

from wake_uq.acquisition.checks import Limits, Tolerances, check_run
from wake_uq.acquisition.findings import RunMeans
from wake_uq.acquisition.recording import Order, Recording

HOLES = ["1/p_centre", "1/p_top", "1/p_bottom", "1/p_port", "1/p_starboard"]
TIME = np.arange(800) / 100
HEAD = 1000.0


def run(number=1, theta=0.0, samples=800):
    """The run-to-run scatter is 0.3 % of the head, and the turbulence 2 %."""
    generator = np.random.default_rng(number)
    means = HEAD * (np.array([1, *(0.4 + 0.3 * np.cos(theta + np.arange(4)))]) + generator.normal(0, 0.003, 5))
    eddies = lfilter([np.sqrt(1 - 0.8**2)], [1, -0.8], generator.normal(0, 0.02 * HEAD, (5, samples)))
    columns = dict(zip(HOLES, means[:, None] + eddies * (samples > 1), strict=True))
    columns["carriage_speed"] = generator.normal(2, 0.002, samples)
    order = Order(number, "survey", {"theta": theta}, {"1": {"radius": 0.07, "theta": theta}}, 2.0, 8.0)
    return order, Recording(TIME[:samples], columns, {})


def zero(level=0.0, speed=0.0):
    columns = {name: np.full(800, level * (name == "1/p_top")) for name in HOLES}
    return Order(0, "zero", {}, {}, 0.0, 8.0), Recording(TIME, columns | {"carriage_speed": np.full(800, speed)}, {})


def campaign(passes, samples=800, spoil=lambda order, recording: None, first=0):
    """The findings of each run that has any, with 12 angles in a pass."""
    kept, found = [], {}
    for number in range(1, 12 * passes + 1):
        order, recording = run(first + number, np.radians(150 * number % 360), samples)
        spoil(order, recording)
        if findings := check_run(order, recording, kept, Limits()):
            found[order.number] = findings
        kept.append(RunMeans.of(order, recording))
    return found


@pytest.mark.parametrize(
    ("column", "change", "check", "certain"),
    [
        ("1/p_centre", lambda x: np.minimum(x, 1020), "saturation", False),
        ("1/p_top", lambda x: np.full(800, 3.0), "dead hole", True),
        ("1/p_top", lambda x: x.mean() + (x - x.mean()) / 50, "blocked hole", False),
        ("1/p_port", lambda x: x + 0.15 * HEAD * TIME / 8, "drift", False),
        ("1/p_port", lambda x: np.where(TIME == 4, np.nan, x), "missing samples", True),
        ("carriage_speed", lambda x: x + 0.06 * np.sin(3 * TIME), "unsteady speed", True),
        ("carriage_speed", lambda x: 0.95 * x, "wrong speed", True),
    ],
)
def test_a_fault_within_a_run(column, change, check, certain):
    order, recording = run()
    recording.columns[column] = change(recording.columns[column])
    (finding,) = check_run(order, recording, [], Limits())
    assert (finding.check, finding.certain) == (check, certain)
    assert column in finding.message or column == "carriage_speed"


@pytest.mark.parametrize("samples", [1, 800])
def test_a_reading_at_the_end_of_a_stated_range_spoils_the_run(samples):
    (finding,) = check_run(*run(samples=samples), [], Limits(ranges={"1/p_centre": (-990, 990)}))
    assert (finding.check, finding.certain) == ("saturation", True)


def test_a_short_run_and_a_probe_without_channels():
    assert [finding.check for finding in check_run(*run(samples=300), [], Limits())] == ["short run"]
    order, recording = run()
    order.places["2"] = order.places["1"]
    assert [str(finding) for finding in check_run(order, recording, [], Limits())] == [
        'missing samples: no channel of probe "2" was recorded.'
    ]


@pytest.mark.parametrize(
    ("columns", "change"),
    [
        (HOLES, lambda x: 50 * np.round(x / 50)),
        (["carriage_speed"], lambda x: 2 + 20 * (x - 2)),
        (["carriage_speed"], lambda x: np.where(np.arange(800) % 10, np.nan, -x)),
    ],
    ids=["coarse converter", "noisy tachometer", "speed logged seldom and backwards"],
)
def test_poor_instruments_are_no_fault(columns, change):
    order, recording = run()
    recording.columns.update({name: change(recording.columns[name]) for name in columns})
    assert check_run(order, recording, [], Limits()) == []


def test_a_zero_that_has_moved():
    earlier = [RunMeans.of(*zero()), RunMeans.of(*run())]
    assert check_run(*zero(3.0), earlier, Limits()) == []
    assert [str(finding) for finding in check_run(*zero(20.0), earlier, Limits())] == [
        "drift: the zero of 1/p_top has moved by +2 % of the head."
    ]
    assert check_run(*zero(20.0), earlier, Limits(Tolerances(zero_drift="3 %"))) == []


def test_a_zero_needs_the_carriage_at_rest():
    (finding,) = check_run(*zero(speed=0.3), [], Limits())
    assert (finding.check, finding.certain) == ("wrong speed", True)


def test_a_blocked_hole_shows_in_single_readings():
    def block(order, recording):
        recording.columns["1/p_port"][:] = 12.0

    found = campaign(1, samples=1, spoil=block)
    assert min(found) == 5
    assert str(found[5][0]).startswith("blocked hole: 1/p_port")


@pytest.mark.parametrize(("spoilt", "noticed"), [(30, 30), (40, 40), (6, 30), (18, 30)])
def test_an_outlying_repeat_is_named_once_there_are_three(spoilt, noticed):
    def knock(order, recording):
        recording.columns["1/p_top"] += 0.08 * HEAD * (order.number == spoilt)

    found = campaign(4, spoil=knock)
    assert list(found) == [noticed]
    (finding,) = found[noticed]
    assert (finding.check, finding.certain, finding.earlier) == ("outlying repeat", False, spoilt != noticed)
    assert "1/p_top" in finding.message
    assert spoilt == noticed or f"in run {spoilt} " in finding.message


def test_sound_runs_raise_few_alarms():
    assert sum(len(campaign(5, first=1000 * seed)) for seed in range(10)) <= 1
