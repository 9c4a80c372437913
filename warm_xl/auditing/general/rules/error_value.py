"""Error values, each traced to the cell where it starts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from warm_xl.auditing import rule_list
from warm_xl.auditing.finding import Finding
from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.aggregated_ranges import is_empty
from warm_xl.auditing.general.circles import circles
from warm_xl.auditing.general.copied_runs import by_cause
from warm_xl.auditing.general.error_spread import spread
from warm_xl.auditing.general.rules.broken_reference import breaks
from warm_xl.functions import PREFIX
from warm_xl.spreadsheet.addresses import LAST_ROW, Area, Location, Place, a1
from warm_xl.spreadsheet.area_search import Places
from warm_xl.spreadsheet.cell_values import Cell, CellError
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook

RULE = rule_list.ERROR_VALUE
_CAUSES = {
    "#DIV/0!": ("it divides by zero or by an empty cell", "Fill in the divisor, or correct the reference to it."),
    "#N/A": ("a value that it looks up is not there", "Check the spelling of what it looks up, and the range."),
    "#VALUE!": ("it calculates with something that is not a number", "Put a number in place of the text."),
    "#NAME?": ("it uses a name or a function that is not known", "Correct the spelling, or define the name."),
    "#REF!": ("it points outside its range, or at cells that are gone", "Point it at the right cells."),
    "#NUM!": ("its result is impossible or too large", "Check the numbers that it reads."),
}
_OTHER = ("it cannot be calculated", "Correct the formula or what it reads.")
_TYPED = ("the error was typed or pasted in", "Put the right value in its place.")


def check(book: Workbook) -> Iterator[Finding]:
    """One finding for a source and its copies."""
    for (name, code, excuse), places in by_cause(_sources(book)):
        yield _finding(book, name, code, places, excuse)


def _sources(book: Workbook) -> Iterator[tuple[tuple[str, str, str], int | None, Place]]:
    """The cells where errors start, other than those that another rule explains."""
    errors = _errors(book)
    circling = {location for circle in book.derived(circles) for location in circle}
    for (name, code), places in errors.items():
        sheet, shapes = book.sheets[name], Index.of(book).shapes[name]
        in_arrays = {at for first, area in sheet.arrays.items() for at in places.within(area) if at != first}
        for place in ((row, column) for column, rows in places.rows.items() for row in rows):
            is_told = (name, place) in circling or place in in_arrays or place in book.derived(breaks)[name]
            if not is_told and not _is_inherited(book, errors, (name, place), code):
                yield (name, code, _excuse(book, (name, place))), shapes.get(place), place


def _errors(book: Workbook) -> dict[tuple[str, str], Places]:
    found = defaultdict(list)
    for name, sheet in book.sheets.items():
        for place, value in sheet.values.items():
            if isinstance(value, CellError):
                found[name, value.code].append(place)
    return {key: Places(places) for key, places in found.items()}


def _is_inherited(book: Workbook, errors: dict[tuple[str, str], Places], location: Location, code: str) -> bool:
    reads = Index.of(book).precedents(*location)
    return any((sheet, code) in errors and errors[sheet, code].count(area) for sheet, area in reads)


def _excuse(book: Workbook, location: Location) -> str:
    """Why an error may be no fault."""
    index, (name, place) = Index.of(book), location
    value, formula = book.sheets[name].values[place], index.tokens[name].get(place, ())
    if value == CellError("#N/A") and any(token.word in ("NA", "#N/A") for token in formula):
        return "The formula asks for it, as is usual for a gap in a chart."
    reads = index.precedents(name, place)
    read = (book.sheets[sheet].values.get(at) for sheet, area in reads for at in index.filled[sheet].within(area))
    if reads and value == CellError("#DIV/0!") and all(v == 0 or is_empty(v) for v in read):
        return "Every cell that it reads is empty or zero, as in a form that has not been filled in."
    return ""


def _unknown_words(book: Workbook, name: str, place: Place) -> list[str]:
    index = Index.of(book)
    formula = index.tokens[name][place]
    if unknown := [token.text for token in formula if token.kind == "name" and index.is_undefined(token, name)]:
        return [f"Nothing defines {phrases.some(unknown)}."]
    if any(PREFIX in token.word for token in formula if token.kind == "function"):
        return ["The WARM_ functions were not installed where it was last calculated, or one is misspelt."]
    return []


def _cells_read(book: Workbook, name: str, place: Place) -> dict[Location, Cell]:
    singles = [(sheet, area[:2]) for sheet, area in Index.of(book).precedents(name, place) if area.size == 1]
    return {(sheet, at): book.sheets[sheet].values.get(at) for sheet, at in singles}


def _near_misses(book: Workbook, name: str, place: Place, wanted: str) -> Iterator[str]:
    """Where the key of a failed lookup is after all: beyond the range, or with other spaces."""
    index = Index.of(book)
    for sheet, area in (cells for cells in index.precedents(name, place) if cells.area.height > 1):
        for at in index.filled[sheet].within(Area(1, area.left, LAST_ROW, area.left)):
            key, where = book.sheets[sheet].values.get(at), phrases.located((sheet, at), name)
            if isinstance(key, str) and key.casefold().split() == wanted.casefold().split():
                if area.holds(at) and key.casefold() != wanted.casefold():
                    yield f"{where} differs from it only in its spaces."
                elif not area.holds(at) and (sheet, at) not in _cells_read(book, name, place):
                    yield f"That is in {where}, outside the range {area}."


def _culprits(book: Workbook, name: str, place: Place, code: str) -> list[str]:
    """The evidence of which cell or word is to blame."""
    if code == "#NAME?":
        return _unknown_words(book, name, place)
    read = _cells_read(book, name, place).items()
    odd = [(at, value) for at, value in read if (not value if code == "#DIV/0!" else isinstance(value, str))][:2]
    told = [f"{phrases.located(at, name)} holds {phrases.value(value)}." for at, value in odd]
    return [told[0], *islice(_near_misses(book, name, place, str(odd[0][1])), 1)] if code == "#N/A" and odd else told


def _finding(book: Workbook, name: str, code: str, places: Sequence[Place], excuse: str) -> Finding:
    first = places[0]
    formula = book.sheets[name].formulas.get(first)
    cause, fix = _CAUSES.get(code, _OTHER) if formula else _TYPED
    onward = spread(book, name, places)
    is_caught = not onward and all(any(Index.of(book).dependents(name, place)) for place in places)
    evidence = [f"It is {phrases.formula(formula)}.", *_culprits(book, name, first, code)] if formula else []
    evidence += [*onward, *phrases.likewise(places)]
    evidence += ["The formulas that read it hide the error."] * is_caught + [excuse] * bool(excuse)
    return Finding(
        RULE.name,
        "info" if excuse else "warning" if is_caught else "error",
        name,
        phrases.addresses(places),
        f"{code} starts in {a1(first)}: {cause}.",
        evidence,
        fix,
        0.2 if excuse else 0.4 if is_caught else 0.95 if onward else 0.8,
    )
