"""Simulates the tables beside this file: a 13-hole sphere in the demo's wake, read on a water manometer."""

from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq.simulation.wake import ShipWake

KNOT, INCH = 1852 / 3600, 0.0254
SPEED = 4 * KNOT
# Inches of the tank's own water, less the air above it, for each (m/s)².
HEAD = 1 / (2 * 9.80665 * (1 - 1.2 / 999.1) * INCH)
SIDES = {"port": (1, 0), "starboard": (-1, 0), "bottom": (0, 1), "top": (0, -1)}


def drilled(generator):
    """The flow direction that each hole faces, a little off its drawing."""
    holes = {"p_centre": (0.0, 0.0)}
    holes |= {f"p_{side}_{k}": np.radians(25 * k) * np.array(way) for side, way in SIDES.items() for k in (1, 2, 3)}
    bend = generator.normal(0, 0.015, 2)
    angles = {name: bend + at + generator.normal(0, 0.003, 2) for name, at in holes.items()}
    return {
        name: np.array([np.cos(v) * np.cos(h), np.cos(v) * np.sin(h), np.sin(v)]) for name, (h, v) in angles.items()
    }


def board(holes, velocity, generator):
    """Static pressure lies 47.3° from the stagnation point, as on Janes's tube, and the flow separates past 75°."""
    squared, columns = (velocity**2).sum(axis=0), {}
    level = generator.normal(20, 0.5, len(squared))
    for name, facing in holes.items():
        angle = np.arccos((facing @ velocity / np.sqrt(squared)).clip(-1, 1))
        separated = np.logaddexp(0, (angle - np.radians(75)) / 0.15) * 0.15
        cp = 1 - (np.sin(angle - separated) / np.sin(np.radians(47.3))) ** 2
        height = level + HEAD * squared * cp + generator.normal(0, 0.01, len(squared))
        columns[f"{name} [in]"] = (height / 0.02).round() * 0.02
    return columns


def write(folder, seed=1):
    generator = np.random.default_rng(seed)
    holes, fast = drilled(generator), 1 + 0.001 * generator.standard_normal()
    steps = np.arange(-25, 26, 5)
    pitch, yaw = (x.ravel() for x in np.meshgrid(steps, steps))
    pitch, yaw = (x[np.hypot(pitch, yaw) <= 26] for x in (pitch, yaw))
    p, y = np.radians(pitch), np.radians(yaw)
    towed = fast * SPEED * np.array([np.cos(p) * np.cos(y), np.cos(p) * np.sin(y), np.sin(p)])
    angles = {"pitch [deg]": pitch, "yaw [deg]": yaw, "speed [knots]": 4.0}
    pd.DataFrame(angles | board(holes, towed, generator)).round(2).to_csv(folder / "calibration.csv", index=False)

    _, radius, theta = (x.ravel() for x in np.meshgrid(range(3), range(30, 111, 20), range(0, 360, 15), indexing="ij"))
    at = radius / 1000 + 0.00025 * generator.standard_normal()
    flow = ShipWake()(-at * np.sin(np.radians(theta)), at * np.cos(np.radians(theta)))
    flow[1] += np.radians(0.1) * generator.standard_normal() * flow[0]
    flow[2] += np.radians(0.1) * generator.standard_normal() * flow[0]
    flow += 0.002 * generator.standard_normal(flow.shape)
    places = {"radius [mm]": radius, "theta [deg]": theta, "carriage_speed [knots]": 4.0}
    runs = pd.DataFrame({"run": np.arange(len(at)) + 1} | places | board(holes, fast * SPEED * flow, generator))
    runs.round(2).to_csv(folder / "runs.csv", index=False)


if __name__ == "__main__":
    write(Path(__file__).parent)
