"""Whole audits."""

import json
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.audit.campaigns import runs, stored, survey, thirteen_hole
from wake_uq import InputError, audit_study
from wake_uq.audit.catalogue import RULE_NAMES
from wake_uq.study.demo import write_demo_study

ROOT = Path(__file__).parents[2]
SECOND_PROBE = '[[probe]]\nname = "B"\ncalibration = "calibration.csv"'


def statuses(path):
    return audit_study(path).findings.set_index("rule")["status"]


def test_every_planted_fault_is_found_and_nothing_else(tmp_path):
    study = import_module("studies.audit.run")
    findings = study.audit(tmp_path).findings
    assert set(findings.loc[findings["status"] != "pass", "rule"]) == set(study.PLANTED)
    assert "not assessed" not in set(findings["status"])


def test_the_demo_fails_no_rule_and_lacks_no_data(tmp_path):
    assert set(statuses(write_demo_study(tmp_path))) <= {"pass", "warn"}


def test_the_example_rake(shared):
    status = statuses(shared / "examples/rake-survey")
    assert set(status[["probe-reynolds", "hole-reynolds", "angular-spacing", "calibration-range"]]) == {"pass"}
    assert status["sampling-time"] == "not assessed"
    assert "fail" not in set(status)


def test_findings_are_given_though_the_survey_cannot_be_reduced(tmp_path):
    path = survey(tmp_path, readings=runs(theta_deg=range(0, 360, 20)))
    (tmp_path / "calibration.csv").write_text("pitch [deg],yaw [deg]\n0,0\n")
    status = statuses(path)
    assert status[["reduction", "angular-spacing", "probe-reynolds"]].tolist() == ["fail", "fail", "pass"]
    assert set(status[["calibration-range", "flow-angle", "precision"]]) == {"not assessed"}


def test_a_damaged_store_is_a_finding(tmp_path):
    assert statuses(stored(tmp_path, altered=True))[["store-checksums", "waiting-time"]].tolist() == ["fail", "pass"]


def test_a_plan_is_audited_before_its_runs(tmp_path):
    path = survey(tmp_path, {"runs.csv": "runs.sqlite", '"6 mm"': '"1 mm"'}, more='[acquisition]\nspeed = "0.5 m/s"')
    status = statuses(path)
    assert status[["probe-reynolds", "reduction", "store-checksums"]].tolist() == ["fail", *["not assessed"] * 2]
    assert not (tmp_path / "runs.sqlite").exists()


def test_a_runs_table_that_cannot_be_read_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="unit is missing"):
        audit_study(survey(tmp_path, readings=runs().rename(columns={"p_top [Pa]": "p_top"})))


def test_one_probe_without_data_keeps_a_rule_from_passing(tmp_path):
    readings = runs().assign(probe=lambda table: np.where(table["radius [mm]"] > 50, "B", "A"))
    findings = audit_study(survey(tmp_path, {'shear = "bias"': ""}, readings, more=SECOND_PROBE)).findings.set_index(
        "rule"
    )
    assert findings.loc["probe-reynolds", "status"] == "not assessed"
    assert 'probe "B"' in findings.loc["probe-reynolds", "message"]
    assert findings.loc["same-rake", ["status", "measured"]].tolist() == ["warn", "a shared table"]


def test_channels_in_volts_are_judged_in_pascals(tmp_path):
    readings = runs()
    readings["p_top [V]"] = (readings.pop("p_top [Pa]") + 50.0 * (readings.index == 0)) / 500
    volts = np.linspace(-4, 4, 9)
    pd.DataFrame({"voltage [V]": volts, "pressure [Pa]": 500 * volts}).to_csv(tmp_path / "gauge.csv", index=False)
    gauge = '[[transducer]]\nname = "T"\ncalibration = "gauge.csv"\ncalibrated = 2024-03-14'
    findings = audit_study(survey(tmp_path, readings=readings, more=gauge)).findings.set_index("rule")
    rules = ["transducer-age", "transducer-range", "repeat-agreement"]
    assert findings.loc[rules, "status"].tolist() == ["warn", "pass", "warn"]
    assert findings.loc["transducer-age", "measured"] == "365 days"


def test_five_hole_rules_are_listed_as_not_applying_to_another_instrument(tmp_path):
    summary = audit_study(thirteen_hole(tmp_path)).summary
    assert {"probe-reynolds", "calibration-range", "flow-angle"} <= {row["rule"] for row in summary["not_applicable"]}
    assert "probe-reynolds" not in {finding["rule"] for finding in summary["findings"]}


def test_audit_json_keeps_the_keys_of_its_sample(tmp_path):
    sample = json.loads((ROOT / "tests/samples/audit-1/audit.json").read_text(encoding="utf-8"))
    written = json.loads(audit_study(survey(tmp_path)).files()["audit.json"])
    assert written["format"] == sample["format"]
    assert written.keys() >= sample.keys()
    assert written["findings"][0].keys() >= sample["findings"][0].keys()


def test_the_manual_lists_every_rule():
    manual = (ROOT / "docs/audit.md").read_text(encoding="utf-8")
    assert {name for name in RULE_NAMES if f"| `{name}` |" not in manual} == set()
