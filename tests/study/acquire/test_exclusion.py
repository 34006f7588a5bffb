"""What becomes of a run that fails or has findings."""

import pytest

from tests.tank_campaigns import record, repeats_by_angle, stored, write_campaign
from wake_uq import run_study
from wake_uq.acquisition.drivers.virtual import VirtualDriver
from wake_uq.acquisition.recording import RunFailed
from wake_uq.acquisition.store import RunStore
from wake_uq.errors import InputError

SPOILT = 20


def slow(columns):
    columns["carriage_speed"] = 0.9 * columns["carriage_speed"]


def muffled(columns):
    top = columns["1/p_top"]
    columns["1/p_top"] = top.mean() + (top - top.mean()) / 100


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Gives a study whose runs of the given numbers have a fault."""

    def with_fault(fault, numbers=(SPOILT,)):
        def faulty(driver, order, sound=VirtualDriver.record):
            recording = sound(driver, order)
            if order.number in numbers:
                fault(recording.columns)
            return recording

        monkeypatch.setattr(VirtualDriver, "record", faulty)
        return write_campaign(tmp_path, "repeats = 2")

    return with_fault


def history(path):
    with RunStore.for_reading(path.with_name("runs.sqlite")) as store:
        return [(decision.run, decision.excluded, decision.reason, decision.operator) for decision in store.history()]


def test_a_certain_fault_excludes_the_run_and_it_is_made_again(study):
    path = study(slow)
    assert f"Run {SPOILT} is excluded and stays in the store" in record(path)
    spoilt, again = stored(path)[SPOILT - 1 : SPOILT + 1]
    assert spoilt.excluded.startswith("wrong speed: 1.8")
    assert (again.order.setting, again.excluded) == (spoilt.order.setting, None)
    assert set(repeats_by_angle(path).values()) == {2}
    result = run_study(path)
    assert result.summary["excluded_runs"] == [{"run": SPOILT, "reason": spoilt.excluded}]
    assert str(SPOILT) not in set(result.readings["run"])


def test_a_doubtful_run_is_kept_and_the_result_warns(study):
    path = study(muffled)
    assert "Finding, blocked hole: 1/p_top" in record(path)
    assert history(path) == []
    assert any("blocked hole" in warning for warning in run_study(path).summary["warnings"])


def test_the_operator_excludes_only_with_a_reason(study):
    path = study(muffled)
    record(path, ["what?", "exclude", " ", "air in the line"])
    assert history(path) == [(SPOILT, True, "air in the line", "tester")]
    assert set(repeats_by_angle(path).values()) == {2}


def test_the_operator_overrules_a_check_with_a_reason(study):
    path = study(slow)
    record(path, ["keep", "slowed on purpose"])
    assert [decision[1] for decision in history(path)] == [True, False]
    assert history(path)[1][2] == "slowed on purpose"
    assert len(stored(path, "survey")) == 24


def test_a_fault_that_stays_ends_an_unattended_session(study):
    path = study(slow, range(SPOILT, 100))
    with pytest.raises(InputError, match=r"went wrong 3 times in a row\. wrong speed"):
        record(path)
    assert [run.number for run in stored(path) if run.excluded] == [SPOILT, SPOILT + 1, SPOILT + 2]


def test_a_failed_run_leaves_no_trace(study):
    failures = [RunFailed("The line went silent.")]

    def fail_once(columns):
        if failures:
            raise failures.pop()

    path = study(fail_once)
    assert "Failed, and nothing is stored: The line went silent." in record(path)
    assert (len(stored(path, "survey")), history(path)) == (24, [])


def test_a_run_excluded_later_is_made_again(tmp_path):
    path = write_campaign(tmp_path, "repeats = 2")
    record(path)
    with RunStore.for_writing(tmp_path / "runs.sqlite") as store:
        store.exclude(SPOILT, "weed on the probe", "tester")
    assert "To record: 1 survey run, 1 zero" in record(path)
    assert set(repeats_by_angle(path).values()) == {2}
