import numpy as np
import pytest

from tests.piv.turbulence import turbulence
from wake_uq.errors import InputError
from wake_uq.piv.validation import Filter, residuals

FILTERS = [Filter(kind) for kind in ("normalised-median", "space-time-median", "both")]


@pytest.mark.parametrize(
    ("u", "v", "expected"),
    [
        (np.pad([[0.15]], 1), np.pad([[0.15]], 1), 1.5 * np.sqrt(2)),
        ([[0, 0, 0], [0, 2, 1], [1, 1, 1]], np.zeros((3, 3)), 2.5),
    ],
)
def test_residuals_worked_by_hand(u, v, expected):
    maps = np.array([[u, v]], float)
    assert residuals(maps, 0.1)[0, 1, 1] == pytest.approx(expected)
    assert Filter("normalised-median").spurious(maps)[0, 1, 1]


def test_equal_vectors_have_no_residual():
    assert (residuals(np.ones((1, 2, 3, 3)), 0.1) == 0).all()


@pytest.mark.parametrize("reach", [0, 1])
def test_residuals_match_numpys_median_among_gaps(reach):
    rng = np.random.default_rng(0)
    maps = np.where(rng.random((4, 1, 60, 60)) < 0.1, np.nan, rng.standard_normal((4, 3, 60, 60)))
    found, checked = residuals(maps, 0.1, reach), 0
    for t, j, i in rng.integers(1, [3, 59, 59], (200, 3)):
        block = np.moveaxis(maps[t - reach : t + reach + 1, :, j - 1 : j + 2, i - 1 : i + 2], 1, 0).reshape(3, -1)
        around = np.delete(block, block.shape[1] // 2, axis=1)
        if np.isfinite(around).mean() >= 0.75:
            median = np.nanmedian(around, axis=1)
            usual = np.nanmedian(abs(around - median[:, None]), axis=1)
            expected = np.linalg.norm((maps[t, :, j, i] - median) / (usual + 0.1))
            assert found[t, j, i] == pytest.approx(expected, rel=1e-4, nan_ok=True)
            checked += 1
    assert checked > 150


@pytest.mark.parametrize("chosen", FILTERS)
def test_shear_survives_at_edges_and_masks_but_outliers_there_do_not(chosen):
    maps = np.zeros((3, 2, 10, 10))
    maps[:, 0] = np.arange(10)[:, None]
    maps[:, :, 7:] = np.nan
    assert not chosen.spurious(maps).any()
    places = [[1, 0, 0], [1, 0, 5], [1, 3, 3], [1, 6, 5]]
    for t, j, i in places:
        maps[t, 1, j, i] = 3
    assert np.argwhere(chosen.spurious(maps)).tolist() == places


def test_a_vector_with_too_few_neighbours_is_kept():
    assert not Filter("both").spurious(np.array([[[[0, 50, 0]], [[0, 0, 0]]]], float)).any()


def test_only_time_reveals_a_patch_of_bad_vectors():
    maps = np.zeros((3, 2, 9, 9))
    maps[1, :, 3:6, 3:6] = 4
    assert [chosen.spurious(maps)[1, 4, 4] for chosen in [*FILTERS, Filter("none")]] == [False, True, True, False]


def test_resolved_turbulence_keeps_its_stress_under_the_spatial_filter():
    maps = 0.3 * turbulence(np.random.default_rng(1), 50, 24, eddy=2)
    kept = ~Filter("normalised-median").spurious(maps)
    assert maps[:, 0][kept].var() == pytest.approx(maps[:, 0].var(), rel=0.01)


@pytest.mark.parametrize("settings", [("mean",), ("both", 0), ("both", 2, np.nan)])
def test_senseless_settings_are_refused(settings):
    with pytest.raises(InputError, match="filter"):
        Filter(*settings)
