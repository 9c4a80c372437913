"""Numbers stored as text, which totals skip without a word.

Mistake: the tons of grass are text, so the total is 50 and not 1,300.

      | A     | B
    1 | Food  | 10
    2 | Grass | '1,250
    3 | Glass | 40
    4 | Total | =SUM(B1:B3)

Mended:

      | B
    2 | 1250
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import totals
from warm_xl.auditing.general.copied_runs import DOWN, step
from warm_xl.auditing.rule_list import Severity
from warm_xl.core.plumbing import numerals
from warm_xl.core.plumbing.numerals import COMMA, POINT, Numeral
from warm_xl.spreadsheet.addresses import Location, Place, a1
from warm_xl.spreadsheet.area_search import Areas
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Sheet, Workbook

RULE = rule_list.NUMBER_AS_TEXT
_YEAR = re.compile(r"\s*(?:19|20)\d\d\s*")
_FOOTNOTE = re.compile(r"\s*\(\d\)\s*")
_LONGEST_TEXT = 39
_MOST_DIGITS = 15  # a cell's number holds no more, so a longer one is kept as text on purpose


class _Harm(NamedTuple):
    """What comes of a number being text, and how sure it is that this is a mistake."""

    severity: Severity
    confidence: float


_SKIPPED = _Harm("error", 0.85)  # by a total
_READ = _Harm("warning", 0.35)  # by some other formula
_IDLE = _Harm("info", 0.2)


def _is_code(numeral: Numeral) -> bool:
    """Whether some digits are more likely a code than an amount, as 007 and 12E3 are."""
    if numeral.whole.startswith("0") and numeral.whole != "0":
        return True
    if not numeral.separator and len(numeral.whole) > _MOST_DIGITS:
        return True
    is_as_excel_shows = numeral.exponent.startswith(("+", "-")) and len(numeral.exponent) <= len("+00")
    return bool(numeral.exponent) and not is_as_excel_shows


def _is_well_formed(numeral: Numeral) -> bool:
    """Whether it is written as amounts are: not as "5.", ",5", "(5", "$-5" or "1.250,5"."""
    if numeral.mark and not numeral.fraction:
        return False
    if numeral.mark == COMMA and not numeral.whole:
        return False
    if numeral.brackets not in ("", "()") or (numeral.currency and numeral.prefix.endswith(("+", "-"))):
        return False
    return all(separator == COMMA or separator.isspace() for separator in numeral.separators)


def number_in(text: str) -> float | None:
    """The number that some text spells. Codes such as 007 and footnotes such as (1) are not numbers.

    >>> [number_in(text) for text in ("1,250.5", " 12 ", "(3.5)", "0,75", "30%", "007", "(1)")]
    [1250.5, 12.0, -3.5, 0.75, 0.3, None, None]
    """
    if len(text) > _LONGEST_TEXT:
        return None
    bare = text.removeprefix("'").strip()
    marks = (POINT, COMMA) if COMMA in bare else (POINT,)
    for mark in marks:
        numeral = numerals.scan(bare, mark)
        if numeral and _is_well_formed(numeral) and not _is_code(numeral) and not _FOOTNOTE.fullmatch(text):
            number = float(numeral.plain)
            return number / 100 if numeral.is_percent else number
    return None


def check(book: Workbook) -> Iterator[Finding]:
    """For each sheet, one finding for those that totals skip, and one for those that only stand among numbers."""
    for sheet in book.sheets.values():
        if numbers := _numbers_in_text(sheet):
            yield from _findings(book, sheet, numbers)


def _numbers_in_text(sheet: Sheet) -> dict[Place, float]:
    numbers = {}
    for place, value in sheet.values.items():
        if isinstance(value, str) and place not in sheet.formulas:
            number = number_in(value)
            if number is not None and not _is_heading(sheet, place, value):
                numbers[place] = number
    return numbers


def _findings(book: Workbook, sheet: Sheet, numbers: Mapping[Place, float]) -> Iterator[Finding]:
    total_of = {}
    for total in book.derived(totals):
        if total.cells.sheet == sheet.name and total.function != "COUNTA":
            total_of[total.cells.area] = total.sheet, total.place
    totalled = Areas(total_of)

    by_harm: dict[_Harm, dict[Place, float]] = defaultdict(dict)
    for place, number in sorted(numbers.items()):
        if number and any(totalled.over(place)):
            by_harm[_SKIPPED][place] = number
        elif _is_among_numbers(sheet, place):
            is_read = number and any(Index.of(book).dependents(sheet.name, place))
            by_harm[_READ if is_read else _IDLE][place] = number

    for harm, harmed in by_harm.items():
        skipping_total = None
        if harm == _SKIPPED:
            skipping_total = total_of[next(totalled.over(min(harmed)))]
        yield _finding(sheet, harmed, harm, skipping_total)


def _is_number(sheet: Sheet, place: Place) -> bool:
    return isinstance(sheet.values.get(place), float)


def _is_heading(sheet: Sheet, place: Place, text: str) -> bool:
    """A year that is not under a number or a heading of its own, or that has other years beside it."""
    if not _YEAR.fullmatch(text):
        return False
    row, column = place
    for beside in (column - 1, column + 1):
        if _YEAR.fullmatch(str(sheet.values.get((row, beside))).removesuffix(".0")):
            return True
    return not _is_number(sheet, step(place, DOWN, -1))


def _is_among_numbers(sheet: Sheet, place: Place) -> bool:
    near = [by for by in (-2, -1, 1, 2) if _is_number(sheet, step(place, DOWN, by))]
    return len(near) >= 2 and (-1 in near or 1 in near)


def _finding(sheet: Sheet, numbers: Mapping[Place, float], harm: _Harm, skipping_total: Location | None) -> Finding:
    places = list(numbers)
    first = places[0]
    details = phrases.likewise(places)
    if skipping_total:
        outcome = f"so the total in {phrases.located(skipping_total, sheet.name)} skips it"
    else:
        outcome = "among numbers"
        details = [*details, "Arithmetic may take it as a number, but sums, comparisons and lookups do not."]
    return Finding(
        RULE.name,
        harm.severity,
        sheet.name,
        phrases.addresses(places),
        f"{a1(first)} holds {phrases.value(sheet.values[first])} as text, {outcome}.",
        details,
        "Format the cell as a number and type the number again.",
        harm.confidence,
        {} if harm == _IDLE else dict(numbers),
    )
