"""The outcome of one check."""

from typing import NamedTuple

OK, NOTE, PROBLEM = "ok", "note", "PROBLEM"


class Finding(NamedTuple):
    """What was found and, unless all is well, the fix in a sentence."""

    level: str
    text: str
    fix: str = ""


def check(holds: object, good: str, bad: str, fix: str) -> Finding:
    """A finding that is either fine or a problem."""
    return Finding(OK, good) if holds else Finding(PROBLEM, bad, fix)
