"""The comparisons under studies/."""

from importlib import import_module

import numpy as np
import pandas as pd
from pytest import approx

import wake_uq
from wake_uq.simulation.wake import ShipWake, disc_velocity

paper = import_module("studies.paper-tables.run")


def test_the_papers_levels():
    assert paper.levels() == approx({"U": 3.1, "V": 8.9, "W": 6.4}, abs=0.05)


def test_the_papers_tables():
    piv, probe = paper.summary_table(paper.PIV), paper.summary_table(paper.PROBE)
    printed = [1.0801, 0.5298, 0.5863, 0.1439, 0.0625, 0.0654, 0.0422, 0.0614]
    assert list(piv["uncertainty"]) == approx(printed, abs=1e-4)
    assert list(piv["uncertainty_percent"].round(1)) == [2.4, 7.7, 4.4, 4.7, 4.3, 5.0, 4.1, 5.8]
    # The paper prints 1.2900 for U, which its own B and P do not give.
    assert list(probe["uncertainty"]) == approx([1.2886, 0.7262, 0.7244], abs=1e-4)
    assert list(probe["bias_share"]) == approx([0.950, 0.968, 0.989], abs=1e-3)
    assert list(paper.on_mean_range(paper.PIV)["uncertainty_percent"].round(1)) == [2.0, 5.3, 4.0]
    assert list(paper.on_mean_range(paper.PROBE)["uncertainty_percent"].round(1)) == [2.4, 7.2, 5.0]


def test_the_facility_with_the_hidden_bias_is_named(tmp_path):
    study = import_module("studies.three-facilities.run")
    summary = wake_uq.compare(study.measure(tmp_path)).summary
    assert (summary["verdict"], summary["simulated"]) == ("different", True)
    (cause,) = summary["causes"]
    assert (cause["measurement"], cause["kind"]) == (study.BIASED, "scale factor")
    assert cause["estimate"] == approx(study.FACTOR, abs=0.005)


def test_the_shear_correction_brings_the_probe_closer(tmp_path):
    """The true wake stands in for the PIV, whose maps take long to make."""
    radius, theta = (grid.ravel() for grid in np.meshgrid([0.3, 0.5, 0.7, 0.9, 1.1], np.arange(0, 360, 10)))
    truth = dict(zip(("vx", "vt", "vr"), disc_velocity(ShipWake(1.0), radius, np.radians(theta)), strict=True))
    pd.DataFrame({"r_over_R": radius, "theta_deg": theta} | truth).to_csv(tmp_path / "truth.csv", index=False)
    found = import_module("studies.piv-vs-probe.run").compared_with(tmp_path / "truth.csv", tmp_path, report=False)
    before, after = (found[name]["components"] for name in ("uncorrected", "corrected"))
    assert [found[name]["verdict"] for name in ("uncorrected", "corrected")] == ["different", "agree"]
    assert [[cause["kind"] for cause in own["causes"]] for own in found.values()] == [["shear bias"], []]
    assert all(after[name]["rms_difference"] < before[name]["rms_difference"] for name in ("vt", "vr"))
    # Round a ring the bias in vt cancels, and that in vr does not.
    assert abs(after["vr"]["mean_difference"]) < abs(before["vr"]["mean_difference"]) / 2
