"""Errors and coverage of the three five-hole methods on the check points of Aeroprobe calibration files.

python -m benchmarks.probe_methods FOLDER
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import wake_uq

METHODS = ("omni", "modified-omni", "kh-kv")
QUANTITIES = ("pitch", "yaw", "speed")


def figures(method: str, files: list[Path]) -> list[dict]:
    check = pd.concat({file.name: wake_uq.calibrate(file, method=method).check for file in files}, names=["file"])
    rows = []
    for quantity in QUANTITIES:
        error = check[f"{quantity}_error"].dropna()
        limit = check[f"{quantity}_uncertainty"][error.index]
        inside, rms = 100 * (error.abs() <= limit), np.sqrt(np.mean(error**2))
        by_file = inside.groupby("file").mean().sort_values()
        rows.append(
            {"method": method, "quantity": quantity, "points": len(error), "rms error": rms}
            | {"mean limit": limit.mean(), "limit / rms": limit.mean() / rms, "inside %": inside.mean()}
            | {"by file %": " ".join(f"{share:.0f}" for share in by_file)}
        )
    return rows


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the .pcf files")
    files = sorted(parser.parse_args().folder.glob("*.pcf"))
    if not files:
        parser.error("the folder holds no .pcf file")
    table = pd.DataFrame(row for method in METHODS for row in figures(method, files))
    print(table.to_string(index=False, float_format="{:.3f}".format))
