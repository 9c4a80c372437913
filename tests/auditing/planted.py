"""Runs the audit with findings that a test supplies in place of the rules."""

from copy import deepcopy

from tests.support import calculated, xlsx
from warm_xl.auditing import factors, general
from warm_xl.auditing.finding import Finding
from warm_xl.spreadsheet.addresses import place_of

LEDGER = {
    **{"A1": "Material", "B1": "Tons", "C1": "Factor", "D1": "MTCO2E", "E1": "Share"},
    **{"A2": "Food", "B2": 100, "C2": 0.72, "D2": "=B2*C2", "E2": "=D2/D$5"},
    **{"A3": "Grass", "B3": 50, "C3": 2, "D3": "=B3*C3", "E3": "=D3/D$5"},
    **{"A5": "Total", "B5": "=SUM(B2:B4)", "D5": "=SUM(D2:D4)"},
}


def saved(cells, more=None):
    """A workbook whose formulas have their true results."""
    return calculated(xlsx(cells, more))[2]


def finding(cell, correction=None, migration=None, **fields):
    given = {"rule": "planted", "severity": "info" if migration else "error", "sheet": "S", "message": "It is wrong."}
    return Finding(
        **given | fields,
        cells=[cell],
        corrections={} if correction is None else {place_of(cell): correction},
        migrations={place_of(cell): migration} if migration else {},
    )


def plant(monkeypatch, *findings):
    monkeypatch.setattr(factors, "RULES", [])
    monkeypatch.setattr(
        general, "RULES", [lambda book: [deepcopy(one) for one in findings if one.sheet in book.sheets]]
    )
