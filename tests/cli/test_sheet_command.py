import pandas as pd

from tests.surveys import rake, write_study


def test_sheet_prints_and_writes_beside_a_run_without_touching_it(command, tmp_path):
    study, out = write_study(tmp_path, rake(repeats=2), method="kh-kv", title="Simulated <b>x</b>"), tmp_path / "out"
    command("run", study, "-o", out, "--no-report")
    before = {path: path.read_bytes() for path in out.iterdir()}
    status, printed = command("sheet", study, "--at", "0.7", "30", "-o", out)
    assert status == 0
    assert "(simulated data): analysis sheet at r/R=0.7, theta=30" in printed
    assert "Centre less port = [3] - [6]" in printed
    assert {path: path.read_bytes() for path in out.iterdir() if path.stem != "sheet"} == before
    point = pd.read_csv(out / "points.csv").query("r_over_R == 0.7 and theta_deg == 30")
    last = pd.read_csv(out / "sheet.csv").point[-6:].to_numpy()
    assert abs(last - point[["vx", "vt", "vr", "u", "v", "w"]].to_numpy()).max() < 1e-12
    assert "Simulated &lt;b&gt;x" in (out / "sheet.html").read_text(encoding="utf-8")
