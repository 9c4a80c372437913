"""A formula that breaks the pattern of the copies around it.

Most cells that differ from their neighbours are meant to: totals, first rows, other kinds of row. So the odd formula
is compared with the copy that would have stood there, and each kind of difference needs its own weight of evidence.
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


class _Judged(NamedTuple):
    verdict: Verdict
    odd: Oddity


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for each way in which a pattern is broken."""
    for name in book.sheets:
        best: dict[Place, _Judged] = {}
        for odd in oddities(book, name):
            verdict, known = judge(odd), best.get(odd.place)
            if odd.difference.kind in ("extent", "fewer") and _is_told_as_short_range(odd, verdict):
                continue
            if verdict and not (known and known.verdict.confidence >= verdict.confidence):
                best[odd.place] = _Judged(verdict, odd)
        causes = defaultdict(list)
        for _, judged in sorted(best.items()):
            causes[judged.odd.cause, judged.verdict.severity].append(judged)
        yield from (_finding(name, same) for same in causes.values())


def _is_told_as_short_range(odd: Oddity, verdict: Verdict | None) -> bool:
    short = odd.book.derived(shortfalls)[odd.sheet.name]
    is_harmless = not verdict or verdict.severity == "info"
    if own := short.get(odd.place):
        return is_harmless or not own.is_harmless(odd.book)
    return odd.source in short and odd.difference.kind == "extent"


def _finding(sheet: str, same: Sequence[_Judged]) -> Finding:
    verdict, odd = same[0]
    places = [judged.odd.place for judged in same]
    line = "column" if odd.axis == DOWN else "row"
    return Finding(
        RULE.name,
        verdict.severity,
        sheet,
        phrases.addresses(places),
        f"{a1(odd.place)} breaks the pattern of its {line}: it {verdict.what}.",
        [
            f"It is {phrases.formula(odd.sheet.formulas[odd.place])}.",
            f"{odd.support} formulas in the {line} are copies of {a1(odd.source)}, "
            f"which here would be {phrases.formula(odd.copy)}.",
            *phrases.likewise(places),
        ],
        f"Copy {a1(odd.source)} over it or, if it is meant to differ, say why in a note.",
        verdict.confidence,
        {judged.odd.place: f"={judged.odd.copy}" for judged in same if judged.verdict.severity != "info"},
    )
