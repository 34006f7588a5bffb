"""Made-up results in the shape a survey has, for every layout a report must cope with."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

NAMES = ("wake_fraction", "mean_vx", "mean_vt", "mean_vr")
PROPELLER_RADIUS = 0.1


def with_interval(name, value, precision=0.003):
    return {
        name: value,
        f"{name}_bias": 0.004 + 0 * value,
        f"{name}_precision": precision + 0 * value,
        f"{name}_uncertainty": np.hypot(0.004, np.nan_to_num(precision)) + 0 * value,
        f"{name}_dof": 9.0,
    }


def polar_positions(radii, angles):
    radius, theta = (grid.ravel() for grid in np.meshgrid(radii, angles, indexing="ij"))
    y, z = -radius * np.sin(np.radians(theta)), radius * np.cos(np.radians(theta))
    return {"r_over_R": radius / PROPELLER_RADIUS, "radius": radius, "theta_deg": theta, "y": y, "z": z}


def plane_positions(ys, zs, hole=0.0):
    y, z = (grid.ravel() for grid in np.meshgrid(ys, zs))
    keep = np.hypot(y, z) >= hole
    return {"y": y[keep], "z": z[keep]}


RADII = [0.03, 0.05, 0.07, 0.09, 0.11]
SIDE = np.linspace(-0.12, 0.12, 13)
LAYOUTS = {
    "rake": polar_positions(RADII, np.arange(0.0, 360, 10)),
    "half disc": polar_positions(RADII, np.arange(0.0, 181, 15)),
    "one ring": polar_positions([0.07], np.arange(0.0, 360, 15)),
    "one spoke": polar_positions(RADII, [0.0]),
    "traverse": plane_positions(SIDE, SIDE, hole=0.035),
    "scattered": dict(zip("yz", np.random.default_rng(0).uniform(-0.1, 0.1, (2, 150)), strict=True)),
    "one line": plane_positions([0.02], SIDE),
    "labels": {"point": ["_a", "$x^$", "<b>x</b>"]},
    "one point": polar_positions([0.07], [30.0]),
}


def made_up_points(layout, flagged, precision):
    points = pd.DataFrame(LAYOUTS[layout]).assign(probe="1", repeats=3, precision_basis="repeats", flags="")
    y, z = (points.get(axis, pd.Series(0.0, points.index)) / PROPELLER_RADIUS for axis in "yz")
    values = {"u": 0.9 - 0.4 * np.exp(-6 * y**2 - (z - 0.6) ** 2), "v": -0.03 * y, "w": 0.1 + 0 * z}
    if "theta_deg" in points:
        sin, cos = np.sin(np.radians(points["theta_deg"])), np.cos(np.radians(points["theta_deg"]))
        v, w = values["v"], values["w"]
        values |= {"vx": values["u"], "vt": -v * cos - w * sin, "vr": -v * sin + w * cos}
    bad = points.index[flagged]
    points.loc[bad, "flags"] = "outside the calibrated range"
    for name, value in {**values, "cp": 0.05 * z}.items():
        points = points.assign(**with_interval(name, value.mask(points.index.isin(bad)), precision))
    return points


def made_up_harmonics(points):
    if "theta_deg" not in points or points["theta_deg"].nunique() < 3:
        return pd.DataFrame()
    keys = {"radius": points["radius"].unique(), "component": ["vx", "vt", "vr"], "harmonic": range(6)}
    table = pd.MultiIndex.from_product(keys.values(), names=list(keys)).to_frame(index=False)
    table = table.assign(r_over_R=table["radius"] / PROPELLER_RADIUS, flags="")
    for name in ("a", "b", "amplitude", "phase_deg"):
        table = table.assign(**with_interval(name, 4 * table["radius"] / (1 + table["harmonic"]) ** 2))
    return table


def made_up_result(layout="rake", flagged=slice(0), precision=0.003, text="Carriage speed", simulated=True):
    points = made_up_points(layout, flagged, precision)
    components = ["vx", "vt", "vr"] if "theta_deg" in points else ["u", "v", "w"]
    budget = [
        {"source": text, "kind": "bias", "contribution": 0.004, "share": 0.74},
        {"source": "Repeats", "kind": "precision", "contribution": 0.003, "share": 0.36},
        {"source": "Correlation", "kind": "correlation", "contribution": None, "share": -0.1},
    ]
    entry = {"value": 0.23456, "bias": 0.004, "precision": 0.003, "uncertainty": 0.005, "budget": budget}
    if layout != "rake":
        entry = dict.fromkeys(entry) | {"budget": [], "flags": ["The points do not cover the disc."]}
    probes = [{"name": text, "method": "omni", "roll_deg": 20.0, "order": "pitch-yaw"}]
    summary = {
        "kind": "probe",
        "title": text,
        "simulated": simulated,
        "version": "0",
        "components": [*components, "cp"],
        "rule": "t",
        "precision_of": "mean",
        "method_notes": [],
        "warnings": [],
        "not_assessed": [],
        "geometry": {
            "propeller_radius": PROPELLER_RADIUS,
            "hub_radius": 0.02,
            "shaft_y": None,
            "shaft_z": None,
        },
        "conventions": {
            "traverse": "rake",
            "shaft_inclination_deg": 8.0,
            "statements": [text],
            "probes": probes,
        },
        "sources": [dict.fromkeys(("name", "on", "limit", "shared_by", "during", "distribution"), text)],
        "results": {name: {"label": name.replace("_", " "), "flags": [], **entry} for name in NAMES},
        "typical_budget": dict.fromkeys(components, budget),
    }
    return SimpleNamespace(points=points, harmonics=made_up_harmonics(points), summary=summary)


@pytest.fixture(scope="session")
def survey_result():
    return made_up_result


@pytest.fixture(params=LAYOUTS)
def layout(request):
    return request.param
