"""How people spell masses and greenhouse gases. To add a spelling, add a row to `data/unit_spellings.csv`.

A row says what a spelling means, what `Form` it has and how much `Trust` it deserves. A reader asks for those that it
can afford to believe: a wrong guess costs a ledger a wrong total, and the audit only a needless question.
"""

import re
from enum import Flag, auto
from functools import cache
from typing import NamedTuple

from warm_xl.core.plumbing import data

SHORT_TON, METRIC_TON = "short_ton", "metric_ton"
TON = "ton"  # a short ton, unless something near it says that tons are metric
LONG_TON = "long_ton"  # known only so that it is not taken for another ton
MASSES = (METRIC_TON, SHORT_TON, TON, "kg", "lb", "g")


class Form(Flag):
    """What part a spelling plays."""

    WORD = auto()  # tonne
    SYMBOL = auto()  # kg
    PHRASE = auto()  # short ton
    QUALIFIER = auto()  # short, which says what kind of ton follows
    NAME = WORD | SYMBOL | PHRASE


class Trust(Flag):
    """How surely a spelling means its unit."""

    SURE = auto()  # tonne: every reader takes it, and an argument takes nothing else
    RARE = auto()  # megagram: taken in any table, but not as an argument
    DOUBTFUL = auto()  # MT, which is also Montana: taken where a unit is expected
    HEADING = auto()  # tonnage: a unit only where a table says what its amounts are in
    HINT = auto()  # st, which is also a stone: enough for the audit to go on, but never to set a number by


class Spelling(NamedTuple):
    """One way to write a unit, in lower case."""

    text: str
    means: str
    form: Form
    trust: Trust


@cache
def _vocabulary() -> list[Spelling]:
    return [
        Spelling(row["spelling"].lower(), row["means"], Form[row["form"].upper()], Trust[row["trust"].upper()])
        for row in data.rows("unit_spellings")
    ]


def spellings(trust: Trust, form: Form = Form.NAME) -> list[Spelling]:
    """The spellings that have one of some degrees of trust and one of some forms."""
    return [spelling for spelling in _vocabulary() if spelling.trust in trust and spelling.form in form]


def pattern(*meanings: str, trust: Trust, form: Form = Form.NAME) -> str:
    """A regular expression for those of them that have one of some meanings. The longest is tried first.

    >>> pattern("lb", trust=Trust.SURE)
    '(?:pounds|pound|lbs|lb)'
    """
    texts = [spelling.text for spelling in spellings(trust, form) if spelling.means in meanings]
    if not texts:
        return "(?!)"  # matches nothing, where an empty group would match everywhere
    texts.sort(key=len, reverse=True)
    return "(?:" + "|".join(map(re.escape, texts)) + ")"
