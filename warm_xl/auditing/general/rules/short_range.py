"""A total that misses some entries of its list."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from warm_xl.auditing import rule_list
from warm_xl.auditing.cell_labels import Labels
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.left_out_cells import shortfalls
from warm_xl.auditing.general.list_entries import SURE, Shortfall
from warm_xl.auditing.rule_list import Severity
from warm_xl.spreadsheet.addresses import a1
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.SHORT_RANGE


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a total and its copies."""
    for name, found in book.derived(shortfalls).items():
        shapes, causes = Index.of(book).shapes[name], defaultdict(list)
        for place, short in sorted(found.items()):
            causes[shapes[place]].append(short)
        yield from (_finding(book, name, same) for same in causes.values())


def _stake(book: Workbook, short: Shortfall) -> str:
    if short.is_harmless(book):
        return "which does no harm until a number is entered there"
    return f"which {'holds' if len(short.missed) == 1 else 'add up to'} {phrases.value(short.amount(book))}"


def _finding(book: Workbook, sheet: str, same: Sequence[Shortfall]) -> Finding:
    same = sorted(same, key=lambda short: short.is_harmless(book))
    first, places = same[0], [short.place for short in same]
    missed = phrases.named(first.missed) + (f" of '{first.source}'" if first.source != sheet else "")
    is_harmless = first.is_harmless(book)
    severity: Severity = "info" if is_harmless else "error" if first.confidence >= SURE else "warning"
    label = Labels.of(book, first.source).beside(first.missed[0]) if first.missed[0][0] != first.place[0] else ""
    return Finding(
        RULE.name,
        severity,
        sheet,
        phrases.addresses(places),
        f"{a1(first.place)} leaves out {missed}, {_stake(book, first)}.",
        [
            f"It is {phrases.formula(book.sheets[sheet].formulas[first.place])}.",
            *([f'{a1(first.missed[0])} is in the row of "{label}".'] if label else []),
            *phrases.likewise(places),
        ],
        f"Make it {phrases.formula(first.mended)}." if first.mended else f"Extend what it reads to cover {missed}.",
        0.2 if is_harmless else first.confidence,
        {short.place: f"={short.mended}" for short in same if short.mended and not short.is_harmless(book)},
    )
