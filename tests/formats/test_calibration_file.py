import json
from pathlib import Path

import pytest

from wake_uq.errors import InputError
from wake_uq.formats.calibration_file import calibration_text, read_calibration

SAMPLE = Path(__file__).parents[1] / "probe" / "samples" / "simulated-modified-omni-format-1.json"


def test_a_new_layout_is_read_but_a_changed_number_is_refused(tmp_path):
    text, path = calibration_text(read_calibration(SAMPLE)), tmp_path / "probe.json"
    keys = json.loads(text)
    path.write_text(json.dumps(keys, indent=1, sort_keys=True), "utf-16")
    assert json.loads(calibration_text(read_calibration(path))) == keys

    keys["calibration"]["region"]["radii"]["numbers"][0] *= 1.01
    path.write_text(json.dumps(keys))
    with pytest.raises(InputError, match=r"probe\.json: .* changed after it was written"):
        read_calibration(path)
