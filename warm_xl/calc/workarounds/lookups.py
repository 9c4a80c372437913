"""Excel's lookup functions, for the cases that the engine gets wrong: approximate matches, blanks and arrays.

Each takes its single values as cells and its ranges as lists of rows.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

from warm_xl.spreadsheet.cell_values import Cell, CellError, Grid

_MISSING, _VALUE, _REF = CellError("#N/A"), CellError("#VALUE!"), CellError("#REF!")
_WILDCARDS = {"*": ".*", "?": "."}


def comparable(cell: Any) -> Any:
    """A value as Excel compares it: text has no case."""
    return cell.casefold() if isinstance(cell, str) else cell


def transposed(grid: Grid) -> Grid:
    """A range's columns as rows."""
    return [list(column) for column in zip(*grid, strict=True)]


def _line(grid: Grid) -> list[Cell]:
    """The cells of one row or column. A block has none to search."""
    return grid[0] if len(grid) == 1 else [row[0] for row in grid] if len(grid[0]) == 1 else []


def _whole(cell: Cell | Grid, default: int) -> int:
    value = cell[0][0] if isinstance(cell, list) else cell
    return default if value is None else int(value)  # type: ignore[arg-type]


def _like(key: Cell, cells: Sequence[Cell]) -> list[tuple[Any, int]]:
    """The cells of the key's own type, which are all that a lookup looks at, each with its position."""
    return [(comparable(cell), index) for index, cell in enumerate(cells) if type(cell) is type(key)]


def _exact(key: Cell, found: list[tuple[Any, int]], wildcards: bool) -> int | None:
    if wildcards and isinstance(key, str) and re.search(r"[*?~]", key):
        parts = re.findall(r"~.|.", key.casefold(), re.DOTALL)
        pattern = re.compile("".join(_WILDCARDS.get(part) or re.escape(part[-1]) for part in parts), re.DOTALL)
        return next((index for value, index in found if pattern.fullmatch(value)), None)
    wanted = comparable(key)
    return next((index for value, index in found if value == wanted), None)


def _position(key: Cell, cells: Sequence[Cell], order: int) -> int | None:
    """Where MATCH finds a key: exactly for order 0, or else by halving cells that are sorted up (1) or down (-1)."""
    if key is None:
        return None
    found, wanted = _like(key, cells), comparable(key)
    if not order:
        return _exact(key, found, wildcards=True)
    low, high = 0, len(found) - 1
    while low <= high:
        middle = (low + high) // 2
        if found[middle][0] == wanted:
            while middle < len(found) - 1 and found[middle + 1][0] == wanted:
                middle += 1
            return found[middle][1]
        low, high = (middle + 1, high) if (found[middle][0] < wanted) == (order > 0) else (low, middle - 1)
    return found[high][1] if high >= 0 else None


def _nearest(key: Cell, cells: Sequence[Cell], mode: int, backwards: bool) -> int | None:
    """Where XMATCH finds a key: exactly, or else the next smaller (-1) or larger (1) in any order. 2 has wildcards."""
    found = _like(key, cells)[:: -1 if backwards else 1]
    if key is None or mode in (0, 2):
        return _exact(key, found, wildcards=mode == 2)
    wanted = comparable(key)
    side = [item for item in found if (item[0] >= wanted if mode > 0 else item[0] <= wanted)]
    return (min if mode > 0 else max)(side, key=lambda item: item[0])[1] if side else None


def _match(key: Cell, cells: Grid, order: Cell | Grid = 1.0) -> Cell:
    index = _position(key, _line(cells), _whole(order, 0))
    return _MISSING if index is None else index + 1.0


def _xmatch(key: Cell, cells: Grid, mode: Cell | Grid = None, search: Cell | Grid = None) -> Cell:
    index = _nearest(key, _line(cells), _whole(mode, 0), _whole(search, 1) == -1)
    return _MISSING if index is None else index + 1.0


def _vlookup(key: Cell, table: Grid, column: Cell, approximate: Cell | Grid = True) -> Any:
    number = _whole(column, 0)
    if not 1 <= number <= len(table[0]):
        return _VALUE if number < 1 else _REF
    index = _position(key, [row[0] for row in table], bool(_whole(approximate, 0)))
    return _MISSING if index is None else table[index][number - 1]


def _lookup(key: Cell, cells: Grid, results: Grid | None = None) -> Cell:
    lines = cells if len(cells[0]) > len(cells) else transposed(cells)
    index, values = _position(key, lines[0], 1), _line(results) if results else lines[-1]
    return _MISSING if index is None or index >= len(values) else values[index]


def _xlookup(key: Cell, cells: Grid, results: Grid, otherwise: Grid | None = None, *modes: Grid) -> Any:
    is_column = len(cells[0]) == 1 and len(cells) == len(results)
    if not is_column and (len(cells) > 1 or len(cells[0]) != len(results[0])):
        return _VALUE
    found = _xmatch(key, cells, *modes)
    if not isinstance(found, float):
        return _MISSING if otherwise in (None, [[None]]) else otherwise
    return [results[int(found) - 1]] if is_column else [[row[int(found) - 1]] for row in results]


def _index(cells: Grid, row: Cell, *column: Cell) -> Any:
    down, across = _whole(row, 0), _whole(column[0], 0) if column else 0
    if not column and len(cells) == 1:
        down, across = 0, down
    if not (0 <= down <= len(cells) and 0 <= across <= len(cells[0])):
        return _VALUE if min(down, across) < 0 else _REF
    return [[line[across - 1]] if across else line for line in ([cells[down - 1]] if down else cells)]


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "MATCH": _match,
    "XMATCH": _xmatch,
    "VLOOKUP": _vlookup,
    "HLOOKUP": lambda key, table, *rest: _vlookup(key, transposed(table), *rest),
    "LOOKUP": _lookup,
    "XLOOKUP": _xlookup,
    "INDEX": _index,
}
