import pytest

from wake_uq.errors import InputError
from wake_uq.formats.labels import split_unit
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.tecplot import parse_tecplot
from wake_uq.formats.tecplot_header import is_tecplot


def test_point_and_block_zones_over_any_lines():
    first, second = parse_tecplot(
        '# made by hand\ntitle = "A \\"ZONE\\""\nVARIABLES = "x [mm]"\n"p (Pa)"\nDATASETAUXDATA Folder="C:\\a\\"\n'
        'ZONE T="one, I=9"\n I = 3\n DT=(SINGLE SINGLE)\nAUXDATA Run="7"\n1 10 2\n# note\n20, 3\n30\n'
        'TEXT X=1, Y=2, T="ZONE"\nzone i=1, j=3, datapacking=block\n3*0.5 1.0D+00\n2.5d-1 -3\n'
    )
    assert (first.title, first.shape) == ("one, I=9", (3, 1, 1))
    assert (first.names, first.units) == (("x", "p"), ("mm", "Pa"))
    assert first.columns.tolist() == [[1, 2, 3], [10, 20, 30]]
    assert second.columns.tolist() == [[0.5, 0.5, 0.5], [1, 0.25, -3]]
    assert (first.aux, second.aux) == ({"Folder": "C:\\a\\", "Run": "7"}, {"Folder": "C:\\a\\"})


def test_bare_names_and_no_zone_record():
    (zone,) = parse_tecplot("VARIABLES = X, Y\n1 2\n3 4\n")
    assert (zone.names, zone.shape, zone.columns.tolist()) == (("X", "Y"), None, [[1, 3], [2, 4]])


@pytest.mark.parametrize(
    ("zone", "cause"),
    [
        ("N=3, E=1, F=FEPOINT, ET=TRIANGLE\n1 2\n", "element zone .TRIANGLE"),
        ("ZONETYPE=FEQuadrilateral\n1 2\n", "FEQUADRILATERAL"),
        ("I=2 VARLOCATION=([2]=CELLCENTERED)\n1 2 3\n", "cell-centred"),
        ("I=1 VARSHARELIST=([1]=1)\n1\n", "VARSHARELIST"),
        ("I=999 J=999\n1 2\n", "expected, 1 found"),
        ("I=99999999 J=99999999\n1 2\n", "more than"),
        ("I=1\n99999999999*0\n", "more than"),
        ("I=-1\n1 2\n", "whole numbers"),
        ("I=1\n1 word\n", '"word"'),
        ("I=2\n1 2 3\n", "not whole points"),
        ("I=2\n1 2.25\n3 4.2", "cut short"),
        ('T="open\n1 2\n', "quotation"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, zone, cause):
    (tmp_path / "field.dat").write_text(f"VARIABLES = x y\nZONE {zone}")
    with pytest.raises(InputError, match=f"field.dat: .*{cause}"):
        read_table(tmp_path / "field.dat")


def test_labels():
    assert split_unit("U m/s") == ("U", "m/s")
    assert split_unit("X (mm)[mm]") == ("X", "mm")
    assert split_unit("Velocity V") == ("Velocity V", None)


def test_a_table_is_not_tecplot():
    assert not is_tecplot("zone,title\n1,2\n")
