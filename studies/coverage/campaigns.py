"""One simulated campaign, reduced from its study file and set against the truth."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from wake_uq import run_study
from wake_uq.simulation.errors import generator_for
from wake_uq.simulation.wake import ShipWake, disc_velocity, true_coefficients, true_wake_fraction
from wake_uq.study.demo import write_demo_study
from wake_uq.uncertainty.interval import assess

RULES = ("t", "gum", "large-sample")
COMPONENTS = ("vx", "vt", "vr")
HUB, TIP = 0.018, 0.1


def campaign(seed, repeats):
    """A row for every value: its error, its standard uncertainties, and U by each rule."""
    wake = ShipWake.varied(generator_for(seed, "hull"), TIP)
    with tempfile.TemporaryDirectory() as folder:
        result = run_study(write_demo_study(Path(folder), seed, repeats, flow=wake))
    parts = [_rows(name, measured, true) for name, measured, true in _beside_truth(result, wake)]
    return pd.concat(parts, ignore_index=True).assign(campaign=seed, repeats=repeats)


def _beside_truth(result, wake):
    places = result.positions
    true = disc_velocity(wake, TIP * places["r_over_R"].to_numpy(), np.radians(places["theta_deg"].to_numpy()))
    yield from ((name, result[name], values) for name, values in zip(COMPONENTS, true, strict=True))
    yield "w_N", result["wake_fraction"], true_wake_fraction(wake, HUB, TIP)
    table = result.harmonic_table
    for number, name in enumerate(COMPONENTS):
        first = np.flatnonzero((table.rows["component"] == name) & (table.rows["harmonic"] == 1))
        true = true_coefficients(wake, TIP * table.rows["r_over_R"].to_numpy()[first], 1)[number]
        yield f"a1 of {name}", table.values["a"][first], true.real
        yield f"b1 of {name}", table.values["b"][first], true.imag


def _rows(quantity, measured, true):
    intervals = {rule: assess(measured, rule) for rule in RULES}
    plain = intervals["large-sample"]
    columns = {
        "quantity": quantity,
        "error": plain.value - true,
        "bias": plain.bias / 2,
        "scatter": plain.precision / 2,
        "dof": plain.precision_dof,
    }
    return pd.DataFrame(columns | {rule: interval.uncertainty for rule, interval in intervals.items()})
