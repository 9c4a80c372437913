"""Typed numbers that feed the visible results from hidden rows, columns or sheets."""

from collections.abc import Iterable, Iterator

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import ACROSS, DOWN, step
from warm_xl.spreadsheet.addresses import Area, Location, Place
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import tokens
from warm_xl.spreadsheet.model import Sheet, Workbook

RULE = rule_list.HIDDEN_INPUT
_FARTHEST = 50


def _is_hidden(sheet: Sheet, place: Place) -> bool:
    return sheet.hidden or place[0] in sheet.hidden_rows or place[1] in sheet.hidden_columns


def _filtered(book: Workbook, sheet: Sheet) -> list[Area]:
    """The lists whose rows a filter may have hidden, in plain view of the user."""
    names = [text for key, text in book.names.items() if key == (sheet.name, "_xlnm._FilterDatabase")]
    return [token.reference.area for text in names for token in tokens(text) if token.reference]


def _is_counting(sheet: Sheet, place: Place, value: float) -> bool:
    """Whether a number is one of 1, 2, 3 and so on, as keys and column numbers for lookups are."""
    return value.is_integer() and any(
        all(sheet.values.get(step(place, axis, by)) == value + by for by in pair)
        for axis in (DOWN, ACROSS)
        for pair in ((1, 2), (-1, 1), (-2, -1))
    )


def _shown_readers(book: Workbook, inputs: Iterable[Location]) -> dict[Place, Location]:
    """For each input that has one, a formula in view that depends on it."""
    found: dict[Place, Location] = {}
    idle: set[Location] = set()  # hidden formulas that lead to none
    for source in inputs:
        passed = []
        for sheet, place in Index.of(book).downstream([source], lambda location: location not in idle):
            if not _is_hidden(book.sheets[sheet], place):
                found[source[1]] = sheet, place
                break
            passed.append((sheet, place))
            if len(passed) > _FARTHEST and found:  # far into workings that have been seen to reach the results
                found[source[1]] = next(iter(found.values()))
                break
        else:
            idle.update(passed)
    return found


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for each sheet that has such numbers."""
    for name, sheet in book.sheets.items():
        if not (sheet.hidden or sheet.hidden_rows or sheet.hidden_columns):
            continue
        filtered = [] if sheet.hidden else _filtered(book, sheet)
        places = sorted(
            place
            for place, value in sheet.values.items()
            if isinstance(value, float) and value and place not in sheet.formulas and _is_hidden(sheet, place)
            if not any(area.holds(place) and place[1] not in sheet.hidden_columns for area in filtered)
            if not _is_counting(sheet, place, value)
        )
        if readers := _shown_readers(book, [(name, place) for place in places]):
            yield _finding(sheet, list(readers), next(iter(readers.values())))


def _finding(sheet: Sheet, places: list[Place], reader: Location) -> Finding:
    kinds = {"rows" if row in sheet.hidden_rows else "columns" for row, _ in places}
    where = "on a hidden sheet" if sheet.hidden else f"in hidden {' and '.join(sorted(kinds, reverse=True))}"
    return Finding(
        RULE.name,
        RULE.severity,
        sheet.name,
        phrases.addresses(places),
        f"Formulas read numbers that are typed {where}: {phrases.named(places)}.",
        [f"They reach {phrases.located(reader, sheet.name)}, which is in view."],
        "Unhide them, and check that they belong in the result.",
        0.3 if sheet.hidden or len(places) > 20 else 0.5,
    )
