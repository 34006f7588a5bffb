import gzip
import random

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wake_uq.errors import InputError
from wake_uq.formats.vectors.read import read_vector_map, read_vector_maps
from wake_uq.piv.vector_map import Status

X_FIRST = [(x, y) for y in (2, 1) for x in (1, 2, 3)]
Y_FIRST = [(x, y) for x in (1, 2, 3) for y in (1, 2)]
TSI = 'TITLE="t" VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", ZONE I=3, J=2, F=POINT\n'
DAVIS = '#DaVis 8.1.6 {}D-vector 16 3 2 "position" "mm" "position" "mm" "velocity" "m/s"\n'
PIVLAB = (
    "PIVlab, ASCII chart output\n"
    "FRAME: 1, conversion factor xy (px -> m): 5e-05, conversion factor uv (px/frame -> m/s): 0.025\n"
    "x [m],y [m],u [m/s],v [m/s],Vector type [-]\n"
)
DANTEC = ">>*HEADER*<<\nGridSize:{Width=3, Height=2}\n>>*DATA*<<\n"


def rows(good, bad=None, nodes=X_FIRST):
    """u = x + 10 y, with the node (2, 1) written as `bad`."""
    return "".join((bad if bad and (x, y) == (2, 1) else good).format(x=x, y=y, u=x + 10 * y) + "\n" for x, y in nodes)


MM, SI, NONE = (1e-3, "m", "m/s"), (1, "m", "m/s"), (1, None, None)
# The text, its units, its components, and the status of the node (2, 1).
FILES = {
    "tsi": (TSI + rows("{x}.00, {y}.00, {u}.0, -0.5, 1", "2.00, 1.00, 7.0, 7.0, 0"), MM, 2, Status.REJECTED),
    "tsi commas": (TSI + rows("{x},0, {y},0, {u},0, -0,5, 1", "2, 1, 9,99e+009, 0, 1"), MM, 2, Status.REJECTED),
    "davis": (DAVIS.format(2) + rows("{x}\t{y}\t{u}\t-0,5", "2\t1\t0\t-0"), MM, 2, Status.REJECTED),
    "davis stereo": (DAVIS.format(3) + rows("{x} {y} 0 {u} -0.5 4", "2 1 0 0 0 0"), MM, 3, Status.REJECTED),
    "davis 10": (
        '#DaVis;10.0.5;2C vector field;16;2;3;"x [mm]";"y [mm]";"Vx [m/s]";"Vy [m/s]"\n'
        + rows("{x};{y};{u};-0.5", "2;1;0;-0"),
        *(MM, 2, Status.REJECTED),
    ),
    "davis 10 valid": (
        "x [mm];y [mm];Velocity u [m/s];Velocity v [m/s];Uncertainty u [m/s];isValid\n"
        + rows("{x};{y};{u};-0,5;0,1;1", "2;1;7;7;0,1;0"),
        *(MM, 2, Status.REJECTED),
    ),
    "pivlab": (PIVLAB + rows("{x},{y},{u},-0.5,3", "2,1,7,7,2", Y_FIRST), SI, 2, Status.REPLACED),
    "pivlab blanks": (
        "x [px] y [px] u [px/frame] v [px/frame] Vector type [-]\n" + rows("{x} {y} {u} -0.5 1", "2 1 NaN NaN 2"),
        *((1, "px", "px"), 2, Status.REJECTED),
    ),
    "pivlab bare": (rows("{x},{y},{u},-0.5,1", "2,1,NaN,NaN,0", Y_FIRST), NONE, 2, Status.MASKED),
    "pivlab tecplot": (
        '# PIVlab\nTITLE = "t"\nVARIABLES = "x", "y", "u", "v", "isNaN"\nZONE I=2, J=3\n'
        + rows("{x} {y} {u} -0.5 0", "2 1 0 0 1", Y_FIRST),
        *(NONE, 2, Status.REJECTED),
    ),
    "openpiv": ("# x y u v flags mask\n" + rows("{x} {y} {u} -0.5 0 0", "2 1 7 7 0 1"), NONE, 2, Status.MASKED),
    "openpiv flags": (rows("{x} {y} {u} -0.5 0", "2 1 7 7 1"), NONE, 2, Status.REJECTED),
    "openpiv signal": (rows("{x} {y} {u} -0.5 1.7", "2 1 nan nan 0.0"), NONE, 2, Status.REJECTED),
    "davis 10 saved with commas": (
        "x [mm],y [mm],Velocity u [m/s],Velocity v [m/s]\n" + rows("{x},{y},{u},-0.5", "2,1,0,0"),
        *(MM, 2, Status.REJECTED),
    ),
    "validity under another writer's header": (
        "x [mm],y [mm],u [m/s],v [m/s],isValid\n" + rows("{x},{y},{u},-0.5,1", "2,1,7,7,0"),
        *(MM, 2, Status.REJECTED),
    ),
    "tsi saved as a table": (
        '"X","Y","U","V","CHC"\nmm,mm,m/s,m/s,\n' + rows('"{x}","{y}","{u}","−0,5","1"', "2,1,7,7,-1"),
        *(MM, 2, Status.REJECTED),
    ),
    "node left out": (rows("{x} {y} {u} -0.5", " "), NONE, 2, Status.MASKED),
    "dantec": (
        DANTEC
        + '"x","y","X (pix)[pix]","X (mm)[mm]","Y (mm)[mm]","U pix[pix]","U[m/s]","V[m/s]","W[m/s]","Status[-]"\n'
        + rows('0,0,{x}6,{x},{y},9,{u},-0.5,4,"Valid"', '0,0,26,2,1,9,7,7,7,"Substituted"'),
        *(MM, 3, Status.REPLACED),
    ),
    "dantec tabs": (
        DANTEC + "x (mm)[mm]\ty (mm)[mm]\tU[m/s]\tV[m/s]\tStatus\n" + rows("{x}\t{y}\t{u}\t-0,5\t0", "2\t1\t7\t7\t17"),
        *(MM, 2, Status.REJECTED),
    ),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "map.any"


@pytest.fixture
def read(path):
    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_vector_map(path)

    return read


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_field(read, name, packed):
    text, (scale, *units), components, status = FILES[name]
    found = read(gzip.compress(text.replace("\n", "\r\n").encode("utf-16")) if packed else text)
    assert_allclose(found.x, scale * np.array([1, 2, 3]))
    assert_allclose(found.y, scale * np.array([1, 2]))
    assert_array_equal(found.components[:2], [[[11, np.nan, 13], [21, 22, 23]], [[-0.5, np.nan, -0.5], [-0.5] * 3]])
    assert found.status.tolist() == [[0, status, 0], [0, 0, 0]]
    assert [len(found.components), found.length_unit, found.vector_unit] == [components, *units]


@pytest.mark.parametrize("title", ["sep=;\n", "Wake at 2 m/s\n\n", "# exported: today\n"])
@pytest.mark.parametrize("name", ["tsi", "davis", "davis 10 valid", "pivlab", "openpiv", "dantec"])
def test_a_title_above_the_header_changes_nothing(read, name, title):
    plain, titled = read(FILES[name][0]), read(title + FILES[name][0])
    assert_array_equal(titled.components, plain.components)
    assert (titled.format, titled.pixel_size) == (plain.format, plain.pixel_size)


def test_pivlab_scale_and_delay(read):
    found = read(FILES["pivlab"][0])
    assert (found.pixel_size, found.pulse_delay) == pytest.approx((50e-6, 2e-3))


@pytest.mark.parametrize(
    ("xs", "ys"), [([1], [1]), ([1, 2, 3], [5]), ([5], [1, 2, 3]), ([0, 0.01, 0.1, 1, 10], [0, 1]), ([0, 1], [0, 500])]
)
@pytest.mark.parametrize("rounding", [0, 1e-5])
def test_any_grid_in_any_order(read, xs, ys, rounding):
    chance = random.Random(1)
    nodes = chance.sample([(x, y) for x in xs for y in ys], len(xs) * len(ys))
    found = read("".join(f"{x + chance.random() * rounding} {y} {x + 10 * y} 0\n" for x, y in nodes))
    assert_allclose(found.x, xs, atol=rounding)
    assert_array_equal(found.components[0], np.add.outer(10 * np.array(ys), xs))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TSI + rows("{x}, {y}, 1, 1, 1", nodes=X_FIRST[:5]), "6 expected, 5 found"),
        (DAVIS.format(2) + rows("{x} {y} 1 1", nodes=X_FIRST[:3]), "6 expected, 3 found"),
        (DAVIS.format(2) + rows("{x} {y} 1 0,125")[:-2], "cut short"),
        (TSI + rows("{u}, 1, 1, 1, 1"), "3 x 2 x 1 but"),
        (TSI.replace("V m/s", "V pixel") + rows("{x}, {y}, 1, 1, 1"), "one unit"),
        (TSI.replace("U m/s", "U [Pa]") + rows("{x}, {y}, 1, 1, 1"), "not of speed"),
        (
            'DATASETAUXDATA MicrometersPerPixelX="10" DATASETAUXDATA MicrometersPerPixelY="12" ' + FILES["tsi"][0],
            "not square",
        ),
        ("# x y z u v w\n" + rows("{x} {y} {x} 1 1 1"), "z varies"),
        (rows("{x} {y} 1 1") * 2, "same position"),
        (rows("{x} {y} 1 1 1", "2 1 1 1 0", Y_FIRST), "not certain"),
        ("".join(f"{k} {k} 1 1\n" for k in range(50)), "rectangular grid"),
        ("", "known format"),
        ("v u y x\n" + rows("1 1 {y} {x}"), "known format"),
        ("Wake\n\nx y u v\n1 1 1 1\n2 1 one 1\n", "line 5 holds"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=f"map.any: .*{cause}"):
        read(text)


def test_zones_are_successive_maps(read, path):
    with pytest.raises(InputError, match=r"2 zones.*a file for each zone"):
        read(TSI + rows("{x}, {y}, 1, 1, 1") + "ZONE I=3, J=2\n" + rows("{x}, {y}, 2, 1, 1"))
    assert [found.components[0].mean() for found in read_vector_maps(path)] == [1, 2]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_a_cut_file_never_gives_a_wrong_vector(read, name):
    text = FILES[name][0]
    for length in range(text.rindex("\n", 0, -1), len(text)):
        try:
            found = read(text[:length])
        except InputError:
            continue
        measured = found.status == Status.MEASURED
        assert_array_equal(found.components[:, measured], read(text).components[:, measured])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_damage_raises_only_input_errors(read, name):
    text, chance = FILES[name][0], random.Random(name)
    for _ in range(100):
        at = chance.randrange(len(text))
        stray = chance.choice([*'"\n,;*=#[(-.9²\0', "", "1e999", "nan", " ZONE "])
        try:
            found = read(text[:at] + stray + text[at + chance.choice([0, 1, 5, 999]) :])
        except InputError as error:
            assert "map.any" in str(error)
        else:
            assert_array_equal(np.isfinite(found.components).all(axis=0), found.status == Status.MEASURED)
