"""A table with a group of columns for each probe gives what the long table gives."""

import openpyxl
import pandas as pd
import pytest

from tests import surveys
from wake_uq import run_study
from wake_uq.errors import InputError

HOLES = [hole.removeprefix("p_") for hole in surveys.HOLES]
RADII = {"1": 30, "2": 70, "3": 110}
SHARED = ["run", "theta [deg]", "carriage_speed [m/s]"]
MOUNTS = "[acquisition.mounts]\n" + "".join(f'"{name}" = {{ radius = "{r} mm" }}\n' for name, r in RADII.items())
BIAS = surveys.bias("pressure", "1 %", shared_by="channel") + surveys.bias("carriage_speed", "1 %", shared_by="run")


def long_table():
    runs = surveys.rake(range(0, 360, 60), 2, [r / 1000 for r in RADII.values()], current=0.01, own=0.003)
    return runs.assign(probe=list(RADII) * 12).round(6)


def wide_table(header="p_{hole}_{probe} [Pa]", radius=None, runs=None):
    runs = long_table() if runs is None else runs
    groups = [group.reset_index(drop=True) for _, group in runs.groupby("probe")]
    wide = groups[0][[name for name in [*SHARED, "time [s]"] if name in runs]].copy()
    for probe, group in zip(RADII, groups, strict=True):
        names = {"probe": probe, "letter": "ABC"[int(probe) - 1]}
        if radius:
            wide[radius.format(**names)] = group["radius [mm]"]
        for hole in HOLES:
            wide[header.format(hole=hole, **names)] = group[f"p_{hole} [Pa]"]
    return wide


def two_rows(label="Probe {}", names_above=False):
    above = (SHARED if names_above else [""] * 3) + [cell for p in RADII for cell in [label.format(p), *[""] * 4]]
    below = ([""] * 3 if names_above else SHARED) + [f"p_{hole} [Pa]" for hole in HOLES] * 3
    return [above, below, *wide_table().to_numpy().tolist()]


def points(folder, runs, extra=MOUNTS, names=tuple(RADII), survey="", probe=lambda name: "", file="runs.csv"):
    path = surveys.write_study(folder, pd.DataFrame(), survey=survey)
    if file.endswith("csv"):
        is_frame = isinstance(runs, pd.DataFrame)
        pd.DataFrame(runs).to_csv(folder / file, index=False, header=is_frame)
    probes = "".join(f'[[probe]]\nname = "{n}"\ncalibration = "calibration.csv"\n{probe(n)}\n' for n in names)
    path.write_text(path.read_text().partition("[[probe]]")[0].replace("runs.csv", file) + probes + BIAS + extra)
    return run_study(path).points


@pytest.fixture(scope="module")
def is_as_long(tmp_path_factory):
    expected = points(tmp_path_factory.mktemp("long"), long_table(), "")
    return lambda found: pd.testing.assert_frame_equal(found, expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("header", "radius"),
    [
        ("p_{hole}_{probe} [Pa]", "radius_{probe} [mm]"),
        ("{probe}_p_{hole} (Pa)", "r{probe} (mm)"),
        ("P{probe} {hole} [Pa]", None),
        ("probe {probe} p_{hole} [Pa]", "Probe {probe} radius [mm]"),
        ("0{probe}/p_{hole}_Pa", None),
        ("p_{hole} [Pa] #{probe}", None),
        ("p_{hole}{probe} [Pa]", None),
    ],
)
def test_the_probe_may_be_named_in_each_header(tmp_path, is_as_long, header, radius):
    is_as_long(points(tmp_path, wide_table(header, radius), "" if radius else MOUNTS))


def test_probes_named_by_letters_with_no_run_column(tmp_path, is_as_long):
    wide = wide_table("{letter}.p_{hole} [Pa]", "{letter}.radius [mm]").drop(columns="run")
    is_as_long(points(tmp_path, wide, "", names="ABC").replace({"probe": dict(zip("ABC", RADII, strict=True))}))


@pytest.mark.parametrize("form", [("{}", False), ("Probe {} (inner)", False), ("Probe {}", True), ("{}", True)])
def test_the_probe_may_be_named_above_its_group(tmp_path, is_as_long, form):
    is_as_long(points(tmp_path, two_rows(*form)))


def test_a_workbook_with_merged_headers(tmp_path, is_as_long):
    book = openpyxl.Workbook()
    for row in [["Wake survey"], *two_rows(names_above=True)]:
        book.active.append([cell if cell != "" else None for cell in row])
    for cells in ("A1:R1", "A2:A3", "B2:B3", "C2:C3", "D2:H2", "I2:M2", "N2:R2"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "runs.xlsx")
    is_as_long(points(tmp_path, None, file="runs.xlsx"))


def test_headers_can_be_mapped_in_the_survey_or_in_each_probe(tmp_path, is_as_long):
    wide = wide_table("CH{probe}{hole}x")
    units = "units = { " + ", ".join(f'p_{hole} = "Pa"' for hole in HOLES) + " }\n"
    every = ", ".join(f'p_{hole}_{probe} = "CH{probe}{hole}x"' for hole in HOLES for probe in RADII)
    is_as_long(points(tmp_path, wide, survey=f"{units}columns = {{ {every} }}"))

    def own(probe):
        return "columns = { " + ", ".join(f'p_{hole} = "CH{probe}{hole}x"' for hole in HOLES) + " }"

    is_as_long(points(tmp_path, wide, survey=units, probe=own))


def test_each_probe_may_state_its_radius(tmp_path, is_as_long):
    is_as_long(points(tmp_path, wide_table(), "", probe=lambda name: f'radius = "{RADII[name]} mm"'))
    with pytest.raises(InputError, match="its radius differs"):
        points(tmp_path, wide_table(), probe=lambda name: 'radius = "1 mm"')


def test_one_calibration_table_may_hold_every_probe(tmp_path, is_as_long):
    points(tmp_path, wide_table())
    own = surveys.calibration()
    other = own.assign(probe="9", **{"p_top [Pa]": own["p_top [Pa]"] + 50})
    pd.concat([other, *(own.assign(probe=name) for name in RADII)]).to_csv(tmp_path / "calibration.csv", index=False)
    is_as_long(run_study(tmp_path / "study.toml").points)


def test_each_probe_may_have_its_own_unit(tmp_path, is_as_long):
    wide = wide_table()
    wide["p_top_2 [kPa]"] = wide.pop("p_top_2 [Pa]") / 1000
    is_as_long(points(tmp_path, wide))


def test_a_shared_angle_is_the_rakes_and_an_own_angle_the_arms(tmp_path):
    runs = long_table()
    runs.loc[runs.probe == "2", "theta [deg]"] += 180
    expected, mounts = points(tmp_path, runs, ""), MOUNTS.replace('"70 mm"', '"70 mm", angle = "180 deg"')
    wide = wide_table()
    pd.testing.assert_frame_equal(points(tmp_path, wide, mounts), expected)
    wide["theta_2 [deg]"] = wide["theta [deg]"] + 180
    pd.testing.assert_frame_equal(points(tmp_path, wide, mounts), expected)


def test_a_probe_with_no_cells_in_a_row_was_not_recorded(tmp_path):
    wide = wide_table(radius="radius_{probe} [mm]")
    wide.loc[0, wide.columns.str.contains("_2")] = None
    pd.testing.assert_frame_equal(points(tmp_path, wide, ""), points(tmp_path, long_table().drop(index=1), ""))


def test_raw_samples(tmp_path):
    samples = [long_table().assign(**{"time [s]": t / 10}) for t in range(4)]
    for step, sample in zip((1, -2, 3, 0), samples, strict=True):
        sample["p_top [Pa]"] += step
    runs = pd.concat(samples)
    pd.testing.assert_frame_equal(points(tmp_path, wide_table(runs=runs)), points(tmp_path, runs, ""))


def test_a_long_table_takes_its_radii_from_the_mounts_and_names_in_any_spelling(tmp_path, is_as_long):
    runs = long_table().drop(columns="radius [mm]")
    is_as_long(points(tmp_path, runs.assign(probe="Probe " + runs.probe)))


def with_cell(row, column, value):
    wide = wide_table().astype(object)
    wide.loc[row, column] = value
    return wide


def label_in_the_middle():
    above, *rest = two_rows()
    return [["", "", *above[:-2]], *rest]


@pytest.mark.parametrize(
    ("runs", "mounts", "expected"),
    [
        (with_cell(3, "p_top_2 [Pa]", "oops"), MOUNTS, 'runs.csv, row 5, column "p_top_2 [Pa]": "oops"'),
        (with_cell(3, "carriage_speed [m/s]", 0), MOUNTS, 'runs.csv, row 5, probe "1": the carriage speed'),
        (wide_table().assign(**{"p_top_4 [Pa]": 1}), MOUNTS, 'the study has no probe "4"'),
        (wide_table().assign(**{"P2 top [Pa]": 1}), MOUNTS, "columns 10 and 19 have the same name"),
        (wide_table().assign(**{"p_top [Pa]": 1}), MOUNTS, '"p_top [Pa]" belongs to no probe'),
        (wide_table().assign(**{"density [kg/m^3]": 0}), MOUNTS, 'row 2, probe "1": the density is not positive'),
        (wide_table(), "", "[acquisition.mounts]"),
        (wide_table().assign(**{"radius [mm]": 50}), "", "another probe in this row has the same position"),
        (wide_table().assign(**{"radius_1 [mm]": 50}), "", 'probe "2" has no column "radius"'),
        (wide_table().rename(columns={"p_top_2 [Pa]": "p_top_2 [V]"}), MOUNTS, "are in Pa and V"),
        (wide_table().rename(columns={"p_top_2 [Pa]": "p_top_2"}), MOUNTS, '"p_top_2": the unit is missing'),
        (label_in_the_middle(), MOUNTS, "above the first column of its group"),
        (two_rows("Arm {}"), MOUNTS, 'the study has no probe "Arm 1"'),
    ],
)
def test_what_is_unclear_is_refused_with_its_place_in_the_file(tmp_path, runs, mounts, expected):
    with pytest.raises(InputError) as caught:
        points(tmp_path, runs, mounts)
    assert expected in str(caught.value)
