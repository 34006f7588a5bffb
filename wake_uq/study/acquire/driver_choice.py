"""The driver that records a campaign: a real one, or the virtual tank's."""

from __future__ import annotations

from collections.abc import Callable

from wake_uq.acquisition.drivers.base import Driver, Operator, Surroundings, checked_settings
from wake_uq.acquisition.drivers.registry import make_driver
from wake_uq.acquisition.drivers.virtual import VirtualSettings
from wake_uq.errors import InputError
from wake_uq.study.acquire.campaign import Campaign
from wake_uq.study.acquire.recorder import Shift
from wake_uq.study.acquire.virtual_piv import VirtualPivDriver, VirtualPivSettings
from wake_uq.study.acquire.virtual_probes import virtual_probe_driver
from wake_uq.study.schema.piv_study import PivStudy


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


def driver_for(campaign: Campaign, shift: Shift, known_files: Callable[[], set[str]]) -> Driver:
    study, place = campaign.study, str(campaign.path)
    # No wrong number can come of an unconfirmed step where nothing is real, or where the logger's file is the signal.
    unasked = shift.yes and (study.is_simulated or study.driver.get("kind") == "folder")
    operator = _Unasked(shift.operator) if unasked else shift.operator
    surroundings = Surroundings(campaign.path.parent, place, operator, known_files)
    if not campaign.is_virtual:
        return make_driver(study.driver, surroundings)
    if not study.is_simulated:
        raise InputError(
            f'{campaign.path}, [driver]: kind = "virtual" makes up its readings, but the study is not marked as '
            "simulated. Choose a real driver, or write simulated = true at the top."
        )
    if isinstance(study, PivStudy):
        return VirtualPivDriver(checked_settings(study.driver, VirtualPivSettings, place), surroundings, study)
    return virtual_probe_driver(study, checked_settings(study.driver, VirtualSettings, place), surroundings)
