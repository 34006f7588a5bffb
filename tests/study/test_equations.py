"""Model files, against published examples and closed forms."""

import math
from pathlib import Path

import pytest
from pytest import approx

from wake_uq import InputError, run_budget

ROOT = Path(__file__).parents[2]
X = "x = { value = 2, u = 0.01 }"
SAMPLES = """
V = { samples = [5.007, 4.994, 5.005, 4.990, 4.999] }
I = { samples = [0.019663, 0.019639, 0.019640, 0.019685, 0.019678] }
phi = { samples = [1.0456, 1.0438, 1.0468, 1.0428, 1.0433] }
"""


@pytest.fixture
def summary_of(tmp_path):
    def run(results, inputs, **options):
        equations = {"y": results} if isinstance(results, str) else results
        lines = "\n".join(f"{name} = '{text}'" for name, text in equations.items())
        (tmp_path / "model.toml").write_text(f"[result]\n{lines}\n[input]\n{inputs}", encoding="utf-8")
        return run_budget(tmp_path, **options).summary

    return run


@pytest.fixture
def y_of(summary_of):
    def run(*model, **options):
        summary = summary_of(*model, **options)
        return summary["results"]["y"] | {"warnings": " ".join(summary["warnings"])}

    return run


def given(**inputs):
    """Each input as (value, u), then optionally its dof or its distribution."""
    lines = []
    for name, (value, u, *more) in inputs.items():
        keys = "".join(f', distribution = "{x}"' if isinstance(x, str) else f", dof = {x}" for x in more)
        lines.append(f"{name} = {{ value = {value}, u = {u}{keys} }}\n")
    return "".join(lines)


def test_table_1_of_the_piv_paper():
    summary = run_budget(ROOT / "studies/piv-table-1/model.toml").summary
    entry = summary["results"]["U"]
    assert (entry["value"], entry["bias"]) == (approx(0.90445, abs=5e-6), approx(6.3440e-3, abs=1e-7))
    printed = {"L_obj": 3.0269, "L_img": 0.4486, "dt": 0.1846, "Uc": 2.1051, "S": 4.9425}
    printed |= {"x": 0.0262, "y": 0.3483, "z": 1.3665}
    assert {line["source"]: 1e3 * line["contribution"] for line in entry["budget"]} == approx(printed, abs=1e-4)
    assert entry["budget"][1]["sensitivity"] == approx(12.1078, abs=1e-4)
    assert (entry["advice"]["reduce_first"], summary["warnings"]) == ("S", [])


def test_gum_h1(y_of):
    root3 = math.sqrt(3)
    inputs = given(ls=(50000623, 25, 18), d0=(215, 5.8, 24), d1=(0, 3.9, 5), d2=(0, 6.7, 8), th=(-0.1, 0.2))
    inputs += given(al=(11.5e-6, 2e-6 / root3), da=(0, 1e-6 / root3, 50), De=(0, 0.5**1.5), dt=(0, 0.05 / root3, 2))
    y = y_of("ls + d0 + d1 + d2 - ls * (da * (th + De) + al * dt)", inputs + '[uncertainty]\nrule = "gum"')
    assert (y["value"], y["standard_uncertainty"], y["dof"]) == approx((50000838, 31.6639, 16.752), abs=1e-3)
    assert y["uncertainty"] == approx(2.1122 * 31.6639, rel=1e-4)


def test_gum_h2(summary_of):
    equations = {"R": "Z * cos(phi)", "X": "Z * sin(phi)", "Z": "V / I"}
    summary = summary_of(equations, SAMPLES + '[[correlation]]\nbetween = ["V", "I", "phi"]')
    entries, r = summary["results"].values(), summary["result_correlations"]
    assert [e["value"] for e in entries] == approx([127.73217, 219.84651, 254.25970], abs=1e-5)
    assert [e["standard_uncertainty"] for e in entries] == approx([0.071071, 0.295582, 0.236336], abs=1e-6)
    assert ([e["dof"] for e in entries], summary["warnings"]) == ([4, 4, 4], [])
    assert [r["R"]["X"], r["R"]["Z"], r["X"]["Z"]] == approx([-0.5884, -0.4853, 0.9925], abs=1e-4)


@pytest.mark.parametrize(
    ("shape", "last", "end", "valid"),
    [("normal", 1, 3.920, True), ("rectangular", 1, 3.879, True), ("rectangular", 10, 17.016, False)],
)
def test_jcgm_101_additive_model(y_of, shape, last, end, valid):
    inputs = given(**dict.fromkeys("abc", (0, 1, shape)), d=(0, last, shape))
    simulated = y_of("a + b + c + d", inputs, monte_carlo=1_000_000)["monte_carlo"]
    assert simulated["interval"] == approx([-end, end], rel=0.004)
    assert simulated["linear_is_valid"] == valid


def test_jcgm_101_mass_calibration(y_of):
    inputs = given(m=(100000, 0.05), d=(1.234, 0.02))
    for name, value, limit in ("ra", 1.2, 0.1), ("rw", 8000, 1000), ("rr", 8000, 50):
        inputs += f'{name} = {{ value = {value}, limit = {limit}, distribution = "rectangular" }}\n'
    y = y_of("(m + d) * (1 + (ra - 1.2) * (1/rw - 1/rr)) - 100000", inputs, monte_carlo=200_000)
    assert y["standard_uncertainty"] == approx(0.05385, abs=1e-5)
    assert y["monte_carlo"]["standard_uncertainty"] == approx(0.07548, rel=0.005)
    assert not y["monte_carlo"]["linear_is_valid"]
    assert "curves strongly" in y["warnings"]


def test_ishigami(y_of):
    inputs = given(**dict.fromkeys("abc", (0, math.pi / math.sqrt(3), "rectangular")))
    y = y_of("sin(a) + 7 * sin(b)**2 + 0.1 * c**4 * sin(a)", inputs, sobol=True)
    indices = sorted(y["sobol"]["indices"], key=lambda index: index["source"])
    assert [index["first_order"] for index in indices] == approx([0.3139, 0.4424, 0], abs=0.01)
    assert [index["total"] for index in indices] == approx([0.5576, 0.4424, 0.2437], abs=0.01)


@pytest.mark.parametrize(
    ("equation", "u", "linear", "mean", "deviation"),
    [
        ("a**2", 10, 0, 100, 141.4),
        ("sqrt(a**2 + b**2)", 1, 0, 1.2533, 0.6551),
        ("hypot(a, b)", 1, None, 1.2533, 0.6551),
    ],
)
def test_where_the_slope_tells_nothing(y_of, equation, u, linear, mean, deviation):
    inputs = given(a=(0, u), b=(0, u))
    assert "Use the interval from --monte-carlo" in y_of(equation, inputs)["warnings"]
    y = y_of(equation, inputs, monte_carlo=200_000)
    assert y["standard_uncertainty"] == linear
    assert (y["monte_carlo"]["mean"], y["monte_carlo"]["standard_uncertainty"]) == approx((mean, deviation), rel=0.015)


def test_an_angle_on_the_branch_cut(y_of):
    y = y_of("atan2(b, a)", given(a=(-1, 0.01), b=(0, 0.01)), monte_carlo=50_000)
    assert (y["value"], y["standard_uncertainty"], y["warnings"]) == (approx(math.pi), approx(0.01), "")
    assert y["monte_carlo"]["standard_uncertainty"] == approx(0.01, rel=0.02)


@pytest.mark.parametrize(
    ("equation", "inputs", "value", "u", "dof"),
    [
        ("degrees(radians(x))", given(x=(10, 1)), 10, 1, None),
        ("x", given(x=(10, 1)), 10, 1, None),
        ("x + x", given(x=(1, 1, 4)), 2, 2, 4),
        ("a + b", given(a=(1, 1, 4), b=(1, 1, 4)), 2, math.sqrt(2), 8),
        ("a * b / 7", given(a=(3, 1), b=(4, 1)), 12 / 7, 5 / 7, None),
        ("lambda * Δt * µ", 'lambda = 2\n"Δt" = { value = 3, u = 1 }\n"µ" = 1', 6, 2, None),
        ("e * pi + 2**-1", given(e=(2, 1)), 2 * math.pi + 0.5, math.pi, None),
        ("-x**2 + max(1, 007, x)", X, 3, 0.04, None),
        ("s", 's = { samples = [1, 2, 3] }\n[uncertainty]\nprecision_of = "single"', 2, 1, 2),
        ("4", "", 4, 0, None),
    ],
)
def test_closed_forms(y_of, equation, inputs, value, u, dof):
    y = y_of(equation, inputs)
    assert (y["value"], y["standard_uncertainty"], y["dof"]) == (approx(value), approx(u), dof)


@pytest.mark.parametrize("inputs", ["x = { value = 2 }", given(x=(2, 0))])
def test_an_input_without_uncertainty_keeps_its_sensitivity(y_of, inputs):
    y = y_of("3 * x", inputs, sobol=True, monte_carlo=100)
    assert [(line["sensitivity"], line["contribution"]) for line in y["budget"]] == [(3, 0)]
    assert "constant" in y["sobol"]["undefined"]


def test_invalid_draws_are_counted_and_repeatable(y_of):
    y, again = (y_of("sqrt(x)", given(x=(1, 1)), monte_carlo=100_000, sobol=True, seed=0) for _ in range(2))
    assert y["monte_carlo"]["invalid_draws"] == approx(15_866, rel=0.03)
    assert "no valid result" in y["sobol"]["undefined"]
    assert "no value for some inputs" in y["warnings"]
    assert y == again


def test_a_result_without_a_value_leaves_the_others_alone(summary_of):
    equations = {"good": "1 / a", "bad": "1 / b", "later": "bad * 0", "huge": "9**9**9"}
    good, *others = summary_of(equations, given(a=(1, 0.01), b=(0, 0.01)), monte_carlo=1000)["results"].values()
    assert (good["value"], good["monte_carlo"]["invalid_draws"]) == (1, 0)
    for entry, reason in zip(others, ["1 / b has no finite value for 1 and 0", "uses bad", "9**9**9"], strict=True):
        assert entry["value"] is None
        assert reason in entry["flags"][0]


@pytest.mark.parametrize(
    ("equation", "inputs", "words"),
    [
        ("2", X, 'No equation uses "x"'),
        ("V * I * phi", SAMPLES, '"V", "I", "phi" have 5 samples each and are taken as independent'),
        ("s", "s = { samples = [1, 2, 4] }", "does not settle"),
        ("s", 's = { samples = [1, 2, 4] }\n[uncertainty]\nrule = "large-sample"', "covers only 82 %"),
        ("cos(a)", 'a = { value = 10, unit = "deg" }', "radians(a)"),
    ],
)
def test_warnings(y_of, equation, inputs, words):
    assert words in y_of(equation, inputs)["warnings"]


def test_rounding_error_is_not_taken_for_curvature(y_of):
    assert not y_of("sin(x)**2 + cos(x)**2 - 1", X)["warnings"]


def test_the_repeats_that_reach_a_target(y_of):
    # s = 1, and t s / √n is 0.514 for 17 repeats and 0.497 for 18.
    assert y_of("s", "s = { samples = [1, 2, 3] }\n[target]\ny = 0.5")["advice"]["repeats_needed"] == 18


CONTRADICTION = given(**dict.fromkeys("abc", (0, 1))) + "".join(
    f"[[correlation]]\nbetween = {list(pair)}\nr = {r}\n" for pair, r in [("ab", 0.9), ("ac", 0.9), ("bc", -0.9)]
)


@pytest.mark.parametrize(
    ("results", "inputs", "words"),
    [
        ("x^2", X, "x**2"),
        ("2x", X, "write * between factors"),
        ("1.2.3", X, "not arithmetic"),
        ("1,5 * x", X, "decimal point"),
        ("x.real", X, "not arithmetic"),
        ("open(x)", X, "not a function"),
        ("sqr(x)", X, 'Did you mean "sqrt"'),
        ("atan2(x)", X, "two arguments"),
        ("X", X, 'Did you mean "x"'),
        ("", X, "cannot be read"),
        ("1e999", X, "too large"),
        pytest.param("x+" * 3000 + "x", X, "longer than", id="long"),
        pytest.param("-" * 3900 + "x", X, "several results", id="deep"),
        ({"a": "b", "b": "a"}, X, "depends on itself"),
        ({"x": "2"}, X, "both [result] and [input]"),
        ("1", '"a b" = 1', "letters, digits"),
        ("x", "x = { value = 1, u = 1, limit = 2 }", "Keep one"),
        ("x", "x = { value = 1, samples = [1, 2] }", 'Remove "value"'),
        ("x", "x = { value = 1, limt = 2 }", 'Did you mean "limit"'),
        ("x", "x = { value = nan }", "finite"),
        ("x", X + "\n[target]\nz = 1", "not a result"),
        ("x", X + SAMPLES + '[[correlation]]\nbetween = ["x", "V"]', "equally many samples"),
        ("a + b + c", CONTRADICTION, '"a", "b", "c" contradict'),
    ],
)
def test_bad_models_are_refused(summary_of, results, inputs, words):
    with pytest.raises(InputError, match=r"model\.toml") as refusal:
        summary_of(results, inputs)
    assert words in str(refusal.value)
