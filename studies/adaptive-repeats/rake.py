"""One simulated rake survey, carried to a point target by the adaptive plan and by uniform repeats."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq import run_study
from wake_uq.formats.output import csv_text
from wake_uq.simulation.campaign import calibration_sweep, rake_survey
from wake_uq.simulation.errors import generator_for
from wake_uq.simulation.wake import ShipWake, disc_velocity
from wake_uq.study.acquire.planning import make_plan
from wake_uq.study.acquire.targets import outlook
from wake_uq.study.acquire.virtual_probes import patch_scatter
from wake_uq.study.run import read_study
from wake_uq.study.templates.starter import template_text
from wake_uq.study.virtual_tank import virtual_tank

TARGET, MOST = 0.012, 40
COMPONENTS = ["vx", "vt", "vr"]


class Survey:
    """The rake template with a target. Both plans draw on the same runs: MOST of them at every angle."""

    def __init__(self, folder, seed, peak):
        self.path = Path(folder) / "study.toml"
        text = template_text("rake").replace("runs.sqlite", "runs.csv").replace("long_at =", "# long_at =")
        text = text.replace("max_repeats = 10", f"max_repeats = {MOST}")
        self.path.write_text(text.replace("# point_target = 0.02", f"point_target = {TARGET}"), encoding="utf-8")
        self.study = read_study(self.path)
        self.tip = self.study.model.propeller_radius
        self.wake = ShipWake.varied(generator_for(seed, "hull"), self.tip)
        tank = virtual_tank(self.study, seed, flow=self.wake, speed=2.0, scatter=partial(patch_scatter, peak, self.tip))
        for probe in self.study.probe:
            self._write(probe.calibration, calibration_sweep(tank, probe.name))
        self.plan = make_plan(self.study, self.path)
        self.runs = pd.concat(self._of_probe(tank, probe.name) for probe in self.study.probe).sort_values("run")

    def _of_probe(self, tank, name):
        places = [order.places[name] for order in self.plan.survey]
        theta = np.degrees([place["theta"] for place in places]).round(6)
        return rake_survey(tank, {name: places[0]["radius"]}, theta, MOST)

    def _write(self, name, table):
        self.path.with_name(name).write_text(csv_text(table), encoding="utf-8")

    def orders(self, counts):
        survey = self.plan.survey
        return [
            replace(order, number=1 + index + turn * len(survey))
            for index, order in enumerate(survey)
            for turn in range(counts[index])
        ]

    def reduced(self, counts):
        self._write("runs.csv", self.runs[self.runs["run"].isin([order.number for order in self.orders(counts)])])
        return run_study(self.path)

    def adaptive(self):
        """What `wake-uq acquire` does."""
        counts = np.full(len(self.plan.survey), self.plan.repeats)
        while True:
            result = self.reduced(counts)
            state = outlook(result, self.study.uncertainty, self.study.acquisition, self.plan, self.orders(counts))
            if not state.added.any():
                return self._score(result, counts)
            counts = counts + state.added

    def uniform(self):
        """Whole passes, ending with the first after which every point meets the target."""
        for repeats in range(self.plan.repeats, MOST + 1):
            counts = np.full(len(self.plan.survey), repeats)
            score = self._score(self.reduced(counts), counts)
            if score["largest U"] <= TARGET:
                break
        return score

    def _score(self, result, counts):
        points = result.points
        true = disc_velocity(self.wake, self.tip * points["r_over_R"], np.radians(points["theta_deg"].to_numpy())).T
        limits = points[[f"{name}_uncertainty" for name in COMPONENTS]].to_numpy()
        inside = abs(points[COMPONENTS].to_numpy() - true) <= limits
        return {"runs": counts.sum(), "largest U": limits.max(), "covered": inside.mean()}


def campaign(seed, peak):
    """A row for each plan. `peak` is the factor on the scatter in the patch above the shaft."""
    with tempfile.TemporaryDirectory() as folder:
        survey = Survey(folder, seed, peak)
        scores = {"adaptive": survey.adaptive(), "uniform": survey.uniform()}
    return pd.DataFrame([{"peak": peak, "seed": seed, "plan": plan} | score for plan, score in scores.items()])
