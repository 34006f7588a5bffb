import numpy as np
import pandas as pd
import pytest

from wake_uq import InputError, run_study
from wake_uq.cli.main import main
from wake_uq.formats.flow_table import read_flow
from wake_uq.simulation.wake import ShipWake, disc_velocity
from wake_uq.study.simulate.run import Rehearsal, simulate

WAKE = ShipWake()
STUDY = """format = 1
title = 'Hull "7"'
[model]
propeller_radius = "100 mm"
hub_radius = "20 mm"
shaft_z = "-200 mm"
[fluid]
kind = "sea water"
[survey]
runs = "../measured.xlsx"
shear = "correct"
[survey.columns]
y = "across"
[[probe]]
name = "P"
calibration = "../P.csv"
hole_offset = "1 mm"
roll = "30 deg"
[[bias]]
name = "alignment"
on = "pitch"
limit = "0.1 deg"
[[bias]]
name = "converter"
on = "pressure"
limit = "1 mV"
"""


def field(y=range(-120, 121, 5), z=range(-120, 121, 5)):
    y, z = (x.ravel() for x in np.meshgrid(y, z))
    return pd.DataFrame({"y [mm]": y, "z [mm]": z} | dict(zip("uvw", WAKE(y / 1000, z / 1000), strict=True)))


def saved(table, folder):
    table.to_csv(folder / "field.csv", index=False)
    return folder / "field.csv"


def polar_field():
    radius, theta = (x.ravel() for x in np.meshgrid(np.arange(4, 25) / 20, np.arange(0, 361, 5)))
    velocity = dict(zip(("vx", "vt", "vr"), disc_velocity(WAKE, radius / 10, np.radians(theta)), strict=True))
    return pd.DataFrame({"r_over_R": radius, "theta_deg": theta} | velocity)


def field_in_knots():
    table = field()
    return table.assign(**{f"{name} [knot]": table.pop(name) * 2 * 3600 / 1852 for name in "uvw"})


@pytest.mark.parametrize("table", [field, polar_field, field_in_knots])
def test_a_table_gives_back_the_flow_it_was_sampled_from(tmp_path, table):
    flow = read_flow(saved(table(), tmp_path), 0.1, 2.0)
    radius, theta = np.random.default_rng(0).uniform([0.03, 0], [0.11, 2 * np.pi], (300, 2)).T
    assert disc_velocity(flow, radius, theta) == pytest.approx(disc_velocity(WAKE, radius, theta), abs=5e-4)


def test_nothing_is_made_up_beyond_the_table_or_where_it_is_masked(tmp_path):
    table = field()
    table.loc[np.hypot(table["y [mm]"], table["z [mm]"]) < 20, "u"] = np.nan
    velocity = read_flow(saved(table, tmp_path), 0.1, 2.0)(np.array([0.1201, 0.012, 0.05]), np.zeros(3))
    assert np.isnan(velocity).tolist() == [[True, True, False]] * 3


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (field().drop(columns="w"), "velocities are missing"),
        (field().drop(columns="z [mm]"), "positions are missing"),
        (field(y=[0]), "span no area"),
        (field().assign(u=np.nan), "span no area"),
        (field().assign(u=2.0), "times as fast as the carriage"),
        (pd.concat([field(), field().assign(u=0.1)]), "another velocity"),
        (field(y=range(300, 400, 10)), "covers none"),
    ],
)
def test_a_bad_field_is_refused_and_nothing_is_written(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        simulate(tmp_path / "out", Rehearsal(), field=saved(table, tmp_path))
    assert not (tmp_path / "out").exists()


def test_a_users_study_and_half_field_are_rehearsed_and_reduce_to_the_truth(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    table = field(y=range(-130, 1, 5), z=range(-130, 131, 5))
    table["z [mm]"] -= 200
    remarks = " ".join(simulate(tmp_path / "out", Rehearsal(repeats=5), tmp_path, saved(table, tmp_path)))
    assert "outside the field" in remarks and 'the bias "converter"' in remarks
    result, truth = run_study(tmp_path / "out"), pd.read_csv(tmp_path / "out/truth.csv")
    both = result.points.merge(truth, left_on=["y", "z"], right_on=["y [m]", "z [m]"], suffixes=("", "_true"))
    assert result.summary["simulated"] and len(both) == len(truth) > 150 and both.y.max() < 0
    assert both.u_true.to_numpy() == pytest.approx(WAKE(both.y, both.z + 0.2)[0], abs=5e-4)
    for name in ("u", "v", "w", "vt"):
        assert np.mean(abs(both[name] - both[f"{name}_true"]) <= both[f"{name}_uncertainty"]) > 0.9


def test_the_command_writes_raw_samples_and_the_same_for_the_same_seed(tmp_path, capsys):
    def runs(seed):
        with pytest.raises(SystemExit, match="0"):
            main(["simulate", "-o", str(tmp_path), "--step", "60", "--samples", "20", "--seed", seed])
        return pd.read_csv(tmp_path / "runs.csv")

    first = runs("1")
    assert len(first) == 5 * 6 * 3 * 20 and first["time [s]"].max() == 0.19
    assert first.equals(runs("1")) and not first.equals(runs("2"))
    assert "True nominal wake fraction" in capsys.readouterr().out


def test_measurements_are_never_replaced(tmp_path):
    (tmp_path / "runs.csv").write_text("measured")
    with pytest.raises(InputError, match="would replace"):
        simulate(tmp_path, Rehearsal())
    assert (tmp_path / "runs.csv").read_text() == "measured"
