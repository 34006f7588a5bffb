"""Small surveys for tests, from the sphere's closed form. Nothing here uses the package's equations."""

from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq import run_study

DENSITY, SPEED = 1000.0, 2.0
Q = 0.5 * DENSITY * SPEED**2
HOLES = ["p_centre", "p_top", "p_bottom", "p_port", "p_starboard"]
RADII = (0.03, 0.05, 0.07, 0.09, 0.11)


def sphere(axial, starboard, top, side=30.0):
    """Pressure columns for a velocity over carriage speed."""
    c, s = np.cos(np.radians(side)), np.sin(np.radians(side))
    head_on = [
        axial,
        c * axial - s * top,
        c * axial + s * top,
        c * axial + s * starboard,
        c * axial - s * starboard,
    ]
    squared = axial**2 + starboard**2 + top**2
    return {f"{hole} [Pa]": Q * (2.25 * x**2 - 1.25 * squared) for hole, x in zip(HOLES, head_on, strict=True)}


def calibration(step=5, limit=30):
    angles = np.arange(-limit, limit + 1, step)
    pitch, yaw = (x.ravel() for x in np.meshgrid(angles, angles))
    p, y = np.radians(pitch), np.radians(yaw)
    heads = sphere(np.cos(p) * np.cos(y), np.cos(p) * np.sin(y), np.sin(p))
    return pd.DataFrame({"pitch [deg]": pitch, "yaw [deg]": yaw, "speed [m/s]": SPEED} | heads)


def wake(radius, theta):
    """vx, vt, vr. The area mean of vx from 20 to 100 mm is MEAN_VX."""
    x = radius / 0.1
    vx = 0.6 + 0.2 * x - 0.1 * x * np.cos(theta) - 0.04 * np.cos(2 * theta)
    return vx, -0.08 * np.sin(theta), 0.06 * np.cos(theta) - 0.02 * x


MEAN_VX = 0.6 + 0.2 * (2 / 3) * (1 - 0.2**3) / (1 - 0.2**2)


def rake(theta_deg=range(0, 360, 10), repeats=1, radii=RADII, current=0.0, own=0.0, seed=0, flow=wake):
    """One probe name for all radii. `current` is an axial disturbance that the readings of a run share."""
    generator = np.random.default_rng(seed)
    angles = np.tile(theta_deg, repeats)
    run, radius = np.repeat(np.arange(len(angles)), len(radii)), np.tile(radii, len(angles))
    vx, vt, vr = flow(radius, np.radians(angles[run])) + own * generator.standard_normal((3, len(run)))
    vx = vx + current * generator.standard_normal(len(angles))[run]
    place = {"run": run + 1, "probe": "A", "radius [mm]": 1000 * radius, "theta [deg]": angles[run]}
    return pd.DataFrame(place | {"carriage_speed [m/s]": SPEED} | sphere(vx, -vt, vr))


def labelled(velocities, points=None):
    u, v, w = np.transpose(velocities)
    count = np.arange(len(u)) + 1
    place = {"run": count, "point": count if points is None else points, "carriage_speed [m/s]": SPEED}
    return pd.DataFrame(place | sphere(u, v, w))


def bias(on, limit, name=None, **keys):
    lines = [f'name = "{name or on}"', f'on = "{on}"', f'limit = "{limit}"']
    return "\n".join(["[[bias]]", *lines, *(f"{key} = {value!r}" for key, value in keys.items())]) + "\n"


def write_study(
    folder, runs, *sections, table=None, method="omni", traverse="rake", survey="", probe="", model="",
    fluid='density = "1000 kg/m^3"', title="Test",
):  # fmt: skip
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    runs.to_csv(folder / "runs.csv", index=False)
    (calibration() if table is None else table).to_csv(folder / "calibration.csv", index=False)
    text = f"""format = 1
title = {title!r}
[model]
propeller_radius = "100 mm"
hub_radius = "20 mm"
{model}
[fluid]
{fluid}
[survey]
runs = "runs.csv"
traverse = "{traverse}"
{survey}
[[probe]]
name = "A"
calibration = "calibration.csv"
method = "{method}"
{probe}
"""
    (folder / "study.toml").write_text(text + "\n".join(sections), encoding="utf-8")
    return folder / "study.toml"


def reduce(folder, runs, *sections, **options):
    return run_study(write_study(folder, runs, *sections, **options))


def contribution(result, source, component=None):
    """One source's contribution to the wake fraction, or to a component at every point."""
    if component is None:
        lines = result.summary["results"]["wake_fraction"]["budget"]
        return next(line["contribution"] for line in lines if line["source"] == source)
    budget = result.budget
    return budget[(budget.source == source) & (budget.component == component)].contribution.to_numpy()
