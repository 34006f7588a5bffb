"""Simulates the tables beside this file: seven vane wheels in the demo's wake."""

from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq.simulation.wake import ShipWake, true_coefficients

RADII = np.array([25, 38, 51, 64, 77, 90, 103]) / 1000
SPEED = 2.0


def write(folder, seed=1):
    generator = np.random.default_rng(seed)
    fast, counter = 1 + 0.001 * generator.standard_normal(2)
    calibration, runs = [], []
    for number, radius in enumerate(RADII, 1):
        slip, friction = generator.normal(0.96, 0.01), generator.uniform(0.002, 0.006)

        def rate(speed, radius=radius, slip=slip, friction=friction):
            """Blades at 45° advance one circumference a turn. The bearing holds a slow wheel back."""
            turns = slip * (speed - friction / speed) / (2 * np.pi * radius)
            return (counter * turns * (1 + 0.001 * generator.standard_normal(len(speed)))).round(4)

        towed = np.linspace(0.8, 2.2, 8)
        calibration.append({"probe": number, "speed [m/s]": towed, "revolution_rate [1/s]": rate(fast * towed)})
        mean = true_coefficients(ShipWake(), radius + 0.0001 * generator.standard_normal(), 0)[0].real
        ring = {"probe": number, "radius [mm]": 1000 * radius, "carriage_speed [m/s]": SPEED}
        runs.append(ring | {"revolution_rate [1/s]": rate(fast * SPEED * generator.normal(mean, 0.002, 4))})
    pd.concat(map(pd.DataFrame, calibration)).round(4).to_csv(folder / "calibration.csv", index=False)
    table = pd.concat(map(pd.DataFrame, runs), ignore_index=True)
    table.set_axis(table.index + 1).to_csv(folder / "runs.csv", index_label="run")


if __name__ == "__main__":
    write(Path(__file__).parent)
