import re
from pathlib import Path

import pytest

from wake_uq.errors import InputError

CHANNELS = {"1/p_top": [1, "Pa"]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, '"kind": this is missing'),
        ({"kind": "steam"}, 'Did you mean "stream"'),
        ({"kind": "visa", "channels": CHANNELS}, r'\[driver\], key "resource": this is required'),
        ({"kind": "stream", "channels": CHANNELS}, "needs one address"),
        ({"kind": "folder"}, '"path": this is required'),
        ({"kind": "typed", "chanels": CHANNELS}, 'Did you mean "channels"'),
    ],
)
def test_nothing_has_a_default_address_and_mistakes_are_named(driver, keys, message):
    with pytest.raises(InputError, match=message):
        driver(**keys)


def test_the_plug_in_of_the_manual_works(driver, order, tmp_path, monkeypatch):
    manual = (Path(__file__).parents[3] / "docs" / "drivers.md").read_text(encoding="utf-8")
    (tmp_path / "steady_gauge.py").write_text(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1])
    metadata = tmp_path / "steady_gauge-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: steady-gauge\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[wake_uq.drivers]\nsteady = steady_gauge:Gauge\nlost = steady_gauge:No")
    monkeypatch.syspath_prepend(tmp_path)
    with driver(kind="steady", pascals=2000) as gauge:
        assert gauge.record(order).columns["1/p_centre"].tolist() == [2000] * 10
    with pytest.raises(InputError, match="cannot be loaded"):
        driver(kind="lost")
