"""The limits and waivers in force: the sources', then a facility's file, then the study's own."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from wake_uq.audit.limits import LIMITS, Limit
from wake_uq.errors import InputError
from wake_uq.formats.toml import read_model
from wake_uq.formats.wording import did_you_mean
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.audit import Audit, FacilityFile, Policy


@dataclass(frozen=True)
class InForce:
    limits: dict[str, Limit] = field(default_factory=lambda: dict(LIMITS))
    waivers: dict[str, str] = field(default_factory=dict)

    @property
    def tightened(self) -> list[dict[str, str]]:
        return [
            {"rule": name, "limit": str(limit), "usual": str(LIMITS[name])}
            for name, limit in self.limits.items()
            if limit.origin == "facility"
        ]


def in_force(audit: Audit, inputs: Inputs, rules: Collection[str]) -> InForce:
    layers: list[tuple[Policy, str]] = [(audit, f"{inputs.study}, [audit.")]
    if audit.facility:
        path = inputs.find(audit.facility, "[audit] facility")
        layers.insert(0, (read_model(path, FacilityFile), f"{path}, ["))
    policy = InForce()
    for layer, place in layers:
        for name, text in layer.limits.items():
            _require_rule(name, rules, f"{place}limits]")
            policy.limits[name] = _tightened(policy.limits.get(name), text, f"{place}limits] {name}")
        for name, reason in layer.waive.items():
            _require_rule(name, rules, f"{place}waive]")
            policy.waivers[name] = reason
    return policy


def _require_rule(name: str, rules: Collection[str], place: str) -> None:
    if name not in rules:
        raise InputError(
            f'{place}: there is no rule "{name}".{did_you_mean(name, rules)} Use a name from the audit\'s report.'
        )


def _tightened(limit: Limit | None, text: str, place: str) -> Limit:
    """A facility's limit binds, and its allowance for jitter shrinks with it."""
    if limit is None:
        raise InputError(f"{place}: this rule has no number to tighten. Remove the line.")
    try:
        value = limit.read(text)
    except (InputError, ValueError):
        value = math.nan
    if not 0 < value < math.inf:
        example = f"{limit.value:g} {limit.unit}".strip()
        raise InputError(f'{place}: "{text}" is no limit for this rule. Write a positive amount, like "{example}".')
    if (value - limit.value) * (1 if limit.bound == "at most" else -1) > 1e-9 * value:
        raise InputError(
            f'{place}: "{text}" would loosen the limit, which is {limit}. A limit can only be tightened. '
            "To accept a breach, give the reason in [audit.waive]."
        )
    slack = limit.slack * min(value / limit.value, 1)
    return replace(limit, value=value, binding=True, origin="facility", slack=slack)
