from dataclasses import replace

import numpy as np
import pytest

from tests.probe.probes import Probe, cross, grid, scattered
from wake_uq.errors import InputError

TABLE = Probe().table()


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("p_top", "p_bottom", "top and bottom columns look swapped"),
        ("p_port", "p_starboard", "starboard and port columns look swapped"),
        ("p_centre", "p_top", "centre column looks swapped"),
    ],
)
def test_swapped_holes_are_named(first, second, message):
    swapped = {**TABLE.channels, first: TABLE.channels[second], second: TABLE.channels[first]}
    with pytest.raises(InputError, match=message):
        replace(TABLE, channels=swapped)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pitch": TABLE.yaw, "yaw": TABLE.pitch}, "pitch and yaw columns look swapped"),
        ({"pitch": np.degrees(TABLE.pitch)}, "exceeds 90°"),
        ({"dynamic_pressure": np.r_[1.0, 0.0, np.ones(167)]}, "row 2, the dynamic pressure"),
        ({"yaw": np.r_[TABLE.yaw[:-1], np.nan]}, "row 169, yaw is missing"),
        ({"speed": np.ones(3)}, "3 values for 169 rows"),
    ],
)
def test_bad_columns_are_refused(change, message):
    with pytest.raises(InputError, match=f"simulated: .*{message}"):
        replace(TABLE, **change)


def test_too_few_directions_and_a_single_plane_are_refused():
    with pytest.raises(InputError, match="too few"):
        Probe().table(grid(10, 20))
    with pytest.raises(InputError, match="one plane only"):
        Probe().table(tuple(x[:13] for x in cross()))


def test_a_cross_is_told_from_other_layouts():
    assert Probe().table(cross()).is_cross
    assert not any(Probe().table(layout).is_cross for layout in (grid(), grid(20, 20), scattered()))
