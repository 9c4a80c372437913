"""Cells, formulas and values, as the rules' messages write them."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from warm_xl.auditing.cell_labels import shortened
from warm_xl.spreadsheet.addresses import Area, Location, Place, a1, quoted
from warm_xl.spreadsheet.cell_values import Cell, literal

_MOST_NAMED, _LONGEST_FORMULA, _LONGEST_TEXT = 4, 90, 40


def addresses(places: Iterable[Place]) -> list[str]:
    """Exactly these cells, as a few ranges.

    >>> addresses([(1, 1), (2, 1), (1, 2), (2, 2), (5, 1)])
    ['A1:B2', 'A5']
    """
    by_column = enumerate(sorted({(column, row) for row, column in places}))
    areas: dict[tuple[int, int, int], Area] = {}  # by top, bottom and right
    for (column, _), run in groupby(by_column, lambda item: (item[1][0], item[1][1] - item[0])):
        rows = [row for _, (_, row) in run]
        before = areas.pop((rows[0], rows[-1], column - 1), None)
        areas[rows[0], rows[-1], column] = Area(rows[0], before.left if before else column, rows[-1], column)
    return [str(area) for area in sorted(areas.values())]


def some(items: Sequence[str]) -> str:
    """The first few of a list, in a sentence."""
    if len(items) > _MOST_NAMED:
        return f"{', '.join(items[:_MOST_NAMED])} and {len(items) - _MOST_NAMED:,} more"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def named(places: Iterable[Place]) -> str:
    """Some cells of one sheet, in a sentence."""
    return some(addresses(places))


def located(location: Location, seen_from: str) -> str:
    """A cell's address, with its sheet if that is another."""
    sheet, place = location
    return a1(place) if sheet == seen_from else f"{quoted(sheet)}!{a1(place)}"


def formula(text: str) -> str:
    """A formula with its "=", cut short if it is long."""
    return shortened(f"={text}", _LONGEST_FORMULA)


def value(cell: Cell) -> str:
    """A value, to about seven figures."""
    if isinstance(cell, float):
        return f"{cell:,.0f}" if 1e6 <= abs(cell) < 1e15 else f"{cell + 0:,.7g}"
    if isinstance(cell, str) and len(cell) < _LONGEST_TEXT and cell.isprintable():
        return literal(cell)  # with any stray spaces
    return "nothing" if cell is None else shortened(literal(cell), _LONGEST_TEXT)


def likewise(places: Sequence[Place]) -> list[str]:
    """The evidence that a message about the first of some cells goes for the others."""
    return [f"The same goes for {named(places[1:])}."] if len(places) > 1 else []
