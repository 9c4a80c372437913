"""Excel's lookup functions, for the cases that the engine gets wrong: approximate matches, blanks and arrays.

Each takes its single values as cells and its ranges as lists of rows.
"""

import re
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, TypeAlias

from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid

_Candidates: TypeAlias = list[tuple[Any, int]]  # values as they are compared, each with its position from 0

_MISSING = CellError("#N/A")
_VALUE = CellError("#VALUE!")
_REF = CellError("#REF!")
_WILDCARDS = {"*": ".*", "?": "."}
_EXACT, _WITH_WILDCARDS = 0, 2  # XMATCH's match modes. Any other takes the next larger or, below 0, the next smaller.
_LAST_TO_FIRST = -1  # one of its search modes


def comparable(cell: Any) -> Any:
    """A value as Excel compares it: text has no case."""
    return cell.casefold() if isinstance(cell, str) else cell


def transposed(grid: Grid) -> Grid:
    """A range's columns as rows."""
    return [list(column) for column in zip(*grid, strict=True)]


def _line(grid: Grid) -> list[Cell]:
    """The cells of one row or column. A block has none to search."""
    if len(grid) == 1:
        return grid[0]
    if len(grid[0]) == 1:
        return [row[0] for row in grid]
    return []


def _integer(argument: Any) -> int:
    """An argument, or its first cell, as a whole number. A blank is 0."""
    if isinstance(argument, list):
        argument = argument[0][0]
    return 0 if argument is None else int(argument)


def _candidates(key: Cell, cells: Sequence[Cell]) -> _Candidates:
    """The cells of the key's own type, which are all that a lookup looks at."""
    return [(comparable(cell), position) for position, cell in enumerate(cells) if type(cell) is type(key)]


def _first_equal(key: Cell, candidates: _Candidates) -> int | None:
    wanted = comparable(key)
    for value, position in candidates:
        if value == wanted:
            return position
    return None


def _first_like(key: Cell, candidates: _Candidates) -> int | None:
    """The first match for a key in which * and ? are wildcards, unless ~ stands before them."""
    if not (isinstance(key, str) and re.search(r"[*?~]", key)):
        return _first_equal(key, candidates)
    pieces = re.findall(r"~.|.", key.casefold(), re.DOTALL)
    pattern = re.compile("".join(_WILDCARDS.get(piece) or re.escape(piece[-1]) for piece in pieces), re.DOTALL)
    for value, position in candidates:
        if pattern.fullmatch(value):
            return position
    return None


def _by_halving(key: Cell, candidates: _Candidates, ascending: bool) -> int | None:
    """The last value that is not past the key. Excel's own steps matter, since the values may not really be sorted."""
    wanted = comparable(key)
    last = len(candidates) - 1
    low, high = 0, last
    while low <= high:
        middle = (low + high) // 2
        value = candidates[middle][0]
        if value == wanted:
            while middle < last and candidates[middle + 1][0] == wanted:
                middle += 1
            return candidates[middle][1]
        if (value < wanted) == ascending:
            low = middle + 1
        else:
            high = middle - 1
    if high < 0:
        return None
    return candidates[high][1]


def _nearest(key: Cell, candidates: _Candidates, larger: bool) -> int | None:
    """The key or else the next larger, or the next smaller, among values in any order."""
    wanted = comparable(key)
    if larger:
        nearest = min((pair for pair in candidates if pair[0] >= wanted), key=itemgetter(0), default=None)
    else:
        nearest = max((pair for pair in candidates if pair[0] <= wanted), key=itemgetter(0), default=None)
    return nearest[1] if nearest else None


def _position(key: Cell, cells: Sequence[Cell], order: int) -> int | None:
    """Where MATCH finds a key: exactly for order 0, or else in cells that are sorted up (1) or down (-1)."""
    if key is None:
        return None
    candidates = _candidates(key, cells)
    if order == 0:
        return _first_like(key, candidates)
    return _by_halving(key, candidates, ascending=order > 0)


def _counted_from_one(position: int | None) -> Cell:
    return _MISSING if position is None else position + 1.0


def _match(key: Cell, cells: Grid, order: Cell | Grid = 1.0) -> Cell:
    return _counted_from_one(_position(key, _line(cells), _integer(order)))


def _xmatch(key: Cell, cells: Grid, match_mode: Cell | Grid = None, search_mode: Cell | Grid = None) -> Cell:
    mode = _integer(match_mode)
    candidates = _candidates(key, _line(cells))
    if _integer(search_mode) == _LAST_TO_FIRST:
        candidates.reverse()
    if key is None or mode == _EXACT:
        position = _first_equal(key, candidates)
    elif mode == _WITH_WILDCARDS:
        position = _first_like(key, candidates)
    else:
        position = _nearest(key, candidates, larger=mode > 0)
    return _counted_from_one(position)


def _vlookup(key: Cell, table: Grid, column: Cell, approximate: Cell | Grid = True) -> Any:
    number = _integer(column)
    if number < 1:
        return _VALUE
    if number > len(table[0]):
        return _REF
    keys = [row[0] for row in table]
    position = _position(key, keys, order=bool(_integer(approximate)))
    if position is None:
        return _MISSING
    return table[position][number - 1]


def _hlookup(key: Cell, table: Grid, row: Cell, approximate: Cell | Grid = True) -> Any:
    return _vlookup(key, transposed(table), row, approximate)


def _lookup(key: Cell, cells: Grid, results: Grid | None = None) -> Cell:
    """It searches along the longer side. Without `results`, it answers from the last row or column."""
    is_wide = len(cells[0]) > len(cells)
    lines = cells if is_wide else transposed(cells)
    answers = _line(results) if results else lines[-1]
    position = _position(key, lines[0], order=1)
    if position is None or position >= len(answers):
        return _MISSING
    return answers[position]


def _xlookup(key: Cell, cells: Grid, results: Grid, if_missing: Grid | None = None, *modes: Grid) -> Any:
    is_column = len(cells[0]) == 1 and len(cells) == len(results)
    is_row = len(cells) == 1 and len(cells[0]) == len(results[0])
    if not (is_column or is_row):
        return _VALUE
    number = _xmatch(key, cells, *modes)
    if not isinstance(number, float):
        return _MISSING if if_missing in (None, [[None]]) else if_missing
    position = int(number) - 1
    if is_column:
        return [results[position]]
    return [[row[position]] for row in results]


def _index(cells: Grid, row: Cell, *column: Cell) -> Any:
    """A number of 0 takes every row, or every column. In a range of one row, a lone number counts across."""
    if column:
        down, across = _integer(row), _integer(column[0])
    elif len(cells) == 1:
        down, across = 0, _integer(row)
    else:
        down, across = _integer(row), 0
    if down < 0 or across < 0:
        return _VALUE
    if down > len(cells) or across > len(cells[0]):
        return _REF
    if down:
        cells = [cells[down - 1]]
    if across:
        cells = [[line[across - 1]] for line in cells]
    return cells


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "MATCH": _match,
    "XMATCH": _xmatch,
    "VLOOKUP": _vlookup,
    "HLOOKUP": _hlookup,
    "LOOKUP": _lookup,
    "XLOOKUP": _xlookup,
    "INDEX": _index,
}
