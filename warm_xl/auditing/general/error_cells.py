"""The errors in a workbook: the formulas whose cells have been deleted, and how far an error value travels."""

from collections.abc import Sequence

from warm_xl.auditing.general import phrases
from warm_xl.auditing.general.copied_runs import by_shape
from warm_xl.spreadsheet.addresses import Location, Place
from warm_xl.spreadsheet.cell_values import CellError
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.formulas.lexer import Token
from warm_xl.spreadsheet.model import Workbook


def is_error(book: Workbook, location: Location) -> bool:
    """Whether a cell shows an error."""
    sheet, place = location
    return isinstance(book.sheets[sheet].values.get(place), CellError)


def broken_formulas(book: Workbook) -> dict[str, dict[Place, Token]]:
    """For each sheet, the formulas with a reference or a name that leads nowhere, and the first such token."""
    index = Index.of(book)
    broken: dict[str, dict[Place, Token]] = {name: {} for name in book.sheets}
    for sheet, formula, places in by_shape(book):
        for token in formula:
            if _leads_nowhere(book, index, token, sheet):
                broken[sheet].update(dict.fromkeys(places, token))
                break
    return broken


def _leads_nowhere(book: Workbook, index: Index, token: Token, sheet: str) -> bool:
    for part in index.expanded([token], sheet):
        if part.word == "#REF!":
            return True
        is_on_no_sheet = part.reference and not part.is_external and not index.sheets_of(part, sheet)
        if is_on_no_sheet and not book.is_partial:  # or else its sheet may be the one that was left out
            return True
    return False


def spread(book: Workbook, sheet: str, places: Sequence[Place]) -> list[str]:
    """The evidence, if there is any, that the errors in some cells have reached others."""
    sources = [(sheet, place) for place in places if is_error(book, (sheet, place))]
    errors = {book.sheets[sheet].values[place] for _, place in sources}

    def shows_the_error(location: Location) -> bool:
        name, place = location
        return book.sheets[name].values.get(place) in errors

    reached = list(filter(shows_the_error, Index.of(book).downstream(sources, shows_the_error)))
    if not reached:
        return []
    return [f"It spreads to {phrases.all_located(reached, sheet)}."]
