"""The cell that a lookup lands on, or failing that the cells that it may land on."""

from collections.abc import Sequence

from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.cell_values import Cell
from warm_xl.spreadsheet.formulas.dependencies import Index, Range
from warm_xl.spreadsheet.model import Workbook

_ARGUMENTS = 4


def _key(value: Cell) -> Cell:
    return value.casefold() if isinstance(value, str) else value


def same(one: Cell, other: Cell) -> bool:
    """Whether two values are equal, as Excel compares them."""
    return _key(one) == _key(other)


def _positions(book: Workbook) -> dict[Range, dict[Cell, int]]:
    return {}


def _position(book: Workbook, key: Cell, keys: Range | None) -> int | None:
    """Where a value first stands in a row or column, counting from 1."""
    if key is None or keys is None:
        return None
    known = book.derived(_positions)
    if keys not in known:
        values, (top, left, _, _) = book.sheets[keys.sheet].values, keys.area
        places = list(Index.of(book).filled[keys.sheet].within(keys.area))
        known[keys] = {_key(values.get(at)): at[0] - top + at[1] - left + 1 for at in reversed(places)}
    return known[keys].get(_key(key))


def _part(table: Range, row: Cell, column: Cell) -> Range:
    """One row, one column or one cell of a table. A position that is not known leaves that side whole."""
    top, left, bottom, right = table.area
    if isinstance(row, int | float) and 1 <= row <= table.area.height:
        top = bottom = top + int(row) - 1
    if isinstance(column, int | float) and 1 <= column <= table.area.width:
        left = right = left + int(column) - 1
    return Range(table.sheet, Area(top, left, bottom, right))


def _along(line: Range, position: Cell) -> Range:
    return _part(line, None, position) if line.area.height == 1 else _part(line, position, None)


def result(book: Workbook, name: str, given: Sequence[Cell], areas: Sequence[Range | None]) -> Range | int | None:
    """What a function gives, from its arguments as values and as ranges: cells, MATCH's position, or nothing."""
    values = [*given, *[None] * _ARGUMENTS]
    first, second, third = [*areas, *[None] * _ARGUMENTS][:3]
    if name == "MATCH":
        return _position(book, values[0], second)
    if name == "VLOOKUP" and second:
        return _part(second, _position(book, values[0], _part(second, None, 1)), values[2])
    if name == "HLOOKUP" and second:
        return _part(second, values[2], _position(book, values[0], _part(second, 1, None)))
    if name in ("XLOOKUP", "LOOKUP") and third:
        return _along(third, _position(book, values[0], second))
    if name == "INDEX" and first:
        return _along(first, values[1]) if len(given) == 2 else _part(first, values[1], values[2])
    if name == "SUMIF":
        return third
    return first if name == "SUMIFS" else None
