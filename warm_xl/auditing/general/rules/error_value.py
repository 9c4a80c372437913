"""Error values, each traced to the cell where it starts.

Mistake: C1 multiplies by text. C2 only inherits its #VALUE!, and is not reported.

      | A  | B        | C
    1 | 10 | see note | =A1*B1
    2 |    |          | =C1/12

Mended:

      | B
    1 | 0.5
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple, TypeAlias

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import is_empty
from warm_xl.auditing.general.circles import circling_cells
from warm_xl.auditing.general.copied_runs import by_cause
from warm_xl.auditing.general.error_cells import broken_formulas, spread
from warm_xl.auditing.general.formula_differences import calls_in
from warm_xl.spreadsheet.addresses import LAST_ROW, Area, Location, Place, a1
from warm_xl.spreadsheet.area_search import Places
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.formulas import PREFIX
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.model import Sheet, Workbook

RULE = rule_list.ERROR_VALUE

# Each is a cause, and its fix.
_CAUSES = {
    "#DIV/0!": ("it divides by zero or by an empty cell", "Fill in the divisor, or correct the reference to it."),
    "#N/A": ("a value that it looks up is not there", "Check the spelling of what it looks up, and the range."),
    "#VALUE!": ("it calculates with something that is not a number", "Put a number in place of the text."),
    "#NAME?": ("it uses a name or a function that is not known", "Correct the spelling, or define the name."),
    "#REF!": ("it points outside its range, or at cells that are gone", "Point it at the right cells."),
    "#NUM!": ("its result is impossible or too large", "Check the numbers that it reads."),
}
_OTHER_CAUSE = ("it cannot be calculated", "Correct the formula or what it reads.")
_TYPED_CAUSE = ("the error was typed or pasted in", "Put the right value in its place.")
_MOST_CULPRITS = 2

_Errors: TypeAlias = dict[tuple[str, str], Places]  # the cells that show errors, by sheet and code


class _Excuse(Enum):
    """Why an error may be no fault."""

    ASKED_FOR = "The formula asks for it, as is usual for a gap in a chart."
    EMPTY_FORM = "Every cell that it reads is empty or zero, as in a form that has not been filled in."


class _Source(NamedTuple):
    """What the cells of one finding have in common."""

    sheet: str
    code: str
    excuse: _Excuse | None


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a source and its copies."""
    for source, places in by_cause(_sources(book)):
        yield _finding(book, source, places)


def _sources(book: Workbook) -> Iterator[tuple[_Source, int | None, Place]]:
    """The cells where errors start, each with its shape, other than those that another rule explains."""
    index = Index.of(book)
    errors = _errors(book)
    circling = circling_cells(book)
    for (sheet, code), places in errors.items():
        broken = book.derived(broken_formulas)[sheet]
        spilled = _spilled(book.sheets[sheet], places)
        for column, rows in places.rows.items():
            for row in rows:
                place = row, column
                if (sheet, place) in circling or place in spilled or place in broken:
                    continue
                if not _reads_error(index.precedents(sheet, place), errors, code):
                    source = _Source(sheet, code, _excuse(book, sheet, place, code))
                    yield source, index.shapes[sheet].get(place), place


def _errors(book: Workbook) -> _Errors:
    errors = defaultdict(list)
    for name, sheet in book.sheets.items():
        for place, value in sheet.values.items():
            if isinstance(value, CellError):
                errors[name, value.code].append(place)
    return {key: Places(places) for key, places in errors.items()}


def _spilled(sheet: Sheet, places: Places) -> set[Place]:
    """Those of some cells that an array formula fills, other than its own."""
    spilled: set[Place] = set()
    for first, area in sheet.arrays.items():
        spilled |= set(places.within(area)) - {first}
    return spilled


def _reads_error(ranges: Sequence[Range], errors: _Errors, code: str) -> bool:
    return any((sheet, code) in errors and errors[sheet, code].count(area) for sheet, area in ranges)


def _excuse(book: Workbook, sheet: str, place: Place, code: str) -> _Excuse | None:
    index = Index.of(book)
    if code == "#N/A" and any(token.word in ("NA", "#N/A") for token in index.tokens[sheet].get(place, ())):
        return _Excuse.ASKED_FOR
    if code == "#DIV/0!":
        ranges = index.precedents(sheet, place)
        if ranges and _are_unfilled(book, ranges):
            return _Excuse.EMPTY_FORM
    return None


def _are_unfilled(book: Workbook, ranges: Sequence[Range]) -> bool:
    for sheet, area in ranges:
        for place in Index.of(book).filled[sheet].within(area):
            value = book.sheets[sheet].values.get(place)
            if value != 0 and not is_empty(value):
                return False
    return True


def _finding(book: Workbook, source: _Source, places: Sequence[Place]) -> Finding:
    sheet, code, excuse = source
    first = places[0]
    if book.sheets[sheet].formulas.get(first):
        cause, fix = _CAUSES.get(code, _OTHER_CAUSE)
        evidence = [phrases.its_formula(book.sheets[sheet], first), *_culprits(book, sheet, first, code)]
    else:
        cause, fix = _TYPED_CAUSE
        evidence = []
    onward = spread(book, sheet, places)
    evidence += onward
    evidence += phrases.likewise(places)

    severity, confidence = RULE.severity, 0.8
    if onward:
        confidence = 0.95
    elif all(any(Index.of(book).dependents(sheet, place)) for place in places):
        severity, confidence = "warning", 0.4
        evidence.append("The formulas that read it hide the error.")
    if excuse:
        severity, confidence = "info", 0.2
        evidence.append(excuse.value)
    message = f"{code} starts in {a1(first)}: {cause}."
    return Finding(RULE.name, severity, sheet, phrases.addresses(places), message, evidence, fix, confidence)


def _culprits(book: Workbook, sheet: str, place: Place, code: str) -> list[str]:
    """The evidence of which cell or word is to blame."""
    if code == "#NAME?":
        return _unknown_words(book, sheet, place)
    evidence = []
    for location, value in _single_cells_read(book, sheet, place).items():
        is_suspect = not value if code == "#DIV/0!" else isinstance(value, str)
        if not is_suspect:
            continue
        evidence.append(f"{phrases.located(location, sheet)} holds {phrases.value(value)}.")
        if code == "#N/A":  # the first text is taken for the key of a lookup
            return evidence + _near_miss(book, sheet, place, str(value))
    return evidence[:_MOST_CULPRITS]


def _unknown_words(book: Workbook, sheet: str, place: Place) -> list[str]:
    index = Index.of(book)
    formula = index.tokens[sheet][place]
    undefined = [token.text for token in formula if token.kind == "name" and index.is_undefined(token, sheet)]
    if undefined:
        return [f"Nothing defines {phrases.some(undefined)}."]
    if any(PREFIX in function for function in calls_in(formula)):
        return ["The WARM_ functions were not installed where it was last calculated, or one is misspelt."]
    return []


def _single_cells_read(book: Workbook, sheet: str, place: Place) -> dict[Location, Cell]:
    cells = {}
    for name, area in Index.of(book).precedents(sheet, place):
        if area.size == 1:
            cell = area.top, area.left
            cells[name, cell] = book.sheets[name].values.get(cell)
    return cells


def _near_miss(book: Workbook, sheet: str, place: Place, wanted: str) -> list[str]:
    """The evidence of where the key of a failed lookup is after all: beyond the range, or with other spaces."""
    index = Index.of(book)
    for table_sheet, area in index.precedents(sheet, place):
        if area.height <= 1:
            continue
        key_column = Area(1, area.left, LAST_ROW, area.left)
        for key_place in index.filled[table_sheet].within(key_column):
            key = book.sheets[table_sheet].values.get(key_place)
            if not isinstance(key, str) or key.casefold().split() != wanted.casefold().split():
                continue
            where = phrases.located((table_sheet, key_place), sheet)
            if area.holds(key_place):
                if key.casefold() != wanted.casefold():
                    return [f"{where} differs from it only in its spaces."]
            elif (table_sheet, key_place) not in _single_cells_read(book, sheet, place):
                return [f"That is in {where}, outside the range {area}."]
    return []
