"""Typed numbers that feed the visible results from hidden rows, columns or sheets.

Mistake: the total takes in 25 tons that the reader cannot see.

               | A     | B
    1          | Food  | 10
    2 (hidden) | Grass | 25
    3          | Total | =SUM(B1:B2)

Mended: the row is in view.

      | A     | B
    2 | Grass | 25
"""

from collections.abc import Iterable, Iterator

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, step
from warm_xl.auditing.general.formula_differences import areas_in
from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import tokens
from warm_xl.spreadsheet.model import Sheet, Workbook

RULE = rule_list.HIDDEN_INPUT
_FARTHEST = 50  # hidden formulas that are followed from one input
_MOST_BY_OVERSIGHT = 20  # more hidden numbers than this are likely to be a table that was put away on purpose


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for each sheet that has such numbers."""
    for sheet in book.sheets.values():
        if sheet.hidden or sheet.hidden_rows or sheet.hidden_columns:
            readers = _shown_readers(book, sheet.name, _hidden_numbers(book, sheet))
            if readers:
                yield _finding(sheet, readers)


def _is_hidden(sheet: Sheet, place: Place) -> bool:
    return sheet.hidden or place[0] in sheet.hidden_rows or place[1] in sheet.hidden_columns


def _hidden_numbers(book: Workbook, sheet: Sheet) -> list[Place]:
    filtered = _filtered_lists(book, sheet)
    places = []
    for place, value in sheet.values.items():
        if not isinstance(value, float) or not value or place in sheet.formulas or not _is_hidden(sheet, place):
            continue
        is_filtered_out = place[1] not in sheet.hidden_columns and any(area.holds(place) for area in filtered)
        if not is_filtered_out and not _is_counting(sheet, place, value):
            places.append(place)
    return sorted(places)


def _filtered_lists(book: Workbook, sheet: Sheet) -> list[Area]:
    """The lists whose rows a filter may have hidden, in plain view of the user."""
    if sheet.hidden:
        return []
    return areas_in(tokens(book.names.get((sheet.name, "_xlnm._FilterDatabase"), "")))


def _is_counting(sheet: Sheet, place: Place, value: float) -> bool:
    """Whether a number is one of 1, 2, 3 and so on, as keys and column numbers for lookups are."""
    if not value.is_integer():
        return False
    for axis in (DOWN, ACROSS):
        for offsets in ((1, 2), (-1, 1), (-2, -1)):  # it is the first, second or third of three
            if all(sheet.values.get(step(place, axis, by)) == value + by for by in offsets):
                return True
    return False


def _shown_readers(book: Workbook, sheet: str, inputs: Iterable[Place]) -> dict[Place, Location]:
    """For each input that has one, a formula in view that depends on it."""
    readers: dict[Place, Location] = {}
    dead_ends: set[Location] = set()  # hidden formulas that lead to none
    for source in inputs:
        passed = []
        for name, place in Index.of(book).downstream([(sheet, source)], lambda location: location not in dead_ends):
            if not _is_hidden(book.sheets[name], place):
                readers[source] = name, place
                break
            passed.append((name, place))
            if len(passed) > _FARTHEST and readers:  # far into workings that have been seen to reach the results
                readers[source] = next(iter(readers.values()))
                break
        if source not in readers:
            dead_ends.update(passed)
    return readers


def _finding(sheet: Sheet, readers: dict[Place, Location]) -> Finding:
    places = list(readers)
    is_deliberate = sheet.hidden or len(places) > _MOST_BY_OVERSIGHT
    return Finding(
        RULE.name,
        RULE.severity,
        sheet.name,
        phrases.addresses(places),
        f"Formulas read numbers that are typed {_hiding_place(sheet, places)}: {phrases.named(places)}.",
        evidence=[f"They reach {phrases.located(readers[places[0]], sheet.name)}, which is in view."],
        fix="Unhide them, and check that they belong in the result.",
        confidence=0.3 if is_deliberate else 0.5,
    )


def _hiding_place(sheet: Sheet, places: Iterable[Place]) -> str:
    if sheet.hidden:
        return "on a hidden sheet"
    rows = {row for row, _ in places}
    if rows <= sheet.hidden_rows:
        return "in hidden rows"
    if rows.isdisjoint(sheet.hidden_rows):
        return "in hidden columns"
    return "in hidden rows and columns"
