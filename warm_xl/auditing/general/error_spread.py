"""How far an error value travels."""

from collections.abc import Sequence

from warm_xl.auditing.general import phrases
from warm_xl.spreadsheet.addresses import Location, Place
from warm_xl.spreadsheet.cell_values import CellError
from warm_xl.spreadsheet.formulas.dependencies import Index
from warm_xl.spreadsheet.model import Workbook


def is_error(book: Workbook, location: Location) -> bool:
    """Whether a cell shows an error."""
    return isinstance(book.sheets[location[0]].values.get(location[1]), CellError)


def spread(book: Workbook, sheet: str, places: Sequence[Place]) -> list[str]:
    """The evidence, if there is any, that the errors in some cells have reached others."""
    sources = [(sheet, place) for place in places if is_error(book, (sheet, place))]
    errors = {book.sheets[sheet].values[place] for _, place in sources}

    def shows_it(location: Location) -> bool:
        return book.sheets[location[0]].values.get(location[1]) in errors

    reached = list(filter(shows_it, Index.of(book).downstream(sources, shows_it)))
    return [f"It spreads to {phrases.some([phrases.located(at, sheet) for at in reached])}."] if reached else []
