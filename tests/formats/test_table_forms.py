"""Tables as spreadsheets, loggers and people leave them."""

import subprocess
import sys
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests import surveys
from wake_uq.errors import InputError
from wake_uq.formats.calibration_table import read_calibration_table
from wake_uq.formats.tables.read import read_table

HEADER, ROWS = "run,p_centre [kPa],theta [deg]\n", "1,1.25,-90\n2,0.5,180\n"
SAVED_AS = {
    "mean and deviation below": HEADER + ROWS + "Mean,0.875,45\nStd. dev.,0.53,191\n",
    "means between the rows": HEADER + "1,1.25,-90\naverage,1.25,-90\n2,0.5,180\naverage,0.5,180\n",
    "summary named in the margin": "," + HEADER + ",1,1.25,-90\n,2,0.5,180\nmax,2,1.25,180\n",
    "closing note": HEADER + ROWS + "End of data\n",
    "files joined": HEADER + "1,1.25,-90\n\ufeff" + HEADER + "2,0.5,180\n",
    "code fence": "```csv\n" + HEADER + ROWS + "```\n",
    "markdown": "| run | p_centre [kPa] | theta [deg] |\n|---|---:|---|\n| 1 | 1.25 | -90 |\n| 2 | 0.5 | 180 |\n",
    "underlined": (HEADER + "---,--------,-----\n" + ROWS).replace(",", "  "),
    "trailing separators": (HEADER + ROWS).replace("\n", ",,\n"),
    "units in names": "Run No.,P_ctr_kPa,theta_deg\n" + ROWS,
    "units after a slash": "Run #,Centre / kPa,θ °\n" + ROWS,
    "units after a comma": "run;Pcenter, kPa;Θ in deg\n" + ROWS.replace(",", ";"),
    "units twice": HEADER + "-,-,deg\n" + ROWS,
    "a unit of 1": "run,p_centre,theta\n1,kPa,deg\n" + ROWS,
    "descriptions below a title": "Tank B\nnumber,first hole,rake angle\n" + HEADER + ROWS,
    "every cell in quotes": '"run","p_centre [kPa]","theta [deg]"\n"1","1.25","-90"\n"2","0.5","180"\n',
    "indented": "  run  p_centre [kPa]  theta [deg]\n    1  1.25 \t -90  \n    2  0.5  180\n",
    "full-width digits": HEADER + "1,１．２５,－９０\n2,0.5,180\n",
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_form_reads_like_the_clean_file(read, form):
    table = read(SAVED_AS[form])
    assert table.labels("run").tolist() == ["1", "2"]
    assert table.numbers("p_centre", "pressure").tolist() == [1250, 500]
    assert table.numbers("theta", "angle") == pytest.approx([-np.pi / 2, np.pi])


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("header", ["point,p_total [kPa],p_static [kPa]", "point name,p_total,p_static"])
@pytest.mark.parametrize("row", ["leg 1,21.125,20", "leg 1000000,21,20", "leg 1 of 2,21,20"])
def test_spaces_in_labels_do_not_part_the_columns(read, delimiter, header, row):
    table = read(f"{header}\n{row}\n".replace(",", delimiter))
    assert [column[1] for column in table.as_printed()] == row.split(",")


def test_tabs_mixed_with_spaces_all_part_the_columns(read):
    assert read("a\tb c\n1\t2 3\n").names == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("header", "ours"),
    [
        ("r/R", "r_over_r"),
        ("R [mm]", "radius"),
        ("Stbd (Pa)", "p_starboard"),
        ("Bottom pressure", "p_bottom"),
        ("Δp centre-top", "dp_centre_top"),
        ("t [s]", "time"),
        ("T [°C]", "temperature"),
        ("Water temp.", "temperature"),
        ("Tow speed", "carriage_speed"),
        ("q [Pa]", "dynamic_pressure"),
        ("port", "port"),
        ("t", "t"),
    ],
)
def test_other_spellings_of_a_name(read, header, ours):
    table = read(f"run,{header}\n1,2\n")
    assert table.usual_names == ["run", ours]
    assert table.numbers(ours, None) == [2]


def test_our_own_name_goes_before_another_spelling(read):
    assert read("temp,temperature\n1,2\n").numbers("temperature", None) == [2]
    assert "radius" not in read("R [mm],r/R\n100,0.7\n")


def test_labels_that_look_like_a_footer_are_kept_or_questioned(read):
    assert read("point,p\nA,1\nmax,2\n").labels("point").tolist() == ["A", "max"]
    assert read("file,theta\na.lvm,1\nzero.lvm,\n").labels("file").tolist() == ["a.lvm", "zero.lvm"]
    assert len(read("point,p\nA,1\nB,3\n\nMean,2\n")) == 2
    assert len(read("run,p\n1,1\n2,3\nTotal,4\n", as_shown=True)) == 3
    with pytest.raises(InputError, match='row 4: "Mean" could be a label or a summary'):
        read("point,p\nA,1\nB,3\nMean,2\n")
    with pytest.raises(InputError, match='row 3: "Mean of A" could be'):
        read("run,p\nA,1\nMean of A,1\nB,3\n")
    assert len(read("statistic,u\nmean,1\nrms,3\n")) == 2


def test_a_first_row_without_values_is_not_the_header(read):
    np.testing.assert_array_equal(read("u,v\nNaN,NaN\n1,2\n").numbers("u", None, allow_empty=True), [np.nan, 1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (HEADER + ROWS + "\n" + HEADER + ROWS, "row 5: a second table starts here"),
        (HEADER + "1,1.25,(90)\n", "put the minus sign in front"),
        (HEADER + "1,1.25,01.05.2025\n", "is a date"),
        (HEADER.replace("deg", "grad") + ROWS, "degrees or gradians"),
        ("<html><table><tr><td>1</td></tr></table>", "a web page"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, expected):
    with pytest.raises(InputError, match=expected):
        read(text).numbers("theta", "angle")


def test_a_workbook_with_a_cover_dates_merged_cells_and_formulas(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Speed", 1.5])
    sheet = book.create_sheet("Runs")
    day = datetime(2025, 3, 31, 14, 5)
    for row in (["Survey"], ["run", "date", "p", "q"], [7, day, 1.5, "=C3*2"], [None, day, 2.5, 5], ["mean", None, 2]):
        sheet.append(row)
    sheet.merge_cells("A1:D1")
    sheet.merge_cells("A3:A4")
    book.save(tmp_path / "runs.xlsx")
    table = read_table(tmp_path / "runs.xlsx")
    assert table.labels("run").tolist() == ["7", "7"]
    assert table.numbers("p", None).tolist() == [1.5, 2.5]
    with pytest.raises(InputError, match=r'row 3, column "q".*saved without its value'):
        table.numbers("q", None, allow_empty=True)


def test_other_kinds_of_workbook_are_named(tmp_path):
    (tmp_path / "runs.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    with zipfile.ZipFile(tmp_path / "runs.ods", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    for suffix in (".xls", ".ods"):
        with pytest.raises(InputError, match=rf"this is .*\{suffix}.*save the table as \.xlsx or CSV"):
            read_table(tmp_path / f"runs{suffix}")


def test_the_calibrations_of_several_probes_are_never_fitted_together(tmp_path):
    one = surveys.calibration(10).assign(**{"density [kg/m^3]": 1000})
    pd.concat([one.assign(probe=1), one.assign(probe=2)]).to_csv(tmp_path / "all.csv", index=False)
    assert len(read_calibration_table(tmp_path / "all.csv", probe="2")[0].pitch) == len(one)
    with pytest.raises(InputError, match="several probes"):
        read_calibration_table(tmp_path / "all.csv")


def test_a_survey_with_other_spellings_and_times_of_day(tmp_path):
    means = surveys.labelled([(1, 0, 0), (0.8, 0.1, 0)], ["leg 1", "leg 2"])
    runs = pd.concat([means.assign(**{"time [s]": t, "p_top [Pa]": means["p_top [Pa]"] + t % 3}) for t in range(9)])
    expected = surveys.reduce(tmp_path, runs, traverse="fixed").points
    runs["Time"] = [f"{'23:59:5' if t < 4 else '00:00:0'}{(t + 6) % 10}" for t in runs.pop("time [s]")]
    runs.loc[runs["Time"] == "00:00:01", "point"] = ["leg\xa01", "leg  2"]
    runs = runs.rename(columns={"run": "Run no.", "p_starboard [Pa]": "Stbd (Pa)", "p_centre [Pa]": "P Center [Pa]"})
    pd.testing.assert_frame_equal(surveys.reduce(tmp_path, runs, traverse="fixed").points, expected)


def test_ordinary_headers_do_not_start_pint(tmp_path):
    (tmp_path / "a.csv").write_text("Title (draft)\nrun [no.],f [N],p (mbar),t [°C],uu [m^2/s^2]\n1,2,3,4,5\n", "utf-8")
    script = """import sys
from wake_uq.formats.field_columns import component_unit
from wake_uq.formats.tables.read import read_table
table = read_table("a.csv")
table.numbers("f", "force"), table.numbers("p", "pressure"), component_unit(table, "uu", 2)
print("pint" in sys.modules)"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).strip() == "False"
