"""Every speed ratio, as a Markdown table. The exit status is 1 if one misses its target."""

import argparse
import sys
from importlib import import_module
from pathlib import Path

GROUPS = ("linear_budget", "draws", "omni", "commands", "growth")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=GROUPS, action="append", help="Measure this group alone.")
    parser.add_argument("--study", type=Path, help="The study for the timed command; the demo's by default.")
    options = parser.parse_args()
    print("| Measure | Result | Target | |\n|---|---|---|---|")
    missed = False
    for group in options.only or GROUPS:
        for ratio in import_module(group).ratios(*[options.study] * (group == "commands")):
            target = f"≥ {ratio.lowest:.3g}" if ratio.lowest else f"≤ {ratio.highest:.3g}"
            result = f"{ratio.measured:.3g}" + ("" if ratio.holds else " (missed)")
            print(f"| {ratio.what} | {result} | {target} | {ratio.detail} |", flush=True)
            missed |= not ratio.holds
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
