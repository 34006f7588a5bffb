"""How often do the 95 % intervals hold the truth? Counts it over simulated campaigns."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import pandas as pd
from campaigns import RULES, campaign
from rich.console import Console
from rich.progress import track
from tally import coverage_table

from wake_uq.formats.output import csv_text, write_file

REPEATS = (3, 10)


def rows_of(case, keep):
    if keep is None:
        return campaign(*case)
    path = keep / "{}-{}.csv".format(*case)
    if not path.exists():
        write_file(path, csv_text(campaign(*case)))
    return pd.read_csv(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campaigns", type=int, default=200, help="for each number of repeats")
    parser.add_argument("--workers", type=int, help="processes; one for each core by default")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep each campaign's rows here, and resume from them")
    options = parser.parse_args()
    cases = list(product(range(options.campaigns), REPEATS))
    with ProcessPoolExecutor(options.workers) as pool:
        outcomes = pool.map(partial(rows_of, keep=options.keep), cases)
        shown = track(outcomes, "Campaigns", len(cases), console=Console(stderr=True), transient=True)
        rows = pd.concat(shown, ignore_index=True)
    print(f"Per cent of true values inside the 95 % interval, in {options.campaigns} simulated campaigns")
    print(coverage_table(rows, RULES).to_string(index=False))


if __name__ == "__main__":
    main()
