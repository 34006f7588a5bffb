import json
from pathlib import Path

from pytest import approx

SAMPLE = Path(__file__).parents[1] / "samples/model-1.toml"


def test_a_model_of_format_1_gives_a_summary_and_a_report(command, tmp_path):
    status, _ = command("budget", SAMPLE, "--monte-carlo", 2000, "--sobol", "-o", tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert status == 0
    assert summary["results"]["C"]["value"] == approx(0.0747 * 9.15 / (1008 * 0.00049 * 1.53))
    assert summary["result_correlations"]["C"]["deficit"] == approx(-1)
    for words in ("Sensitivity", "Reduce ", "MC interval", "Sobol indices: C", "&lt;b&gt;Width", "Simulated data"):
        assert words in page


def test_awkward_results_are_printed_and_reported(command, tmp_path):
    model = tmp_path / "model.toml"
    results = 'y = "x"\nnone = "1 / a"\ncorner = "hypot(a, a)"\nroot = "sqrt(a)"\nfixed = "2"\nhuge = "1e200 * x"'
    model.write_text(f"[result]\n{results}\n[input]\nx = {{ value = 0.99626, u = 0.0498 }}\na = {{ value = 0, u = 1 }}")
    status, printed = command("budget", model, "--monte-carlo", 1000, "--sobol", "-o", tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert status == 0
    for words in ("1.00 ± 0.10", "none has no value", "corner: the equation has no finite slope"):
        assert words in printed
        assert words in page
    assert "fixed: The result is a constant." in page
    assert "NOT confirmed" in page


def test_a_missing_model_is_bad_input(command, tmp_path):
    status, printed = command("budget", tmp_path / "absent.toml", "-o", tmp_path / "out")
    assert (status, (tmp_path / "out").exists()) == (2, False)
    assert "absent.toml" in printed
