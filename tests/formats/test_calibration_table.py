import numpy as np
import pandas as pd
import pytest

from wake_uq.errors import InputError
from wake_uq.formats.calibration_table import read_calibration_table, read_check_table

PITCH, YAW = (grid.ravel() for grid in np.meshgrid(*[np.radians([-20.0, -10, 0, 10, 20])] * 2))
AXIAL, STARBOARD, TOP = np.cos(PITCH) * np.cos(YAW), np.cos(PITCH) * np.sin(YAW), np.sin(PITCH)
HEADS = {
    "centre": 2 + 0 * TOP,
    "top": 1 - TOP,
    "bottom": 1 + TOP,
    "port": 1 + STARBOARD,
    "starboard": 1 - STARBOARD,
}
PRESSURES = {f"p_{hole} [kPa]": head for hole, head in HEADS.items()}
ANGLES = {"pitch [rad]": PITCH, "yaw [rad]": YAW}
CONE_ROLL = {"cone [rad]": np.arccos(AXIAL), "roll [rad]": np.arctan2(TOP, STARBOARD)}
FLOW = {"dynamic_pressure [Pa]": 900.0}


def write(folder, columns):
    path = folder / "table.csv"
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def write_pcf(folder, **settings):
    header = {
        "FileType": "PCF",
        "NP": 6,
        "CalPts": 23,
        "TstPts": 2,
        "PortNumbering": "AP Standard",
    } | settings
    holes = [HEADS[hole] for hole in ("centre", "port", "starboard", "bottom", "top")]
    rows = np.column_stack([*np.degrees(list(CONE_ROLL.values())), *holes, 0 * TOP, 2 + 0 * TOP, 760 + 0 * TOP])
    lines = [f"{key}={value}\t\t" for key, value in header.items()]
    lines.append("\t".join(["Theta[deg]", "Phi[deg]", *(f"P{n}[Torr]" for n in "123456t"), '"Ps[Abs,Torr]"']))
    path = folder / "probe.txt"
    path.write_bytes("\r\n".join(lines + ["\t".join(map(str, row)) for row in rows]).encode())
    return path


@pytest.mark.parametrize(
    ("angles", "options"),
    [
        (ANGLES, {}),
        (CONE_ROLL, {}),
        ({"pitch [rad]": np.arctan2(TOP, AXIAL), "yaw [rad]": np.arcsin(STARBOARD)}, {"order": "yaw-pitch"}),
        ({"pitch [rad]": -PITCH, "yaw [rad]": YAW}, {"pitch_sign": -1}),
        ({"a": np.degrees(PITCH), "yaw [rad]": YAW}, {"columns": {"pitch": "a"}, "units": {"pitch": "deg"}}),
    ],
)
def test_every_way_of_giving_a_direction_gives_the_same_one(tmp_path, angles, options):
    table, check = read_calibration_table(write(tmp_path, angles | PRESSURES | FLOW), **options)
    np.testing.assert_allclose([table.pitch, table.yaw], [PITCH, YAW], atol=1e-12)
    np.testing.assert_allclose(table.channels["p_top"], 1000 * HEADS["top"])
    assert check is None


@pytest.mark.parametrize(
    ("columns", "density", "expected"),
    [
        ({"temperature [degC]": 15.0}, None, 999.1026),
        ({"temperature [degC]": 15.0}, lambda degrees: 1000 + degrees, 1015),
        ({}, lambda _: np.array(1.2), 1.2),
        ({"density [kg/m^3]": 1025.0}, None, 1025),
    ],
)
def test_a_speed_becomes_a_dynamic_pressure(tmp_path, columns, density, expected):
    path = write(tmp_path, ANGLES | PRESSURES | {"speed [m/s]": 2.0} | columns)
    table, _ = read_calibration_table(path, density=density)
    assert table.dynamic_pressure == pytest.approx(2 * expected, rel=1e-6)


def test_the_caller_can_convert_volts(tmp_path):
    path = write(tmp_path, ANGLES | FLOW | {f"p_{hole} [V]": head for hole, head in HEADS.items()})
    table, _ = read_calibration_table(path, to_pressure=lambda rows, name: 50 * rows.numbers(name, "voltage"))
    assert table.channels["p_centre"] == pytest.approx(100)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (ANGLES | PRESSURES, "how fast the flow was"),
        (ANGLES | FLOW, "is a hole's pressure"),
        (ANGLES | PRESSURES | {"speed [m/s]": 2.0}, "only with a density"),
        (ANGLES | PRESSURES | {"speed [m/s]": -2.0}, 'row 2, column "speed"'),
        (CONE_ROLL | PRESSURES | FLOW | {"cone [rad]": 20.0}, "exceeds 90°"),
    ],
)
def test_a_bad_table_is_refused_by_name(tmp_path, columns, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read_calibration_table(write(tmp_path, columns))


def test_an_aeroprobe_file_is_known_by_content_and_keeps_its_check_points_apart(tmp_path):
    table, check = read_calibration_table(write_pcf(tmp_path))
    np.testing.assert_allclose([table.pitch, table.yaw], [PITCH[:23], YAW[:23]], atol=1e-12)
    np.testing.assert_allclose(check.channels["p_bottom"], HEADS["bottom"][23:] * 101325 / 760)
    assert len(read_check_table(write_pcf(tmp_path)).pitch) == 2
    assert read_calibration_table(write_pcf(tmp_path, CalPts=25, TstPts=0))[1] is None


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"CalPts": 30}, "announce 32 rows, but 25 follow"),
        ({"CalPts": "many"}, "CalPts"),
        ({"NP": 7}, "not a five-hole probe"),
        ({"PortNumbering": "Custom"}, "PortNumbering"),
    ],
)
def test_an_aeroprobe_file_that_could_be_misread_is_refused(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        read_calibration_table(write_pcf(tmp_path, **settings))


def test_a_real_aeroprobe_file_agrees_with_its_converted_table(shared):
    folder = shared / "data" / "aeroprobe"
    table, check = read_calibration_table(folder / "15239-3_M072.pcf")
    for ours, name in ((table, "calibration.csv"), (check, "check.csv")):
        theirs = read_check_table(folder / "jet-study" / name)
        np.testing.assert_allclose([ours.pitch, ours.yaw], [theirs.pitch, theirs.yaw], atol=2e-6)
        for channel, values in theirs.channels.items():
            np.testing.assert_allclose(ours.channels[channel], values)
