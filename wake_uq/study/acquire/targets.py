"""The runs so far, reduced and set against the study's targets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wake_uq.acquisition import repeats
from wake_uq.acquisition.plan import Plan, nearest_settings, runs_at
from wake_uq.acquisition.recording import Order
from wake_uq.formats.field_columns import VELOCITIES
from wake_uq.study.result import Result
from wake_uq.study.schema.acquisition import Acquisition
from wake_uq.study.schema.common import Uncertainty
from wake_uq.uncertainty.interval import Rule, assess
from wake_uq.uncertainty.rounding import format_number
from wake_uq.uncertainty.uncertain import Uncertain


@dataclass(frozen=True)
class Outlook:
    """The runs to add at each setting in the next round, and how the targets stand."""

    added: np.ndarray
    sentences: list[str]


@dataclass(frozen=True)
class _Settings:
    """`of_run` gives the setting of each run number, and `room` how many more runs each may have."""

    of_run: dict[int, int]
    counts: np.ndarray
    room: np.ndarray
    neighbours: np.ndarray


def outlook(result: Result, options: Uncertainty, keys: Acquisition, plan: Plan, done: Sequence[Order]) -> Outlook:
    """`result` is the reduction of the runs `done`, and `options` holds at least one target."""
    made = runs_at(plan.survey, done)
    counts = np.array([len(runs) for runs in made])
    settings = _Settings(
        {run.number: index for index, runs in enumerate(made) for run in runs},
        counts,
        np.maximum(keys.max_repeats - counts, 0),
        nearest_settings([order.setting for order in plan.survey], repeats.NEIGHBOURS),
    )
    evidence = _evidence(result, settings)
    parts = []
    if options.point_target:
        parts.append(_for_points(result, evidence, settings, options.point_target))
    if options.target:
        parts.append(_for_wake_fraction(result, settings, options.target))
    added = np.max([part.added for part in parts], axis=0)
    sentences = [sentence for part in parts for sentence in part.sentences]
    if keys.max_added_runs is not None:
        left = keys.max_added_runs - int(np.maximum(counts - plan.repeats, 0).sum())
        if added.any() and left <= 0:
            sentences.append(f"No more runs are added: max_added_runs = {keys.max_added_runs} is used up.")
        added = repeats.within_cap(added, np.nan_to_num(evidence.uncertainty).max(axis=1), left)
    return Outlook(added, sentences)


def _velocities(result: Result) -> list[str]:
    """The components that the instrument measures."""
    return [name for name in result.details["components"] if name in VELOCITIES][:3]


def _evidence(result: Result, settings: _Settings) -> repeats.PointEvidence:
    assert result.readings is not None
    readings, names = result.readings, _velocities(result)
    visits = readings.assign(setting=readings["run"].astype(int).map(settings.of_run))
    position = visits.groupby(["setting", "probe"])["position"].first().unstack().to_numpy(int)
    variance = readings.groupby("position")[names].var().reindex(range(len(result.positions)))

    def by_setting(columns: list[np.ndarray]) -> np.ndarray:
        return np.column_stack([np.asarray(column)[position] for column in columns])

    return repeats.PointEvidence(
        bias=by_setting([_standard_bias(result[name], result.details["rule"]) for name in names]),
        variance=by_setting([variance[name] for name in names]),
        repeats=by_setting([result.facts["repeats"]] * len(names)),
        uncertainty=by_setting([result.points[f"{name}_uncertainty"] for name in names]),
    )


def _standard_bias(x: Uncertain, rule: Rule) -> np.ndarray:
    """By the gum rule, B holds a factor that repeats do lower."""
    return np.nan_to_num(assess(x, "t" if rule == "t" else "large-sample").bias) / 2


def _for_points(result: Result, evidence: repeats.PointEvidence, settings: _Settings, target: float) -> Outlook:
    added = repeats.runs_for_points(evidence, settings.neighbours, settings.room, target, result.details["rule"])
    limits = result.points[[f"{name}_uncertainty" for name in _velocities(result)]]
    over, unknown = int((limits > target).any(axis=1).sum()), int(limits.isna().any(axis=1).sum())
    if unknown == len(limits):
        return Outlook(added, ["The point target cannot be judged, as no point has a value. See wake-uq run."])
    state = f"is not met at {over} of {len(limits)} points" if over else "is met"
    sentences = [f"The point target U = {target:g} {state}; the largest U is {format_number(limits.max().max())}."]
    if unknown:
        sentences.append(f"Points left out, as they have no value: {unknown}. See their flags with wake-uq run.")
    if forbidden := int(evidence.beyond_reach(target).any(axis=1).sum()):
        sentences.append(
            f"Bias alone (B up to {format_number(2 * evidence.bias.max())}) puts it out of reach at {forbidden} of "
            f"{len(settings.counts)} settings: no number of repeats helps there. Lower the largest bias in the budget."
        )
    unmet = (evidence.uncertainty > target) & ~evidence.beyond_reach(target)
    if capped := int((unmet.any(axis=1) & (settings.room == 0)).sum()):
        sentences.append(f"Settings that fall short but have reached max_repeats: {capped}.")
    if added.any() and not over:
        sentences.append("Some points meet it with less scatter than their neighbours have, which may be luck.")
    return Outlook(added, sentences)


def _for_wake_fraction(result: Result, settings: _Settings, target: float) -> Outlook:
    none, headline = np.zeros_like(settings.counts), result.headlines.get("wake_fraction")
    if headline is None or headline.value is None:
        reason = " ".join(headline.flags) if headline else ""
        return Outlook(none, [f"The target cannot be judged, as the wake fraction has no value. {reason}".strip()])
    rule = result.details["rule"]
    interval = assess(headline.value, rule)
    total, bias = float(interval.uncertainty[0]), 2 * float(_standard_bias(headline.value, rule)[0])
    state = f"The wake fraction has U = {format_number(total)}: the target {target:g}"
    if total <= target:
        return Outlook(none, [f"{state} is met."])
    if bias >= target:
        return Outlook(none, [f"{state} is out of reach, as bias alone gives B = {format_number(bias)}."])
    wanted = (target**2 - bias**2) / (total**2 - bias**2)
    parts = _precision_by_setting(headline.value, result, settings)
    added = repeats.runs_for_sum(parts, settings.counts, settings.neighbours, settings.room, wanted)
    if not added.any():
        return Outlook(added, [f"{state} is not met, and max_repeats is reached."])
    left = (parts * settings.counts / (settings.counts + settings.room)).sum()
    doubt = " Even max_repeats at every setting is unlikely to meet it." if left > wanted * parts.sum() else ""
    return Outlook(added, [f"{state} is not met.{doubt}"])


def _precision_by_setting(x: Uncertain, result: Result, settings: _Settings) -> np.ndarray:
    """Repeat scatter has a variable for each usable run. Pooled scatter is the same for every setting."""
    assert result.readings is not None
    runs = np.unique(result.readings.dropna(subset=_velocities(result))["run"].astype(int))
    for source, block in x.blocks.items():
        if source.name == "repeat scatter" and source.size == len(runs):
            planned = np.isin(runs, list(settings.of_run))
            setting = [settings.of_run[run] for run in runs[planned]]
            return np.bincount(setting, block.toarray()[0, planned] ** 2, len(settings.counts))
    return 1 / settings.counts
