"""A campaign carried forward, by a session that may stop at any moment."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import create_model

from wake_uq.acquisition.checks import Limits
from wake_uq.acquisition.drivers.base import Driver, Operator, Surroundings
from wake_uq.acquisition.drivers.registry import open_driver
from wake_uq.acquisition.drivers.virtual import VIRTUAL_INSTRUMENT, VirtualSettings
from wake_uq.acquisition.plan import survey_needed, with_zeros
from wake_uq.acquisition.recording import Order
from wake_uq.acquisition.store import RunStore
from wake_uq.errors import InputError
from wake_uq.formats.toml import Section, validate
from wake_uq.study.acquire import calibrations
from wake_uq.study.acquire.campaign import Campaign, after_break
from wake_uq.study.acquire.recorder import EnoughForToday, Recorder, Shift, mixed_store
from wake_uq.study.acquire.targets import outlook
from wake_uq.study.acquire.virtual_piv import VirtualPivDriver, VirtualPivSettings
from wake_uq.study.acquire.virtual_probes import virtual_probe_driver
from wake_uq.study.acquire.wording import tally, workload
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.result import run_survey


class _Unasked:
    """An operator who is told each step, but need not confirm it."""

    def __init__(self, operator: Operator) -> None:
        self._operator = operator

    def tell(self, text: str) -> None:
        self._operator.tell(text)

    def ask(self, question: str) -> str:
        return self._operator.ask(question)

    def confirm(self, text: str) -> None:
        self.tell(f"  {text}")


def acquire(path: str | Path, shift: Shift) -> None:
    """Record the runs that the study at `path` still needs."""
    campaign, tell = Campaign.read(path), shift.operator.tell
    if isinstance(campaign.study, ProbeStudy) and not campaign.study.is_simulated:
        calibrations.refuse_simulated_tables(campaign.study, campaign.path)
    # No wrong number can come of an unconfirmed step where nothing is real, or where the logger's file is the signal.
    unasked = shift.yes and (campaign.study.is_simulated or campaign.study.driver.get("kind") == "folder")
    operator = _Unasked(shift.operator) if unasked else shift.operator
    # The driver's settings are checked before a store is created; it asks for the files only while recording.
    driver = _driver(campaign, Surroundings(campaign.path.parent, str(campaign.path), operator, lambda: files()))
    with RunStore.for_writing(campaign.store) as store:
        files = store.known_files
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
        if not run.simulated if campaign.is_virtual else VIRTUAL_INSTRUMENT in run.instruments:
            raise mixed_store(store, campaign.is_virtual)


def _driver(campaign: Campaign, surroundings: Surroundings) -> Driver:
    study = campaign.study
    if not campaign.is_virtual:
        return open_driver(study.driver, **vars(surroundings))
    if not study.is_simulated:
        raise InputError(
            f'{campaign.path}, [driver]: kind = "virtual" makes up its readings, but the study is not marked as '
            "simulated. Choose a real driver, or write simulated = true at the top."
        )
    if isinstance(study, PivStudy):
        return VirtualPivDriver(_virtual_settings(campaign, VirtualPivSettings), surroundings, study)
    return virtual_probe_driver(study, _virtual_settings(campaign, VirtualSettings), surroundings)


def _virtual_settings(campaign: Campaign, model: type[Section]) -> Any:
    keys = {key: value for key, value in campaign.study.driver.items() if key != "kind"}
    checked: Any = validate({"driver": keys}, create_model("Study", driver=(model, ...)), str(campaign.path))
    return checked.driver
