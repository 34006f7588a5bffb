import gzip

import numpy as np
import pytest

from wake_uq.formats.vectors.read import read_vector_map


def blanks(line):
    return line.replace(",", " ")


@pytest.mark.parametrize(
    ("pattern", "tidy", "scale", "vector", "valid"),
    [
        ("tsi-planar/*.vec", blanks, 1e-3, [2, 3], lambda rows: rows[:, 4] > 0),
        ("tsi-pixels/*.vec", blanks, 1, [2, 3], lambda rows: rows[:, 4] > 0),
        ("tsi-stereo/*.gz", blanks, 1e-3, [3, 4, 5], lambda rows: rows[:, 6] > 0),
        ("davis/*.txt", lambda line: line.replace(",", "."), 1e-3, [2, 3], lambda rows: rows[:, 2:].any(axis=1)),
        ("openpiv/interTest.txt", str, 1, [2, 3], lambda rows: ~rows[:, 4:].any(axis=1)),
        ("openpiv/exp1_001_b.txt", str, 1, [2, 3], lambda rows: np.isfinite(rows[:, 2])),
    ],
)
def test_every_row_is_where_a_plain_parse_puts_it(shared, pattern, tidy, scale, vector, valid):
    paths = list((shared / "data/piv").glob(pattern))
    assert paths
    for path in paths:
        text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()
        rows = np.array([list(map(float, tidy(line).split())) for line in text.splitlines() if line[0] not in "#T"])
        rows = rows[np.lexsort((rows[:, 0], rows[:, 1]))]
        found = read_vector_map(path)
        np.testing.assert_allclose(np.reshape(np.meshgrid(found.x, found.y), (2, -1)), rows[:, :2].T * scale)
        expected = np.where(valid(rows), rows[:, vector].T, np.nan)
        np.testing.assert_array_equal(found.components.reshape(len(vector), -1), expected)


def test_stereo_reference_figures(shared):
    maps = [read_vector_map(path) for path in (shared / "data/piv/tsi-stereo").glob("*.gz")]
    assert sum(np.count_nonzero(found.status == 0) for found in maps) == 111020
    i, j = np.abs(maps[0].x - 18.3771e-3).argmin(), np.abs(maps[0].y - 41.601e-3).argmin()
    samples = np.array([found.components[:, j, i] for found in maps])
    assert samples.mean(axis=0) == pytest.approx([1.42397, -0.38322, 15.69191], abs=5e-6)
    assert samples.var(axis=0, ddof=1) == pytest.approx([0.023272, 0.044335, 0.086640], abs=5e-7)


def test_tsi_headers(shared):
    planar, pixels = (
        read_vector_map(min((shared / "data/piv" / name).glob("*.vec"))) for name in ("tsi-planar", "tsi-pixels")
    )
    assert (planar.vector_unit, planar.pixel_size, planar.pulse_delay) == ("m/s", pytest.approx(19.53e-6), 2e-3)
    assert (pixels.length_unit, pixels.vector_unit, pixels.pixel_size) == ("px", "px", None)
