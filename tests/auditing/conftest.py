import sys

import pytest

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.rule_list import SEVERITIES


@pytest.fixture(autouse=True)
def findings_keep_to_the_list(monkeypatch):
    """In every test here, each finding that a check makes is of a listed rule, and no graver than the list says."""
    made = []
    original = Finding.__init__

    def recording(finding, *arguments, **named):
        original(finding, *arguments, **named)
        if sys._getframe(1).f_globals["__name__"].startswith("warm_xl."):
            made.append((finding.rule, finding.severity))

    monkeypatch.setattr(Finding, "__init__", recording)
    yield
    for name, severity in made:
        assert SEVERITIES.index(severity) >= SEVERITIES.index(rule_list.BY_NAME[name].severity), name
