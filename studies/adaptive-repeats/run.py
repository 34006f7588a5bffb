"""How many runs do adaptive repeats save, and do their intervals still hold the truth? Simulated."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pandas as pd
from rake import TARGET, campaign
from rich.console import Console
from rich.progress import track
from scatter_alone import covered

PEAKS = (3, 6)
SCATTERS = (0.5, 1.0, 1.5, 2.0)
RINGS = 300


def rake_line(peak, rows):
    adaptive, uniform = (rows[rows.plan == plan].set_index("seed") for plan in ("adaptive", "uniform"))
    saved = 100 * (1 - adaptive.runs / uniform.runs)
    line = {"peak": peak, "uniform runs": f"{uniform.runs.mean():.0f}", "adaptive runs": f"{adaptive.runs.mean():.0f}"}
    line["saved %"] = f"{100 * (1 - adaptive.runs.sum() / uniform.runs.sum()):.1f}"
    line["by campaign"] = f"{saved.min():.0f} to {saved.max():.0f}"
    line["largest U"] = f"{rows['largest U'].max():.5f}"
    for name, plan in (("uniform", uniform), ("adaptive", adaptive)):
        line[f"{name} covers %"] = f"{100 * plan.covered.mean():.1f} ± {100 * plan.covered.sem():.1f}"
    return line


def scatter_line(scatter):
    line = {"scatter / target": scatter}
    for name, naive in (("naive", True), ("adaptive", False)):
        share, repeats = np.mean([covered(seed, scatter, naive) for seed in range(RINGS)], axis=0)
        line |= {f"{name} repeats": f"{repeats:.1f}", f"{name} covers %": f"{100 * share:.1f}"}
    return line


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campaigns", type=int, default=4, help="for each strength of the unsteady patch")
    parser.add_argument("--workers", type=int, help="processes; one for each core by default")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.workers) as pool:
        seeds, peaks = zip(*product(range(options.campaigns), PEAKS), strict=True)
        outcomes = pool.map(campaign, seeds, peaks)
        rows = pd.concat(track(outcomes, "Campaigns", len(seeds), console=Console(stderr=True), transient=True))
        alone = list(pool.map(scatter_line, SCATTERS))
    print(f"Simulated rake surveys carried to U = {TARGET} at every point, {options.campaigns} campaigns in each row")
    print(pd.DataFrame([rake_line(*group) for group in rows.groupby("peak")]).to_string(index=False))
    print(f"\nSimulated scatter alone, on {RINGS} rings of 36 points in each row")
    print(pd.DataFrame(alone).to_string(index=False))


if __name__ == "__main__":
    main()
