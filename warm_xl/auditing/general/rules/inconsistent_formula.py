"""A formula that breaks the pattern of the copies around it.

Most cells that differ from their neighbours are meant to: totals, first rows, other kinds of row. So the odd formula
is compared with the copy that would have stood there, and each kind of difference needs its own weight of evidence.

Mistake: C3 reads the factor of the row above.

      | A  | B   | C
    1 | 10 | 0.5 | =A1*B1
    2 | 25 | 0.2 | =A2*B2
    3 | 40 | 0.9 | =A3*B2
    4 | 15 | 0.4 | =A4*B4

Mended:

      | C
    3 | =A3*B3
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import DOWN
from warm_xl.auditing.general.left_out_cells import shortfalls
from warm_xl.auditing.general.odd_formulas import Oddity, oddities
from warm_xl.auditing.general.slip_or_intent import Verdict, judge
from warm_xl.spreadsheet.addresses import Place, a1
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.INCONSISTENT_FORMULA


class _Slip(NamedTuple):
    verdict: Verdict
    odd: Oddity


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for each way in which a pattern is broken."""
    for sheet in book.sheets:
        causes = defaultdict(list)
        for _, slip in sorted(_slips(book, sheet).items()):
            causes[slip.odd.shapes, slip.verdict.severity].append(slip)
        for slips in causes.values():
            yield _finding(sheet, slips)


def _slips(book: Workbook, sheet: str) -> dict[Place, _Slip]:
    """A formula that is odd both in its column and in its row gets the surer verdict."""
    slips: dict[Place, _Slip] = {}
    for odd in oddities(book, sheet):
        verdict = judge(odd)
        if not verdict or _is_reported_as_short_range(odd, verdict):
            continue
        earlier = slips.get(odd.place)
        if not earlier or verdict.confidence > earlier.verdict.confidence:
            slips[odd.place] = _Slip(verdict, odd)
    return slips


def _is_reported_as_short_range(odd: Oddity, verdict: Verdict) -> bool:
    if odd.difference.kind not in ("extent", "fewer"):
        return False
    short_totals = odd.book.derived(shortfalls)[odd.sheet.name]
    if odd.place in short_totals:
        return verdict.severity == "info" or not short_totals[odd.place].is_harmless(odd.book)
    return odd.source in short_totals and odd.difference.kind == "extent"  # it is the pattern that is short


def _finding(sheet: str, slips: Sequence[_Slip]) -> Finding:
    verdict, odd = slips[0]
    places = [slip.odd.place for slip in slips]
    line = "column" if odd.axis == DOWN else "row"
    corrections: dict[Place, float | str] = {}
    if verdict.severity != "info":
        corrections = {slip.odd.place: f"={slip.odd.copy}" for slip in slips}
    return Finding(
        RULE.name,
        verdict.severity,
        sheet,
        phrases.addresses(places),
        f"{a1(odd.place)} breaks the pattern of its {line}: it {verdict.what}.",
        evidence=[
            phrases.its_formula(odd.sheet, odd.place),
            f"{odd.pattern_count} formulas in the {line} are copies of {a1(odd.source)}, "
            f"which here would be {phrases.formula(odd.copy)}.",
            *phrases.likewise(places),
        ],
        fix=f"Copy {a1(odd.source)} over it or, if it is meant to differ, say why in a note.",
        confidence=verdict.confidence,
        corrections=corrections,
    )
