"""The outcome of one check."""

from typing import NamedTuple

OK, NOTE, PROBLEM = "ok", "note", "PROBLEM"
_LEVEL_WIDTH = 8


class CheckResult(NamedTuple):
    """What was found and, unless all is well, the fix in a sentence."""

    level: str
    text: str
    fix: str = ""

    def __str__(self) -> str:
        lines = [f"{self.level:{_LEVEL_WIDTH}} {self.text}"]
        if self.fix:
            indent = " " * _LEVEL_WIDTH
            lines.append(f"{indent} {self.fix}")
        return "\n".join(lines)


def check(passed: bool, good: str, bad: str, fix: str) -> CheckResult:
    """OK with the `good` text if a check passed, and otherwise a problem with the `bad` text and its fix."""
    if passed:
        return CheckResult(OK, good)
    return CheckResult(PROBLEM, bad, fix)
