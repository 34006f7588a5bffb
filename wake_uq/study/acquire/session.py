"""A campaign carried forward, by a session that may stop at any moment."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from wake_uq.acquisition.checks import Limits
from wake_uq.acquisition.drivers.virtual import VIRTUAL_INSTRUMENT
from wake_uq.acquisition.plan import survey_needed, with_zeros
from wake_uq.acquisition.recording import Order
from wake_uq.acquisition.store import RunStore
from wake_uq.study.acquire import calibrations
from wake_uq.study.acquire.campaign import Campaign, after_break
from wake_uq.study.acquire.driver_choice import driver_for
from wake_uq.study.acquire.recorder import EnoughForToday, Recorder, Shift, mixed_store
from wake_uq.study.acquire.targets import outlook
from wake_uq.study.acquire.wording import tally, workload
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.result import run_survey


def acquire(path: str | Path, shift: Shift) -> None:
    """Record the runs that the study at `path` still needs."""
    campaign, tell = Campaign.read(path), shift.operator.tell
    if isinstance(campaign.study, ProbeStudy) and not campaign.study.is_simulated:
        calibrations.refuse_simulated_tables(campaign.study, campaign.path)
    # The driver's settings are checked before a store is created; it asks for the files only while recording.
    driver = driver_for(campaign, shift, known_files=lambda: store.known_files())
    with RunStore.for_writing(campaign.store) as store:
        _require_one_origin(campaign, store)
        recorder = Recorder(store, driver, campaign.plan, Limits(campaign.keys.checks, driver.ranges()), shift)
        with driver:
            try:
                _record_plan(campaign, store, recorder, shift)
                _record_towards_targets(campaign, store, recorder, shift)
                tell("Done: there are no more runs to make.")
            except EnoughForToday:
                _record(recorder, with_zeros(campaign.plan, [], recorder.done))
                tell(f"Stopped at --max-runs {shift.max_runs}. Give the command again to go on.")
        tell(f"{campaign.store} holds {tally(recorder.done)}.")


def _record(recorder: Recorder, orders: Sequence[Order]) -> None:
    for order in orders:
        recorder.make(order)


def _record_plan(campaign: Campaign, store: RunStore, recorder: Recorder, shift: Shift) -> None:
    sweep, survey = campaign.stages(store.runs())
    if sweep or survey:
        shift.operator.tell(f"To record: {workload(campaign.plan, sweep + survey)}.")
    _record(recorder, sweep)
    if campaign.plan.calibration and isinstance(campaign.study, ProbeStudy):
        for table in calibrations.write_tables(campaign.study, campaign.path, store):
            shift.operator.tell(f"Wrote {table}")
    _record(recorder, survey)


def _record_towards_targets(campaign: Campaign, store: RunStore, recorder: Recorder, shift: Shift) -> None:
    study, plan, tell = campaign.study, campaign.plan, shift.operator.tell
    options = study.uncertainty
    if not (plan.survey and (options.target or options.point_target)):
        return
    if isinstance(study, PivStudy):
        tell("Runs are added towards a target in probe surveys only. See the advice of wake-uq run.")
        return
    if options.precision_of != "mean":
        tell(f'No runs are added towards the target: with precision_of = "{options.precision_of}" they gain little.')
        return
    while True:
        state = outlook(run_survey(study, Inputs(campaign.path)), options, campaign.keys, plan, recorder.done)
        for sentence in state.sentences:
            tell(sentence)
        if not (runs := survey_needed(plan, recorder.done, state.added.tolist())):
            return
        orders = with_zeros(plan, runs, recorder.done, after_break(store.runs()))
        tell(f"Next round: {workload(plan, orders)}.")
        _record(recorder, orders)


def _require_one_origin(campaign: Campaign, store: RunStore) -> None:
    """Found out now, it costs no carriage run."""
    for run in store.runs():
        of_other_origin = not run.simulated if campaign.is_virtual else VIRTUAL_INSTRUMENT in run.instruments
        if of_other_origin:
            raise mixed_store(store, campaign.is_virtual)
