"""Numbers stored as text, which totals skip without a word."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import totals
from warm_xl.auditing.general.copied_runs import DOWN, step
from warm_xl.spreadsheet.addresses import Area, Location, Place, a1
from warm_xl.spreadsheet.area_search import Areas
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Sheet, Workbook

RULE = rule_list.NUMBER_AS_TEXT
_NUMBER = re.compile(
    r"'?\s*(?P<sign>[-+(\u2212\u2013]?)\s*[$£€]?\s*(?P<whole>[1-9][0-9]{0,2}(?:[,\s][0-9]{3})+|[1-9][0-9]{0,14}|0|(?=\.[0-9]))"
    r"(?P<part>[.,][0-9]+)?(?P<power>[eE][-+][0-9]{1,2})?\s*(?P<percent>%?)(?P<close>\)?)\s*"
)
_YEAR = re.compile(r"\s*(?:19|20)\d\d\s*")


def number_in(text: str) -> float | None:
    """The number that some text spells. Codes such as 007 and footnotes such as (1) are not numbers.

    >>> [number_in(text) for text in ("1,250.5", " 12 ", "(3.5)", "0,75", "30%", "007", "(1)")]
    [1250.5, 12.0, -3.5, 0.75, 0.3, None, None]
    """
    match = _NUMBER.fullmatch(text) if len(text) < 40 else None
    if not match or (match["sign"] == "(") != bool(match["close"]) or re.fullmatch(r"\s*\(\d\)\s*", text):
        return None
    digits = re.sub(r"\D", "", match["whole"]) + (match["part"] or "").replace(",", ".") + (match["power"] or "")
    return float(digits) * (1 if match["sign"] in "+" else -1) / (100 if match["percent"] else 1)


def check(book: Workbook) -> Iterator[Finding]:
    """For each sheet, one finding for those that totals skip, and one for those that only stand among numbers."""
    for name, sheet in book.sheets.items():
        texts = (
            (at, value) for at, value in sheet.values.items() if isinstance(value, str) and at not in sheet.formulas
        )
        spelt = {at: n for at, text in texts if (n := number_in(text)) is not None and not _is_heading(sheet, at, text)}
        if not spelt:
            continue
        summed = {
            t.cells.area: (t.sheet, t.place)
            for t in book.derived(totals)
            if t.cells.sheet == name and t.function != "COUNTA"
        }
        areas = Areas(summed)
        causes: dict[str, dict[Place, float]] = defaultdict(dict)
        for place, number in sorted(spelt.items()):
            if number and any(areas.over(place)):
                causes["skipped"][place] = number
            elif _is_among_numbers(sheet, place):
                causes["read" if any(Index.of(book).dependents(name, place)) and number else "idle"][place] = number
        for kind, numbers in causes.items():
            area: Area | None = next(areas.over(next(iter(numbers))), None)
            yield _finding(sheet, numbers, kind, summed[area] if area else None)


def _is_number(sheet: Sheet, place: Place) -> bool:
    return isinstance(sheet.values.get(place), float)


def _is_heading(sheet: Sheet, place: Place, text: str) -> bool:
    """A year that is not under a number or a heading of its own, or that has other years beside it."""
    beside = [str(sheet.values.get((place[0], place[1] + by))).removesuffix(".0") for by in (-1, 1)]
    return bool(_YEAR.fullmatch(text)) and (
        any(map(_YEAR.fullmatch, beside)) or not _is_number(sheet, step(place, DOWN, -1))
    )


def _is_among_numbers(sheet: Sheet, place: Place) -> bool:
    near = [by for by in (-2, -1, 1, 2) if _is_number(sheet, step(place, DOWN, by))]
    return len(near) >= 2 and (-1 in near or 1 in near)


def _finding(sheet: Sheet, numbers: Mapping[Place, float], kind: str, total: Location | None) -> Finding:
    places = list(numbers)
    first = places[0]
    is_skipped = kind == "skipped" and total is not None
    harm = f"so the total in {phrases.located(total, sheet.name)} skips it" if total and is_skipped else "among numbers"
    return Finding(
        RULE.name,
        "error" if is_skipped else "warning" if kind == "read" else "info",
        sheet.name,
        phrases.addresses(places),
        f"{a1(first)} holds {phrases.value(sheet.values[first])} as text, {harm}.",
        phrases.likewise(places)
        + ["Arithmetic may take it as a number, but sums, comparisons and lookups do not."] * (not is_skipped),
        "Format the cell as a number and type the number again.",
        0.85 if is_skipped else 0.35 if kind == "read" else 0.2,
        dict(numbers) if kind != "idle" else {},
    )
