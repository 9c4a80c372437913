"""Formulas that depend on themselves.

Mistake: the total's range takes in the total.

      | A     | B
    1 | Food  | 10
    2 | Grass | 25
    3 | Total | =SUM(B1:B3)

Mended:

      | B
    3 | =SUM(B1:B2)
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.circles import circles
from warm_xl.spreadsheet.addresses import Area, Location, Place, a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.CIRCULAR_REFERENCE
_CHOOSING = {"IF", "IFS", "CHOOSE", "SWITCH", "INDEX", "SUMIF", "SUMIFS", "VLOOKUP", "HLOOKUP", "XLOOKUP"}


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a circle and its copies."""
    index = Index.of(book)
    causes = defaultdict(list)
    for circle in book.derived(circles):
        shapes = frozenset((sheet, index.shapes[sheet][place]) for sheet, place in circle)
        causes[shapes].append(circle)
    for copies in causes.values():
        yield _finding(book, copies)


def _finding(book: Workbook, copies: Sequence[Sequence[Location]]) -> Finding:
    (sheet, first), *others = copies[0]
    starts = []  # the first cell of each copy of the circle
    places = []
    for circle in copies:
        starts.append(circle[0][1])
        places += [place for name, place in circle if name == sheet]

    message = f"{a1(first)} is a circular reference: it depends on itself"
    corrections: dict[Place, float | str] = {}
    if others:
        message += f", through {phrases.all_located(others, sheet)}"
    else:
        for place in starts:
            if mended := _without_itself(book, sheet, place):
                corrections[place] = f"={mended}"

    doubts = []
    if book.iterates:
        doubts.append("Iterative calculation is on, so Excel gives no warning, and the result may not have settled.")
    if _goes_through_a_choice(book, copies[0]):
        doubts.append("The circle goes through a choice or a lookup, so it may close only for some inputs.")
    severity, confidence = RULE.severity, 0.95
    if doubts:
        severity, confidence = "warning", 0.4
    return Finding(
        RULE.name,
        severity,
        sheet,
        phrases.addresses(places),
        f"{message}.",
        evidence=[phrases.its_formula(book.sheets[sheet], first), *doubts, *phrases.likewise(starts)],
        fix="Break the circle. Most often a total's range takes in the total's own cell.",
        confidence=confidence,
        corrections=corrections,
    )


def _goes_through_a_choice(book: Workbook, circle: Sequence[Location]) -> bool:
    for sheet, place in circle:
        for token in Index.of(book).tokens[sheet][place]:
            if token.word in _CHOOSING:
                return True
    return False


def _without_itself(book: Workbook, sheet: str, place: Place) -> str:
    """A total whose range ends in its own cell, with the range one cell shorter. "" for any other formula."""
    texts = []
    for token in Index.of(book).tokens[sheet][place]:
        if token.reference and not token.prefix and token.reference.area.holds(place):
            shorter = _without_last_cell(token.reference.area, place)
            if not shorter:
                return ""
            token = token.pointed_at(token.reference._replace(area=shorter))
        texts.append(token.text)
    mended = "".join(texts)
    return "" if mended == book.sheets[sheet].formulas[place] else mended


def _without_last_cell(area: Area, place: Place) -> Area | None:
    """The rest of a range of one column or one row that ends at a place."""
    if (area.bottom, area.right) != place or area.size == 1:
        return None
    if area.width == 1:
        return area._replace(bottom=area.bottom - 1)
    if area.height == 1:
        return area._replace(right=area.right - 1)
    return None
