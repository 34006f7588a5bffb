import numpy as np
import pytest

from wake_uq.acquisition.channel_map import ChannelMap
from wake_uq.errors import InputError
from wake_uq.formats.toml import validate


def channels(keys):
    return validate(keys, ChannelMap, "study.toml")


def test_every_form_leads_to_si():
    found = channels(
        {
            "1/p_top": "P1",
            "1/p_bottom": [2, "mV"],
            "1/p_centre": {"source": "P3", "unit": "kPa", "scale": 0.5, "offset": 1, "range": "±5 kPa"},
            "temperature": {"unit": "degF", "range": ["0 degC", "40 degC"]},
        }
    )
    raw = {"P1": [3], 2: [250], "P3": [4], "temperature": [68]}
    run = found.recording(np.zeros(1), raw, {"P1": "mbar", "P3": "V"})
    assert [column.item() for column in run.columns.values()] == pytest.approx([300, 0.25, 3000, 20])
    assert list(run.units.values()) == ["Pa", "V", "Pa", "degC"]
    assert found.ranges() == {"1/p_centre": (-5000, 5000), "temperature": (0, 40)}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"carriage_sped": 1}, 'Did you mean "carriage_speed"'),
        ({"carriage_speed": [1, "V"]}, "not a unit of speed"),
        ({"1/p_top": 1, "1/p_bottom": 1}, "same source"),
        ({"1/p_top": 0}, "counted from 1"),
        ({"1/p_top": {"source": 1, "scale": 2}}, "needs the channel's unit"),
        ({"1/p_top": {"sorce": 1}}, 'Did you mean "source"'),
        ({"1/p_top": {"unit": "Pa", "range": "10 V"}}, "not of pressure"),
    ],
)
def test_mistakes_are_named(keys, cause):
    with pytest.raises(InputError, match=cause):
        channels(keys)


def test_a_file_and_a_study_must_agree_on_the_unit():
    with pytest.raises(InputError, match="kPa in the file but in Pa"):
        channels({"1/p_top": ["P1", "Pa"]}).recording(np.zeros(1), {"P1": [1]}, {"P1": "kPa"})
