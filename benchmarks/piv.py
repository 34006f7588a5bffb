"""Time against pivpy, and memory against the number of maps, on simulated vector maps.

Run `python benchmarks/piv.py` on Linux or macOS, in an environment of its own that also holds pivpy.
Both programs read the same files, apply the normalised median test, and form means and stresses.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

MAPS, SIDE, RUN = 1000, 64, 200
HEADER = (
    'TITLE="simulated" VARIABLES="X pixel", "Y pixel", "U pixel", "V pixel", "CHC", '
    f'DATASETAUXDATA MicrosecondsPerDeltaT="1000.000000" ZONE I={SIDE}, J={SIDE}, F=POINT'
)


def write_maps(few: Path, many: Path) -> None:
    """TSI Insight files with 2 % of wild vectors; `many` holds each of them ten times."""
    rng = np.random.default_rng(0)
    y, x = 16.0 * (1 + np.indices((SIDE, SIDE)).reshape(2, -1))
    for number in range(MAPS):
        u, v = np.array([[5.0], [0.0]]) + rng.normal(0, 0.05, (2, x.size))
        u += np.where(rng.random(x.size) < 0.02, rng.uniform(2, 8, x.size), 0)
        path = few / f"map{number:05}.vec"
        table = np.column_stack([x, y, u, v, np.ones(x.size)])
        np.savetxt(path, table, "%.6f, %.6f, %.6f, %.6f, %d", header=HEADER, comments="")
        for copy in range(10):
            os.link(path, many / f"map{copy * MAPS + number:05}.vec")


def load_wake_uq(workers: int | None):
    from wake_uq.piv.validation import Filter
    from wake_uq.study.piv.streaming import Series, gather

    def average(folder: Path) -> tuple[float, float]:
        paths = sorted(folder.iterdir())
        runs = [paths[start : start + RUN] for start in range(0, len(paths), RUN)]
        (found,) = gather([Series(runs, Filter("normalised-median"))], workers=workers)
        values = found.statistics.uncertain(np.arange(SIDE * SIDE), "benchmark")
        return values["u"].value.mean(), values["uu"].value.mean()

    return average


def load_pivpy():
    import pivpy.pivpy  # noqa: F401 (adds `.piv` to datasets)
    from pivpy.io import read_directory

    def average(folder: Path) -> tuple[float, float]:
        maps = read_directory(folder, ext=".vec").piv.normalized_median_test()
        valid = maps[["u", "v"]].where(maps["chc"] > 0)
        mean = valid.mean("t")
        u, v = (valid[name] - mean[name] for name in "uv")
        stresses = [product.mean("t") for product in (u * u, v * v, u * v)]
        return float(mean["u"].mean()), float(stresses[0].mean())

    return average


PROGRAMS = {"pivpy": load_pivpy, "one core": partial(load_wake_uq, 1), "all cores": partial(load_wake_uq, None)}


def measure_here(program: str, folder: Path) -> dict[str, float]:
    """Imports are not timed, but starting the workers is. Memory is that of the largest process."""
    average = PROGRAMS[program]()
    start, cpu = time.perf_counter(), sum(os.times()[:4])
    u, uu = average(folder)
    wall, cpu = time.perf_counter() - start, sum(os.times()[:4]) - cpu
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return {
        "wall": wall,
        "cpu": cpu,
        "megabytes": peak / (2**20 if sys.platform == "darwin" else 2**10),
        "u": u,
        "uu": uu,
    }


def measure(program: str, folder: Path) -> dict[str, float]:
    printed = subprocess.run([sys.executable, __file__, program, folder], stdout=subprocess.PIPE, check=True).stdout
    found = json.loads(printed.splitlines()[-1])
    figures = "{wall:6.1f} s wall {cpu:6.1f} s CPU {megabytes:5.0f} MB  u {u:.4f}  uu {uu:.5f}".format(**found)
    print(f"{program:10} {folder.name:>6} maps {figures}", flush=True)
    return found


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        few, many = Path(scratch, str(MAPS)), Path(scratch, str(10 * MAPS))
        few.mkdir()
        many.mkdir()
        write_maps(few, many)
        found = {program: measure(program, few) for program in PROGRAMS}
        for program in ("one core", "all cores"):
            wall, cpu = (found[program][clock] / found["pivpy"][clock] for clock in ("wall", "cpu"))
            print(f"time over pivpy's, {program}: {wall:.3f} wall, {cpu:.3f} CPU", flush=True)
        growth = measure("all cores", many)["megabytes"] / found["all cores"]["megabytes"]
        print(f"peak memory with ten times the maps: {growth:.2f} times")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure_here(sys.argv[1], Path(sys.argv[2]))))
    else:
        main()
