import pytest

from tests.audit.campaigns import runs, survey
from wake_uq import InputError, audit_study

COARSE = {"theta_deg": range(0, 360, 15)}


def test_a_tighter_limit_binds(tmp_path, finding):
    found = finding("sampling-time", survey(tmp_path, more='[audit.limits]\nsampling-time = "0.25 min"'))
    assert (found.status, found.limit) == ("fail", "at least 15 s (the facility's limit)")


def test_a_study_tightens_its_facilitys_file_and_cannot_loosen_it(tmp_path, finding):
    (tmp_path / "tank.toml").write_text("format = 1\n[limits]\nprobe-reynolds = 20000\nangular-spacing = '7.5 deg'")
    more = '[audit]\nfacility = "tank.toml"\n[audit.limits]\nangular-spacing = "5 deg"'
    result = audit_study(survey(tmp_path, more=more))
    assert result.findings.query("status == 'fail'")["limit"].str[:11].tolist() == ["above 20000", "at most 5° "]
    assert "tank.toml" in result.summary["inputs"]
    with pytest.raises(InputError, match="would loosen the limit, which is at most 7\\.5°"):
        audit_study(survey(tmp_path, more=more.replace("5 deg", "9 deg")))


def test_a_waived_failure_is_a_warning_with_its_reason(tmp_path):
    result = audit_study(survey(tmp_path, readings=runs(**COARSE), more='[audit.waive]\nangular-spacing = "Agreed."'))
    found = result.findings.set_index("rule").loc["angular-spacing"]
    assert (found.status, found.waiver, found.measured, result.failed) == ("warn", "Agreed.", "15°", False)


def test_a_waiver_passes_nothing(tmp_path, finding):
    path = survey(tmp_path, {'wall_clearance = "9 mm"': ""}, more='[audit.waive]\nwall-clearance = "Open water."')
    assert finding("wall-clearance", path).status == "not assessed"


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('[audit.limits]\nangular-spacing = "15 deg"', "only be tightened"),
        ("[audit.limits]\nprobe-reynolds = 500", "only be tightened"),
        ("[audit.limits]\nangular-spacing = 5", 'like "10 deg"'),
        ("[audit.limits]\nprobe-reynolds = nan", 'like "1000"'),
        ('[audit.limits]\nangular-spacing = "-5 deg"', "positive"),
        ("[audit.limits]\nsame-rake = 1", "no number"),
        ('[audit.limits]\nangular_spacing = "5 deg"', 'Did you mean "angular-spacing"'),
        ('[audit.waive]\nangular-spacing = " "', "needs a reason"),
        ("[audit.waive]\nangular-spacing = true", "angular-spacing"),
        ('[audit.waive]\nspacing = "Agreed."', "no rule"),
        ('[audit]\nfacility = "lost.toml"', "lost.toml"),
    ],
)
def test_a_policy_that_is_refused(tmp_path, lines, words):
    with pytest.raises(InputError, match=words):
        audit_study(survey(tmp_path, more=lines))
