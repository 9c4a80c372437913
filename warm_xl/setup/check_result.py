"""The outcome of one check."""

from typing import NamedTuple

OK, NOTE, PROBLEM = "ok", "note", "PROBLEM"


class CheckResult(NamedTuple):
    """What was found and, unless all is well, the fix in a sentence."""

    level: str
    text: str
    fix: str = ""

    def __str__(self) -> str:
        first_line = f"{self.level:8} {self.text}"
        return f"{first_line}\n{'':8} {self.fix}" if self.fix else first_line


def check(holds: object, good: str, bad: str, fix: str) -> CheckResult:
    """A finding that is either fine or a problem."""
    return CheckResult(OK, good) if holds else CheckResult(PROBLEM, bad, fix)
