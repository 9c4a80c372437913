"""A total that misses some entries of its list.

Mistake: the total stops before the glass.

      | A     | B
    1 | Food  | 10
    2 | Grass | 25
    3 | Glass | 40
    4 | Total | =SUM(B1:B2)

Mended:

      | B
    4 | =SUM(B1:B3)
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.left_out_cells import shortfalls
from warm_xl.auditing.general.shortfall import SURE, Shortfall
from warm_xl.auditing.rule_list import Severity
from warm_xl.spreadsheet.addresses import Place, a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.SHORT_RANGE


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a total and its copies."""
    for sheet, by_place in book.derived(shortfalls).items():
        shapes = Index.of(book).shapes[sheet]
        causes = defaultdict(list)
        for place, shortfall in sorted(by_place.items()):
            causes[shapes[place]].append(shortfall)
        for copies in causes.values():
            yield _finding(book, sheet, copies)


def _finding(book: Workbook, sheet: str, copies: Sequence[Shortfall]) -> Finding:
    """The message is about the first copy that does harm, if any does."""
    harmful: list[Shortfall] = []
    harmless: list[Shortfall] = []
    corrections: dict[Place, float | str] = {}
    for shortfall in copies:
        if shortfall.is_harmless(book):
            harmless.append(shortfall)
            continue
        harmful.append(shortfall)
        if shortfall.mended:
            corrections[shortfall.place] = f"={shortfall.mended}"
    ordered = harmful + harmless
    first = ordered[0]
    places = [shortfall.place for shortfall in ordered]

    missed = phrases.named(first.missed)
    if first.missed_sheet != sheet:
        missed += f" of '{first.missed_sheet}'"
    severity: Severity
    if harmful:
        severity = "error" if first.confidence >= SURE else "warning"
        confidence = first.confidence
        verb = "holds" if len(first.missed) == 1 else "add up to"
        stake = f"which {verb} {phrases.value(sum(first.amounts(book)))}"
    else:
        severity, confidence = "info", 0.2
        stake = "which does no harm until a number is entered there"
    fix = f"Extend what it reads to cover {missed}."
    if first.mended:
        fix = f"Make it {phrases.formula(first.mended)}."
    return Finding(
        RULE.name,
        severity,
        sheet,
        phrases.addresses(places),
        f"{a1(first.place)} leaves out {missed}, {stake}.",
        evidence=[
            phrases.its_formula(book.sheets[sheet], first.place),
            *_missed_row(book, first),
            *phrases.likewise(places),
        ],
        fix=fix,
        confidence=confidence,
        corrections=corrections,
    )


def _missed_row(book: Workbook, shortfall: Shortfall) -> list[str]:
    """The evidence that names the row of the first missed cell, unless that is the total's own."""
    place = shortfall.missed[0]
    label = Labels.of(book, shortfall.missed_sheet).beside(place)
    if not label or place[0] == shortfall.place[0]:
        return []
    return [f'{a1(place)} is in the row of "{label}".']
