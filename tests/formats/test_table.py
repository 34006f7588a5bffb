import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wake_uq.errors import InputError
from wake_uq.formats.tables.read import read_table

CLEAN = "run,p_centre [kPa],theta [deg]\n1,1.25,-90\n2,0.5,180\n"
SAVED_AS = {
    "clean": CLEAN,
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces and decimal commas": CLEAN.replace(",", "   ").replace(".", ","),
    "space after comma": CLEAN.replace(",", ", "),
    "padded": CLEAN.replace(",", " ,\t"),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Wake survey, model A, tank B\nSpeed,1.5\n\n" + CLEAN,
    "comments": "# tank 2\n" + CLEAN.replace("\n2", "\n# drift, 2 Pa\n2") + "# end",
    "commented header": "# " + CLEAN.replace(",", " "),
    "empty rows and columns": "Survey,,,,\n,,,,\n," + CLEAN.replace("\n", ",\n,,,,\n,"),
    "other spellings": "RUN,P-Center (KPA),Theta (°)\n1.0,+1.25,−90\n2.0,5E-1,180",
    "units row": "run,p centre,theta\n,kPa,°\n1,1.25,-90\n2,0.5,180",
    "units row with spaces": "run p_centre theta\n[-] [kPa] [deg]\n1 1.25 -90\n2 0.5 180",
    "quoted": '"run","p_centre\n[kPa]","theta [deg]"\n"1","1,25",-90\n"2","0,5",180',
    "omitted remark": 'run,p_centre [kPa],theta [deg],note\n1,1.25,-90,"a, b\nc"\n2,0.5,180',
    "index column": ",run,p_centre [kPa],theta [deg]\n0,1,1.25,-90\n1,2,0.5,180",
    "thousands": 'run,p_centre [Pa],theta [deg]\n1,"1,250.0",-90\n2,500.0,180',
}


def assert_is_the_clean_table(table):
    assert table.names[:3] == ["run", "p_centre", "theta"]
    assert table.labels("run").tolist() == ["1", "2"]
    assert table.numbers("p_centre", "pressure").tolist() == [1250, 500]
    assert table.numbers("theta", "angle") == pytest.approx([-np.pi / 2, np.pi])


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_form_reads_like_the_clean_file(read, form):
    assert_is_the_clean_table(read(SAVED_AS[form]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Title\n\nrun,p [Pa]\n1,2\n\n2,oops", 'runs.csv, row 6, column "p [Pa]": "oops" is not'),
        ("run,p [Pa]\n1,2\n2,inf", 'row 3, column "p [Pa]": "inf" is not'),
        ("run,p [Pa]\n1,2\n2,", "the cell is empty"),
        ("run,p [Pa]\n1,True\n2,False", '"True" is not'),
        ("run;p [Pa]\n1;1,234\n2;7", '"1,234" is ambiguous'),
        ("run;p [Pa]\n1;1.234\n2;7", '"1.234" is ambiguous'),
        ("v;p [Pa]\n1,5;1.234\n2;7", '"1.234" is ambiguous'),
        ("run\tp [Pa]\n1\t0.5\n2\t1,234", '"1,234" is ambiguous'),
        ("run,p [Pa],P [kPa]\n1,2,3", "columns 2 and 3 have the same name"),
        ("run,p [Pa]\n1,2\n2,3,5", "row 3: the row has 3 cells"),
        ("run,p [Pa],\n1,2,5", "row 2: the row has 3 cells"),
        ("run,p [Pa],q\n1,2,3\n2,3", "row 3: the row has 2 cells"),
        ("run number p [Pa] q\n1 2 3\n2 3 4", "row 2: the row has 3 cells"),
        ('p [Pa],note\n1,"open\n2,b\n3,c\n', "row 2: a quote is opened"),
        ("run,p [Pa]\n1,2\n#2,3", "row 3: the row holds data but starts like a comment"),
        ("run,p [Pa]\n-,kPa\n1,2", 'gives the unit "Pa"'),
        ("run,p [mm]\n1,2", "unit of length"),
        ("run,pp [Pa]\n1,2", 'Did you mean "pp"? The columns are "run", "pp [Pa]"'),
        ("run,p\n1,2", '"p [Pa]", or add these lines to the study:\n[survey.units]\np = "Pa"'),
        ("1,2\n3,4", "no table"),
        ("run,p [Pa]\n", "no table"),
        ("", "no table"),
    ],
)
def test_what_could_be_misread_is_refused_with_its_cause(read, text, expected):
    with pytest.raises(InputError, match=r"runs\.csv") as caught:
        read(text, units_key="survey.units").numbers("p", "pressure")
    assert expected in str(caught.value)


@pytest.mark.parametrize(("decimal", "expected"), [(",", 1.234), (".", 1234)])
def test_a_declared_decimal_mark_settles_it(read, decimal, expected):
    assert read("run;p\n1;1,234", decimal=decimal).numbers("p", None) == [expected]


def test_a_study_can_map_names_and_give_units(read):
    text = "Lauf,P1,Winkel [°]\n1,1.25,-90\n2,0.5,180"
    columns = {"run": "lauf", "p_centre": "P1", "theta": "Winkel [°]"}
    assert_is_the_clean_table(read(text, columns=columns, units={"p_centre": "kPa", "theta": "deg"}))
    with pytest.raises(InputError, match='gives "rad"'):
        read(text, columns=columns, units={"theta": "rad"})


def test_labels_stay_as_written_and_empty_numbers_can_be_allowed(read):
    table = read("point,v\n1.10,\n1.1,2\n01,n/a\nNA,3")
    assert table.labels("point").tolist() == ["1.10", "1.1", "01", "NA"]
    np.testing.assert_array_equal(table.numbers("v", None, allow_empty=True), [np.nan, 2, np.nan, 3])


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Runs")
    for row in (
        ["Survey"],
        [],
        ["run", "p_centre [kPa]", "theta [°]"],
        [1.0, 1.25, -90],
        [2, "0.5", 180, "ok"],
    ):
        sheet.append(row)
    path = tmp_path / "runs.xlsx"
    book.save(path)
    assert_is_the_clean_table(read_table(path))
    assert read_table(path).where(1) == "runs.xlsx, row 5"

    book.copy_worksheet(sheet)
    book.save(path)
    assert_is_the_clean_table(read_table(path, sheet="runs"))
    with pytest.raises(InputError, match="several sheets"):
        read_table(path)

    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        read_table(path)


@given(st.text('ab1,;."# \n\t[]-', max_size=40))
def test_any_text_is_read_or_refused_with_a_message(tmp_path_factory, text):
    path = tmp_path_factory.mktemp("any") / "a.csv"
    path.write_text("a,b\n" + text)
    try:
        table = read_table(path)
        assert all(len(table.numbers(name, None)) == len(table) for name in table.names)
    except InputError as error:
        assert "a.csv" in str(error)
