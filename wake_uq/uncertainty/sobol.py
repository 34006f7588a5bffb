"""Sobol indices of named sources, through the whole nonlinear computation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import ndtri

from wake_uq.uncertainty.draws import draw, shaped
from wake_uq.uncertainty.parallel import Progress, spread
from wake_uq.uncertainty.recipe import Replay
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain

# Base samples: as many as this much work allows, within these powers of two.
_WORK = 1 << 19
_FEWEST, _MOST = 10, 14
_TOLERATED_INVALID = 0.01


@dataclass(frozen=True)
class SobolIndex:
    """`_ci` is the half-width of an index's 95 % bootstrap interval."""

    source: str
    first_order: float
    first_order_ci: float
    total: float
    total_ci: float
    linear_share: float


@dataclass(frozen=True)
class Sobol:
    """`undefined` gives the reason when there are no indices."""

    samples: int
    indices: list[SobolIndex] = field(default_factory=list)
    undefined: str | None = None
    invalid_samples: int = 0


def sobol(
    outputs: Mapping[str, Uncertain], *, seed: int = 0, workers: int | None = None, progress: Progress | None = None
) -> dict[str, Sobol]:
    """Indices of single numbers. Correlated sources form one group, as their effects cannot be told apart."""
    from SALib.sample import sobol as design

    replay = Replay([x.recipe for x in outputs.values()])
    groups = _groups(list(replay.variables))
    if not groups:
        return {name: Sobol(0, undefined="The result is a constant.") for name in outputs}
    samples = 2 ** int(np.clip(np.log2(_WORK / replay.width).round(), _FEWEST, _MOST))
    problem = {"num_vars": len(groups), "names": list(groups), "bounds": [[0.0, 1.0]] * len(groups)}
    # Each base sample is a row A, a row per group that takes that group from B, and the row B.
    unit = design.sample(problem, samples, calc_second_order=False, seed=seed).reshape(samples, -1, len(groups))
    from_b = np.vstack([np.zeros(len(groups), bool), np.eye(len(groups), dtype=bool), np.ones(len(groups), bool)])
    step = max(16, replay.chunk // len(from_b))

    def evaluate(first: int) -> np.ndarray:
        rows = unit[first : first + step]
        generator = np.random.default_rng([seed, first])
        a, b = (draw(replay.variables, len(rows), generator, student=False) for _ in "ab")
        variables = {}
        for k, sources in enumerate(groups.values()):
            for source in sources:
                if len(sources) == 1 and len(replay.variables[source]) == 1:
                    values = shaped(ndtri(rows[:, :, k, None].clip(1e-12, 1 - 1e-12)), source.distribution)
                else:
                    values = np.where(from_b[:, k, None], b[source][:, None], a[source][:, None])
                variables[source] = values.reshape(len(rows) * len(from_b), -1)
        return replay(variables, len(rows) * len(from_b)).reshape(len(rows), len(from_b), -1)

    parts = []
    for part in spread(evaluate, range(0, samples, step), workers):
        parts.append(part)
        if progress:
            progress("Sobol indices", min(len(parts) * step, samples), samples)
    results = np.moveaxis(np.concatenate(parts), -1, 0)
    return {name: _analysed(x, y, groups, problem, seed) for (name, x), y in zip(outputs.items(), results, strict=True)}


def _groups(sources: list[Source]) -> dict[str, list[Source]]:
    joined = {s.name: " + ".join(dict.fromkeys(m.name for m in s.joint.members)) for s in sources if s.joint}
    groups: dict[str, list[Source]] = {}
    for source in sources:
        groups.setdefault(joined.get(source.name, source.name), []).append(source)
    return groups


def _analysed(
    x: Uncertain, y: np.ndarray, groups: dict[str, list[Source]], problem: dict[str, Any], seed: int
) -> Sobol:
    from SALib.analyze import sobol as analysis

    samples, whole = len(y), np.isfinite(y).all(axis=1)
    invalid = int((~whole).sum())
    if invalid > _TOLERATED_INVALID * samples:
        reason = f"{100 * np.mean(~np.isfinite(y[:, 0])):.1f} % of the draws give no valid result."
        return Sobol(samples, undefined=reason, invalid_samples=invalid)
    y = y[whole] / (np.abs(y[whole]).max() or 1.0)
    if np.ptp(y) <= 1e-14:
        return Sobol(samples, undefined="The result is a constant.")
    # SALib takes a seed of 0 for no seed.
    found = analysis.analyze(dict(problem), y.ravel(), calc_second_order=False, seed=seed + 1)
    terms, variance = list(x.variance_terms()), float(x.u.item()) ** 2
    indices = []
    for k, (name, sources) in enumerate(groups.items()):
        if any(source in x.blocks for source in sources):
            own = sum(float(term[0]) for first, _, term in terms if first in sources)
            numbers = [found[key][k] for key in ("S1", "S1_conf", "ST", "ST_conf")]
            indices.append(SobolIndex(name, *map(float, [*numbers, own / variance if variance > 0 else np.nan])))
    return Sobol(samples, sorted(indices, key=lambda index: -index.total), invalid_samples=invalid)
