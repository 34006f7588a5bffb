import pytest

from wake_uq.audit.catalogue import PIV_RULES, SURVEY_RULES
from wake_uq.audit.run import audit_study


@pytest.fixture
def finding(monkeypatch):
    """Audits a study for one rule alone."""

    def audit(rule, path):
        with monkeypatch.context() as patch:
            for catalogue in (SURVEY_RULES, PIV_RULES):
                for topic, rules in catalogue.items():
                    patch.setitem(catalogue, topic, [each for each in rules if each.name == rule])
            entries = audit_study(path).entries
        return entries[0] if entries else None

    return audit
