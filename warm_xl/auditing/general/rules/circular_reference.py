"""Formulas that depend on themselves."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.circles import circles
from warm_xl.spreadsheet.addresses import Location, Place, a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.CIRCULAR_REFERENCE
_CHOOSING = {"IF", "IFS", "CHOOSE", "SWITCH", "INDEX", "SUMIF", "SUMIFS", "VLOOKUP", "HLOOKUP", "XLOOKUP"}


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a circle and its copies."""
    causes = defaultdict(list)
    for circle in book.derived(circles):
        causes[frozenset((s, Index.of(book).shapes[s][at]) for s, at in circle)].append(circle)
    yield from (_finding(book, same) for same in causes.values())


def _finding(book: Workbook, same: Sequence[Sequence[Location]]) -> Finding:
    (sheet, first), *others = same[0]
    through = f", through {phrases.some([phrases.located(other, sheet) for other in others])}" if others else ""
    is_conditional = any(t.word in _CHOOSING for name, at in same[0] for t in Index.of(book).tokens[name][at])
    evidence = [f"It is {phrases.formula(book.sheets[sheet].formulas[first])}."]
    if book.iterates:
        evidence.append("Iterative calculation is on, so Excel gives no warning, and the result may not have settled.")
    if is_conditional:
        evidence.append("The circle goes through a choice or a lookup, so it may close only for some inputs.")
    return Finding(
        RULE.name,
        "warning" if book.iterates or is_conditional else "error",
        sheet,
        phrases.addresses(place for circle in same for name, place in circle if name == sheet),
        f"{a1(first)} is a circular reference: it depends on itself{through}.",
        evidence + phrases.likewise([circle[0][1] for circle in same]),
        "Break the circle. Most often a total's range takes in the total's own cell.",
        0.4 if book.iterates or is_conditional else 0.95,
        {at: f"={mended}" for (_, at), *_ in same if not others and (mended := _without_itself(book, sheet, at))},
    )


def _without_itself(book: Workbook, sheet: str, place: Place) -> str:
    """A total whose range ends in its own cell, with the range one cell shorter."""
    texts = []
    for token in Index.of(book).tokens[sheet][place]:
        if token.reference and not token.prefix and (area := token.reference.area).holds(place):
            if area[2:] != place or min(area.height, area.width) > 1 or area.size == 1:
                return ""
            shorter = area._replace(bottom=area.bottom - 1) if area.width == 1 else area._replace(right=area.right - 1)
            token = token.pointed_at(token.reference._replace(area=shorter))
        texts.append(token.text)
    return mended if (mended := "".join(texts)) != book.sheets[sheet].formulas[place] else ""
