"""Whole commands against the time that Python needs to import the usual libraries."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from timing import Ratio, both, fastest

from wake_uq.study.demo import write_demo_study


def python(*arguments, folder):
    subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL, cwd=folder)


def ratios(study=None):
    with tempfile.TemporaryDirectory() as folder:
        study, start = (study or write_demo_study(Path(folder, "study"))).resolve(), partial(python, folder=folder)
        imports, run, usage = fastest(
            partial(start, "-c", "import numpy, scipy.interpolate, scipy.stats, pandas"),
            partial(start, "-m", "wake_uq", "run", study, "--no-report"),
            partial(start, "-m", "wake_uq", "--help"),
            rounds=7,
        )
    yield Ratio("Rake survey, no report: time over the imports", run / imports, highest=2, detail=both(run, imports))
    yield Ratio("--help: time over the imports", usage / imports, highest=1 / 3, detail=both(usage, imports))
