"""Simulates the tables of the tutorial, with errors drawn from the limits that study.toml declares."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq.formats.toml import read_model
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.virtual_tank import virtual_tank

HERE = Path(__file__).parent
STUDY = read_model(HERE / "study.toml", ProbeStudy)
TANK = virtual_tank(STUDY, seed=1)
SWEEP = [-30, -20, -10, 10, 20, 30]
POINTS = [(radius, theta) for radius in (30, 60, 90) for theta in range(0, 181, 30)]
REPEATED = [(30, 30), (60, 90), (90, 150)]


def calibration() -> pd.DataFrame:
    pitch, yaw = np.array([(0, 0), *((angle, 0) for angle in SWEEP), *((0, angle) for angle in SWEEP)]).T
    recorded = TANK.calibrate("A", np.radians(pitch), np.radians(yaw))
    return _table({"pitch [deg]": pitch, "yaw [deg]": yaw}, recorded, "speed [m/s]")


def runs() -> pd.DataFrame:
    radius, theta = np.array(POINTS + 3 * REPEATED).T
    run, angle = np.arange(len(radius)), np.radians(theta)
    recorded = TANK.measure("A", run, -radius / 1000 * np.sin(angle), radius / 1000 * np.cos(angle), on_rake=True)
    return _table({"run": run + 1, "radius [mm]": radius, "theta [deg]": theta}, recorded, "carriage_speed [m/s]")


def true_wake_fraction() -> float:
    edges = np.linspace(STUDY.model.hub_radius, STUDY.model.propeller_radius, 401)
    radius, theta = np.meshgrid((edges[1:] + edges[:-1]) / 2, np.radians(np.arange(360)))
    axial = TANK.flow(-radius * np.sin(theta), radius * np.cos(theta))[0]
    return 1 - float(np.average(axial, weights=radius))


def _table(setting: dict, recorded: dict, speed: str) -> pd.DataFrame:
    speeds = {speed: [f"{value:.3f}" for value in recorded.pop("carriage_speed")]}
    return pd.DataFrame(setting | speeds | {f"{hole} [Pa]": p.round(1) for hole, p in recorded.items()})


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else HERE
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in {"calibration.csv": calibration(), "runs.csv": runs()}.items():
        (folder / name).write_text("# Simulated data\n" + table.to_csv(index=False, lineterminator="\n"), "utf-8")
    print(f"True wake fraction: {true_wake_fraction():.4f}")
