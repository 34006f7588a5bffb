import json

import pandas as pd

from tests.surveys import bias, rake, write_study


def test_strut_writes_its_files_and_spares_the_field(command, tmp_path):
    study = write_study(tmp_path, rake(repeats=2, own=0.005), bias("yaw", "0.5 deg"), title="Simulated")
    command("run", study, "-o", tmp_path / "out", "--no-report")
    arm = "--from", "-20mm", "30mm", "--to", "-0.06", "0.08", "--rake", "-10", "--stations", 5
    status, printed = command("strut", tmp_path / "out", *arm, "-o", tmp_path / "arm")
    assert status == 0
    assert "(simulated data)" in printed
    assert "trailing edge to starboard and upward" in printed
    assert list(pd.read_csv(tmp_path / "arm/points.csv").y) == [-0.02, -0.03, -0.04, -0.05, -0.06]
    mean = json.loads((tmp_path / "arm/summary.json").read_bytes())["results"]["mean_twist_deg"]
    assert mean["uncertainty"] > max(mean["bias"], mean["precision"])
    assert "Sign of the twist" in (tmp_path / "arm/report.html").read_text(encoding="utf-8")

    for field in ("out", "out/points.csv"):
        status, printed = command("strut", tmp_path / field, *arm, "-o", tmp_path / "out")
        assert status == 2
        assert "would replace the field" in printed
