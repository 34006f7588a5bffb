import re
from pathlib import Path

import wake_uq


def test_the_manual_lists_exactly_the_public_names_and_each_exists():
    page = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    listed = {
        name for cell in re.findall(r"^\| (`.*?) \|", page, re.MULTILINE) for name in re.findall(r"`(\w+)[`(]", cell)
    }
    assert listed == set(wake_uq.__all__)
    assert all(getattr(wake_uq, name).__name__ == name for name in listed)
