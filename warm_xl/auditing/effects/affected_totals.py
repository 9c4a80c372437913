"""Picks the totals out of all the cells that a change reaches."""

import re
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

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


class _Clue(IntEnum):
    """The best reason to take a cell for a total."""

    NONE = 0
    UNREAD = 1
    SUM = 2
    LABEL = 3


class _Candidate(NamedTuple):
    """A cell that may be a total. The fields are in the order by which the headline is chosen."""

    clue: _Clue
    is_visible: bool
    is_unread: bool
    distance: int  # from the change
    effect: Effect


def effects(book: Workbook, outcome: Outcome, cells: Iterable[Location], most: int) -> list[Effect]:
    """What happens to the totals among some cells of an outcome, with the likeliest headline first.

    A total is a formula that is labelled as one, or a sum. Failing those, it is a formula that nothing reads.
    """
    candidates = []
    for distance, cell in enumerate(cells):
        effect = _effect(book, outcome, cell)
        if not effect:
            continue
        is_unread = not any(Index.of(book).dependents(*cell))
        is_visible = not book.sheets[effect.sheet].hidden
        clue = _clue(book, cell, effect.label, is_unread)
        candidates.append(_Candidate(clue, is_visible, is_unread, distance, effect))
    candidates.sort(reverse=True)
    least_clue = _Clue.UNREAD
    if candidates and candidates[0].clue >= _Clue.SUM:
        least_clue = _Clue.SUM
    return [candidate.effect for candidate in candidates[:most] if candidate.clue >= least_clue]


def _effect(book: Workbook, outcome: Outcome, cell: Location) -> Effect | None:
    before, after = outcome.before[cell], outcome.after[cell]
    if cell in outcome.unsound or not isinstance(after, float) or not isinstance(before, float | CellError):
        return None
    sheet, place = cell
    labels = Labels.of(book, sheet)
    label = ", ".join(filter(None, [labels.beside(place), labels.above(place)]))
    if isinstance(before, CellError):
        return Effect(sheet, a1(place), label, before.code, after)
    if same(before, after):
        return Effect(sheet, a1(place), label, before, before)
    return Effect(sheet, a1(place), label, before, after)


def _clue(book: Workbook, cell: Location, label: str, is_unread: bool) -> _Clue:
    sheet, place = cell
    formula = book.sheets[sheet].formulas.get(place, "")
    if _NOT_AN_AMOUNT.search(label):
        return _Clue.NONE
    if _TOTAL.search(Labels.of(book, sheet).beside(place)):
        if _RATIO.search(formula):  # an average often stands in the row of totals
            return _Clue.SUM
        return _Clue.LABEL
    if _SUM.search(formula):
        return _Clue.SUM
    if is_unread:
        return _Clue.UNREAD
    return _Clue.NONE
