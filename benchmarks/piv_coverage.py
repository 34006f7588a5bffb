"""Coverage of the PIV intervals, and what the filters do to stresses, on simulated turbulence.

Run `python -m benchmarks.piv_coverage` from the project's folder.
"""

from itertools import product

import numpy as np

from tests.piv.turbulence import TRUTH, statistics_of, turbulence
from wake_uq.piv.validation import Filter
from wake_uq.uncertainty.interval import assess


def covered(x, truth: float) -> float:
    """Per cent of the assessed intervals that hold the truth."""
    precision = assess(x).precision
    return 100 * np.mean((abs(x.value - truth) <= precision)[np.isfinite(precision)])


def at_nodes(rng: np.random.Generator) -> None:
    for heavy, memory, maps in product((False, True), (0, 0.8), (10, 30, 100, 300, 1000)):
        found = statistics_of(turbulence(rng, maps, 60, memory, heavy)).uncertain(np.arange(3600), "nodes")
        shares = {name: f"{covered(x, TRUTH[name]):.1f}" for name, x in found.items()}
        print(f"nodes: {heavy=} {memory=} {maps=}", shares, flush=True)


def of_spatial_means(rng: np.random.Generator, trials: int = 400) -> None:
    for heavy, memory in product((False, True), (0, 0.8)):
        shares = []
        for _ in range(trials):
            found = statistics_of(turbulence(rng, 300, 10, memory, heavy, eddy=1.5)).uncertain(np.arange(100), "mean")
            shares.append([covered(found[name].mean(), TRUTH[name]) for name in ("u", "uu", "uv")])
        print(f"spatial means of u, uu, uv: {heavy=} {memory=}", np.mean(shares, axis=0), flush=True)


def filter_losses(rng: np.random.Generator) -> None:
    for (eddy, memory), rms, heavy in product(((2, 0), (2, 0.8), (0, 0)), (0.1, 1), (False, True)):
        maps = rms * turbulence(rng, 100, 32, memory, heavy, eddy)
        losses = {}
        for kind in ("normalised-median", "space-time-median", "both"):
            kept = np.where(Filter(kind).spurious(maps), np.nan, maps[:, 0])
            losses[kind] = f"{100 * (1 - np.nanvar(kept) / maps[:, 0].var()):.1f}"
        print(f"% of uu lost: {eddy=} {memory=} {rms=} px {heavy=}", losses, flush=True)


if __name__ == "__main__":
    for study in (filter_losses, at_nodes, of_spatial_means):
        study(np.random.default_rng(0))
