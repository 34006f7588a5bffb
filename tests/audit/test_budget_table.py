import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

from tests.audit.printed_budgets import ROUNDINGS, by_quantity, by_source, sideways, write
from wake_uq import InputError
from wake_uq.audit.printed_budget.run import audit_budget_table, is_budget_table

PRINTED = Path(__file__).parents[2] / "studies/printed-budgets"


@pytest.fixture
def audit(tmp_path):
    def of_text(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return audit_budget_table(tmp_path / "table.csv")

    return of_text


def doubts(result):
    return [(finding.rule, finding.status) for finding in result.entries if finding.status in ("warn", "fail")]


def outcomes(result):
    return {line["entry"]: line["outcome"] for line in result.summary["recomputed"] if line["outcome"] != "agrees"}


def test_table_1_has_linear_shares_and_says_so():
    result = audit_budget_table(PRINTED / "table-1.csv")
    assert doubts(result) == [("budget-shares", "warn")]
    found = {line["entry"]: line["value"] for line in result.summary["recomputed"]}
    assert [found[f"Share of {name}"] for name in ("S", "L_obj", "U_c")] == approx([60.7, 22.8, 11.0], abs=0.05)
    assert found["U"] == approx(6.3440e-3, abs=1e-7)


def test_table_2_gives_linear_shares_as_shares_of_the_variance():
    result = audit_budget_table(PRINTED / "table-2.csv")
    assert doubts(result) == [("budget-shares", "fail")]
    assert list(outcomes(result).values()) == ["linear share"] * 16


def test_table_3_has_one_wrong_total():
    result = audit_budget_table(PRINTED / "table-3.csv")
    assert doubts(result) == [("budget-totals", "fail")]
    assert "1.2900" in result.entries[0].message and "1.2886" in result.entries[0].message
    assert json.loads(result.files()["audit.json"])["findings"][0]["evidence"] == "table-3.csv, row 4"


def printed_rows(name):
    return [line.split(",") for line in (PRINTED / name).read_text("utf-8").splitlines() if not line.startswith("#")]


@pytest.mark.parametrize("name", ["table-1.csv", "table-2.csv", "table-3.csv"])
@pytest.mark.parametrize("kept", [0, 1])
def test_reversed_columns_give_the_same_findings(name, kept, tmp_path):
    rows = [row[:kept] + row[kept:][::-1] for row in printed_rows(name)]
    result, expected = audit_budget_table(write(tmp_path / name, rows)), audit_budget_table(PRINTED / name)
    assert doubts(result) == doubts(expected) and outcomes(result) == outcomes(expected)


def test_shares_printed_the_wrong_way_round_fail(audit):
    assert doubts(audit("Quantity,B,%,P,%,U\nx,3.00,64.0,4.00,36.0,5.00")) == [("budget-shares", "fail")] * 2


@pytest.mark.parametrize(("label", "summed"), [("Total", np.sum), ("Mean", np.mean)])
def test_a_row_that_sums_up_the_columns_is_checked_as_such(label, summed, tmp_path):
    rows = printed_rows("table-2.csv")
    last = [label, *(f"{x:.4f}" for x in summed(np.array([row[1:] for row in rows[1:]], float), axis=0))]
    result = audit_budget_table(write(tmp_path / "table.csv", [*rows, last]))
    assert outcomes(result) == outcomes(audit_budget_table(PRINTED / "table-2.csv"))
    last[6] = "9.0000"
    assert outcomes(audit_budget_table(write(tmp_path / "table.csv", [*rows, last])))[f"U of {label}"] == "differs"


def test_a_quantity_named_total_still_follows_from_its_own_row(audit):
    table = "Quantity,B,P,U\nFriction,3.00,4.00,5.00\nResidual,6.00,8.00,10.0\nTotal,5.00,12.0,"
    assert doubts(audit(table + "13.0")) == []
    assert doubts(audit(table + "17.0")) == [("budget-totals", "fail")]


@pytest.mark.parametrize("shape", [by_source, by_quantity, sideways])
@pytest.mark.parametrize("form", ROUNDINGS)
def test_rounding_is_never_a_fault(shape, form, tmp_path):
    generator = np.random.default_rng(1)
    for _ in range(10):
        rows = shape(generator, form)
        result = audit_budget_table(write(tmp_path / "table.csv", rows))
        assert set(result.findings.status) == {"pass"}, (rows, outcomes(result))


@pytest.mark.parametrize(
    ("shape", "slip", "entry"),
    [
        (by_source, "contribution", "Contribution of Gauge"),
        (by_source, "share", "Share of Gauge"),
        (by_source, "B", "Bias limit B"),
        (by_source, "U", "Total uncertainty U"),
        (by_quantity, "U", "U of v"),
        (by_quantity, "share", "Share of B in U of v"),
        (sideways, "percentage", "U against the range of v"),
    ],
)
def test_a_planted_fault_is_found_once(shape, slip, entry, tmp_path):
    generator = np.random.default_rng(2)
    for form in (".2e", ".3e", ".5g") * 3:
        result = audit_budget_table(write(tmp_path / "table.csv", shape(generator, form, slip)))
        (name,) = outcomes(result)
        assert name.startswith(entry) and result.failed


GUM = """Source,Limit,Distribution,Divisor,Standard uncertainty,Sensitivity coefficient,Contribution
a,0.600,normal,2,0.300,1.00,0.300
b,0.693,rectangular,√3,0.400,−1.00,0.400
Combined standard uncertainty,,,,,,0.500
"""


@pytest.mark.parametrize(
    "text",
    [
        GUM + "Expanded uncertainty (k = 2),,,,,,1.00",
        GUM + "Coverage factor,,,,,,2.26\nExpanded uncertainty,,,,,,1.13",
        "Quelle;Limit;Sensitivity;Contribution\na;0,150;2,00;0,300\nb;±0,200;2,00;0,400\nTotal;;;0,500",
        "Source,Limit,Sensitivity,Contribution ×10³\na,1.50×10⁻³,2.00,3.00\nb,2.00e-3,2.00,4.00\nRSS,,,5.00",
        "Source,Value,Limit,Sensitivity,Contribution\na,300,0.50 %,2.00,3.00\nb,1,2.00,2.00,4.00\nTotal,,,,5.00",
        "Source,Contribution,Share\nTotal,5.00,1.00\ntotal pressure,3.00,0.36\nk,4.00,0.64",
        "Source,Type,Contribution\na,bias,3.0\nb,precision,12.0\nc,bias,4.0\nB,,5.0\nP,,12.0\nU,,13.0",
        "Source,Contribution,%\na,3.0,36\nb,4.0,64\nB,5.0,100\nc,12.0,100\nP,12.0,100\nU,13.0,",
        "Source,B_x,θ,Bθ,(Bθ)^2 contribution\nP,1.50,2.00,3.00,9.00\nU,2.00,2.00,4.00,16.0\nSum,,,,25.0",
        "Source,Limit,Sensitivity,Contribution\na,1.50,2.00,3.00\nb,2.00,2.00,4.00\nTotal,,,5.00\n"
        "a,2.50,2.00,5.00\nb,6.00,2.00,12.0\nTotal,,,13.0",
        "Source,Contribution,Share\na,30.0,36.0%\nb,40.0,64.0%\nc,0.1,<0.1%\nTotal,50.0,",
        "Source,Contribution\ngauge,3.00\nspeed,4.00\nRandom error,12.0\nTotal,13.0",
        "Quantity,Mean,B (%),P (%),U (%)\nCt,0.0042,0.30,0.40,0.50",
        "Term,U,V\nBias limit,0.30,1.2\nPrecision limit,0.40,0.50\nTotal uncertainty,0.50,1.3",
    ],
)
def test_usual_layouts_pass_until_their_last_number_is_changed(text, audit):
    assert doubts(audit(text)) == []
    assert audit(re.sub(r"(,(?=\d+\.\d+,?$)|;(?=\d+,\d+$))", r"\g<1>7", text)).failed


@pytest.mark.parametrize(
    ("contribution", "whole", "words"),
    [("4.00", "7.00", "plain sum"), ("4.00", "3.00", "without table.csv, row 3"), ("400", "5.00", "factor of 100")],
)
def test_a_likely_cause_is_named(contribution, whole, words, audit):
    result = audit(f"Source,Limit,Sensitivity,Contribution\na,1.50,2.00,3.00\nb,2.00,2.00,{contribution}\nU,,,{whole}")
    (message,) = (finding.message for finding in result.entries if finding.status == "fail")
    assert words in message


def test_a_total_that_was_rounded_up_only_warns(audit):
    assert doubts(audit("Quantity,B,P,U\nx,1.000,1.000,1.5")) == [("budget-totals", "warn")]


def test_what_cannot_be_recomputed_is_not_passed(audit):
    assert outcomes(audit(GUM + "Expanded uncertainty,,,,,,1.13")) == {"Expanded uncertainty": "not assessed"}
    result = audit("Quantity,B,P,U,Repeats\nx,3.0,4.0,5.0,10\ny,3.0,,5.0,10")
    lacking = " ".join(result.findings.query("status == 'not assessed'").message)
    assert "U of y" in lacking and "Repeats" in lacking and "no shares" in lacking


def test_a_workbook_counts_with_the_digits_that_it_shows(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Quantity", "B", "Share of B", "P", "U"])
    book.active.append(["U", 1.256, 0.950113, 0.2878, 1.29])
    book.active["C2"].number_format = "0.0%"
    book.save(tmp_path / "table.xlsx")
    assert doubts(audit_budget_table(tmp_path / "table.xlsx")) == []
    book.active["E2"].number_format = "0.0000"
    book.save(tmp_path / "table.xlsx")
    assert doubts(audit_budget_table(tmp_path / "table.xlsx")) == [("budget-totals", "fail")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n1,2", "not a budget table"),
        ("Quantity,B,P,U\nx,3.0,4.0,5.0\ny,3 mm,4.0,5.0", 'row 3, "B": "3 mm" is not a number'),
        ("Quantity,B,P\nx,3.0,4.0", "no entry can be recomputed"),
        ("Source,Bias limit,Precision limit,Sensitivity\na,1,2,3", "same as an earlier column"),
    ],
)
def test_bad_tables_are_refused(text, words, audit):
    with pytest.raises(InputError, match=words):
        audit(text)


def test_a_study_is_not_a_budget_table(tmp_path):
    assert [is_budget_table(path) for path in ("a.CSV", "a.xlsx", "study.toml", tmp_path)] == [True, True, False, False]
