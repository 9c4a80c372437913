"""Typed numbers that feed the visible results from hidden rows, columns or sheets."""

from collections.abc import Iterator

from warm_xl.auditing.finding import Finding
from warm_xl.auditing.formulas import Index, tokens
from warm_xl.auditing.general import phrases
from warm_xl.auditing.model import Book, Location, Sheet
from warm_xl.book.xlsx.addresses import Area, Place

RULE = "hidden-input"


def _is_hidden(sheet: Sheet, place: Place) -> bool:
    return sheet.hidden or place[0] in sheet.hidden_rows or place[1] in sheet.hidden_columns


def _filtered(book: Book, sheet: Sheet) -> list[Area]:
    """The lists whose rows a filter may have hidden, in plain view of the user."""
    names = [text for key, text in book.names.items() if key == (sheet.name, "_xlnm._FilterDatabase")]
    return [token.reference.area for text in names for token in tokens(text) if token.reference]


def _shown_reader(book: Book, inputs: list[Location]) -> Location | None:
    reached = Index.of(book).downstream(inputs, through=lambda at: _is_hidden(book.sheets[at[0]], at[1]))
    return next((at for at in reached if not _is_hidden(book.sheets[at[0]], at[1])), None)


def check(book: Book) -> Iterator[Finding]:
    """One finding for each sheet that has such numbers."""
    index = Index.of(book)
    for name, sheet in book.sheets.items():
        if not (sheet.hidden or sheet.hidden_rows or sheet.hidden_columns):
            continue
        filtered = [] if sheet.hidden else _filtered(book, sheet)
        places = sorted(
            place
            for place, value in sheet.values.items()
            if isinstance(value, float) and value and place not in sheet.formulas and _is_hidden(sheet, place)
            if not any(area.holds(place) and place[1] not in sheet.hidden_columns for area in filtered)
            if any(index.read_areas[name].over(place))
        )
        if reader := _shown_reader(book, [(name, place) for place in places]):
            yield _finding(sheet, places, reader)


def _finding(sheet: Sheet, places: list[Place], reader: Location) -> Finding:
    kinds = {"rows" if row in sheet.hidden_rows else "columns" for row, _ in places}
    where = "on a hidden sheet" if sheet.hidden else f"in hidden {' and '.join(sorted(kinds, reverse=True))}"
    return Finding(
        RULE,
        "warning",
        sheet.name,
        phrases.addresses(places),
        f"Formulas read numbers that are typed {where}: {phrases.named(places)}.",
        [f"They reach {phrases.located(reader, sheet.name)}, which is in view."],
        "Unhide them, and check that they belong in the result.",
        0.3 if sheet.hidden or len(places) > 20 else 0.5,
    )
