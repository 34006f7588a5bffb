import numpy as np
import pytest

from wake_uq.errors import InputError
from wake_uq.probe.channels import CENTRAL, CENTRE, VERTICAL, combine, hole_weights, is_channel, require


def test_a_differential_gauge_reads_its_first_hole_minus_its_second():
    assert hole_weights("dp_centre_top").tolist() == [1, -1, 0, 0, 0, 0]
    assert hole_weights("p_port").tolist() == [0, 0, 0, 1, 0, 0]


@pytest.mark.parametrize("name", ["pitch", "p", "p_left", "dp_top", "dp_top_top", "p_top_bottom", ""])
def test_other_names_are_not_channels(name):
    assert not is_channel(name)
    with pytest.raises(InputError, match="not a pressure channel"):
        hole_weights(name)


def test_a_combination_is_built_from_whatever_holds_it():
    channels = {"dp_centre_top": 7.0, "dp_bottom_centre": -2.0, "p_static": np.nan}
    assert combine(channels, VERTICAL) == pytest.approx(5.0)
    assert combine(channels, CENTRE) is None


def test_a_missing_hole_is_named():
    channels = dict.fromkeys(["p_centre", "p_top", "p_bottom", "p_port"], 1.0)
    with pytest.raises(InputError, match="Add p_starboard"):
        require(channels, np.array([VERTICAL, CENTRAL]), "The omni method")
