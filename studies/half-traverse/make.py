"""Simulates the tables of this study."""

from pathlib import Path

import numpy as np

from wake_uq.formats.toml import read_model
from wake_uq.simulation.campaign import calibration_sweep, traverse_survey
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.virtual import virtual_tank

HERE = Path(__file__).parent
SIDES = ("top", "bottom", "port", "starboard")

tank = virtual_tank(read_model(HERE / "study.toml", ProbeStudy), seed=2)
y, z = (grid.ravel() for grid in np.meshgrid(np.arange(-11, 1) / 100, np.arange(-11, 12) / 100))
reachable = np.flatnonzero((np.hypot(y, z) > 0.019) & (np.hypot(y, z) < 0.118))
visits = np.concatenate([reachable, reachable[::5], reachable[::5]])
tables = {
    "calibration.csv": calibration_sweep(tank, "P1"),
    "runs.csv": traverse_survey(tank, "P1", y[visits], z[visits], repeats=1),
}
for name, table in tables.items():
    centre = table.pop("p_centre [Pa]")
    for side in SIDES:
        table[f"dp_centre_{side} [Pa]"] = (centre - table.pop(f"p_{side} [Pa]")).round(2)
    table.round(5).to_csv(HERE / name, index=False)
