"""Whole simulated campaigns, as the tables that a tank would hand over."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wake_uq.simulation.tank import VirtualTank

_SAMPLE_RATE = 100.0  # Hz


def calibration_sweep(tank: VirtualTank, probe: str, limit_deg: float = 30, step_deg: float = 5) -> pd.DataFrame:
    angles = np.arange(-limit_deg, limit_deg + step_deg / 2, step_deg)
    pitch, yaw = (grid.ravel() for grid in np.meshgrid(angles, angles, indexing="ij"))
    recorded = tank.calibrate(probe, np.radians(pitch), np.radians(yaw))
    setting = {"pitch [deg]": pitch, "yaw [deg]": yaw, "speed [m/s]": recorded.pop("carriage_speed")}
    return pd.DataFrame(setting | {"temperature [degC]": tank.temperature} | _with_units(recorded))


def rake_survey(
    tank: VirtualTank,
    radii: Mapping[str, float],
    theta_deg: ArrayLike,
    repeats: int,
    samples: int | None = None,
    rolls: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """A run for each rake angle and repeat, with every probe on its own radius."""
    angle = np.tile(theta_deg, repeats)
    run, theta = np.arange(len(angle)), np.radians(angle)
    parts = []
    for probe, radius in radii.items():
        y, z = -radius * np.sin(theta), radius * np.cos(theta)
        roll = rolls[probe] if rolls else 0.0
        recorded = tank.measure(probe, run, y, z, on_rake=True, roll=roll, samples=samples, rate=_SAMPLE_RATE)
        place = {"radius [mm]": round(1000 * radius, 6), "theta [deg]": angle}
        parts.append(_rows({"run": run + 1, "probe": probe} | place, recorded, samples))
    return pd.concat(parts).sort_values("run", kind="stable", ignore_index=True)


def traverse_survey(
    tank: VirtualTank,
    probe: str,
    y: ArrayLike,
    z: ArrayLike,
    repeats: int,
    samples: int | None = None,
    roll: float = 0.0,
) -> pd.DataFrame:
    """A run for each point and repeat, with the probe's top hole `roll` from upright."""
    y, z = np.tile(y, repeats), np.tile(z, repeats)
    run = np.arange(len(y))
    recorded = tank.measure(probe, run, y, z, on_rake=False, roll=roll, samples=samples, rate=_SAMPLE_RATE)
    place = {"y [mm]": (1000 * y).round(6), "z [mm]": (1000 * z).round(6)}
    return _rows({"run": run + 1, "probe": probe} | place, recorded, samples)


def _rows(labels: Mapping[str, object], recorded: dict[str, np.ndarray], samples: int | None) -> pd.DataFrame:
    frame = pd.DataFrame(labels)
    if samples:
        time = np.tile(np.arange(samples) / _SAMPLE_RATE, len(frame))
        frame = frame.loc[frame.index.repeat(samples)].assign(**{"time [s]": time}).reset_index(drop=True)
    return frame.assign(**_with_units(recorded))


def _with_units(recorded: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {f"{name} [{'m/s' if name == 'carriage_speed' else 'Pa'}]": x.ravel() for name, x in recorded.items()}
