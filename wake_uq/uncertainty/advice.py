"""What to do about an uncertainty: which source to reduce first, and how many repeats reach a target."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wake_uq.uncertainty.interval import Interval, Rule, assess
from wake_uq.uncertainty.precision import PrecisionOf
from wake_uq.uncertainty.rounding import format_number
from wake_uq.uncertainty.source import student_t
from wake_uq.uncertainty.uncertain import Uncertain

# Where no target is stated, the advice is for this fraction of the present U.
_USUAL_TARGET = 0.75
_REPEATS_TRIED = np.r_[2:200, 200:1000:10, 1000:10_001:100]
_CANDIDATES = 4


@dataclass(frozen=True)
class Advice:
    """`gain` is the fraction by which U falls. `repeats_needed` is None if no number of repeats is known to do."""

    reduce_first: str
    uncertainty_if_halved: float
    gain: float
    target: float
    target_is_stated: bool
    repeats_needed: int | None
    bias_forbids_target: bool
    sentences: list[str]


def advise(
    x: Uncertain, rule: Rule, repeats: float, target: float | None = None, of: PrecisionOf = "mean"
) -> Advice | None:
    """Advice on one number that rests on `repeats` repeats a point. None if it has no uncertainty."""
    interval = assess(x, rule)
    total = float(interval.uncertainty[0])
    if not total > 0:
        return None
    largest = sorted((line for line in interval.budget if line.kind != "correlation"), key=lambda b: -b.contribution[0])
    halved, source = min((_with_halved(x, line.source, rule), line.source) for line in largest[:_CANDIDATES])
    aim = target or float(f"{_USUAL_TARGET * total:.2g}")
    bias = float(np.nan_to_num(interval.bias[0]))
    needed = repeats_for(interval, rule, repeats, aim, of)
    forbidden = needed is None and bias >= aim
    now, goal = (
        format_number(total),
        f"the target U = {aim:.3g}" if target else f"a U of {aim:.3g}, a quarter less than now",
    )
    if np.isnan(interval.precision[0]) and not forbidden:
        outlook = f"Precision was not assessed, so it is not known how many repeats reach {goal}."
    elif total <= aim:
        outlook = f"U = {now} already meets {goal}."
    elif forbidden:
        outlook = f"No number of repeats reaches {goal}: bias alone is {format_number(bias)}."
    elif needed is None:
        outlook = f"No practical number of repeats reaches {goal}."
    else:
        outlook = f"With the same scatter, {needed} repeats in place of {repeats:.0f} would reach {goal}."
    gain = 1 - halved / total
    effect = f"halving it takes U from {now} to {format_number(halved)} ({100 * gain:.0f} % less)"
    first = f'Reduce "{source}" first: {effect}.'
    return Advice(source, halved, gain, aim, target is not None, needed, forbidden, [first, outlook])


def repeats_for(interval: Interval, rule: Rule, repeats: float, target: float, of: PrecisionOf = "mean") -> int | None:
    """The fewest repeats a point that bring U to the target, if the scatter stays as estimated."""
    precision, dof = float(interval.precision[0]), float(interval.precision_dof[0])
    if np.isnan(precision):
        return None
    count = _REPEATS_TRIED
    factor = 2.0 if rule == "large-sample" else student_t(interval.coverage_dof[0])
    variance, of_precision = interval.standard_uncertainty[0] ** 2, (precision / factor) ** 2
    shrink = {"mean": repeats / count, "single": 1.0 + 0 * count, "prediction": (1 + 1 / count) / (1 + 1 / repeats)}[of]
    new_dof = np.maximum(dof * (count - 1) / max(repeats - 1, 1), count - 1)
    if rule == "gum":
        combined = variance + of_precision * (shrink - 1)
        of_bias = max(variance**2 / interval.dof[0] - of_precision**2 / dof, 0.0)
        with np.errstate(all="ignore"):
            total = student_t(combined**2 / (of_bias + (of_precision * shrink) ** 2 / new_dof)) * np.sqrt(combined)
    else:
        coverage = student_t(new_dof) if rule == "t" else 2.0
        total = np.hypot(np.nan_to_num(interval.bias[0]), coverage * np.sqrt(of_precision * shrink))
    enough = count[total <= target]
    return int(enough[0]) if len(enough) else None


def _with_halved(x: Uncertain, name: str, rule: Rule) -> float:
    blocks = {source: block / 2 if source.name == name else block for source, block in x.blocks.items()}
    return float(assess(Uncertain(x.value, blocks), rule).uncertainty[0])
