import json
import re
import tomllib

import pandas as pd
import pytest

from tests.docs.pages import ROOT
from tests.docs.reader import Reader, python

PAGE, KEPT = ROOT / "docs" / "tutorial.md", ROOT / "studies" / "tutorial"
TEXT = PAGE.read_text("utf-8")
TABLES = ("calibration.csv", "runs.csv")


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The folder after the last step. Following the page also compares all the output that it shows."""
    folder = tmp_path_factory.mktemp("tutorial")
    Reader(folder).follow(PAGE)
    return folder


def test_it_ends_with_the_kept_files_and_the_budget_that_it_shows(followed):
    for name in TABLES:
        assert (followed / name).read_text("utf-8") == (KEPT / name).read_text("utf-8")
    ours, kept = (tomllib.loads((folder / "study.toml").read_text("utf-8")) for folder in (followed, KEPT))
    assert ours == kept

    wake = json.loads((followed / "out" / "summary.json").read_bytes())["results"]["wake_fraction"]
    rows = [
        f"| {line['source']} | {line['kind']} | {line['contribution']:.5f} | {100 * line['share']:.1f} % |\n"
        for line in wake["budget"][:5]
    ]
    assert "".join(rows) in TEXT
    assert abs(wake["value"] - float(stated_truth())) < wake["uncertainty"]

    report = (followed / "out" / "report.html").read_text("utf-8")
    assert all(f">{heading}<" in report for heading in ("Shear", "Budgets", "How to narrow the intervals"))


def test_its_tables_and_its_truth_are_those_of_the_virtual_tank(tmp_path):
    assert python(tmp_path, [KEPT / "make.py", tmp_path]) == (0, f"True wake fraction: {stated_truth()}\n")
    for name in TABLES:
        pd.testing.assert_frame_equal(*(pd.read_csv(folder / name, comment="#") for folder in (tmp_path, KEPT)))


def stated_truth():
    return re.search(r"true wake fraction is (0\.\d+)", TEXT)[1]
