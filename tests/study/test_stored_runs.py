"""A survey reduced straight from its store. All readings are simulated."""

import numpy as np
import pandas as pd
import pytest

from tests import surveys
from tests.loggers import add_run, store_study
from wake_uq import run_study
from wake_uq.acquisition.store import RunStore
from wake_uq.errors import InputError
from wake_uq.study.records.export_runs import export_runs

HEADS = surveys.sphere(0.8, 0.0, 0.0)


def shifted(holes, all_holes=0.0, centre=0.0):
    return {name: x + all_holes + centre * name.startswith("p_centre") for name, x in holes.items()}


def at_rest(**shift):
    return shifted(dict.fromkeys(HEADS, 0.0), **shift)


def u_of(folder, holes):
    """From a plain table, with no zeros."""
    runs = pd.DataFrame([{"run": 1, "point": "P", "carriage_speed [m/s]": surveys.SPEED} | holes])
    return surveys.reduce(folder, runs, traverse="fixed").points.u.item()


@pytest.mark.parametrize(("repeats", "samples"), [(2, False), (1, True), (2, True)])
def test_a_store_and_its_exported_table_give_one_result(tmp_path, repeats, samples):
    study = store_study(tmp_path, surveys.bias("pressure", "3 Pa", shared_by="channel"), traverse="rake")
    table = surveys.rake(range(0, 360, 45), repeats, radii=(0.03, 0.06, 0.1), own=0.003)
    with RunStore.for_writing(tmp_path / "runs.sqlite") as store:
        add_run(store, -1, at_rest(all_holes=20))
        for minutes, row in table.iterrows():
            place = {"radius": row["radius [mm]"] / 1000, "theta": np.radians(row["theta [deg]"])}
            add_run(store, minutes, shifted(row[list(HEADS)], 20), place, noise=5)
        add_run(store, 98, shifted(HEADS, centre=500), place, excluded="air in a line")
        add_run(store, 99, at_rest(all_holes=20, centre=4))
    direct = run_study(study)
    export_runs(study, tmp_path / "runs.csv", samples=samples)
    study.write_text(study.read_text().replace("runs.sqlite", "runs.csv"))
    exported = run_study(study)
    columns = [name for name in exported.points if name in direct.points]
    assert samples <= (columns == list(direct.points))
    pd.testing.assert_frame_equal(exported.points[columns], direct.points[columns], rtol=1e-7, atol=1e-10)
    ours, theirs = (result.summary["results"]["wake_fraction"] for result in (direct, exported))
    for key in ("value", "bias", "precision", "uncertainty"):
        assert ours[key] == pytest.approx(theirs[key], rel=1e-7)
    assert ours["value"] == pytest.approx(1 - surveys.MEAN_VX, abs=0.004)
    assert surveys.contribution(direct, "zero drift") > 0 and "air in a line" in str(direct.summary)


@pytest.mark.parametrize("repeats", [1, 4])
def test_zeros_are_interpolated_and_their_change_is_a_bias_that_repeats_do_not_shrink(tmp_path, repeats):
    study = store_study(tmp_path)
    with RunStore.for_writing(tmp_path / "runs.sqlite") as store:
        add_run(store, 0, at_rest(all_holes=50))
        for minutes in range(10, 10 + repeats):
            add_run(store, minutes, shifted(HEADS, 50, centre=6 * minutes / 40), {"point": "P"})
        add_run(store, 40, at_rest(all_holes=50, centre=6))
    result = run_study(study)
    assert result.points.u.item() == pytest.approx(u_of(tmp_path / "plain", HEADS), abs=1e-9)
    # Head on, the centre reads 2.25 sin²(30°) Q u² above the side holes, so du = dp / (2 · 0.5625 Q u).
    closed_form = 6 / (2 * 0.5625 * surveys.Q * 0.8)
    assert surveys.contribution(result, "zero drift", "u") == pytest.approx([closed_form], rel=1e-3)


@pytest.mark.parametrize(("zeros", "sentence"), [([], "none was recorded"), ([0], "one side only")])
def test_drift_is_not_assessed_without_a_zero_on_both_sides(tmp_path, zeros, sentence):
    study = store_study(tmp_path)
    with RunStore.for_writing(tmp_path / "runs.sqlite") as store:
        for minutes in zeros:
            add_run(store, minutes, at_rest(centre=30))
        add_run(store, 10, shifted(HEADS, centre=30 * len(zeros)), {"point": "P"})
    result = run_study(study)
    assert result.points.u.item() == pytest.approx(0.8, abs=1e-4)
    assert sentence in " ".join(result.summary["not_assessed"]) and "zero drift" not in set(result.budget.source)


def test_volts_and_their_zeros_pass_through_a_curved_transducer_calibration(tmp_path):
    def volts(pressures):
        return {name: (np.sqrt(1000**2 + 4 * 20 * p) - 1000) / 40 for name, p in pressures.items()}

    study = store_study(tmp_path, '[[transducer]]\nname = "T"\ncalibration = "volts.csv"\ndegree = 2')
    levels = np.linspace(-1, 3, 9)
    table = pd.DataFrame({"voltage [V]": levels, "pressure [Pa]": 1000 * levels + 20 * levels**2})
    table.to_csv(tmp_path / "volts.csv", index=False)
    with RunStore.for_writing(tmp_path / "runs.sqlite") as store:
        add_run(store, 0, volts(at_rest(centre=300)), unit="V")
        add_run(store, 10, volts(shifted(HEADS, centre=300)), {"point": "P"}, unit="V")
    assert run_study(study).points.u.item() == pytest.approx(u_of(tmp_path / "plain", HEADS), abs=1e-9)


def test_a_store_without_runs_says_how_to_fill_it(tmp_path):
    with pytest.raises(InputError, match="wake-uq acquire"):
        run_study(store_study(tmp_path))
    assert not (tmp_path / "runs.sqlite").exists()
