"""Time and memory at ten times the usual size, over those at the usual size. Ten is linear."""

import tempfile
import tomllib
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from timing import Ratio, both, fastest

from wake_uq import compare, run_study, write_result
from wake_uq.formats.output import csv_text
from wake_uq.formats.toml import validate
from wake_uq.simulation.campaign import rake_survey, traverse_survey
from wake_uq.study.demo import RADII, demo_study_text, write_demo_study
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.virtual_tank import virtual_tank


def rake(tank, angles=36, repeats=3, samples=None):
    return rake_survey(tank, RADII, np.arange(angles) * 360 / angles, repeats, samples)


def traverse(tank, points):
    side = np.linspace(-0.11, 0.11, round(points**0.5))
    return traverse_survey(tank, "1", *(axis.ravel() for axis in np.meshgrid(side, side)), 3)


def written(folder, layout, seed=1):
    """The demo's study, shear correction included, with other runs."""
    text = demo_study_text().replace('traverse = "rake"', f'traverse = "{"rake" if layout.func is rake else "fixed"}"')
    study = write_demo_study(folder, seed, text=text)
    tank = virtual_tank(validate(tomllib.loads(text), ProbeStudy, "the demo study"), seed)
    (folder / "runs.csv").write_text(csv_text(layout(tank).round(4)), encoding="utf-8")
    return study


def reduction(folder, layout):
    study = written(folder, layout)
    return lambda: write_result(run_study(study), folder / "out", report=False)


def comparison(folder, layout):
    """Of a traverse with a rake of as many points, so that every point is interpolated."""
    layouts = layout, partial(rake, angles=layout.keywords["points"] // 5)
    for seed, own in enumerate(layouts):
        write_result(run_study(written(folder / f"study-{seed}", own, seed)), folder / str(seed), report=False)
    return lambda: write_result(compare([folder / "0", folder / "1"]), folder / "out", report=False)


CASES = {
    "rake points": (reduction, rake, "angles", 36),
    "traverse points": (reduction, traverse, "points", 400),
    "repeats": (reduction, rake, "repeats", 3),
    "samples": (reduction, rake, "samples", 200),
    "compared points": (comparison, traverse, "points", 400),
}


def allocated(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def ratios():
    for name, (prepare, layout, key, usual) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            jobs = [prepare(Path(folder, str(size)), partial(layout, **{key: size})) for size in (10 * usual, usual)]
            seconds, megabytes = fastest(*jobs, rounds=2), [allocated(job) for job in jobs]
        yield Ratio(f"Ten times the {name}: time", seconds[0] / seconds[1], highest=10, detail=both(*seconds))
        detail = "{:.0f} MB against {:.0f} MB".format(*megabytes)
        yield Ratio(f"Ten times the {name}: memory", megabytes[0] / megabytes[1], highest=10, detail=detail)
