"""Simulates the tables of this study."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wake_uq.formats.toml import read_model
from wake_uq.simulation.campaign import calibration_sweep, traverse_survey
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.virtual_tank import virtual_tank

HERE = Path(__file__).parent
SIDES = ("top", "bottom", "port", "starboard")

tank = virtual_tank(read_model(HERE / "study.toml", ProbeStudy), seed=2)
# The tank would plant a gain on each hole, but here it belongs to the gauges between them.
(gain,) = (bias for bias in tank.biases if bias.on == "pressure")
tank = replace(tank, biases=[bias for bias in tank.biases if bias is not gain])
gains = {"calibration.csv": np.ones(4), "runs.csv": np.random.default_rng(2).normal(1, gain.standard, 4)}
y, z = (grid.ravel() for grid in np.meshgrid(np.arange(-11, 1) / 100, np.arange(-11, 12) / 100))
reachable = np.flatnonzero((np.hypot(y, z) > 0.019) & (np.hypot(y, z) < 0.118))
visits = np.concatenate([reachable, reachable[::5], reachable[::5]])
tables = {
    "calibration.csv": calibration_sweep(tank, "P1"),
    "runs.csv": traverse_survey(tank, "P1", y[visits], z[visits], repeats=1),
}
for name, table in tables.items():
    centre = table.pop("p_centre [Pa]")
    for side, factor in zip(SIDES, gains[name], strict=True):
        table[f"dp_centre_{side} [Pa]"] = (factor * (centre - table.pop(f"p_{side} [Pa]"))).round(2)
    table.round(5).to_csv(HERE / name, index=False)
