"""The reference value of three or more facilities, and each one's difference from it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wake_uq.uncertainty.interval import Rule, assess
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain

Reference = Literal["mean", "weighted", "dersimonian-laird"]
Form = Literal["exact", "towing-tank"]


@dataclass(frozen=True)
class Consensus:
    """Point by point. `limits` are the U_D of `differences`; `tau` is the spread that stated errors leave over."""

    reference: Uncertain
    differences: list[Uncertain]
    limits: list[np.ndarray]
    chi_squared: np.ndarray
    birge_ratio: np.ndarray
    tau: np.ndarray


def consensus(values: Sequence[Uncertain], method: Reference, form: Form, rule: Rule) -> Consensus:
    """The reference holds each facility's own value, which the exact form allows for.

    The towing-tank form, U_D² = U_i² + U_ref², takes the two as independent and is wider.
    Weights and χ² take each facility's standard uncertainty as half its U, which keeps the allowance for few repeats.
    """
    x = np.array([value.value for value in values])
    own_limits = np.array([assess(value, rule).uncertainty for value in values])
    with np.errstate(all="ignore"):
        weight = np.where(own_limits > 0, 4 / own_limits**2, np.nan)
        chi_squared = (weight * (x - (weight * x).sum(axis=0) / weight.sum(axis=0)) ** 2).sum(axis=0)
        scale = weight.sum(axis=0) - (weight**2).sum(axis=0) / weight.sum(axis=0)
        tau = np.sqrt(np.maximum(chi_squared - (len(x) - 1), 0) / scale)
        weight = {"mean": np.ones(x.shape), "weighted": weight, "dersimonian-laird": 1 / (1 / weight + tau**2)}[method]
    shares = weight / weight.sum(axis=0)
    parts = [value * share for value, share in zip(values, shares, strict=True)]
    reference = sum(parts[1:], parts[0])
    differences = [value - reference for value in values]
    if form == "exact":
        limits = [assess(difference, rule).uncertainty for difference in differences]
    else:
        limits = list(np.sqrt(own_limits**2 + ((shares * own_limits) ** 2).sum(axis=0)))
    if method == "dersimonian-laird":
        reference = reference + Source("spread between facilities").errors(tau * np.sqrt((shares**2).sum(axis=0)))
    return Consensus(reference, differences, limits, chi_squared, np.sqrt(chi_squared / (len(x) - 1)), tau)


def facility_bias(difference: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """√(D² - U_D²) where the difference exceeds its uncertainty, and zero where it does not."""
    return np.sqrt(np.maximum(np.square(difference) - np.square(limit), 0.0))


def certified_interval(difference: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """U_D together with the facility bias: the interval within which the facility is certified."""
    return np.hypot(limit, facility_bias(difference, limit))
