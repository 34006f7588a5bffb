import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

from wake_uq.cli.calibrate import calibrate as command
from wake_uq.errors import InputError
from wake_uq.formats.calibration_file import is_calibration_file, read_calibration
from wake_uq.report.calibration import calibration_document
from wake_uq.report.document import Figure
from wake_uq.study.calibrate.run import calibrate

GRID = [grid.ravel() for grid in np.meshgrid(*[np.arange(-30.0, 31, 5)] * 2)]
QUANTITIES = ("pitch", "yaw", "speed")
# Rms errors of piecewise-linear look-up in (K, L) over the same 760 points.
LINEAR_LOOK_UP = {"pitch": 0.037, "yaw": 0.043, "speed": 0.142}


def write_sphere(path, pitch, yaw, *, zero=0.0, order="pitch-yaw", speed=1.5, misread=0.0):
    """A simulated sphere in sea water at 15 °C. Its holes face a flow of pitch `zero`."""
    p, y = np.radians([pitch, yaw])
    level = np.cos(p) if order == "pitch-yaw" else 1
    upright = 1 if order == "pitch-yaw" else np.cos(y)
    flow = np.array([np.cos(p) * np.cos(y), level * np.sin(y), upright * np.sin(p)])
    c, s = np.cos(np.radians(zero)), np.sin(np.radians(zero))
    axial, across, up = c * flow[0] + s * flow[2], flow[1], c * flow[2] - s * flow[0]
    side = {"top": -up, "bottom": up, "port": across, "starboard": -across}
    cosines = {"centre": axial} | {hole: 0.8 * axial + 0.6 * part for hole, part in side.items()}
    columns = {
        "pitch [deg]": np.add(pitch, misread),
        "yaw [deg]": yaw,
        "speed [m/s]": 1.5,
        "temperature [degC]": 15,
    }
    q = 1026.021 * speed**2 / 2
    columns |= {f"p_{hole} [Pa]": q * (1 - 2.25 * (1 - cosine**2)) for hole, cosine in cosines.items()}
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def sphere(tmp_path_factory):
    return write_sphere(tmp_path_factory.mktemp("sphere") / "sphere.csv", *GRID)


def test_real_check_points_are_met_as_well_as_by_look_up_and_lie_within_their_intervals(shared):
    files = sorted((shared / "data" / "aeroprobe").glob("*.pcf"))
    points = pd.concat(calibrate(path).check for path in files)
    assert len(points) == 760
    for name in QUANTITIES:
        error, limit = points[f"{name}_error"].to_numpy(), points[f"{name}_uncertainty"].to_numpy()
        rms = np.sqrt(np.mean(error**2))
        assert rms <= 1.15 * LINEAR_LOOK_UP[name]
        assert np.mean(np.abs(error) <= limit) >= 0.9
        assert limit.mean() <= 4.5 * rms


def test_errors_are_found_minus_set_and_a_check_that_fails_is_called_out(sphere, tmp_path):
    check = write_sphere(tmp_path / "check.csv", [3.0, -12, 21], [7.0, 2, -18], speed=1.515, misread=0.5)
    result = calibrate(sphere, check=check)
    assert result.check["pitch_error"].to_numpy() == pytest.approx(-0.5, abs=0.01)
    assert result.check["speed_error"].to_numpy() == pytest.approx(1.0, abs=0.02)
    assert any("0 % of the pitch errors" in warning for warning in result.summary["warnings"])


def test_a_check_point_beyond_the_range_keeps_its_row_and_gets_no_error(sphere, tmp_path):
    result = calibrate(sphere, check=write_sphere(tmp_path / "check.csv", [3.0, 34], [7.0, 0]))
    assert result.check["flags"].tolist() == ["", "outside the calibrated range"]
    assert result.check["pitch_error"].isna().tolist() == [False, True]
    assert [result.summary["check"][key] for key in ("points", "judged", "flagged")] == [2, 1, 1]


def test_without_check_points_the_summary_says_that_the_errors_are_residuals(tmp_path):
    result = calibrate(write_sphere(tmp_path / "table.csv", *GRID, zero=4.0))
    summary = result.summary
    assert (summary["check"]["basis"], len(result.check)) == ("residuals", 169)
    assert "no check points" in summary["warnings"][0]
    assert [summary["zero_shift"]["pitch"], summary["zero_shift"]["yaw"]] == pytest.approx([4, 0], abs=0.01)
    assert summary["usable_range"]["cone"] == pytest.approx(30, abs=0.1)


def test_angles_are_reported_in_the_order_they_were_given(tmp_path):
    table = write_sphere(tmp_path / "table.csv", *GRID, order="yaw-pitch")
    check = write_sphere(tmp_path / "check.csv", [22.0], [-23.0], order="yaw-pitch")
    row = calibrate(table, check=check, order="yaw-pitch").check.iloc[0]
    assert [row["pitch"], row["yaw"]] == pytest.approx([22, -23])
    assert [row["pitch_error"], row["yaw_error"]] == pytest.approx([0, 0], abs=0.01)


@pytest.mark.parametrize(
    ("options", "density"), [({}, 999.1026), ({"fluid": "sea water"}, 1026.021), ({"density": 1.2}, 1.2)]
)
def test_the_fluid_sets_the_dynamic_pressure(sphere, options, density):
    table = calibrate(sphere, **options).calibration.table
    assert table.dynamic_pressure == pytest.approx(density * 1.5**2 / 2, rel=1e-5)


@pytest.mark.parametrize(("method", "chart"), [("kh-kv", "K_V"), ("modified-omni", "C_pitch")])
def test_each_method_shows_its_own_chart(sphere, method, chart):
    document = calibration_document(calibrate(sphere, method=method, fluid="sea"))
    assert any(chart in block.caption for block in document.blocks() if isinstance(block, Figure))


def test_the_command_writes_its_files_and_a_calibration_that_reads_back(sphere, tmp_path):
    app = typer.Typer()
    app.command()(command)
    arguments = [
        str(sphere),
        "--check",
        str(sphere),
        "--density",
        "1026.021",
        "--simulated",
        "-o",
        str(tmp_path),
    ]
    outcome = CliRunner().invoke(app, arguments)
    assert outcome.exit_code == 0, outcome.output
    assert json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["check"]["points"] == 169
    assert "Simulated data" in (tmp_path / "report.html").read_text(encoding="utf-8")
    columns = pd.read_csv(tmp_path / "check.csv").columns
    assert {f"{name}_{part}" for name in QUANTITIES for part in ("error", "uncertainty")} <= set(columns)

    assert is_calibration_file(tmp_path / "calibration.json")
    assert not is_calibration_file(sphere)
    saved = read_calibration(tmp_path / "calibration.json")
    flow = saved.reduce(saved.signals(saved.table.channels), saved.table.dynamic_pressure)
    np.testing.assert_allclose(np.degrees([flow.pitch, flow.yaw]), GRID, atol=0.02)


@pytest.mark.parametrize(("text", "message"), [('{"format": 1, "cal', "cut short"), ('{"format": 99}', "format 1")])
def test_a_saved_calibration_that_cannot_be_used_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "saved.json").write_text(text)
    with pytest.raises(InputError, match=rf"saved\.json.*{message}"):
        read_calibration(tmp_path / "saved.json")


@pytest.mark.parametrize("method", ["omni", "kh-kv", "modified-omni"])
def test_a_calibration_saved_in_format_1_still_opens(method):
    path = Path(__file__).parents[1] / "probe" / "samples" / f"simulated-{method}-format-1.json"
    assert is_calibration_file(path)
    assert read_calibration(path).method == method
