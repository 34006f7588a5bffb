"""Public measurements behind a towed turbine: P. Bachant and M. Wosnik, CC BY 4.0."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from wake_uq.study.compare.run import compare

STUDY = Path(__file__).parents[3] / "studies" / "towed-wake"


@pytest.mark.usefixtures("shared")
def test_two_speeds():
    u = compare([], config=STUDY / "two-speeds.toml").summary["components"]["u"]
    assert (u["points"], u["agreeing"]) == (269, 233)
    assert u["mean_uncertainty"] == pytest.approx(0.0292, abs=5e-5)


def test_rounded_coordinates_are_compared_without_interpolation(shared):
    new = pd.read_csv(shared / "data/towed-wake/Wake-1.0.csv").sort_values(["z_H", "y_R"])
    old = pd.read_csv(shared / "data/towed-wake/baseline-2013-processed.csv").query("32 <= run <= 301")
    old = old.sort_values(["z/H", "y/R"])
    difference = abs(new.mean_u / new.mean_tow_speed - old.meanu.to_numpy())
    limit = new.exp_unc_mean_u / new.mean_tow_speed
    u = compare([STUDY / "two-years.toml"]).summary["components"]["u"]
    assert (u["points"], u["agreeing"]) == (np.isfinite(limit).sum(), (difference <= limit).sum())
    assert u["mean_uncertainty"] == pytest.approx(limit.mean())
