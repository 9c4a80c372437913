"""Workbooks with their cells scrambled: no rule may fail on one, or point outside it."""

import random

import pytest

from tests.auditing.factors.sheets import book, findings
from tests.auditing.factors.styles import STYLES
from warm_xl.spreadsheet.addresses import a1

ODD = [0, 1, -1, 1e308, 1e-300, 2006, 44, "", " ", "=", "=(", "=1/0", "=A1", "=B3*C3*", "=0^-1*B3*0.5", "=B3/0*0.54"]
ODD += [
    "=SUM(A:F)*1.1023",
    "=VLOOKUP(A3,A1:C9,0)*B3",
    "=IF(,,)*0.9",
    "=Gone!A1*0.54",
    "=INDEX(C3:C8)*44/12",
    "=1E999*B3",
]
ROUNDS = 4
CONTENTS = [content for style in STYLES.values() for content in style.sheets["S"].values()]


@pytest.mark.parametrize("name", STYLES)
def test_no_rule_fails_on_a_scrambled_workbook(name):
    pick, style = random.Random(name), STYLES[name]
    for _ in range(ROUNDS):
        cells = dict(style.sheets["S"])
        for _ in range(pick.randint(1, 6)):
            cells[a1((pick.randint(1, 10), pick.randint(1, 6)))] = pick.choice(pick.choice([ODD, CONTENTS, [None]]))
        made = book(style.sheets | {"S": cells}, style.merged)
        for finding in findings(made):
            sheet = made.sheets[finding.sheet]
            assert all(at in sheet.values or at in sheet.formulas for area in finding.areas for at in area.places())
