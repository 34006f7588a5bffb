import math
import re

import numpy as np
import pandas as pd
import pytest

from tests.surveys import HOLES, SPEED, calibration, labelled, rake, sphere, write_study
from wake_uq import InputError, run_study
from wake_uq.study.sheet.run import analysis_sheet

BY_HAND = {"sqrt": math.sqrt} | {
    name: lambda x, name=name: getattr(math, name)(math.radians(x)) for name in ("sin", "cos", "tan")
}
AT = "r/R=0.7, theta=60"


def runs():
    return rake(range(0, 360, 30), repeats=3, radii=(0.05, 0.07, 0.09), own=0.01)


def study(folder, table=None, *sections, **options):
    return write_study(folder, runs() if table is None else table, *sections, **{"method": "kh-kv"} | options)


def redone(steps):
    """Every step with a formula, worked out again from the steps without one."""
    cells = {}
    for row in steps.to_dict("records"):
        own = {column: row[column] for column in steps.columns[7:] if not math.isnan(row[column])}
        if row["formula"].startswith("mean"):
            counts = steps[steps.operation.str.contains("counts in the mean")].iloc[:, 7:].sum()
            taken = [x for n in re.findall(r"\d+", row["formula"]) for c, x in cells[int(n)].items() if counts[c]]
            own = {"point": sum(taken) / len(taken)}
        elif row["formula"]:
            text = row["formula"].replace("[", "cells[").replace("]", "][column]")
            own = {column: eval(text, BY_HAND | {"cells": cells, "column": column}) for column in own}
        assert own == pytest.approx({column: row[column] for column in own}, rel=1e-10, abs=1e-12)
        cells[row["step"]] = own
    return cells


def check(path, at=AT, where="r_over_R == 0.7 and theta_deg == 60"):
    sheet, (point,) = analysis_sheet(path, at), run_study(path).points.query(where).to_dict("records")
    names = [name for name in point if name in ("vx", "vt", "vr", "u", "v", "w")]
    last = [cells["point"] for cells in redone(sheet.steps).values() if cells.keys() == {"point"}][-len(names) :]
    assert last == pytest.approx([point[name] for name in names], abs=1e-12)
    assert not any("NOT" in sentence for sentence in sheet.about["warnings"])
    return sheet


def column(sheet, report, number):
    """A column of a historic sheet, with the sign that it has there."""
    (row,) = sheet.steps[sheet.steps[report].str.contains(rf"\b{number}\b")].to_dict("records")
    return row[sheet.steps.columns[7]] * (-1 if "opposite" in row[report] else 1)


def shifted_calibration():
    table = calibration()
    p, y = np.radians(table["pitch [deg]"] - 5), np.radians(table["yaw [deg]"] + 2)
    return table.assign(**sphere(np.cos(p) * np.cos(y), np.cos(p) * np.sin(y), np.sin(p)))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"probe": 'curves = "quartic"\nroll = "25 deg"', "traverse": "fixed"},
        {"model": 'shaft_inclination = "8 deg"', "survey": 'shear = "correct"', "probe": 'hole_offset = "2 mm"'},
        {"model": 'shaft_inclination = "8 deg"', "survey": 'probe_axis = "ship"'},
        {"survey": 'shear = "bias"', "probe": 'hole_offset = "2 mm"'},
    ],
)
def test_the_steps_redone_by_hand_give_points_csv(tmp_path, options):
    sheet = check(write_study(tmp_path, runs(), method="kh-kv", table=shifted_calibration(), **options))
    assert list(sheet.steps.columns[7:]) == ["run 3", "run 15", "run 27", "point"]


def test_every_historic_column_is_there_with_its_own_sign(tmp_path):
    # Towards port and down at the top of the disc: anticlockwise and inward.
    table = rake([0], radii=[0.07], flow=lambda radius, theta: np.array([[0.8], [0.1], [-0.05]]))
    sheet = analysis_sheet(study(tmp_path, table), (0.7, 0))
    pien = {n: column(sheet, "pien", n) for n in range(1, 40)}
    rake_4 = {n: column(sheet, "rake_4", n) for n in range(1, 33)}
    centre, top, bottom, port, starboard = (table[f"{hole} [Pa]"][0] for hole in HOLES)
    assert [pien[n] for n in (4, 9, 21, 26)] == pytest.approx(
        [starboard - port, centre - port, top - bottom, centre - bottom]
    )
    assert [pien[7], pien[24]] == pytest.approx(np.degrees(np.arctan([0.1 / 0.8, 0.05 / 0.8])), abs=0.01)
    assert pien[16] == pytest.approx(pien[12] * math.sin(math.radians(pien[15])))
    assert pien[33] == pytest.approx(pien[30] * math.cos(math.radians(pien[31])))
    assert [pien[n] for n in (37, 38, 39)] == pytest.approx([0.8, 0.1, -0.05], abs=2e-4)
    assert [rake_4[3], rake_4[17]] == pytest.approx([rake_4[1] - rake_4[2], rake_4[15] - rake_4[16]])
    assert [rake_4[14] / SPEED, rake_4[28] / SPEED] == pytest.approx([rake_4[31], rake_4[32]])
    assert [rake_4[n] for n in (30, 31, 32)] == pytest.approx([0.8, 0.1, 0.05], abs=2e-4)


def test_the_listed_curves_let_the_values_read_off_be_checked(tmp_path):
    sheet = analysis_sheet(study(tmp_path), AT)
    curve, ratio = sheet.curves[sheet.curves.plane == "horizontal"], -column(sheet, "pien", 6)
    assert np.interp(ratio, curve.K, curve.angle_deg) == pytest.approx(-column(sheet, "pien", 7), abs=0.001)
    assert np.interp(ratio, curve.K, curve.g) == pytest.approx(column(sheet, "pien", 8), abs=1e-4)


def test_differential_gauges_with_zeros_a_turned_arm_and_two_probes_at_one_point(tmp_path):
    table = runs().assign(zeros="1-2", **{"roll [deg]": lambda t: t.run % 5 * 10.0})
    second = table.run > 24
    table.loc[second, "probe"] = "B"
    for hole in ("top", "bottom", "port", "starboard"):
        table[f"dp_centre_{hole} [Pa]"] = (table["p_centre [Pa]"] - table[f"p_{hole} [Pa]"] + 7).where(second)
        table[f"dp_centre_{hole}_zero [Pa]"] = 7.0
    table.loc[second, [f"{hole} [Pa]" for hole in HOLES]] = np.nan
    other = '[[probe]]\nname = "B"\ncalibration = "calibration.csv"\nmethod = "kh-kv"\ncurves = "quartic"'
    steps = check(study(tmp_path, table, other)).steps.set_index("operation")
    assert steps.loc["Zero of dp_centre_top", "run 27, probe B"] == pytest.approx(7)


def test_manometers_and_volts_start_from_what_was_recorded(tmp_path):
    table = runs()
    table["p_top [mm]"], table["p_port [V]"] = table.pop("p_top [Pa]") / 9.8, table.pop("p_port [Pa]") / 500
    gauge = pd.DataFrame({"voltage [V]": [-5, 0, 2, 5], "pressure [Pa]": [-2500, 1, 1000, 2500]})
    gauge.to_csv(tmp_path / "gauge.csv", index=False)
    sections = (
        '[[transducer]]\nname = "t"\ncalibration = "gauge.csv"',
        '[[manometer]]\nliquid = "water"\nresolution = "1 mm"\nchannels = ["p_top"]',
    )
    steps = check(study(tmp_path, table, *sections)).steps.set_index("operation")["run 3"]
    (written,) = table[(table.run == 3) & (table["radius [mm]"].round() == 70)].to_dict("records")
    assert steps["Manometer p_top"] == pytest.approx(written["p_top [mm]"])
    assert steps["Gauge p_port"] == pytest.approx(written["p_port [V]"])


def test_a_flagged_repeat_is_shown_and_left_out(tmp_path):
    table = labelled([(0.8, 0.05, 0.1), (0.5, 0.6, 0), (0.82, 0.04, 0.1), (0.5, 0.6, 0)], ["P1", "P1", "P1", "P2"])
    path = study(tmp_path, table, traverse="fixed")
    assert "run 2: outside the calibrated range" in check(path, "P1", "point == 'P1'").about["warnings"][0]
    assert analysis_sheet(path, "P2").steps.point.isna().all()
    with pytest.raises(InputError, match='Give a label \\("P1", "P2"\\)'):
        analysis_sheet(path, "P3")


def test_a_traverse_point_counts_from_the_origin_not_the_shaft(tmp_path):
    table = labelled([(0.8, 0.05, 0.1), (0.7, 0, 0)]).assign(**{"y [mm]": [-20, 0], "z [mm]": 50})
    path = study(tmp_path, table, traverse="fixed", model='shaft_y = "30 mm"')
    check(path, "-20mm, 5 cm", "y == -0.02")


@pytest.mark.parametrize("at", ["0.7 60", (0.7001, -300), "theta=60deg,radius=70 mm", "y=-60.6mm z=0.035", "70mm,60°"])
def test_a_point_can_be_named_in_many_ways(tmp_path, at):
    assert analysis_sheet(study(tmp_path), at).about["point"] == AT


@pytest.mark.parametrize(
    ("at", "method", "message"),
    [
        ("0.72, 65", "kh-kv", f'The nearest are "{AT}"'),
        ("y=0.1, theta=3", "kh-kv", "is no position"),
        ("top", "kh-kv", "a position like"),
        (AT, "omni", 'its method is "omni"'),
    ],
)
def test_bad_input_is_refused(tmp_path, at, method, message):
    with pytest.raises(InputError, match=message):
        analysis_sheet(study(tmp_path, method=method), at)
