"""Picks the totals out of all the cells that a change reaches."""

import re
from collections.abc import Iterable
from enum import IntEnum

from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.effects.what_if import Outcome, same
from warm_xl.auditing.finding import Effect
from warm_xl.spreadsheet.addresses import Location, a1
from warm_xl.spreadsheet.cell_values import CellError
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook

_TOTAL = re.compile(
    r"\b(?:totals?|net|sum|overall|footprint|change|difference|savings?|(?<!source )reductions?)\b", re.IGNORECASE
)
_NOT_AN_AMOUNT = re.compile(r"%|\b(?:share|percent\w*|check|rank)\b", re.IGNORECASE)
_SUM = re.compile(r"\b(?:SUM\w*|SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)
_RATIO = re.compile(r"/\s*[^\d.\s]|\bAVERAGE", re.IGNORECASE)


class _Sign(IntEnum):
    """The best reason to take a cell for a total."""

    NONE = 0
    UNREAD = 1
    SUM = 2
    LABEL = 3


def effects(book: Workbook, outcome: Outcome, cells: Iterable[Location], most: int) -> list[Effect]:
    """What happens to the totals among some cells of an outcome, with the likeliest headline first.

    A total is a formula that is labelled as one, or a sum. Failing those, it is a formula that nothing reads.
    """
    found = []
    for depth, cell in enumerate(cells):
        if effect := _effect(book, outcome, cell):
            is_unread = not any(Index.of(book).dependents(*cell))
            is_visible = not book.sheets[cell[0]].hidden
            found.append((_sign(book, cell, effect, is_unread), is_visible, is_unread, depth, effect))
    enough = _Sign.SUM if any(sign >= _Sign.SUM for sign, *_ in found) else _Sign.UNREAD
    return [entry[-1] for entry in sorted(found, reverse=True)[:most] if entry[0] >= enough]


def _effect(book: Workbook, outcome: Outcome, cell: Location) -> Effect | None:
    (sheet, place), before, after = cell, outcome.before[cell], outcome.after[cell]
    if cell in outcome.unsound or not isinstance(after, float) or not isinstance(before, float | CellError):
        return None
    labels = Labels.of(book, sheet)
    label = ", ".join(filter(None, [labels.beside(place), labels.above(place)]))
    if isinstance(before, CellError):
        return Effect(sheet, a1(place), label, before.code, after)
    return Effect(sheet, a1(place), label, before, before if same(before, after) else after)


def _sign(book: Workbook, cell: Location, effect: Effect, is_unread: bool) -> _Sign:
    sheet, place = cell
    formula = book.sheets[sheet].formulas.get(place, "")
    if _NOT_AN_AMOUNT.search(effect.label):
        return _Sign.NONE
    if _TOTAL.search(Labels.of(book, sheet).beside(place)):
        return _Sign.SUM if _RATIO.search(formula) else _Sign.LABEL  # an average often stands in the row of totals
    if _SUM.search(formula):
        return _Sign.SUM
    return _Sign.UNREAD if is_unread else _Sign.NONE
