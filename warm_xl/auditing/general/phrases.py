"""Cells, formulas and values, as the rules' messages write them."""

from collections.abc import Iterable, Sequence

from warm_xl.auditing.cell_labels import shortened
from warm_xl.spreadsheet.addresses import Area, Location, Place, a1, quoted
from warm_xl.spreadsheet.cell_values import Cell, literal
from warm_xl.spreadsheet.model import Sheet

_MOST_NAMED = 4
_LONGEST_FORMULA = 90
_LONGEST_TEXT = 40


def addresses(places: Iterable[Place]) -> list[str]:
    """Exactly these cells, as a few ranges.

    >>> addresses([(1, 1), (2, 1), (1, 2), (2, 2), (5, 1)])
    ['A1:B2', 'A5']
    """
    ordered = sorted({(column, row) for row, column in places})
    cells = set(ordered)
    areas: dict[tuple[int, int, int], Area] = {}  # by top, bottom and right
    for column, top in ordered:
        if (column, top - 1) in cells:
            continue
        bottom = top
        while (column, bottom + 1) in cells:
            bottom += 1
        to_the_left = areas.pop((top, bottom, column - 1), None)
        left = to_the_left.left if to_the_left else column
        areas[top, bottom, column] = Area(top, left, bottom, column)
    return list(map(str, sorted(areas.values())))


def some(items: Sequence[str]) -> str:
    """The first few of a list, in a sentence.

    >>> some("ABC"), some("ABCDEF")
    ('A, B and C', 'A, B, C, D and 2 more')
    """
    if len(items) > _MOST_NAMED:
        first = ", ".join(items[:_MOST_NAMED])
        return f"{first} and {len(items) - _MOST_NAMED:,} more"
    all_but_last = ", ".join(items[:-1])
    return " and ".join(filter(None, [all_but_last, *items[-1:]]))


def named(places: Iterable[Place]) -> str:
    """Some cells of one sheet, in a sentence."""
    return some(addresses(places))


def located(location: Location, seen_from: str) -> str:
    """A cell's address, with its sheet if that is another."""
    sheet, place = location
    if sheet == seen_from:
        return a1(place)
    return f"{quoted(sheet)}!{a1(place)}"


def all_located(locations: Iterable[Location], seen_from: str) -> str:
    """Some cells of any sheets, in a sentence."""
    return some([located(location, seen_from) for location in locations])


def formula(text: str) -> str:
    """A formula with its "=", cut short if it is long."""
    return shortened(f"={text}", _LONGEST_FORMULA)


def value(cell: Cell) -> str:
    """A value, to about seven figures."""
    if cell is None:
        return "nothing"
    if isinstance(cell, float):
        if 1e6 <= abs(cell) < 1e15:
            return f"{cell:,.0f}"
        return f"{cell:z,.7g}"
    if isinstance(cell, str) and len(cell) < _LONGEST_TEXT and cell.isprintable():
        return literal(cell)  # with any stray spaces
    return shortened(literal(cell), _LONGEST_TEXT)


def its_formula(sheet: Sheet, place: Place) -> str:
    """The evidence that quotes a cell's formula."""
    return f"It is {formula(sheet.formulas[place])}."


def likewise(places: Sequence[Place]) -> list[str]:
    """The evidence that a message about the first of some cells goes for the others."""
    if len(places) < 2:
        return []
    return [f"The same goes for {named(places[1:])}."]
